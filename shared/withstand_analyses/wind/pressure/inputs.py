"""What a wind-pressure job takes."""

from dataclasses import dataclass

from withstand.loads import pressure
from withstand_analyses.core import fields as f

_HEIGHTS_M = [4.57, 10, 20, 30, 40, 60, 80, 100]


class RequestSchema(f.InputSchema):
    basic_speed_m_s = f.number("The 50-year, 3-second gust at 10 m in exposure C.", 1, 150, required=True)
    exposure = f.choice(
        "A: large city centres. B: suburbs and woods. C: open country. D: flat shores facing open water.",
        pressure.EXPOSURES,
        default="C",
    )
    category = f.choice(
        "I: farm, temporary or storage. II: the rest. III: over 300 people, schools, hazardous stores. "
        "IV: essential facilities.",
        pressure.IMPORTANCE,
        default="II",
    )
    heights_m = f.items("Heights above the ground.", f.number("Metres.", 0, 2000), 1, 500, default=_HEIGHTS_M)
    structure = f.choice(
        "Sets the directionality factor Kd. A trussed tower is triangular, square or rectangular in plan.",
        pressure.DIRECTIONALITY,
        default="building",
    )
    topographic_factor = f.number("Kzt: 1 on flat ground, more on hills and escarpments.", 1, 4, default=1)


@dataclass(frozen=True, kw_only=True)
class Request:
    basic_speed_m_s: float
    exposure: str
    category: str
    heights_m: list[float]
    structure: str
    topographic_factor: float
