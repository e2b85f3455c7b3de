"""The rows of the outputs. A test without a torque leaves out the columns that are `NotRequired`."""

import math
from dataclasses import dataclass
from typing import NotRequired, TypedDict

from withstand.buildings.combinations import combine, correlation, load_cases
from withstand.buildings.force_balance import TORSION, corner_accelerations
from withstand.buildings.oscillator import GRAVITY_M_S2
from withstand.buildings.tunnel import DIRECTIONS, Spectrum
from withstand_analyses.buildings.force_balance.all_directions import DirectionalRow
from withstand_analyses.buildings.force_balance.envelope import Envelope
from withstand_analyses.buildings.force_balance.histories import Integrated
from withstand_analyses.buildings.force_balance.uncertainty import Uncertainty

_MOST_SPECTRUM_POINTS = 150


class MomentRow(TypedDict):
    direction: str
    angle_deg: float
    mean_n_m: float
    background_n_m: float
    resonant_n_m: float
    peak_n_m: float
    mean_coefficient: float
    rms_coefficient: float
    reduced_frequency: float
    spectral_value: float
    resonant_peak_factor: float
    mode_correction: float
    fluctuation_factor: float


class GoverningRow(MomentRow):
    resonant_sampling_error: float | None
    peak_interval_n_m: list[float] | None
    peak_total_interval_n_m: list[float] | None


class CorrelationRow(TypedDict):
    angle_deg: float
    along_across: float | None
    along_across_response: float | None
    along_across_used: float
    along_torsion: float | None
    along_torsion_response: float | None
    along_torsion_used: float | None
    across_torsion: float | None
    across_torsion_response: float | None
    across_torsion_used: float | None


class SpectrumRow(TypedDict):
    angle_deg: float
    direction: str
    reduced_frequency: float
    value: float


class FloorRow(TypedDict, total=False):
    """Only the columns of torsion may be absent. One of them stands in the middle, so a row is filled in stages."""

    floor: int
    elevation_m: float
    mass_kg: float
    inertia_kg_m2: float
    along_n: float
    across_n: float
    torsion_n_m: float
    along_mean_n: float
    along_background_n: float
    along_resonant_n: float
    across_mean_n: float
    across_background_n: float
    across_resonant_n: float
    torsion_mean_n_m: float
    torsion_background_n_m: float
    torsion_resonant_n_m: float


class AccelerationRow(TypedDict):
    location: str
    angle_deg: float
    along_peak_m_s2: float
    across_peak_m_s2: float
    torsion_peak_rad_s2: float | None
    rms_m_s2: float
    peak_m_s2: float
    peak_milli_g: float


class CombinationRow(TypedDict, total=False):
    """Filled in stages, as a `FloorRow` is."""

    leading: str
    angle_deg: float
    along_factor: float
    across_factor: float
    torsion_factor: float
    along_n_m: float
    across_n_m: float
    torsion_n_m: float


class CaseRow(TypedDict):
    case: int
    leading: str
    angle_deg: float
    along_n_m: float
    across_n_m: float
    torsion_n_m: NotRequired[float]


class CaseLoadRow(TypedDict):
    case: int
    floor: int
    elevation_m: float
    along_n: float
    across_n: float
    torsion_n_m: NotRequired[float]


class TimeHistoryRow(TypedDict):
    """A sway's accelerations are in m/s², and a twist's in rad/s²."""

    direction: str
    angle_deg: float
    spectral_peak_n_m: float
    record_s: float
    mean_n_m: float
    rms_n_m: float
    skewness: float
    load_skewness: float
    record_peak_n_m: float
    peak_n_m: float
    rms_acceleration_m_s2: float | None
    rms_acceleration_rad_s2: float | None
    record_peak_acceleration_m_s2: float | None
    record_peak_acceleration_rad_s2: float | None
    peak_acceleration_m_s2: float | None
    peak_acceleration_rad_s2: float | None
    spectral_peak_acceleration_m_s2: float | None
    spectral_peak_acceleration_rad_s2: float | None


@dataclass(frozen=True, kw_only=True)
class Rows:
    """Each field is the output of that name."""

    moments: list[GoverningRow]
    floors: list[FloorRow]
    accelerations: list[AccelerationRow]
    combinations: list[CombinationRow]
    load_cases: list[CaseRow]
    case_loads: list[CaseLoadRow]
    directional_moments: list[DirectionalRow] | None
    angles: list[MomentRow]
    correlations: list[CorrelationRow]
    spectra: list[SpectrumRow] | None
    time_history: list[TimeHistoryRow] | None


def governing_rows(envelope: Envelope, uncertainties: list[Uncertainty]) -> list[GoverningRow]:
    """Each direction at its worst angle."""
    return [
        {
            **_moment_row(envelope, envelope.governing[direction], direction),
            "resonant_sampling_error": uncertainty.sampling_error,
            "peak_interval_n_m": uncertainty.interval_n_m,
            "peak_total_interval_n_m": uncertainty.total_interval_n_m,
        }
        for direction, uncertainty in enumerate(uncertainties)
    ]


