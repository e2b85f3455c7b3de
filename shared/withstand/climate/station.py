"""The climate of ordinary storms, sector by sector, from a station's record (Quan, Zhang and Gu 2018)."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.climate.laws import SectorLaws
from withstand.climate.resampling import RESAMPLES
from withstand.errors import InputError
from withstand.extremes.record import StationRecord
from withstand.extremes.sampling import DAYS_A_YEAR, STORM_PERCENTILE, Days, day_numbers, has_days, spike_flags
from withstand.extremes.sectors import sector_of
from withstand.extremes.ximis import EXPONENT, PEAKS_A_YEAR, variates
from withstand.messages import Message
from withstand.typhoon.hindcast import resampled_years

FEWEST_YEARS = 3
FEWEST_PEAKS = 20

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Cyclones:
    """When tropical cyclones were near the station."""

    spells_h: Floats  # [spell, first and last hour since 1970, UTC]
    years: Sequence[int]  # that the tracks cover
    utc_offset_h: float  # of the record's clock

    def days(self) -> NDArray[np.int64]:
        spells = ((self.spells_h + self.utc_offset_h) // 24).astype(np.int64)
        return np.array([day for first, last in spells for day in range(first, last + 1)], np.int64)


@dataclass(frozen=True)
class StationFit:
    """Speeds are as the station measured them."""

    laws: SectorLaws
    resampled: SectorLaws  # [resample, sector]
    peaks: list[int]  # how many storms touched each sector
    borrows_dispersion: list[bool]  # from the all-direction fit, for want of peaks
    threshold_m_s: float
    first_year: int
    last_year: int
    years_observed: float
    years_left_out: list[int]  # the tracks do not cover them
    storms: int
    cyclone_storms: int  # left out
    strong_storms_without_direction: int  # of the three a year that are strongest
    spikes: list[dict[str, Any]]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def usable(
    record: StationRecord, cyclones: Cyclones | None, keep_spikes: bool = False
) -> tuple[NDArray[np.int64], NDArray[np.bool_], NDArray[np.bool_]]:
    """Each observation's day, whether it is used, and whether it looks like a spike."""
    if not has_days(record):
        raise InputError(_storms_not_apart(record))
    day = day_numbers(record)
    spikes = spike_flags(record, cyclones.days() if cyclones else ())
    used = np.isin(_year(day), cyclones.years) if cyclones else np.ones(len(day), bool)
    spikes &= used
    if not keep_spikes:
        used &= ~spikes
    years = len(np.unique(day[used])) / DAYS_A_YEAR
    if years < FEWEST_YEARS - 0.01:
        raise InputError(_too_few_years(years, cyclones))
    return day, used, spikes


def _storms_not_apart(record: StationRecord) -> Message:
    if record.resolution == "monthly":
        return Message(
            "wind.ordinary.monthly-record", "Storms cannot be told apart in monthly values. Give hourly or daily ones."
        )
    return Message(
        "wind.ordinary.annual-record", "Storms cannot be told apart in annual values. Give hourly or daily ones."
    )


def _too_few_years(years: float, cyclones: Cyclones | None) -> Message:
    if cyclones is None:
        return Message(
            "wind.ordinary.too-few-years",
            "The record has {years:.1f} years of data. At least {fewest} are needed.",
            years=years,
            fewest=FEWEST_YEARS,
        )
    return Message(
        "wind.ordinary.too-few-years-of-tracks",
        "The record has {years:.1f} years of data within the tracks' {first_year} to {last_year}. At least {fewest} "
        "are needed.",
        years=years,
        first_year=cyclones.years[0],
        last_year=cyclones.years[-1],
        fewest=FEWEST_YEARS,
    )


