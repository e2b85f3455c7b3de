"""The mean wind at the roof, from a given speed or a finished job, with each change of it shown."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.buildings.wind import AIR_DENSITY_KG_M3, Wind, log_law
from withstand.climate.design import years_exceeding
from withstand.errors import InputError
from withstand.extremes import conversion
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.wind_inputs import DESCRIBING, roughness_fault
from withstand_analyses.buildings.common.wind_job import WindJob
from withstand_analyses.core.analysis import Context, FinishedJob, Inputs, Output, assumed, restored
from withstand_analyses.core.display import Display, display
from withstand_analyses.wind.common.terrain_inputs import Terrain

WIND_OUTPUTS = {
    "wind": Output("object", "Wind", "The mean wind at the roof that the response is for."),
    "wind_steps": Output("table", "From the given speed to the roof", "Each change of averaging, height or terrain."),
}
INTERVALS = {"total_interval": "the design speed's total interval", "interval": "the interval of its record alone"}
_ROOF_SPEEDS_M_S = (0.5, 200.0)
_HIGHEST_MAST_M, _OPEN_COUNTRY_M = 30, 0.03


@dataclass(frozen=True)
class Speed:
    """A speed and what it refers to, after the `step` that gave it."""

    step: str
    height_m: float
    averaging_s: float
    roughness_m: float | None
    speed_m_s: float


@dataclass(frozen=True)
class DesignWind:
    wind: Wind
    steps: list[Speed]
    return_period: float | None = None
    interval_m_s: list[float] | None = None  # this and the next are as the job gives them, not at the roof
    periods_m_s: dict[float, float] = field(default_factory=dict)
    climate: FinishedJob | None = None  # a design-wind job, which has years of sector maxima
    total_interval_m_s: list[float] | None = None  # with the typhoon model's error too
    roof_maxima: NDArray | None = None  # those years in the job's surroundings at the roof, unless they are uniform
    source: WindJob | None = None

    @property
    def roof_per_given(self) -> float:
        """What a speed of the given kind, or one of the job's, is multiplied by at the roof."""
        return self.wind.roof_speed_m_s / self.steps[0].speed_m_s

    def _at_roof(self, speed_m_s: float) -> Wind:
        return replace(self.wind, roof_speed_m_s=self.wind.roof_speed_m_s * speed_m_s / self.steps[0].speed_m_s)

    def _usable(self, speed_m_s: float) -> bool:
        return _ROOF_SPEEDS_M_S[0] <= self._at_roof(speed_m_s).roof_speed_m_s <= _ROOF_SPEEDS_M_S[1]

    def sector_maxima(self) -> NDArray:
        """The climate's years by sectors, as whole numbers in proportion to the roof's speeds."""
        assert self.climate is not None
        return self.climate.stored("annual_sector_maxima_cm_s") if self.roof_maxima is None else self.roof_maxima

    def interval_winds(self, total: bool = False) -> list[Wind]:
        ends = (self.total_interval_m_s if total else self.interval_m_s) or []
        return [self._at_roof(end) for end in ends] if all(map(self._usable, ends)) else []

    def period_winds(self) -> dict[float, Wind]:
        return {period: self._at_roof(speed) for period, speed in self.periods_m_s.items() if self._usable(speed)}

    def phrase(self) -> str:
        mean = {3600: "an hourly", 600: "a 10-minute"}.get(int(self.wind.duration_s), f"a {self.wind.duration_s:g} s")
        said = f"{mean} mean of {self.wind.roof_speed_m_s:.1f} m/s at the roof"
        return f"the {self.return_period:g}-year wind, {said}" if self.return_period else said

    def outputs(self) -> dict[str, Any]:
        wind = self.wind
        about = {
            "roof_speed_m_s": wind.roof_speed_m_s,
            "roof_interval_m_s": [end.roof_speed_m_s for end in self.interval_winds()] or None,
            "roof_total_interval_m_s": [end.roof_speed_m_s for end in self.interval_winds(total=True)] or None,
            "roof_pressure_pa": wind.roof_pressure_pa,
            "friction_velocity_m_s": None if wind.roughness_m is None else wind.friction_velocity_m_s,
            "roughness_m": wind.roughness_m,
            "exponent": wind.exponent,
            "duration_s": wind.duration_s,
            "return_period": self.return_period,
        }
        return {"wind": about, "wind_steps": [asdict(step) for step in self.steps]}

    def tables(self) -> list[Display]:
        if len(self.steps) == 1 and self.return_period is None:
            return []
        formats = {"step": "", "height_m": "g", "averaging_s": "g", "roughness_m": "g", "speed_m_s": ".2f"}
        return [display(WIND_OUTPUTS["wind_steps"].title, map(asdict, self.steps), formats)]


