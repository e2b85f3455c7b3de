"""What a job says of its ordinary storms."""

from collections.abc import Iterator

from withstand.assumptions import Assumption
from withstand.cautions import Caution
from withstand.climate.station import FEWEST_PEAKS, StationFit
from withstand.extremes.conversion import STANDARD
from withstand.extremes.sampling import STORM_PERCENTILE
from withstand.extremes.sectors import sector_names
from withstand.messages import Message, series
from withstand_analyses.core.display import listed
from withstand_analyses.wind.common.anemometer import Anemometer, assumed_features
from withstand_analyses.wind.design.inputs import Synoptic
from withstand_analyses.wind.design.state import OrdinaryStorms

_SHORT_RECORD_YEARS = 10
_MOST_YEARS_LISTED = 6

LAWS_AT_JOBS_HEIGHT = Assumption.ours(
    "wind.ordinary.laws-at-jobs-height",
    "the given laws are of 10-minute means at the job's height, over uniform ground of its roughness.",
)
NO_CYCLONE_NEAR = Caution.check(
    "wind.ordinary.no-cyclone-near",
    "No cyclone of the tracks came near, so no storm was left out.",
    remedy="Check their basin.",
    field="synoptic.tracks",
)


def cyclones_stay(*, are_simulated_too: bool) -> Caution:
    if are_simulated_too:
        return Caution.check(
            "wind.ordinary.cyclones-counted-twice",
            "With no tracks for its years, any tropical cyclones in the record stay among the ordinary storms, and are "
            "counted twice.",
            remedy="Where there are some, give best tracks that cover those years.",
            field="synoptic.tracks",
        )
    return Caution.check(
        "wind.ordinary.cyclones-stay",
        "With no tracks for its years, any tropical cyclones in the record stay among the ordinary storms.",
        remedy="Where there are some, give best tracks that cover those years.",
        field="synoptic.tracks",
    )


def screening_assumption(radius_km: float) -> Assumption:
    return Assumption.ours(
        "wind.ordinary.cyclone-days",
        "a storm is left out if a cyclone was within {radius_km:g} km on any of its days.",
        radius_km=radius_km,
    )


def _assumed_features(anemometer: Anemometer) -> Message:
    phrases = assumed_features(anemometer, STANDARD)
    return listed([phrases[name] for name in ("height_m", "roughness_m", "averaging_s") if name in phrases])


def anemometer_cautions(anemometer: Anemometer) -> Iterator[Caution]:
    if anemometer.unknown:
        yield Caution.check(
            "wind.ordinary.anemometer-assumed",
            "The anemometer is taken to have {features}.",
            remedy="If it has not, describe it: gusts taken for means overstate the speeds by about 40%.",
            field="synoptic.anemometer",
            features=_assumed_features(anemometer),
        )


def conversion_assumptions(anemometer: Anemometer, factor: float) -> list[Assumption]:
    assumptions = []
    if anemometer.unknown:
        assumptions.append(
            Assumption.ours(
                "wind.ordinary.anemometer", "the anemometer has {features}.", features=_assumed_features(anemometer)
            )
        )
    if factor != 1:
        assumptions.append(
            Assumption.restored(
                "wind.ordinary.conversion",
                "conversion by Eurocode 1's profile for height and terrain, and Simiu and Scanlan's gust factors.",
            )
        )
    return assumptions


def fit_cautions(fit: StationFit, synoptic: Synoptic) -> Iterator[Caution]:
    by_sector = zip(sector_names(len(fit.peaks)), fit.peaks, fit.borrows_dispersion, strict=True)
    thin = [f"{name} ({peaks})" for name, peaks, borrows in by_sector if borrows]
    if thin:
        yield Caution.note(
            "wind.ordinary.thin-sectors",
            "Few ordinary storms touched {sectors:, }. Those sectors take their dispersion from all directions.",
            field="sectors",
            sectors=thin,
        )
    if synoptic.record and fit.spikes:
        yield _spikes(fit, synoptic.keep_spikes)
    if fit.years_left_out:
        yield Caution.note(
            "wind.ordinary.years-without-tracks",
            "Years of the record that the tracks do not cover were left out: {years}.",
            field="synoptic.tracks",
            years=_years(fit.years_left_out),
        )
    if fit.strong_storms_without_direction:
        yield Caution.check(
            "wind.ordinary.strong-storms-undirected",
            "{storms} of the strongest ordinary storms have no direction at their peak. Those peaks are left out, "
            "which lowers the speeds.",
            field="synoptic.record",
            storms=fit.strong_storms_without_direction,
        )
    if fit.years_observed < _SHORT_RECORD_YEARS:
        yield Caution.check(
            "wind.ordinary.short-record",
            "The record has only {years:.1f} years of data. Its intervals are likely too narrow.",
            field="synoptic.record",
            years=fit.years_observed,
        )


