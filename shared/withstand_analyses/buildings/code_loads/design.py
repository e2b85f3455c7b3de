"""The request as the codes take it, with the basic speed from wherever it comes."""

from dataclasses import dataclass, replace

from withstand.assumptions import Assumption
from withstand.buildings.comfort import ONCE_A_YEAR
from withstand.cautions import Caution
from withstand.loads.codes import asce7_22, en1991_1_4, gb50009
from withstand.loads.codes.parts import Code, Facing, Loads, Site
from withstand.messages import Message
from withstand_analyses.buildings.code_loads.inputs import CodeWindRequest, Request
from withstand_analyses.buildings.common.codes import ASCE, CODES, EUROCODE, GB, make_facing
from withstand_analyses.buildings.common.comfort import Service, service_winds
from withstand_analyses.buildings.common.messages import Remarks
from withstand_analyses.buildings.common.structure import make_building
from withstand_analyses.buildings.common.wind_job import WindJob, read_wind_job
from withstand_analyses.core.analysis import Context


@dataclass(frozen=True, kw_only=True)
class BasicSpeed:
    speed_m_s: float
    job: WindJob | None = None
    per_job_speed: float = 1.0  # the basic speed, over a speed of the job's own kind
    return_period: float | None = None
    interval_m_s: tuple[float, ...] = ()  # the job's total interval, or its only one


@dataclass(frozen=True, kw_only=True)
class Design:
    code_id: str
    facings: tuple[Facing, Facing]  # with the wind onto the width, and onto the depth
    site: Site
    basic: BasicSpeed  # before it is raised to the code's least
    rule: str  # by which a wall's load goes to the floors

    @property
    def code(self) -> Code:
        return CODES[self.code_id]

    def loads(self, basic_speed_m_s: float | None = None) -> list[Loads]:
        """For both winds, at the site's basic speed or another."""
        speed_m_s = _at_least(self.code_id, basic_speed_m_s or self.site.basic_speed_m_s)
        return [self.code.loads(facing, replace(self.site, basic_speed_m_s=speed_m_s)) for facing in self.facings]


def make_design(request: Request, context: Context, remarks: Remarks) -> Design:
    wind = request.wind
    facing = make_facing(request.code, request.building, make_building(request.building, remarks))
    if wind.job is not None:
        basic = _from_job(request.code, wind, read_wind_job(context.job(wind.job)), remarks)
    elif wind.basic_speed_m_s is not None:
        basic = BasicSpeed(speed_m_s=wind.basic_speed_m_s)
    else:
        assert wind.basic_pressure_kn_m2 is not None
        basic = BasicSpeed(speed_m_s=gb50009.basic_speed_m_s(wind.basic_pressure_kn_m2))
    site = Site(
        terrain=wind.terrain,
        basic_speed_m_s=_at_least(request.code, basic.speed_m_s),
        hill=wind.hill,
        ground_elevation_m=wind.ground_elevation_m or Site.ground_elevation_m,
        directionality=wind.directionality_factor or Site.directionality,
        pressure_factor=wind.pressure_factor or Site.pressure_factor,
    )
    if site.basic_speed_m_s > basic.speed_m_s:
        remarks.cautions.append(
            Caution.check(
                "buildings.gb.pressure-raised",
                "The basic pressure was raised to 0.3 kN/m², the least that GB 50009 allows.",
                field="wind",
            )
        )
    onto_width, onto_depth = request.force_coefficients
    return Design(
        code_id=request.code,
        facings=(replace(facing, force_coefficient=onto_width), facing.turned(onto_depth)),
        site=site,
        basic=basic,
        rule=request.storey_forces,
    )


def make_service(request: Request, basic: BasicSpeed, remarks: Remarks) -> Service:
    """The everyday winds, as basic speeds."""
    comfort = request.comfort
    defaults_m_s = {}
    if request.code == EUROCODE and not basic.job:  # it gives other return periods from the basic speed alone
        defaults_m_s[1] = basic.speed_m_s * en1991_1_4.probability_factor(ONCE_A_YEAR)
        defaults_m_s[10] = basic.speed_m_s * en1991_1_4.probability_factor(10)
        if comfort.one_year_speed_m_s is None or comfort.ten_year_speed_m_s is None:
            remarks.assumptions.append(
                Assumption.restored(
                    "buildings.eurocode.everyday-winds",
                    "the everyday winds follow from the basic speed by cprob (`comfort`).",
                )
            )
    # A typed speed is a basic speed already, and `service_winds` scales it as it does the job's.
    if comfort.one_year_speed_m_s is not None:
        comfort = replace(comfort, one_year_speed_m_s=comfort.one_year_speed_m_s / basic.per_job_speed)
    if comfort.ten_year_speed_m_s is not None:
        comfort = replace(comfort, ten_year_speed_m_s=comfort.ten_year_speed_m_s / basic.per_job_speed)
    return service_winds(comfort, basic.job, basic.per_job_speed, remarks, defaults_m_s)


def _at_least(code_id: str, basic_speed_m_s: float) -> float:
    if code_id == GB:
        return max(basic_speed_m_s, gb50009.basic_speed_m_s(gb50009.LEAST_PRESSURE_KN_M2))
    return basic_speed_m_s


def _from_job(code_id: str, wind: CodeWindRequest, job: WindJob, remarks: Remarks) -> BasicSpeed:
    usual_period = 50
    least_period = 50
    if code_id == ASCE:
        usual_period = asce7_22.RISK_PERIODS[wind.risk_category or "II"]
        least_period = min(asce7_22.RISK_PERIODS.values())
    period = wind.return_period or usual_period
    advice = Message(
        "buildings.job.run-with-period", "Run it again with {years:g} among its return periods.", years=period
    )
    speed = job.design_speed(period, insist=wind.insist, advice=advice)
    factor = job.basic_factor(code_id, speed)
    if period < least_period:
        remarks.cautions.append(
            Caution.check(
                "buildings.code.period-too-short",
                "These loads are for the {years:g}-year wind. {code} designs for {least_years} years or more, so "
                "they are not its design loads.",
                field="wind.return_period",
                years=period,
                code=CODES[code_id].name,
                least_years=least_period,
            )
        )
    elif code_id == ASCE and wind.return_period is None and wind.risk_category is None:
        remarks.assumptions.append(
            Assumption.ours(
                "buildings.asce.usual-risk", "risk category II, which takes the 700-year wind (`wind.risk_category`)."
            )
        )
    if speed.speed_m_s > speed.uniform_m_s:
        remarks.cautions.append(
            Caution.check(
                "buildings.code.surroundings-left-out",
                "The wind job's surroundings raise its speed by {rise:.0%}.",
                remedy="A basic speed is for flat, uniform ground, so that is left out: allow for it by `wind.terrain` "
                "and `wind.hill`.",
                field="wind.job",
                rise=speed.speed_m_s / speed.uniform_m_s - 1,
            )
        )
    remarks.assumptions += job.basic_assumptions(code_id)
    ends_m_s = speed.total_interval_m_s or speed.interval_m_s or []
    return BasicSpeed(
        speed_m_s=factor * speed.speed_m_s,
        job=job,
        per_job_speed=factor,
        return_period=period,
        interval_m_s=tuple(factor * end for end in ends_m_s),
    )