def design_wind(inputs: Inputs, context: Context, notes: Notes) -> DesignWind:
    given, roof = inputs["wind"], inputs["building"]["height_m"]
    roughness = given.get("roughness_m")
    from_job: dict[str, Any] = {}
    if "job" in given:
        job = context.job(given["job"])
        start, from_job = _from_job(job, given)
        roughness = _building_roughness(job, start, given, notes)
    else:
        start = _as_given(given, roof, notes)
    for length, height, what, name in (
        (roughness, roof, "the building's height", "roughness_m"),
        (start.roughness_m, start.height_m, "the height of the speed", "height_m"),
    ):
        if length is not None and (fault := roughness_fault(length, height, what)):
            raise InputError(fault, field=f"wind.{name}")
    steps = _steps(start, given, roof, roughness, notes)
    if (climate := from_job.get("climate")) and roughness:
        from_job["roof_maxima"] = _surroundings_at_roof(climate, roughness, from_job["return_period"], steps, notes)
    speed = steps[-1].speed_m_s
    if not _ROOF_SPEEDS_M_S[0] <= speed <= _ROOF_SPEEDS_M_S[1]:
        span = " to ".join(f"{end:g}" for end in _ROOF_SPEEDS_M_S)
        raise InputError(f"This makes {speed:.3g} m/s at the roof, and only {span} m/s can be analysed.", field="wind")
    if speed > 100:
        notes.warnings.append(f"A mean wind of {speed:.0f} m/s is beyond any on record. Is the speed in m/s?")
    if roughness and roof < 20 * roughness:
        notes.warnings.append("The roof is among the obstacles upwind, where the wind profile is only a rough guide.")
    if roof > 300 and len(steps) > 1:
        notes.warnings.append("The roof is above 300 m, where the wind profile levels off and is only a rough guide.")
    notes.assumptions += _defaults(given)
    wind = Wind(roof, speed, roughness, given.get("exponent"), given["duration_s"], given["air_density_kg_m3"])
    return DesignWind(wind, steps, **from_job)


def _defaults(given: Inputs) -> Iterator[str]:
    if given["air_density_kg_m3"] == AIR_DENSITY_KG_M3:
        yield assumed(f"the air weighs {AIR_DENSITY_KG_M3:g} kg/m³ (wind.air_density_kg_m3).")
    if given["duration_s"] == 3600:
        yield assumed("the storm holds its mean speed for an hour (wind.duration_s).")
    if "exponent" not in given:
        yield assumed("the mean wind follows the logarithmic law, and is held below 10 m (wind.exponent).")