def angle_rows(envelope: Envelope) -> list[MomentRow]:
    return [
        _moment_row(envelope, angle, direction)
        for angle in range(len(envelope.tests))
        for direction in envelope.directions
    ]


def _moment_row(envelope: Envelope, angle: int, direction: int) -> MomentRow:
    tower = envelope.tower
    test = envelope.tests[angle]
    moment = envelope.moments[angle][direction]
    coefficients = test.moments[direction]
    reduced_frequency = tower.reduced_frequency(direction)
    return MomentRow(
        direction=DIRECTIONS[direction],
        angle_deg=test.angle_deg,
        mean_n_m=moment.mean_n_m,
        background_n_m=moment.background_n_m,
        resonant_n_m=moment.resonant_n_m,
        peak_n_m=moment.peak_n_m,
        mean_coefficient=coefficients.mean,
        rms_coefficient=coefficients.rms,
        reduced_frequency=reduced_frequency,
        spectral_value=float(coefficients.spectral_value(reduced_frequency)),
        resonant_peak_factor=tower.resonant_peak_factor(direction),
        mode_correction=tower.mode_correction(direction),
        fluctuation_factor=coefficients.moment_gain,
    )


def correlation_rows(envelope: Envelope) -> list[CorrelationRow]:
    return [
        CorrelationRow(
            angle_deg=test.angle_deg,
            along_across=test.correlations.get((0, 1)),
            along_across_response=test.response_correlations.get((0, 1)),
            along_across_used=correlation(test, 0, 1),
            along_torsion=test.correlations.get((0, TORSION)),
            along_torsion_response=test.response_correlations.get((0, TORSION)),
            along_torsion_used=correlation(test, 0, TORSION) if envelope.twists else None,
            across_torsion=test.correlations.get((1, TORSION)),
            across_torsion_response=test.response_correlations.get((1, TORSION)),
            across_torsion_used=correlation(test, 1, TORSION) if envelope.twists else None,
        )
        for test in envelope.tests
    ]


def spectrum_rows(envelope: Envelope) -> list[SpectrumRow]:
    rows = []
    for test in envelope.tests:
        for name, moment in zip(DIRECTIONS, test.moments, strict=False):
            spectrum = moment.spectrum
            if isinstance(spectrum, Spectrum):
                step = math.ceil(len(spectrum.values) / _MOST_SPECTRUM_POINTS)
                rows += [
                    SpectrumRow(angle_deg=test.angle_deg, direction=name, reduced_frequency=reduced, value=value)
                    for reduced, value in zip(spectrum.reduced_frequency[::step], spectrum.values[::step], strict=True)
                ]
    return rows


def floor_rows(envelope: Envelope) -> list[FloorRow]:
    """Each direction's loads are those of its own worst angle."""
    tower = envelope.tower
    loads = [tower.floor_loads(envelope.worst(direction), direction) for direction in envelope.directions]
    peaks = [each.mean + envelope.worst(direction).side * each.fluctuation for direction, each in enumerate(loads)]
    along, across = loads[:TORSION]
    rows = []
    for at, elevation_m in enumerate(tower.building.elevations_m):
        row = FloorRow(
            floor=at + 1,
            elevation_m=elevation_m,
            mass_kg=tower.building.masses_kg[at],
            inertia_kg_m2=tower.inertias_kg_m2[at],
            along_n=peaks[0][at],
            across_n=peaks[1][at],
        )
        if envelope.twists:
            row["torsion_n_m"] = peaks[TORSION][at]
        row["along_mean_n"] = along.mean[at]
        row["along_background_n"] = along.background[at]
        row["along_resonant_n"] = along.resonant[at]
        row["across_mean_n"] = across.mean[at]
        row["across_background_n"] = across.background[at]
        row["across_resonant_n"] = across.resonant[at]
        if envelope.twists:
            row["torsion_mean_n_m"] = loads[TORSION].mean[at]
            row["torsion_background_n_m"] = loads[TORSION].background[at]
            row["torsion_resonant_n_m"] = loads[TORSION].resonant[at]
        rows.append(row)
    return rows


def acceleration_rows(envelope: Envelope) -> list[AccelerationRow]:
    """At the top floor's centre and corner, each at the angle that is worst for it. The corner's needs the twist."""
    locations = ["centre", "corner"] if envelope.twists else ["centre"]
    rows = []
    for location in locations:
        by_angle = [_acceleration_row(envelope, angle, location) for angle in range(len(envelope.tests))]
        rows.append(max(by_angle, key=lambda row: row["peak_m_s2"]))
    return rows