def _spikes(fit: StationFit, are_kept: bool) -> Caution:
    highest = max(fit.spikes, key=lambda spike: spike["speed_m_s"])
    if are_kept:
        return Caution.check(
            "wind.ordinary.spikes-kept",
            "Days of the record that look like faults were kept: {count}, the highest {speed_m_s:.1f} m/s on {date}.",
            field="synoptic.keep_spikes",
            count=len(fit.spikes),
            speed_m_s=highest["speed_m_s"],
            date=highest["date"],
        )
    return Caution.check(
        "wind.ordinary.spikes-left-out",
        "Days of the record that look like faults were left out: {count}, the highest {speed_m_s:.1f} m/s on {date}.",
        remedy="If they were real storms, choose to keep spikes.",
        field="synoptic.keep_spikes",
        count=len(fit.spikes),
        speed_m_s=highest["speed_m_s"],
        date=highest["date"],
    )


def _years(years: list[int]) -> Message:
    if len(years) <= _MOST_YEARS_LISTED:
        return series(map(str, years))
    return Message(
        "wind.years.between",
        "{count} years between {first} and {last}",
        count=len(years),
        first=years[0],
        last=years[-1],
    )


def fit_assumptions(synoptic: Synoptic) -> Iterator[Assumption]:
    yield Assumption.restored(
        "wind.ordinary.ximis-equations", "the XIMIS fit, with its plotting positions and weights."
    )
    yield Assumption.ours(
        "wind.ordinary.ximis-peaks",
        "XIMIS uses w = {exponent:g} and each sector's top peaks, one for each year observed. A sector with fewer than "
        "that, or than {fewest}, takes its dispersion from all directions.",
        exponent=synoptic.exponent,
        fewest=FEWEST_PEAKS,
    )
    if synoptic.threshold_m_s is None:
        yield Assumption.ours(
            "wind.ordinary.storm-threshold",
            "a storm is a run of days above the {percentile}th percentile of daily maxima.",
            percentile=STORM_PERCENTILE,
        )
    yield Assumption.ours(
        "wind.ordinary.spike-rule",
        "a spike is a day above the 99th percentile and over 2.5 times both neighbours, with no gust as high.",
    )
    yield Assumption.ours("wind.ordinary.station-like-site", "the station has the same ordinary storms as the site.")


def assumptions(storms: OrdinaryStorms, *, is_mapped: bool) -> Iterator[Assumption]:
    yield Assumption.ours(
        "wind.ordinary.independent", "ordinary storms are independent from sector to sector, and of typhoons."
    )
    yield from storms.assumptions
    if is_mapped:
        yield Assumption.ours(
            "wind.ordinary.no-shelter",
            "ordinary storms gain from the sea upwind, and take no shelter from land or relief.",
        )


def method(storms: OrdinaryStorms) -> Message:
    fit = storms.fit
    if fit is None:
        return Message(
            "wind.ordinary.method-given",
            "Ordinary storms. Each sector's annual maximum is drawn from its given law, V = (U^w + C^w y)^(1/w).",
        )
    return Message(
        "wind.ordinary.method-fitted",
        "Ordinary storms. The record, {years:.1f} years of data from {first_year} to {last_year}, is cut into storms: "
        "runs of days above {threshold_m_s:.1f} m/s. Of these, {cyclone_storms:,} had a tropical cyclone near and are "
        "left out. The other {storms:,} give a peak in each sector that they touched. XIMIS fits each sector's annual "
        "maximum as V = (U^w + C^w y)^(1/w), with y a Gumbel variate. Speeds are multiplied by {factor:.3f} for "
        "height, terrain and averaging time.",
        years=fit.years_observed,
        first_year=fit.first_year,
        last_year=fit.last_year,
        threshold_m_s=fit.threshold_m_s,
        cyclone_storms=fit.cyclone_storms,
        storms=fit.storms,
        factor=storms.factor,
    )