def _own_terrain(speed: Speed, roof_m: float, notes: Notes) -> None:
    """A speed near the ground is usually a code's or a station's, and those are for open country."""
    assert speed.roughness_m is not None
    notes.assumptions.append(assumed("the given speed is over the building's own terrain (wind.source_roughness_m)."))
    low, high = conversion.EXPOSURE_C_ROUGHNESS_M
    if speed.height_m > _HIGHEST_MAST_M or speed.height_m == roof_m or low <= speed.roughness_m <= high:
        return
    own, open_country = (
        conversion.Measurement(speed.height_m, speed.averaging_s, roughness)
        for roughness in (speed.roughness_m, _OPEN_COUNTRY_M)
    )
    change = conversion.speed_factor(open_country, own) ** 2 - 1
    notes.warnings.append(
        f"The speed at {speed.height_m:g} m was taken to be over the building's own terrain, of roughness "
        f"{speed.roughness_m:g} m. A code's or an airport's speed is for open country: if this is one, set "
        f"wind.source_roughness_m to {_OPEN_COUNTRY_M:g}, and the pressures {'rise' if change > 0 else 'fall'} by "
        f"{abs(change):.0%}."
    )


def _as_given(given: Inputs, roof_m: float, notes: Notes) -> Speed:
    roughness, duration = given.get("roughness_m"), float(given["duration_s"])
    if "friction_velocity_m_s" in given:
        speed = given["friction_velocity_m_s"] * log_law(roof_m, given["roughness_m"])
        return Speed("From the friction velocity", roof_m, duration, roughness, speed)
    if "height_m" not in given:
        notes.assumptions.append(assumed("the given speed is at roof height, not at 10 m (wind.height_m)."))
    if "averaging_s" not in given:
        notes.assumptions.append(assumed(f"the given speed is a mean over {duration:g} s (wind.averaging_s)."))
    height, averaging = given.get("height_m", roof_m), given.get("averaging_s", duration)
    speed = Speed("As given", height, averaging, given.get("source_roughness_m", roughness), given["speed_m_s"])
    if roughness and "height_m" in given and "source_roughness_m" not in given and height > roughness:
        _own_terrain(speed, roof_m, notes)
    return speed


def _from_job(job: FinishedJob, given: Inputs) -> tuple[Speed, dict[str, Any]]:
    source = WindJob(job)
    row = source.design_row(given["return_period"], given["insist"])
    period = row["return_period"]
    start = Speed(f"{period:g}-year speed of {job.process_id}", *_described(source, given), row[source.column])
    return start, {
        "return_period": period,
        "interval_m_s": row["interval_m_s"],
        "total_interval_m_s": row.get("total_interval_m_s"),
        "periods_m_s": {other: each[source.column] for other, each in source.rows.items()},
        "climate": job if source.is_simulated else None,
        "source": source,
    }


def _surroundings_at_roof(
    job: FinishedJob, roughness_m: float, period: float, steps: list[Speed], notes: Notes
) -> NDArray | None:
    """The sea and the shelter count for less higher up. Adds that step, and gives the job's years as it leaves them."""
    site, last = job.output("site"), steps[-1]
    ground = Terrain.of_site(site).ground(site["latitude"], site["longitude"])
    sectors = len(site["sector_centres_deg"])
    if ground.is_uniform:
        return None
    if fault := roughness_fault(max(ground.sector_roughness_m, default=0), last.height_m, "the building's height"):
        raise InputError(fault, field="wind.job")
    at_roof = replace(ground, height_m=last.height_m, roughness_m=roughness_m)
    if ground.sector_roughness_m and roughness_m != ground.roughness_m:
        at_roof = replace(at_roof, sector_roughness_m=[min(each, roughness_m) for each in ground.sector_roughness_m])
        notes.warnings.append(
            f"wind.roughness_m is not the job's {ground.roughness_m:g} m, and the job has a roughness for each sector. "
            f"Each sector takes the smoother of its own and {roughness_m:g} m."
        )
    kinds = [kind for kind in ("typhoon", "synoptic") if job.output(f"{kind}_model")]
    whole = job.stored("annual_sector_maxima_cm_s")
    raised = np.zeros(whole.shape, np.float32)
    for kind in kinds:
        table = job.stored(f"annual_{kind}_maxima_cm_s") if len(kinds) > 1 else whole
        here, there = (each.design_gains(sectors, kind == "typhoon") for each in (ground, at_roof))
        np.maximum(raised, table * (there / here).astype(np.float32), out=raised)
    before, after = (np.sort(each.max(axis=1))[-years_exceeding(len(each), period)] for each in (whole, raised))
    factor = float(after / before) if before else 1.0
    steps.append(replace(last, step="The job's surroundings, at the roof", speed_m_s=last.speed_m_s * factor))
    if ground.speed_up:
        notes.assumptions.append(assumed("the job's speed-up over a hill holds at the roof too."))
    return np.rint(raised).astype(np.int32)


