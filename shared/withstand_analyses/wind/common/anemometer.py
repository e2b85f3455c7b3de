"""How a station's speeds were measured, and the inputs and statements that bring them to a code's basic speed."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from marshmallow import ValidationError, validates_schema

from withstand.assumptions import Assumption
from withstand.errors import InputError
from withstand.extremes import conversion
from withstand.extremes.record import StationRecord
from withstand.loads.codes.asce7_22 import RISK_PERIODS
from withstand.readers.units import SPEED_UNITS
from withstand_analyses.core import fields as f
from withstand_analyses.core.analysis import assumed

DESCRIBING = ("height_m", "averaging_s", "roughness_m")
FASTEST_M_S = 150
CODE_QUANTITY = {
    "asce7-98": "3-second gust at 10 m in exposure C (ASCE 7-98)",
    "gb50009": "10-minute mean at 10 m in terrain B (GB 50009)",
    "asce7-22": "3-second gust at 10 m in exposure C (ASCE 7-22)",
    "en1991-1-4": "10-minute mean at 10 m in terrain II (EN 1991-1-4)",
    "taiwan": "10-minute mean at 10 m in terrain C (Taiwan's wind code)",
}
# ASCE 7-22 has no importance factor: its risk categories I to IV take these periods. The other codes rest on 50 years.
ASCE_7_22_PERIODS, ASCE_7_22_MAIN_PERIOD = list(RISK_PERIODS.values()), RISK_PERIODS["II"]
_TOO_LOW = "Must be at least three times the roughness: no wind profile holds lower."


class Anemometer(f.InputSchema):
    height_m = f.number("Above the ground.", 1, 1000)
    averaging_s = f.number("Of each speed: 3 for gusts, 600 for 10-minute means, 3600 for hourly means.", 1, 3600)
    roughness_m = f.number("Roughness length around the station: 0.02 to 0.07 in open country, 1 in a city.", 0.0001, 3)

    @validates_schema
    def _above_the_roughness(self, data: dict[str, Any], **_: Any) -> None:
        if data.get("height_m", 1000) < 3 * data.get("roughness_m", 0):
            raise ValidationError(_TOO_LOW, "height_m")


class CodeChoices(f.InputSchema):
    code = f.choice(
        "Also give the basic speed of this code. From a station, that needs its anemometer.", conversion.CODES
    )
    code_roughness_m = f.number(
        "The roughness length of the code's open terrain. By default 0.05; for ASCE 7, a station's "
        "own if from 0.02 to 0.07, else the nearer of those.",
        0.005,
        0.15,
    )


def main_period(code: str | None, periods: Sequence[float]) -> float:
    """The one that leads a result: the nearest to the code's usual one."""
    usual = ASCE_7_22_MAIN_PERIOD if code == "asce7-22" else 50
    return min(periods, key=lambda period: abs(math.log(period / usual)))


def described(given: Mapping[str, float], file_averaging_s: float | None = None) -> dict[str, float | None]:
    """Height, averaging time and roughness: None where neither the request nor the file says."""
    known = {"averaging_s": file_averaging_s, **given}
    return {name: known.get(name) for name in DESCRIBING}


def clock_offset_h(given_h: float | None, record: StationRecord, longitude: float) -> tuple[float, list[str]]:
    """How far the record's clock is ahead of UTC, and what had to be assumed for that."""
    if (offset_h := record.utc_offset_h if given_h is None else given_h) is not None:
        return offset_h, []
    zone = round(longitude / 15)
    return zone, [assumed(f"the record's clock is UTC{zone:+d}, from the site's longitude.")]


def code_factor(measured: Mapping[str, Any], code: str, inputs: Mapping[str, Any], field: str = "anemometer") -> float:
    """What brings the measured speeds to the code's basic speed. Nothing about the anemometer is guessed."""
    if lacking := [name for name in DESCRIBING if measured[name] is None]:
        raise InputError(f"A basic speed to {code} needs the anemometer's {', '.join(lacking)}.", field=field)
    if measured["height_m"] < 3 * measured["roughness_m"]:
        raise InputError(_TOO_LOW, field=f"{field}.height_m")
    source = conversion.Measurement(*(measured[name] for name in DESCRIBING))
    return conversion.basic_speed_factor(code, source, inputs.get("code_roughness_m"))


def quantity(measured: Mapping[str, Any]) -> str:
    if any(measured[name] is None for name in DESCRIBING):
        return "speed as measured"
    return (
        f"{measured['averaging_s']:g}-second speed at {measured['height_m']:g} m "
        f"over roughness {measured['roughness_m']:g} m"
    )


def code_assumptions(code: str, code_roughness_m: float | None) -> list[Assumption]:
    """`code_roughness_m` is the request's, or None where it gave none."""
    is_gust = code in conversion.GUST_CODES
    assumptions = [
        Assumption.restored(
            "wind.code.conversion",
            "averaging times are converted by Simiu and Scanlan's gust factors, and terrains by Eurocode 1's profile. "
            "Both describe large storms over flat ground, not thunderstorm outflows or hills.",
        )
    ]
    if is_gust:
        assumptions.append(
            Assumption.restored("wind.code.gust-profile", "gusts in open terrain grow with height to the power 1/9.5.")
        )
    if code_roughness_m is not None:
        return assumptions
    if is_gust:
        terrain = Assumption.ours("wind.code.exposure-c-roughness", "exposure C has a roughness of 0.02 to 0.07 m.")
    else:
        terrain = Assumption.ours("wind.code.open-roughness", "the code's open terrain has a roughness of 0.05 m.")
    return [*assumptions, terrain]


def to_m_s(speeds: list[float], unit: str, field: str) -> list[float]:
    converted = [speed * SPEED_UNITS[unit] for speed in speeds]
    if max(converted) > FASTEST_M_S:
        raise InputError(
            f"{max(speeds):g} {unit} is faster than any wind on record. Check the unit, and leave out missing years.",
            field=field,
        )
    return converted