def _acceleration_row(envelope: Envelope, angle: int, location: str) -> AccelerationRow:
    tower = envelope.tower
    peaks = [tower.peak_acceleration(moment, direction) for direction, moment in enumerate(envelope.moments[angle])]
    rms = [peak / tower.resonant_peak_factor(direction) for direction, peak in enumerate(peaks)]
    if location == "corner":
        peak_xy = corner_accelerations(tower.building, *peaks)
        rms_xy = corner_accelerations(tower.building, *rms)
    else:
        peak_xy = (peaks[0], peaks[1])
        rms_xy = (rms[0], rms[1])
    return AccelerationRow(
        location=location,
        angle_deg=envelope.tests[angle].angle_deg,
        along_peak_m_s2=peak_xy[0],
        across_peak_m_s2=peak_xy[1],
        torsion_peak_rad_s2=peaks[TORSION] if envelope.twists else None,
        rms_m_s2=math.hypot(*rms_xy),
        peak_m_s2=math.hypot(*peak_xy),
        peak_milli_g=1000 * math.hypot(*peak_xy) / GRAVITY_M_S2,
    )


def combination_rows(envelope: Envelope) -> list[CombinationRow]:
    """Each direction leading at its worst angle, as factors on that angle's peaks, on the side of the means."""
    rows = []
    for leading, angle in enumerate(envelope.governing):
        test = envelope.tests[angle]
        moments = envelope.moments[angle]
        values_n_m = combine(test, moments, leading, [moment.side for moment in moments]).moments_n_m.tolist()
        factors = [value / moment.peak_n_m for value, moment in zip(values_n_m, moments, strict=True)]
        row = CombinationRow(
            leading=DIRECTIONS[leading], angle_deg=test.angle_deg, along_factor=factors[0], across_factor=factors[1]
        )
        if envelope.twists:
            row["torsion_factor"] = factors[TORSION]
        row["along_n_m"] = values_n_m[0]
        row["across_n_m"] = values_n_m[1]
        if envelope.twists:
            row["torsion_n_m"] = values_n_m[TORSION]
        rows.append(row)
    return rows


def case_rows(envelope: Envelope) -> tuple[list[CaseRow], list[CaseLoadRow]]:
    """The signed load cases, and the floor loads of each."""
    cases = []
    floors = []
    for number, case in enumerate(load_cases(envelope.tests, envelope.moments), 1):
        values_n_m = case.moments_n_m.tolist()
        row = CaseRow(
            case=number,
            leading=DIRECTIONS[case.leading],
            angle_deg=envelope.tests[case.angle].angle_deg,
            along_n_m=values_n_m[0],
            across_n_m=values_n_m[1],
        )
        if envelope.twists:
            row["torsion_n_m"] = values_n_m[TORSION]
        cases.append(row)
        loads = []
        for direction, moment in enumerate(envelope.moments[case.angle]):
            parts = envelope.tower.floor_loads(moment, direction)
            loads.append(parts.mean + case.shares[direction] * parts.fluctuation)
        for at, elevation_m in enumerate(envelope.tower.building.elevations_m):
            floor = CaseLoadRow(
                case=number, floor=at + 1, elevation_m=elevation_m, along_n=loads[0][at], across_n=loads[1][at]
            )
            if envelope.twists:
                floor["torsion_n_m"] = loads[TORSION][at]
            floors.append(floor)
    return cases, floors


def time_history_row(integrated: Integrated) -> TimeHistoryRow:
    response = integrated.response

    def of_sway(acceleration: float) -> float | None:
        return None if integrated.direction == TORSION else acceleration

    def of_twist(acceleration: float) -> float | None:
        return acceleration if integrated.direction == TORSION else None

    return TimeHistoryRow(
        direction=DIRECTIONS[integrated.direction],
        angle_deg=integrated.angle_deg,
        spectral_peak_n_m=integrated.spectral_peak_n_m,
        record_s=response.record_s,
        mean_n_m=response.mean_n_m,
        rms_n_m=response.rms_n_m,
        skewness=response.skewness,
        load_skewness=response.load_skewness,
        record_peak_n_m=response.record_peak_n_m,
        peak_n_m=response.peak_n_m,
        rms_acceleration_m_s2=of_sway(response.rms_acceleration),
        rms_acceleration_rad_s2=of_twist(response.rms_acceleration),
        record_peak_acceleration_m_s2=of_sway(response.record_peak_acceleration),
        record_peak_acceleration_rad_s2=of_twist(response.record_peak_acceleration),
        peak_acceleration_m_s2=of_sway(response.peak_acceleration),
        peak_acceleration_rad_s2=of_twist(response.peak_acceleration),
        spectral_peak_acceleration_m_s2=of_sway(integrated.spectral_peak_acceleration),
        spectral_peak_acceleration_rad_s2=of_twist(integrated.spectral_peak_acceleration),
    )