def _described(job: WindJob, given: Inputs) -> tuple[float, float, float]:
    """The height, averaging time and roughness of a job's speeds. Each sways the loads, so none is guessed."""
    own = zip(DESCRIBING, job.measured, strict=True)
    known = {name: value for name, value in own if value is not None}
    for name, value in known.items():
        if given.get(name, value) != value:
            raise InputError(f"The job's speeds are for {value:g}. Leave this out.", field=f"wind.{name}")
    known = given | known
    if lacking := [name for name in DESCRIBING if name not in known]:
        raise InputError(
            "The station-extremes job was not told how its speeds were measured. Give "
            f"{', '.join(f'wind.{name}' for name in lacking)} here, or run it again with its anemometer.",
            field="wind.job",
        )
    return known["height_m"], known["averaging_s"], known["source_roughness_m"]


def _building_roughness(job: FinishedJob, start: Speed, given: Inputs, notes: Notes) -> float | None:
    if "roughness_m" in given:
        return given["roughness_m"]
    if job.process_id != "design-wind":
        raise InputError("Needed: a building seldom stands in its weather station's terrain.", field="wind.roughness_m")
    notes.warnings.append(f"wind.roughness_m was not given, so the job's own {start.roughness_m:g} m was taken.")
    return start.roughness_m


def _steps(start: Speed, given: Inputs, roof_m: float, roughness_m: float | None, notes: Notes) -> list[Speed]:
    """Averaging time first, where the speed was measured, since gustiness depends on height and terrain."""
    steps = [start]

    def change(step: str, factor: float, **to: Any) -> None:
        steps.append(replace(steps[-1], step=step, speed_m_s=steps[-1].speed_m_s * factor, **to))

    duration, source = given["duration_s"], start.roughness_m
    if roughness_m is None or source is None:
        if start.averaging_s != duration or source is not None:
            raise InputError("Needed to change the averaging time or the terrain.", field="wind.roughness_m")
    elif start.averaging_s != duration:
        gusts = [conversion.gust_factor(time, start.height_m, source) for time in (duration, start.averaging_s)]
        change("Averaging time", gusts[0] / gusts[1], averaging_s=duration)
        notes.assumptions.append(restored("averaging times are converted by Simiu and Scanlan's gust factors."))
    if "exponent" in given and "job" not in given and source == roughness_m:
        if start.height_m != roof_m:
            change("Height, by the power law", (roof_m / start.height_m) ** given["exponent"], height_m=roof_m)
    elif source is not None and roughness_m is not None:
        factor = conversion.profile_factor(roof_m, roughness_m) / conversion.profile_factor(start.height_m, source)
        # The height changes over the building's terrain, unless the first height would lie among its obstacles.
        if source != roughness_m and start.height_m != roof_m and not roughness_fault(roughness_m, start.height_m, ""):
            rise = log_law(roof_m, roughness_m) / log_law(start.height_m, roughness_m)
            change("Terrain", factor / rise, roughness_m=roughness_m)
            change("Height", rise, height_m=roof_m)
        elif (source, start.height_m) != (roughness_m, roof_m):
            name = (
                "Height" if source == roughness_m else "Terrain" if start.height_m == roof_m else "Terrain and height"
            )
            change(name, factor, height_m=roof_m, roughness_m=roughness_m)
        if source != roughness_m:
            notes.assumptions.append(restored("between terrains, mean speed goes as z₀^0.07 ln(z / z₀) (Eurocode 1)."))
    return steps
