"""The response at every angle, and the tables that a structural program takes from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from withstand.buildings.combinations import combine, correlation, load_cases
from withstand.buildings.comfort import Sway
from withstand.buildings.force_balance import Moment, Tower, corner_accelerations
from withstand.buildings.oscillator import GRAVITY_M_S2, Array
from withstand.buildings.structure import Mode
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Spectrum
from withstand_analyses.buildings.common.units import as_rows
from withstand_analyses.buildings.force_balance.inputs import CORRELATIONS

Rows = list[dict[str, Any]]
LOAD_UNITS = ("n", "n", "n_m")
_MOST_SPECTRUM_POINTS = 150


@dataclass(frozen=True)
class Envelope:
    tower: Tower
    tests: list[AngleTest]

    @property
    def directions(self) -> range:
        return range(len(self.tower.modes))

    @cached_property
    def moments(self) -> list[list[Moment]]:
        """By angle, then direction."""
        return [[self.tower.moment(test, direction) for direction in self.directions] for test in self.tests]

    @cached_property
    def governing(self) -> list[int]:
        """For each direction, the index of the angle with the largest peak."""
        return np.abs([[moment.peak_n_m for moment in three] for three in self.moments]).argmax(axis=0).tolist()

    def worst(self, direction: int) -> Moment:
        return self.moments[self.governing[direction]][direction]

    def moment_row(self, angle: int, direction: int) -> dict[str, Any]:
        test, moment = self.tests[angle], self.moments[angle][direction]
        measured, reduced = test.moments[direction], self.tower.reduced_frequency(direction)
        return {
            "direction": DIRECTIONS[direction],
            "angle_deg": test.angle_deg,
            "mean_n_m": moment.mean_n_m,
            "background_n_m": moment.background_n_m,
            "resonant_n_m": moment.resonant_n_m,
            "peak_n_m": moment.peak_n_m,
            "mean_coefficient": measured.mean,
            "rms_coefficient": measured.rms,
            "reduced_frequency": reduced,
            "spectral_value": float(measured.spectral_value(reduced)),
            "resonant_peak_factor": self.tower.resonant_peak_factor(direction),
            "mode_correction": self.tower.mode_correction(direction),
            "fluctuation_factor": measured.moment_gain,
        }

    def angle_rows(self) -> Rows:
        return [self.moment_row(angle, direction) for angle in range(len(self.tests)) for direction in self.directions]

    def correlation_rows(self) -> Rows:
        rows = []
        for test in self.tests:
            row: dict[str, Any] = {"angle_deg": test.angle_deg}
            for pair in CORRELATIONS.values():
                name = "_".join(DIRECTIONS[index] for index in pair)
                row |= {name: test.correlations.get(pair), f"{name}_response": test.response_correlations.get(pair)}
                row[f"{name}_used"] = correlation(test, *pair) if pair[1] in self.directions else None
            rows.append(row)
        return rows

    def spectrum_rows(self) -> Rows:
        rows = []
        for test in self.tests:
            for name, moment in zip(DIRECTIONS, test.moments, strict=False):
                if isinstance(moment.spectrum, Spectrum):
                    step = math.ceil(len(moment.spectrum.values) / _MOST_SPECTRUM_POINTS)
                    points = zip(moment.spectrum.reduced_frequency[::step], moment.spectrum.values[::step], strict=True)
                    place = {"angle_deg": test.angle_deg, "direction": name}
                    rows += [place | {"reduced_frequency": reduced, "value": value} for reduced, value in points]
        return rows

    def floor_rows(self) -> Rows:
        building = self.tower.building
        peaks: dict[str, Array] = {}
        parts: dict[str, Array] = {}
        for direction in self.directions:
            name, unit, moment = DIRECTIONS[direction], LOAD_UNITS[direction], self.worst(direction)
            loads = self.tower.floor_loads(moment, direction)
            peaks[f"{name}_{unit}"] = loads.mean + moment.side * loads.fluctuation
            parts |= {f"{name}_{part}_{unit}": getattr(loads, part) for part in ("mean", "background", "resonant")}
        masses = {"mass_kg": building.masses_kg, "inertia_kg_m2": self.tower.inertias_kg_m2}
        return as_rows(self._floor_columns() | masses | peaks | parts)

    def acceleration_rows(self) -> Rows:
        """At the top floor's centre and corner, each at the angle that is worst for it."""
        return [
            max(
                (self._acceleration(angle, place) for angle in range(len(self.tests))), key=lambda row: row["peak_m_s2"]
            )
            for place in ("centre", "corner")[: len(self.directions) - 1]  # the corner's needs the twist
        ]

    def _acceleration(self, angle: int, place: str) -> dict[str, Any]:
        tower = self.tower
        peaks = [tower.peak_acceleration(moment, direction) for direction, moment in enumerate(self.moments[angle])]
        rms = [peak / tower.resonant_peak_factor(direction) for direction, peak in enumerate(peaks)]
        peak_xy, rms_xy = (
            corner_accelerations(tower.building, *three) if place == "corner" else three[:2] for three in (peaks, rms)
        )
        return {
            "location": place,
            "angle_deg": self.tests[angle].angle_deg,
            "along_peak_m_s2": peak_xy[0],
            "across_peak_m_s2": peak_xy[1],
            "torsion_peak_rad_s2": peaks[2] if len(peaks) > 2 else None,
            "rms_m_s2": math.hypot(*rms_xy),
            "peak_m_s2": math.hypot(*peak_xy),
            "peak_milli_g": 1000 * math.hypot(*peak_xy) / GRAVITY_M_S2,
        }

    def motions(self, modes: Sequence[Mode], roof_speeds_m_s: Array) -> list[list[Sway]]:
        """At each angle, the sways of the top floor's corner in these winds and with these modes."""
        tower, building = replace(self.tower, modes=tuple(modes)), self.tower.building
        ratios, arms = (
            roof_speeds_m_s / tower.wind.roof_speed_m_s,
            (1, 1, math.hypot(building.width_m, building.depth_m) / 2),
        )
        return [
            [Sway(modes[i].frequency_hz, arms[i] * tower.peak_accelerations(test, i, ratios)) for i in self.directions]
            for test in self.tests
        ]

    def combination_rows(self) -> Rows:
        """Each direction leading at its worst angle, as factors on that angle's peaks, on the side of the means."""
        rows = []
        for leading, angle in enumerate(self.governing):
            moments = self.moments[angle]
            values = combine(self.tests[angle], moments, leading, [moment.side for moment in moments]).moments_n_m
            row = {"leading": DIRECTIONS[leading], "angle_deg": self.tests[angle].angle_deg}
            row |= {f"{DIRECTIONS[i]}_factor": values[i] / moments[i].peak_n_m for i in self.directions}
            rows.append(row | _moment_columns(values))
        return rows

    def case_rows(self) -> tuple[Rows, Rows]:
        """The signed load cases, and the floor loads of each."""
        cases, floors = [], []
        for number, case in enumerate(load_cases(self.tests, self.moments), 1):
            about = {"case": number, "leading": DIRECTIONS[case.leading], "angle_deg": self.tests[case.angle].angle_deg}
            cases.append(about | _moment_columns(case.moments_n_m))
            columns = {"case": [number] * len(self.tower.inertias_kg_m2)} | self._floor_columns()
            for direction in self.directions:
                name, unit = DIRECTIONS[direction], LOAD_UNITS[direction]
                loads = self.tower.floor_loads(self.moments[case.angle][direction], direction)
                columns[f"{name}_{unit}"] = loads.mean + case.shares[direction] * loads.fluctuation
            floors += as_rows(columns)
        return cases, floors

    def _floor_columns(self) -> dict[str, Any]:
        elevations = self.tower.building.elevations_m
        return {"floor": range(1, len(elevations) + 1), "elevation_m": elevations}


def _moment_columns(values: Array) -> dict[str, float]:
    return {f"{name}_n_m": float(value) for name, value in zip(DIRECTIONS, values, strict=False)}
