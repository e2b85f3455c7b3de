"""The `test` input, in any of its forms, as coefficients and spectra at each angle."""

from dataclasses import dataclass, field, replace

import numpy as np

from withstand.buildings.combinations import bounding_correlations
from withstand.buildings.force_balance import Tower, mean_moment_coefficient
from withstand.buildings.histories import Measured
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Coefficients, Spectrum
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.force_balance import records, slips
from withstand_analyses.buildings.force_balance.envelope import Rows
from withstand_analyses.buildings.force_balance.inputs import CORRELATIONS
from withstand_analyses.buildings.force_balance.references import note_reference, require_covered, to_own_reference
from withstand_analyses.core.analysis import Context, Inputs, assumed


@dataclass(frozen=True)
class TunnelTest:
    angles: list[AngleTest]
    slips: list[str]  # signs that the laboratory's data are not what the request says
    measured: list[Measured] | None = None  # with histories, for each angle
    time_history: Rows = field(default_factory=list)


def has_torsion(given: Inputs, context: Context) -> bool:
    if "histories" in given:
        return context.dataset(given["histories"]).summary.get("torsion", True)  # release 0.1 read no other kind
    return "torsion" in given.get("angles", [given])[0]


def check_test(given: Inputs, tower: Tower, context: Context) -> None:
    """Whatever can be refused without reading a file."""
    if "histories" in given:
        records.check(given, tower, context.dataset(given["histories"]).summary)
    else:
        _tabulated(given, tower)


def read_test(given: Inputs, tower: Tower, context: Context, notes: Notes) -> TunnelTest:
    if "histories" in given:
        measured, rows = records.read(given, tower, context, notes)
        tests = [each.test for each in measured]
        return TunnelTest(tests, slips.found(given, tower, tests, measured), measured, rows)
    tests = _tabulated(given, tower)
    note_reference(given, tower.building, notes, is_typed=True)
    if any("mean_coefficient" not in given[name] for name in DIRECTIONS[1:] if name in given):
        notes.assumptions.append(
            assumed("a mean across-wind moment or torque that is not given is 0 (mean_coefficient).")
        )
    if given.get("correlations_of") != "responses":
        tests = [replace(test, response_correlations=bounding_correlations(tower, test)) for test in tests]
        notes.assumptions.append(
            assumed("loads that are not independent act as one at the natural frequencies (test.correlations_of).")
        )
    return TunnelTest(tests, slips.found(given, tower, tests, None))


def _tabulated(given: Inputs, tower: Tower) -> list[AngleTest]:
    tests, names = [], DIRECTIONS[: len(tower.modes)]
    factors, speed_ratio = to_own_reference(given, tower.building), given.get("reference_speed_ratio", 1.0)
    for index, angle in enumerate(given.get("angles", [given])):
        moments = tuple(_coefficients(angle[name], tower, factors[at], speed_ratio) for at, name in enumerate(names))
        known = {pair: angle[name] for name, pair in CORRELATIONS.items() if name in angle and pair[1] < len(names)}
        tests.append(AngleTest(angle.get("angle_deg", 0.0), moments, known))
        place = f"test.angles.{index}" if "angles" in given else "test"
        require_covered(tests[-1], tower, [f"{place}.{name}.spectrum" for name in names])
    return sorted(tests, key=lambda test: test.angle_deg)


def _coefficients(given: Inputs, tower: Tower, factor: float, speed_ratio: float) -> Coefficients:
    mean, spectrum = factor * given.get("mean_coefficient", 0.0), given["spectrum"]
    if "drag_coefficient" in given:
        mean = mean_moment_coefficient(given["drag_coefficient"], tower.building, tower.wind)
    if isinstance(spectrum, list):
        reduced, values = (np.array([point[name] for point in spectrum]) for name in ("reduced_frequency", "value"))
        spectrum = Spectrum(speed_ratio * reduced, values)
    return Coefficients(mean, factor * given["rms_coefficient"], spectrum)
