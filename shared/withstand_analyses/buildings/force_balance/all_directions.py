"""The R-year base moments over all wind directions, where a test at many angles meets a design-wind job."""

from dataclasses import replace

import numpy as np

from withstand.buildings.directions import WIDEST_GAP_DEG, directional_moment, sector_angles, widest_gap_deg
from withstand.buildings.tunnel import DIRECTIONS, Spectrum
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.wind import DesignWind
from withstand_analyses.buildings.force_balance.envelope import Envelope, Rows
from withstand_analyses.core.analysis import Inputs, assumed

_FEWEST_EXCEEDANCES = 20
_AMPLE_EXCEEDANCES = 200


def directional_rows(given: Inputs, envelope: Envelope, design: DesignWind, notes: Notes) -> Rows | None:
    if design.climate is None or len(envelope.tests) == 1:
        return None
    angles = np.array([test.angle_deg for test in envelope.tests])
    gap = widest_gap_deg(angles.tolist())
    if gap > WIDEST_GAP_DEG + 1e-6:
        notes.warnings.append(
            f"There are no moments over all directions: the test leaves a gap of {gap:g}° between angles, and "
            f"{WIDEST_GAP_DEG:g}° is the most. For a symmetric building, repeat the angles round the compass."
        )
        return None
    centres = design.climate.output("site")["sector_centres_deg"]
    bearings = given.get("orientation_deg", 0) + (angles if given["clockwise"] else -angles)
    members = sector_angles(bearings.tolist(), centres)
    maxima = np.asfortranarray(design.sector_maxima())
    floors = 100 * np.broadcast_to(design.climate.stored("annual_sector_floor_m_s"), len(centres)).astype(float)
    rows, lacking = [], []
    for period, wind in design.period_winds().items():
        tower = replace(envelope.tower, wind=wind)
        for direction, name in enumerate(DIRECTIONS[: len(tower.modes)]):
            enough = len(maxima) >= _FEWEST_EXCEEDANCES * period
            found = (
                directional_moment(tower, envelope.tests, direction, members, maxima, floors, period)
                if enough
                else None
            )
            if found is None:
                lacking.append(f"{period:g}-year {name}")
                continue
            factor = found.all_directions_n_m / found.worst_direction_n_m
            rows.append(
                {
                    "return_period": period,
                    "direction": name,
                    "all_directions_n_m": found.all_directions_n_m,
                    "worst_direction_n_m": found.worst_direction_n_m,
                    "directionality_factor": factor,
                    "saving": 1 - factor,
                    "likeliest_bearing_deg": centres[int(found.sector_shares.argmax())],
                }
            )
    _explain(given, envelope, len(maxima), rows, lacking, notes)
    return rows or None


def _explain(given: Inputs, envelope: Envelope, years: int, rows: Rows, lacking: list[str], notes: Notes) -> None:
    if lacking:
        notes.warnings.append(
            f"There is no moment over all directions for {', '.join(lacking)}. It would rest on speeds beyond the "
            f"measured spectra, which are never extrapolated, or beyond what the job's {years:,} stored years resolve."
        )
    if not rows:
        return
    if (longest := max(row["return_period"] for row in rows)) * _AMPLE_EXCEEDANCES > years:
        notes.warnings.append(
            f"The {longest:g}-year moments over all directions rest on only {years / longest:.0f} of the job's "
            "stored years."
        )
    if "orientation_deg" not in given:
        notes.warnings.append(
            "test.orientation_deg was not given, so the wind of angle 0 was taken to come from the north. The moments "
            "over all directions hold only if it does."
        )
    if any(not isinstance(moment.spectrum, Spectrum) for test in envelope.tests for moment in test.moments):
        notes.warnings.append(
            "A spectrum given as one value was held at that value at every speed. Resonance really grows faster with "
            "speed: give tables or histories for sound moments over all directions."
        )
    notes.assumptions += [
        assumed("each sector takes the worst tested angle within it, or else the worse of its two neighbours."),
        assumed("the wind's profile and turbulence at the building are the same in every direction."),
    ]
    notes.method.append(
        f"For each of {years:,} simulated years, each sector's largest speed gives a peak moment, with the spectrum "
        "read at that speed and any worse, slower wind counted. The R-year moment is the 1 − 1/R quantile of each "
        "year's largest. It is set against the worst angle at the all-direction speed. Floor loads, accelerations and "
        "load cases are those of the worst angle: the saving is not taken off them."
    )
