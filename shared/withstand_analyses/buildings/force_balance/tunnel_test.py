"""The `test` input, in any of its forms, as coefficients and spectra at each angle."""

from dataclasses import dataclass, field, replace

import numpy as np

from withstand.assumptions import Assumption
from withstand.buildings.combinations import bounding_correlations
from withstand.buildings.force_balance import Tower, mean_moment_coefficient
from withstand.buildings.histories import Measured
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Coefficients, Spectrum
from withstand.cautions import Caution
from withstand_analyses.buildings.common.messages import Remarks
from withstand_analyses.buildings.force_balance import histories
from withstand_analyses.buildings.force_balance.diagnosis import diagnose
from withstand_analyses.buildings.force_balance.inputs import MomentRequest, TunnelRequest
from withstand_analyses.buildings.force_balance.references import (
    reference_assumptions,
    reference_factors,
    require_covered,
)
from withstand_analyses.core.analysis import Context


@dataclass(frozen=True, kw_only=True)
class TunnelTest:
    angles: list[AngleTest]
    doubts: list[Caution]  # signs that the laboratory's data are not what the request says
    measured: list[Measured] = field(default_factory=list)  # with histories, for each angle
    integrated: list[histories.Integrated] = field(default_factory=list)  # and for each direction at each


def has_torsion(request: TunnelRequest, context: Context) -> bool:
    if request.histories:
        return histories.read_summary(context.dataset(request.histories)).has_torsion
    return request.typed_angles[0].torsion is not None


def check_test(request: TunnelRequest, tower: Tower, context: Context) -> None:
    """Whatever can be refused without reading a file."""
    if request.histories:
        histories.check(request, tower, context.dataset(request.histories))
    else:
        _tabulated(request, tower)


def read_test(request: TunnelRequest, tower: Tower, context: Context, remarks: Remarks) -> TunnelTest:
    if request.histories:
        measured, integrated = histories.read(request, tower, context, remarks)
        tests = [each.test for each in measured]
        doubts = diagnose(request, tower, tests, measured)
        return TunnelTest(angles=tests, doubts=doubts, measured=measured, integrated=integrated)
    tests = _tabulated(request, tower)
    remarks.assumptions += reference_assumptions(request)
    if any(moment and moment.mean_coefficient is None for moment in (request.across, request.torsion)):
        remarks.assumptions.append(
            Assumption.ours(
                "buildings.test.mean-is-zero",
                "a mean across-wind moment or torque that is not given is 0 (`mean_coefficient`).",
            )
        )
    if request.correlations_of != "responses":
        tests = [replace(test, response_correlations=bounding_correlations(tower, test)) for test in tests]
        remarks.assumptions.append(
            Assumption.ours(
                "buildings.correlation.as-one-at-resonance",
                "loads that are not independent act as one at the natural frequencies (`test.correlations_of`).",
            )
        )
    return TunnelTest(angles=tests, doubts=diagnose(request, tower, tests, measured=[]))


def _tabulated(request: TunnelRequest, tower: Tower) -> list[AngleTest]:
    factors = reference_factors(request, tower.building)
    speed_ratio = request.reference_speed_ratio or 1.0
    tests = []
    for index, angle in enumerate(request.typed_angles):
        moments = tuple(
            _coefficients(moment, tower, factors[direction], speed_ratio)
            for direction, moment in enumerate(angle.moments)
        )
        test = AngleTest(angle.angle_deg, moments, angle.correlations)
        place = f"test.angles.{index}" if request.angles else "test"
        require_covered(test, tower, [f"{place}.{name}.spectrum" for name in DIRECTIONS[: len(moments)]])
        tests.append(test)
    return sorted(tests, key=lambda test: test.angle_deg)


def _coefficients(moment: MomentRequest, tower: Tower, factor: float, speed_ratio: float) -> Coefficients:
    if moment.drag_coefficient is not None:
        mean = mean_moment_coefficient(moment.drag_coefficient, tower.building, tower.wind)
    elif moment.mean_coefficient is not None:
        mean = factor * moment.mean_coefficient
    else:
        mean = 0.0
    rms = factor * moment.rms_coefficient
    if not isinstance(moment.spectrum, list):
        return Coefficients(mean, rms, moment.spectrum)
    reduced_frequencies = np.array([point.reduced_frequency for point in moment.spectrum])
    values = np.array([point.value for point in moment.spectrum])
    return Coefficients(mean, rms, Spectrum(speed_ratio * reduced_frequencies, values))
