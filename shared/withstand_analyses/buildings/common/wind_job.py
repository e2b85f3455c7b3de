"""A finished design-wind or station-extremes job, as a building's analyses read it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from withstand.buildings.comfort import ONCE_A_YEAR
from withstand.errors import InputError
from withstand.extremes import conversion
from withstand.extremes.laws import Law, reduced_variate
from withstand_analyses.core.analysis import FinishedJob
from withstand_analyses.wind.common.typhoon_messages import not_a_design_speed

Row = dict[str, Any]


@dataclass(frozen=True)
class WindJob:
    job: FinishedJob

    @property
    def is_simulated(self) -> bool:
        return self.job.process_id == "design-wind"

    @property
    def column(self) -> str:
        return "all_direction_m_s" if self.is_simulated else "speed_m_s"

    @cached_property
    def rows(self) -> dict[float, Row]:
        table = self.job.output("design_speeds" if self.is_simulated else "return_levels")
        return {row["return_period"]: row for row in table}

    @cached_property
    def measured(self) -> tuple[Any, Any, Any]:
        """The height, averaging time and roughness of its speeds. A station's may be None."""
        about = self.job.output("site" if self.is_simulated else "measurement")
        return about["height_m"], about["averaging_s"], about["roughness_m"]

    @property
    def has_typhoons_alone(self) -> bool:
        return self.is_simulated and not self.job.output("synoptic_model")

    def design_row(self, period: float, insist: bool, advice: str = "") -> Row:
        """1 year is the wind that is passed once a year, which design-wind lists as 1.58."""
        row = self.rows.get(round(ONCE_A_YEAR, 2) if period == 1 else period)
        if row is None:
            known = ", ".join(f"{other:g}" for other in self.rows)
            reason = f"The job has no {period:g}-year speed. It has {known} years. {advice}"
            raise InputError(reason.strip(), field="wind.return_period")
        if not row[self.column]:
            raise InputError(f"The job's {period:g}-year speed is zero.", field="wind.return_period")
        if not (row.get("is_design_speed", True) or insist):
            raise InputError(not_a_design_speed("wind.insist"), field="wind.job")
        return row

    def service_speed_m_s(self, years: int) -> float | None:
        """The once-a-year or the 10-year speed, from the job's whole curve. None if that does not reach it."""
        if years in self.rows:
            return self.rows[years][self.column]
        period = ONCE_A_YEAR if years == 1 else years
        if self.is_simulated:
            periods, speeds = np.array(
                [(row["return_period"], row[self.column]) for row in self.job.output("hazard")]
            ).T
            found = np.interp(reduced_variate(period), reduced_variate(periods), speeds, left=0, right=0)
            return float(found) or None
        fit = self.job.output("fit")
        power, rate = fit["exponent"] or 1.0, fit["rate_per_year"]
        if rate is not None and rate * years < 1:
            return None
        location, scale = (math.copysign(abs(fit[name]) ** power, fit[name]) for name in ("location_m_s", "scale_m_s"))
        law = Law(location, scale, fit["tail_parameter"], power, rate)
        return float(law.return_levels([period if rate is None else years])[0]) or None

    def basic_factor(self, code: str, row: Row) -> float:
        """What the job's speeds are multiplied by to be that code's basic speeds, which are for flat, open ground."""
        inputs = self.job.output("provenance")["inputs"]
        roughness = inputs.get("code_roughness_m") if inputs.get("code") == code else None
        if self.is_simulated:
            height_m, _, roughness_m = self.measured
            flat = row.get("uniform_m_s", row[self.column]) / row[self.column]
            standard = flat / conversion.from_standard(height_m, roughness_m)
            return standard * conversion.basic_speed_factor(code, conversion.STANDARD, roughness)
        if None in self.measured:
            raise InputError(
                "The station-extremes job was not told how its speeds were measured. Run it again with its anemometer.",
                field="wind.job",
            )
        return conversion.basic_speed_factor(code, conversion.Measurement(*self.measured), roughness)
