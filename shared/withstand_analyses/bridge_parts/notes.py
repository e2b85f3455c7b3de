"""What a reader must know of the bridges behind a result: the defaults, the warnings and the assumptions."""

from collections.abc import Collection
from typing import Any

from withstand_analyses.bridge_parts.stock import Stock
from withstand_analyses.core.analysis import Inputs, Output, assumed, restored
from withstand_analyses.core.display import Display, display

SHARED_OUTPUTS = {
    "rejected": Output("table", "Rejected rows", "Each row of the inventory that is not in the results, and why."),
    "defaults_used": Output("table", "Defaults used", "How many bridges took each default."),
}
SOURCES = (
    "The highway-bridge module of TELES, the Taiwan Earthquake Loss Estimation System.",
    "FEMA, HAZUS earthquake model technical manual, as transcribed by others.",
)
GROUND_DEFAULTS = ("site_type", "liquefaction", "water_depth_m", "foundation_factor", "geometry_factor")
MOST_SHOWN = 20
MONEY = "Money is in the currency of the replacement costs."

_MEANINGS = {
    "design_pga_g": "the design acceleration Z is {design_pga_g:g} g",
    "design_pga_by_town": "the design acceleration Z is that of the town and the year of design",
    "soil_factor": "the soil factor is {soil_factor:g}",
    "soil_factor_by_code": "the soil factor on type 2 soil is 1.167 under the 1987 code and 1.25 under that of 1995",
    "spans": "the number of spans follows from the class or the lengths, or else is {spans}",
    "units": "there is one unit for every three spans",
    "units_by_length": "the number of units follows from the length",
    "skew_deg": "the skew is {skew_deg:g}°",
    "varying_skew": "a skew that varies is {varying_skew_deg:g}°",
    "scour_depth_m": "there is no scour",
    "foundation": "a scoured foundation is on piles",
    "pier_type": "the class is HWB8, for want of the pier type or the continuity",
    "nbi_class": "the class is HWB28, for want of the NBI class",
    "design_year": "the design is two years older than the bridge",
    "era": "the design predates the seismic codes",
    "retrofitted": "there has been no retrofit",
    "state": "the bridge is outside California",
    "site_type": "the site type is {site_type}",
    "liquefaction": "the susceptibility to liquefaction is '{liquefaction}'",
    "water_depth_m": "the water table is {water_depth_m:g} m down",
    "foundation_factor": "the foundation factor on displacement is {foundation_factor:g}",
    "geometry_factor": "the geometry factor on displacement is {geometry_factor:g}",
    "replacement_cost": "replacement costs {unit_cost:,.6g} for each m² of deck",
    "length_m": "for pricing, each span is as long as the longest, or else {span_m:g} m",
    "width_m": "for pricing, the deck is {width_m:g} m wide",
}
_WEIGHTY = ("design_pga_g", "pier_type", "nbi_class", "era", "site_type", "liquefaction")


def counted(count: int, noun: str = "bridge") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def default_rows(stock: Stock, unused: Collection[str] = ()) -> list[dict[str, Any]]:
    """`unused` names the defaults that do not enter this result."""
    values = vars(stock.defaults) | {"unit_cost": stock.unit_cost_per_m2}
    return [
        {"default": name, "bridges": count, "meaning": _MEANINGS[name].format(**values)}
        for name, count in stock.defaults_used().most_common()
        if name not in unused
    ]


def stock_warnings(stock: Stock, inputs: Inputs, defaults: list[dict[str, Any]]) -> list[str]:
    warnings = [
        f"{row['default']} is not given for {counted(row['bridges'])}: it is assumed that {row['meaning']}."
        for row in defaults
        if row["default"] in _WEIGHTY
    ]
    if unknown := [row for row in stock.rejected if row.id and row.line is None]:
        warnings.append(f"Left out for want of curves: {counted(len(unknown))}. {unknown[0].id}: {unknown[0].reason}")
    own = inputs["loss"]
    if "unit_cost_per_m2" not in own and all("replacement_cost" in bridge["defaults"] for bridge in stock.bridges):
        warnings.append(
            f"No costs were given, so money is in US dollars at an assumed {stock.unit_cost_per_m2:,.0f} for each m² "
            "of deck. Give replacement_cost, or loss.unit_cost_per_m2."
        )
    *_, extensive, complete = own["damage_ratios"]
    long = sum(complete * 2 / bridge["spans"] < extensive for bridge in stock.bridges)
    if long and not own["floor_complete_ratio"]:
        warnings.append(
            f"For {counted(long)} of many spans, HAZUS's ratio of 2/spans prices collapse below extensive damage, so "
            "cost can fall as shaking grows and a retrofit can seem to add to it. See loss.floor_complete_ratio."
        )
    ignored = [name for name in ("design_pga_g", "soil_factor", "units", "scour_depth_m") if stock.model == "hazus"]
    if ignored := [name for name in ignored if any(bridge.get(name) for bridge in stock.given)]:
        warnings.append(f"The HAZUS model has no use for {', '.join(ignored)}.")
    if spared := sum(bool(each.get("scour_depth_m")) and each.get("foundation") == "other" for each in stock.bridges):
        warnings.append(f"Scour is not counted for {counted(spared)} not on piles: the curve for them is lost.")
    return warnings


def stock_assumptions(stock: Stock, defaults: list[dict[str, Any]]) -> list[str]:
    notes = [assumed(f"{row['meaning']} ({counted(row['bridges'])}).") for row in defaults]
    notes.append(assumed("K_3D is 1 where spans = b; where curves cross, a state is no likelier than the one before."))
    notes.append(restored("the default damage ratios and days to restore are HAZUS's; TELES's own are lost."))
    if stock.model == "hazus":
        notes.append(restored("HAZUS's classes and curves, from transcriptions that agree."))
        notes.append(
            assumed("TELES's chances of interruption hold for HAZUS's states; a retrofit gives seismic design.")
        )
    elif any(bridge["scour_depth_m"] > 6 for bridge in stock.bridges):
        notes.append(assumed("scour deeper than 6 m leaves half of the capacity."))
    return notes


def stock_tables(stock: Stock, defaults: list[dict[str, Any]]) -> list[Display]:
    tables = [display("Defaults used", defaults, {"default": "", "bridges": ",", "meaning": ""})] if defaults else []
    if stock.rejected:
        rows, formats = stock.rejected_rows(), {"line": "", "id": "", "reason": ""}
        tables.append(display("Rejected rows", rows[:MOST_SHOWN], formats, first_of(len(rows), "rejected")))
    return tables


def first_of(count: int, output: str, shown: int = MOST_SHOWN) -> str:
    return f"The first {shown} of {count:,}; the output '{output}' has them all." if count > shown else ""


def fragility_method(model: str) -> str:
    if model == "hazus":
        return (
            "Each bridge has the lognormal curves of its HAZUS class on Sa(1.0), with the medians of all states but "
            "slight corrected for spans and skew."
        )
    return (
        "Each bridge has the lognormal curves of its TELES class on PGA, scaled by its design acceleration, soil and "
        "scour, and for all states but slight by its spans and skew. A unit's probability P becomes the bridge's "
        "1 - (1 - P)^q, with q = (n/3)^(1/3) for n units."
    )
