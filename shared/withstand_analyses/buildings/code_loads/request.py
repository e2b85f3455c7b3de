"""The inputs as the codes take them, with the basic speed from wherever it comes."""

from dataclasses import dataclass, replace

from withstand.buildings.comfort import ONCE_A_YEAR
from withstand.loads.codes import asce7_22, en1991_1_4, gb50009
from withstand.loads.codes.parts import Code, Facing, Hill, Loads, Site
from withstand_analyses.buildings.common.codes import CODES, make_facing
from withstand_analyses.buildings.common.comfort import Service, service_winds
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.structure import has_shape, make_building, shared_by_modes
from withstand_analyses.buildings.common.wind_job import WindJob
from withstand_analyses.core.analysis import Context, Inputs, assumed, restored
from withstand_analyses.wind.common.anemometer import code_assumptions

_ASCE, _GB, _EN = CODES


@dataclass(frozen=True)
class BasicSpeed:
    speed_m_s: float
    job: WindJob | None = None
    per_given: float = 1.0  # the basic speed, over a speed of the job's own kind
    return_period: float | None = None
    interval_m_s: tuple[float, ...] = ()  # the job's total interval, or its only one


@dataclass(frozen=True)
class Request:
    code_id: str
    facings: tuple[Facing, Facing]  # with the wind onto the width, and onto the depth
    site: Site
    basic: BasicSpeed
    rule: str
    service: Service

    @property
    def code(self) -> Code:
        return CODES[self.code_id]

    def loads(self, basic_speed_m_s: float | None = None) -> list[Loads]:
        speed = _at_least(self.code_id, basic_speed_m_s or self.site.basic_speed_m_s)
        return [self.code.loads(facing, replace(self.site, basic_speed_m_s=speed)) for facing in self.facings]


def read_request(inputs: Inputs, context: Context, notes: Notes) -> Request:
    code, given, wind = inputs["code"], inputs["building"], inputs["wind"]
    facing = make_facing(code, given, make_building(given, notes))
    coefficient = inputs.get("force_coefficient")
    first, second = coefficient if isinstance(coefficient, list) else (coefficient, coefficient)
    basic = _from_job(code, wind, context, notes) if "job" in wind else BasicSpeed(_typed_speed_m_s(wind))
    site = Site(
        wind["terrain"],
        _at_least(code, basic.speed_m_s),
        Hill(**wind["hill"]) if "hill" in wind else None,
        wind.get("ground_elevation_m", Site.ground_elevation_m),
        wind.get("directionality_factor", Site.directionality),
        wind.get("pressure_factor", Site.pressure_factor),
    )
    if site.basic_speed_m_s > basic.speed_m_s:
        notes.warnings.append("The basic pressure was raised to 0.3 kN/m², the least that GB 50009 allows.")
    _note_defaults(inputs, notes)
    # Eurocode gives other return periods from the basic speed alone.
    periods = {1: ONCE_A_YEAR, 10: 10} if code == _EN and not basic.job else {}
    known = {years: basic.speed_m_s * en1991_1_4.probability_factor(period) for years, period in periods.items()}
    if known and len(inputs["comfort"].keys() - {"damping"}) < 2:
        notes.assumptions.append(restored("the everyday winds follow from the basic speed by cprob (comfort)."))
    # A typed comfort speed is a basic speed, and the job's are of its own kind.
    typed = {name: value / basic.per_given for name, value in inputs["comfort"].items() if name != "damping"}
    service = service_winds(inputs["comfort"] | typed, known, basic.job, basic.per_given, notes)
    facings = replace(facing, force_coefficient=first), facing.turned(second)
    return Request(code, facings, site, basic, inputs["storey_forces"], service)


def _at_least(code: str, basic_speed_m_s: float) -> float:
    return max(basic_speed_m_s, gb50009.basic_speed_m_s(gb50009.LEAST_PRESSURE_KN_M2) if code == _GB else 0)


def _typed_speed_m_s(wind: Inputs) -> float:
    return wind.get("basic_speed_m_s") or gb50009.basic_speed_m_s(wind["basic_pressure_kn_m2"])


def _from_job(code: str, wind: Inputs, context: Context, notes: Notes) -> BasicSpeed:
    job = WindJob(context.job(wind["job"]))
    usual = asce7_22.RISK_PERIODS[wind.get("risk_category", "II")] if code == _ASCE else 50
    period = wind.get("return_period", usual)
    advice = f"Run it again with {period:g} among its return periods."
    row = job.design_row(period, wind["insist"], advice)
    factor = job.basic_factor(code, row)
    least = min(asce7_22.RISK_PERIODS.values()) if code == _ASCE else 50
    if period < least:
        notes.warnings.append(
            f"These loads are for the {period:g}-year wind. {CODES[code].name} designs for {least} years or more, so "
            "they are not its design loads."
        )
    elif code == _ASCE and not wind.keys() & {"return_period", "risk_category"}:
        notes.assumptions.append(assumed("risk category II, which takes the 700-year wind (wind.risk_category)."))
    if row[job.column] > row.get("uniform_m_s", row[job.column]):
        notes.warnings.append(
            f"The wind job's surroundings raise its speed by {row[job.column] / row['uniform_m_s'] - 1:.0%}. A basic "
            "speed is for flat, uniform ground, so that is left out: allow for it by wind.terrain and wind.hill."
        )
    notes.assumptions += code_assumptions(code, job.job.output("provenance")["inputs"].get("code_roughness_m"))
    ends = row.get("total_interval_m_s") or row["interval_m_s"] or ()
    return BasicSpeed(factor * row[job.column], job, factor, period, tuple(factor * end for end in ends))


def _note_defaults(inputs: Inputs, notes: Notes) -> None:
    code, given, wind = inputs["code"], inputs["building"], inputs["wind"]
    notes.assumptions += shared_by_modes(given, ["across_"])
    if not has_shape(given):
        shape = "the code's mode shape, tan(π/4 (z/H)^0.7)" if code == _GB else "a straight mode shape"
        notes.assumptions.append(assumed(f"{shape} (building.mode_exponent)."))
    ground = "the hill stands upwind in both winds, with straight slopes" if "hill" in wind else "the ground is flat"
    notes.assumptions.append(assumed(f"{ground} (wind.hill)."))
    if code == _ASCE and "ground_elevation_m" not in wind:
        notes.assumptions.append(assumed("the site is at sea level, the safe side (wind.ground_elevation_m)."))
    if code == _EN:
        notes.assumptions.append(assumed("the recommended values, with cdir and cseason 1. National annexes differ."))
    if code == _GB and given["height_m"] > 60 and "pressure_factor" not in wind:
        notes.warnings.append(
            "GB 50009 asks for a higher basic pressure on tall buildings, and JGJ 3 (by recall) sets it at 1.1 times "
            "for strength above 60 m. That is not in these loads: set wind.pressure_factor."
        )