def fit_station(
    record: StationRecord,
    sectors: int,
    cyclones: Cyclones | None = None,
    threshold_m_s: float | None = None,
    keep_spikes: bool = False,
    exponent: float = EXPONENT,
    seed: int = 0,
) -> StationFit:
    """Each sector's law, by XIMIS on its highest peaks of ordinary storms, one for each year observed.

    A storm is a run of days above the threshold, and gives a peak to every sector that it touched. A sector with too
    few peaks takes the dispersion of the all-direction fit.
    """
    day, used, spikes = usable(record, cyclones, keep_spikes)
    if record.direction_deg is None and sectors > 1:
        reason = Message(
            "wind.ordinary.no-directions",
            "The record has no directions. Upload it with a `direction_column`, or set `sectors` to 1.",
        )
        raise InputError(reason)
    days = Days.of(day[used], record.speed_m_s[used])
    threshold_m_s = threshold_m_s or float(np.percentile(days.speed_m_s, STORM_PERCENTILE))
    storm_of_day = days.storms(threshold_m_s)
    place_among_days = np.minimum(np.searchsorted(days.day, day), len(days.day) - 1)
    storm = np.where(used, storm_of_day[place_among_days], -1)
    table = _storm_peaks(record, storm, sectors)
    near_cyclone = np.isin(days.day, cyclones.days() if cyclones else [])
    ordinary = ~np.isin(np.arange(len(table)), storm_of_day[near_cyclone])
    if ordinary.sum() < FEWEST_PEAKS:
        reason = Message(
            "wind.ordinary.too-few-storms",
            "The record has {storms} ordinary storms above {threshold_m_s:.1f} m/s, and {fewest} are needed. A "
            "threshold that is too high finds few storms, and one that is too low joins them together.",
            storms=ordinary.sum(),
            threshold_m_s=threshold_m_s,
            fewest=FEWEST_PEAKS,
        )
        raise InputError(reason)

    calendar, year_of_day, days_in_year = np.unique(_year(days.day), return_inverse=True, return_counts=True)
    _, first_days = np.unique(storm_of_day, return_index=True)
    first_days = first_days[-len(table) :]  # without the calm days' -1
    storm_year = year_of_day[first_days][ordinary]
    overall = table[ordinary].max(axis=1)
    table = table[ordinary, :-1]
    # The first row is the record as it is.
    picks = np.vstack(
        [np.ones(len(calendar), int), resampled_years(len(calendar), RESAMPLES, np.random.default_rng(seed))]
    )
    years = picks @ days_in_year / DAYS_A_YEAR
    peaks = np.count_nonzero(table, axis=0)
    thin = peaks < max(FEWEST_PEAKS, years[0])
    fit = _Ximis(picks[:, storm_year], years, exponent)
    _, shared = fit(overall, PEAKS_A_YEAR * years, threshold_m_s**exponent, np.zeros(len(years)), False)
    powers = [fit(table[:, sector], years, threshold_m_s**exponent, shared, thin[sector]) for sector in range(sectors)]
    by_parameter = np.transpose(powers, (1, 2, 0))  # [U^w and C^w, resample, sector]
    mode, dispersion = np.sign(by_parameter) * np.abs(by_parameter) ** (1 / exponent)

    strongest = np.argsort(-overall)[: round(PEAKS_A_YEAR * years[0])]
    faults = Days.of(day[spikes], record.speed_m_s[spikes])
    return StationFit(
        laws=SectorLaws(mode[0], dispersion[0], np.full(sectors, exponent)),
        resampled=SectorLaws(mode[1:], dispersion[1:], np.full(sectors, exponent)),
        peaks=peaks.tolist(),
        borrows_dispersion=thin.tolist(),
        threshold_m_s=threshold_m_s,
        first_year=int(calendar[0]),
        last_year=int(calendar[-1]),
        years_observed=float(years[0]),
        years_left_out=np.setdiff1d(_year(day), cyclones.years).tolist() if cyclones else [],
        storms=int(ordinary.sum()),
        cyclone_storms=int((~ordinary).sum()),
        strong_storms_without_direction=int(np.sum(table.max(axis=1)[strongest] < overall[strongest])),
        spikes=[
            {"date": str(np.datetime64(d, "D")), "speed_m_s": v}
            for d, v in zip(faults.day.tolist(), faults.speed_m_s.tolist(), strict=True)
        ],
    )


def _storm_peaks(record: StationRecord, storm: NDArray[np.intp], sectors: int) -> Floats:
    """Each storm's highest speed in every sector that it touched. A last column holds speeds with no direction."""
    inside = storm >= 0
    sector = np.zeros(inside.sum(), np.intp)
    if sectors > 1 and record.direction_deg is not None:
        sector = sector_of(record.direction_deg[inside], sectors)
    table = np.zeros((storm.max() + 1, sectors + 1))
    np.maximum.at(table, (storm[inside], sector), record.speed_m_s[inside])
    return table


@dataclass(frozen=True)
class _Ximis:
    """XIMIS (Harris 2009) for every resample at once: `V^w = U^w + C^w y`, weighted by the precision of each rank."""

    copies: NDArray[np.int64]  # [resample, storm]
    years: Floats
    exponent: float

    def __call__(
        self, peaks: Floats, most: Floats, if_none: float, slope: Floats, is_given: bool
    ) -> tuple[Floats, Floats]:
        """`U^w` and `C^w` from the top `most` peaks. `slope` is used if `is_given`, or if the peaks fix none."""
        most_ranks = np.maximum(np.rint(most).astype(int), 3)
        top = np.argsort(-peaks)[: min(np.count_nonzero(peaks), 10 * most_ranks.max())]
        variate, weight = variates(most_ranks.max(), 1)
        # Sums of weight times y^0, y^1 and y^2 down to each rank, so that a peak's copies are added in one step.
        sums = np.pad(np.cumsum(weight * variate ** np.arange(3)[:, None], axis=1), ((0, 0), (1, 0)))
        last = np.pad(np.cumsum(self.copies[:, top], axis=1), ((0, 0), (1, 0)))  # the rank of each peak's last copy
        last = np.minimum(last, most_ranks[:, None])
        ranks = last[:, -1]
        total, y, yy = sums[:, np.maximum(ranks, 1)]
        v, vy = np.diff(sums[:2, last], axis=2) @ peaks[top] ** self.exponent
        v = np.where(ranks > 0, v, if_none * total)  # a sector that no storm touched counts one at the threshold
        fitted = (total * vy - y * v) / np.where(ranks < 3, 1, total * yy - y * y)
        slope = np.where(is_given | (ranks < 3) | (fitted < 1e-9), slope, fitted)
        return (v - slope * y) / total - slope * np.log(self.years), slope


def _year(day: NDArray[np.int64]) -> NDArray[np.int64]:
    return day.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970
