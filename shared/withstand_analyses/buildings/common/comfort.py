"""The `comfort` input and output: peak accelerations in the once-a-year and 10-year winds, against their limits."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from marshmallow import ValidationError, validates_schema

from withstand.buildings.comfort import (
    ISO_RANGE_HZ,
    TEN_YEAR_LIMITS_M_S2,
    USES,
    Sway,
    iso_10137_ratio,
    resultant_m_s2,
)
from withstand.buildings.oscillator import Array
from withstand.buildings.structure import Building, Mode
from withstand_analyses.buildings.common import structure
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.wind_job import WindJob
from withstand_analyses.core.analysis import Inputs, Output, assumed, restored, routine
from withstand_analyses.core.display import Display, cell, listed
from withstand_analyses.core.fields import InputSchema, number

ISO = "ISO 10137"
WINDS = {1: "once-a-year", 10: "10-year"}
COMFORT_OUTPUTS = {
    "comfort": Output("table", "Comfort", "Peak accelerations against the limits for homes and offices."),
    "comfort_chart": Output("figure", "Comfort", "The worst that a storm brings as it rises to each speed."),
}
_NAMES = {1: "one_year_speed_m_s", 10: "ten_year_speed_m_s"}
_DAMPING = 0.01
_SLENDER = 4  # the height over the least width
_SPEED_RATIOS = np.geomspace(0.125, 1.25, 41)

# The sways at a range of speeds, for each wind direction that is worth trying. NaN where they are not known.
Motions = Callable[[Array], Sequence[Sequence[Sway]]]


class ComfortInputs(InputSchema):
    damping = structure.damping(f"In everyday winds; by default the building's, but at most {_DAMPING:g}.")
    one_year_speed_m_s = number("The wind passed once a year, measured as the design speed is.", 1, 150)
    ten_year_speed_m_s = number("The 10-year wind, measured as the design speed is.", 1, 150)

    @validates_schema
    def _rises(self, given: Inputs, **_: Any) -> None:
        if given.get(_NAMES[1], 0) > given.get(_NAMES[10], np.inf):
            raise ValidationError("Cannot be above the 10-year speed.", _NAMES[1])


@dataclass(frozen=True)
class Service:
    """The everyday winds, in m/s by their return period, and the damping that the building has in them."""

    speeds_m_s: Mapping[int, float]
    given_damping: float | None

    def mode(self, mode: Mode) -> Mode:
        return replace(mode, damping=self.given_damping or min(mode.damping, _DAMPING))


@dataclass(frozen=True)
class Comfort:
    rows: list[dict[str, Any]]
    speeds_m_s: Array
    peaks_m_s2: Array
    speed_name: str
    frequency_hz: float  # of the mode that is felt most
    covers: str

    def table(self) -> Display:
        verdicts = {True: "passes", False: "FAILS", None: ""}
        body = [
            [f"{row['criterion']}, {row['use']}s", WINDS[row["return_period"]], cell(row["speed_m_s"], ".1f")]
            + [cell(row[name], ".3f") for name in ("peak_m_s2", "limit_m_s2")]
            + [
                verdicts[row["passes"]] or ("under, along only" if row["ratio"] else cell(None)),
                cell(row["speed_at_limit_m_s"], ".1f"),
            ]
            for row in self.rows
        ]
        columns = ["Limit", "Wind", "Speed (m/s)", "Peak (m/s²)", "Allowed (m/s²)", "Verdict", "Reached at (m/s)"]
        note = f"{self.covers} Speeds are the {self.speed_name}."
        if any(row["speed_m_s"] is None for row in self.rows):
            note += " For a verdict, take the wind from a job with ordinary storms, or give the speeds under comfort."
        return Display("Comfort", columns, body, note)


def service_winds(
    given: Inputs, known: Mapping[int, float], job: WindJob | None, scale: float, notes: Notes
) -> Service:
    """Each speed is the user's, else the job's, else the `known` one. The first two are multiplied by `scale`."""
    speeds = dict(known)
    for years, name in _NAMES.items():
        if name in given:
            speeds[years] = scale * given[name]
        elif job and years == 1 and job.has_typhoons_alone:
            speeds.pop(1, None)
            notes.warnings.append(
                "The wind job has typhoons alone, and they cannot give the once-a-year wind: ordinary storms bring "
                f"that. So {ISO} has no verdict, and the 10-year wind may be low. Give the job a station's record, or "
                f"give comfort.{name}."
            )
        elif job and (speed := job.service_speed_m_s(years)):
            speeds[years] = scale * speed
    if "damping" not in given:
        notes.assumptions.append(assumed(f"in everyday winds, damping is at most {_DAMPING:.0%} (comfort.damping)."))
    return Service(speeds, given.get("damping"))


def assess(
    motions: Motions,
    service: Service,
    design_m_s: float,
    speed_name: str,
    covers: str,
    notes: Notes,
    ten_year: str = "NBCC",
    along_only: Building | None = None,
) -> Comfort:
    """A storm passes through every lower speed, and vortex shedding can make one of those the worst.

    `along_only` is the building, if its sway across the wind is left out. A slender one can then fail, but not pass.
    """
    wanted = list(service.speeds_m_s.values())
    speeds = np.union1d(max([design_m_s, *wanted]) * _SPEED_RATIOS, wanted)
    found = motions(speeds)
    peaks = _worst([resultant_m_s2(motion) for motion in found])
    rows = []
    for use in USES:
        ratios = _worst([iso_10137_ratio(motion, use) for motion in found])
        rows.append(_row(ISO, 1, use, speeds, peaks, ratios, service))
    for use, limit in TEN_YEAR_LIMITS_M_S2[ten_year].items():
        rows.append(_row(ten_year, 10, use, speeds, peaks, peaks / limit, service))
    sways = [sway for motion in found for sway in motion]
    felt = max(sways, key=lambda sway: float(np.nansum(sway.peak_m_s2)))
    notes.warnings[:0] = _warnings(rows, sways)  # a failure leads
    if along_only:
        covers += " Sway across the wind is left out."
        if along_only.height_m >= _SLENDER * along_only.thinnest_m and any(row["passes"] for row in rows):
            rows = [row | {"passes": None} if row["passes"] else row for row in rows]
            notes.warnings.append(
                "An acceleration under its limit is no pass here. This building is slender enough to sway more across "
                "the wind than along it, and that is not known: it needs a wind-tunnel test and force-balance."
            )
    notes.assumptions.append(restored(f"the comfort limits of {ISO} and {ten_year}, whose own texts were not seen."))
    return Comfort(rows, speeds, peaks, speed_name, felt.frequency_hz, covers)


def _worst(each: list[Array]) -> Array:
    highest = np.max(each, axis=0)
    return np.where(np.isnan(highest), np.nan, np.fmax.accumulate(highest))


def _row(
    criterion: str, years: int, use: str, speeds: Array, peaks: Array, ratios: Array, service: Service
) -> dict[str, Any]:
    speed, known = service.speeds_m_s.get(years), ~np.isnan(ratios)
    reached = None
    if known.any() and ratios[known][0] <= 1 <= ratios[known][-1]:
        reached = float(np.exp(np.interp(0, np.log(ratios[known]), np.log(speeds[known]))))
    at = int(np.searchsorted(speeds, speed or reached or speeds[-1]).clip(max=len(speeds) - 1))
    judged = speed is not None and bool(known[at])
    return {
        "criterion": criterion,
        "return_period": years,
        "use": use,
        "speed_m_s": speed,
        "peak_m_s2": float(peaks[at]) if judged else None,
        "limit_m_s2": float(peaks[at] / ratios[at]) if known[at] else None,
        "ratio": float(ratios[at]) if judged else None,
        "passes": bool(ratios[at] <= 1) if judged else None,
        "speed_at_limit_m_s": reached,
    }


def _warnings(rows: list[dict[str, Any]], sways: Sequence[Sway]) -> Iterator[str]:
    if failed := [
        f"{row['criterion']} for {row['use']}s ({row['ratio']:.2f} times)" for row in rows if row["passes"] is False
    ]:
        yield f"The building sways more than people tolerate. Its peak acceleration is over {listed(failed)}."
    if unknown := {WINDS[row["return_period"]]: 0 for row in rows if row["speed_m_s"] and row["passes"] is None}:
        yield (
            f"There is no comfort verdict for the {listed(list(unknown))} wind: at so low a speed, the natural "
            "frequencies lie beyond the measured spectra."
        )
    if any(not ISO_RANGE_HZ[0] <= sway.frequency_hz <= 1 for sway in sways):
        yield routine(f"{ISO}'s limits outside 0.06 to 1 Hz rest on recall, and are held level beyond 0.06 and 5 Hz.")
