"""A finished design-wind or station-extremes job, of any release. Only this module knows how one is stored."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.assumptions import Assumption
from withstand.buildings.comfort import ONCE_A_YEAR
from withstand.errors import InputError
from withstand.extremes import conversion
from withstand.extremes.laws import Law, reduced_variate
from withstand.messages import Message, sentences
from withstand.terrain.ground import Ground
from withstand_analyses.core.analysis import FinishedJob
from withstand_analyses.wind.common.anemometer import code_assumptions
from withstand_analyses.wind.common.terrain_inputs import Terrain
from withstand_analyses.wind.common.typhoon_messages import not_a_design_speed


@dataclass(frozen=True, kw_only=True)
class JobSpeed:
    """The job's speed at one return period, over all directions."""

    return_period: float
    speed_m_s: float
    uniform_m_s: float  # on flat, uniform ground; the same speed, for a job without surroundings
    interval_m_s: list[float] | None  # from the length of the record
    total_interval_m_s: list[float] | None  # with the typhoon model's error too
    is_design_speed: bool


@dataclass(frozen=True, kw_only=True)
class WindJob:
    """What its outputs say. The larger parts are fetched when they are asked for."""

    process_id: str
    speeds: Mapping[float, JobSpeed]  # by return period
    # What the speeds refer to. A station's job may not have been told.
    height_m: float | None
    averaging_s: float | None
    roughness_m: float | None
    _job: FinishedJob

    @property
    def is_simulated(self) -> bool:
        """Only such a job has a site, sectors and stored years."""
        return self.process_id == "design-wind"

    @property
    def measurement(self) -> conversion.Measurement | None:
        if self.height_m is None or self.averaging_s is None or self.roughness_m is None:
            return None
        return conversion.Measurement(self.height_m, self.averaging_s, self.roughness_m)

    @property
    def has_typhoons_alone(self) -> bool:
        return self.is_simulated and not self._job.output("synoptic_model")

    @cached_property
    def sector_centres_deg(self) -> list[float]:
        return self._job.output("site")["sector_centres_deg"]

    def ground(self) -> Ground:
        site = self._job.output("site")
        return Terrain.of_site(site).ground(site["latitude"], site["longitude"])

    def sector_maxima_cm_s(self) -> NDArray:
        """Years by sectors."""
        return self._job.stored("annual_sector_maxima_cm_s")

    def sector_floors_m_s(self) -> NDArray:
        """The speed in each sector below which the years are not resolved."""
        return np.broadcast_to(self._job.stored("annual_sector_floor_m_s"), len(self.sector_centres_deg)).astype(float)

    def storm_kinds(self) -> list[str]:
        """Those of `typhoon` and `synoptic` that were simulated."""
        return [kind for kind in ("typhoon", "synoptic") if self._job.output(f"{kind}_model")]

    def kind_maxima_cm_s(self, kind: str) -> NDArray:
        """Years by sectors, of one kind of storm. Only a job with both kinds stores them."""
        return self._job.stored(f"annual_{kind}_maxima_cm_s")

    def design_speed(self, period: float, *, insist: bool, advice: Message | None = None) -> JobSpeed:
        """1 year is the wind that is passed once a year, which design-wind lists as 1.58.

        `advice` ends the refusal of a period that the job lacks.
        """
        speed = self.speeds.get(round(ONCE_A_YEAR, 2) if period == 1 else period)
        if speed is None:
            reason = Message(
                "buildings.job.lacks-period",
                "The job has no {years:g}-year speed. It has {periods:, } years.",
                years=period,
                periods=[f"{other:g}" for other in self.speeds],
            )
            raise InputError(sentences(reason, advice), field="wind.return_period")
        if not speed.speed_m_s:
            reason = Message("buildings.job.zero-speed", "The job's {years:g}-year speed is zero.", years=period)
            raise InputError(reason, field="wind.return_period")
        if not (speed.is_design_speed or insist):
            raise InputError(not_a_design_speed("wind.insist"), field="wind.job")
        return speed

    def service_speed_m_s(self, years: int) -> float | None:
        """The once-a-year or the 10-year speed, from the job's whole curve. None if that does not reach it."""
        if years in self.speeds:
            return self.speeds[years].speed_m_s
        period = ONCE_A_YEAR if years == 1 else years
        if self.is_simulated:
            hazard = self._job.output("hazard")
            periods = np.array([row["return_period"] for row in hazard])
            speeds_m_s = np.array([row["all_direction_m_s"] for row in hazard])
            speed_m_s = np.interp(reduced_variate(period), reduced_variate(periods), speeds_m_s, left=0, right=0)
            return float(speed_m_s) or None
        fit = self._job.output("fit")
        rate_per_year = fit["rate_per_year"]  # of storms; a fit to annual maxima has none
        if rate_per_year is not None:
            if rate_per_year * years < 1:
                return None
            period = years
        power = fit["exponent"] or 1.0
        location = math.copysign(abs(fit["location_m_s"]) ** power, fit["location_m_s"])
        scale = math.copysign(abs(fit["scale_m_s"]) ** power, fit["scale_m_s"])
        law = Law(location, scale, fit["tail_parameter"], power, rate_per_year)
        return float(law.return_levels([period])[0]) or None

    def basic_factor(self, code_id: str, speed: JobSpeed) -> float:
        """What the job's speeds are multiplied by to be that code's basic speeds, which are for flat, open ground."""
        measurement = self.measurement
        if measurement is None:
            reason = Message(
                "buildings.job.no-anemometer",
                "The `station-extremes` job was not told how its speeds were measured. Run it again with its "
                "anemometer.",
            )
            raise InputError(reason, field="wind.job")
        roughness_m = None
        if self._recorded_inputs.get("code") == code_id:
            roughness_m = self._recorded_inputs.get("code_roughness_m")
        if not self.is_simulated:
            return conversion.basic_speed_factor(code_id, measurement, roughness_m)
        to_flat = speed.uniform_m_s / speed.speed_m_s
        to_standard = to_flat / conversion.from_standard(measurement.height_m, measurement.roughness_m)
        return to_standard * conversion.basic_speed_factor(code_id, conversion.STANDARD, roughness_m)

    def basic_assumptions(self, code_id: str) -> list[Assumption]:
        """Those behind `basic_factor`."""
        return code_assumptions(code_id, self._recorded_inputs.get("code_roughness_m"))

    @cached_property
    def _recorded_inputs(self) -> Mapping[str, Any]:
        return self._job.output("provenance")["inputs"]


def read_wind_job(job: FinishedJob) -> WindJob:
    if job.process_id == "design-wind":
        speeds = [_job_speed(row, row["all_direction_m_s"]) for row in job.output("design_speeds")]
        measured = job.output("site")
    else:
        speeds = [_job_speed(row, row["speed_m_s"]) for row in job.output("return_levels")]
        measured = job.output("measurement")
    return WindJob(
        process_id=job.process_id,
        speeds={speed.return_period: speed for speed in speeds},
        height_m=measured["height_m"],
        averaging_s=measured["averaging_s"],
        roughness_m=measured["roughness_m"],
        _job=job,
    )


def _job_speed(row: Mapping[str, Any], speed_m_s: float) -> JobSpeed:
    """A station's rows, and those of release 0.1, lack the columns that have a default here."""
    return JobSpeed(
        return_period=row["return_period"],
        speed_m_s=speed_m_s,
        uniform_m_s=row.get("uniform_m_s", speed_m_s),
        interval_m_s=row["interval_m_s"],
        total_interval_m_s=row.get("total_interval_m_s"),
        is_design_speed=row.get("is_design_speed", True),
    )
