"""What a reader must know of the bridges behind a result: the defaults, the warnings and the assumptions."""

from collections.abc import Collection
from typing import Any

import numpy as np

from withstand.bridges.classes import SINGLE_SPAN
from withstand_analyses.bridges.common.stock import Stock, interruption_costs, is_unpriced
from withstand_analyses.common.sources import HAZUS, TELES
from withstand_analyses.core.analysis import Inputs, Output, assumed, restored, routine
from withstand_analyses.core.display import Display, display, label, listed

SHARED_OUTPUTS = {
    "rejected": Output("table", "Rejected rows", "Each row of the inventory that is not in the results, and why."),
    "defaults_used": Output("table", "Defaults used", "How many bridges took each default."),
}
SOURCES = (TELES, HAZUS)
GROUND_DEFAULTS = ("site_type", "liquefaction", "landslide", "water_depth_m", "foundation_factor", "geometry_factor")
MOST_SHOWN = 20
HAZUS_BIAS = (
    "HAZUS's curves ran high in the one earthquake that we checked. For Loma Prieta (1989) they give 23% of 460 Bay "
    "Area bridges damaged and 36 interrupted, where under 5% and 18 were reported. Nothing is adjusted for that."
)
CONDITIONING_METHOD = (
    "The shaking is conditioned on the stations, as in ShakeMap. Their residuals from the prediction give an event "
    "term, and what is left is kriged: a bridge at a station takes its shaking, and one far from all takes the "
    "prediction with the event term. Unlike ShakeMap, a negative event term is withheld near the rupture."
)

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
    "unknown_state": "the bridge is outside California",
    "class_retrofitted": "the retrofit holds, so the class is the retrofitted one",
    "class_not_retrofitted": "there has been no retrofit, so the class is the one without",
    "approach_spans": "main and approach spans make one bridge, of the approaches' kind if that is given",
    "landslide": "the susceptibility to landslide is '{landslide}'",
    "site_type": "the site type is {site_type}",
    "liquefaction": "the susceptibility to liquefaction is '{liquefaction}'",
    "water_depth_m": "the water table is {water_depth_m:g} m down",
    "foundation_factor": "the foundation factor on displacement is {foundation_factor:g}",
    "geometry_factor": "the geometry factor on displacement is {geometry_factor:g}",
    "replacement_cost": "replacement costs {unit_cost:,.6g} for each m² of deck",
    "length_m": "for pricing, each span is as long as the longest, or else {span_m:g} m",
    "width_m": "for pricing, the deck is {width_m:g} m wide",
}
_WEIGHTY = ("design_pga_g", "pier_type", "nbi_class", "era", "state", "site_type", "liquefaction")
_CONFLICTS = {
    "unknown_state": "The state is not a known US state",
    "class_retrofitted": "The class is not a retrofitted one, but the row records a retrofit,",
    "class_not_retrofitted": "The class is a retrofitted one, but the row says that there was no retrofit,",
    "approach_spans": "There is one main span and there are approach spans",
}


def counted(count: int, noun: str = "bridge") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def money_note(currency: str | None) -> str:
    return f"Money is in {currency or 'the currency of the costs given, which is not named'}."


def _some(ids: list[str]) -> str:
    return f"{counted(len(ids))} ({', '.join(ids[:5])}{', ...' if len(ids) > 5 else ''})"


def default_rows(stock: Stock, unused: Collection[str] = ()) -> list[dict[str, Any]]:
    """`unused` names the defaults that do not enter this result."""
    values = vars(stock.defaults) | {"unit_cost": stock.unit_cost_per_m2}
    return [
        {"default": name, "bridges": count, "meaning": _MEANINGS[name].format(**values)}
        for name, count in stock.defaults_used().most_common()
        if name not in unused
    ]


def stock_warnings(stock: Stock, inputs: Inputs, defaults: list[dict[str, Any]]) -> list[str]:
    taken = [f"{row['meaning']} ({counted(row['bridges'])})" for row in defaults if row["default"] in _WEIGHTY]
    warnings = [f"The inventory lacks facts that change the result. It is assumed that {'; '.join(taken)}."] * bool(
        taken
    )
    warnings += _structure_warnings(stock)
    if unknown := [row for row in stock.rejected if row.id and row.line is None]:
        warnings.append(f"Left out for want of curves: {counted(len(unknown))}. {unknown[0].id}: {unknown[0].reason}")
    own = inputs["loss"]
    if is_unpriced(own, stock.bridges):
        warnings.append(
            f"No costs were given, so money is in US dollars at an assumed {stock.unit_cost_per_m2:,.0f} for each m² "
            "of deck. Give each bridge's replacement cost, or your own unit cost."
        )
    if stock.currency is None:
        warnings.append(routine("The currency of the costs is not named. Give it, such as TWD or USD."))
    *_, extensive, complete = stock.ratios(stock.bridges, inputs)
    if long := int((complete < extensive).sum()):
        warnings.append(
            routine(
                f"For {counted(long)} of many spans, HAZUS's ratio of 2/spans prices collapse below extensive damage, "
                "so cost can fall as shaking grows and a retrofit can seem to add to it. You can set a floor on the "
                "ratio for complete damage."
            )
        )
    ignored = [name for name in ("design_pga_g", "soil_factor", "units", "scour_depth_m") if stock.model == "hazus"]
    if ignored := [name for name in ignored if any(bridge.get(name) for bridge in stock.given)]:
        warnings.append(routine(f"The HAZUS model has no use for {listed([label(name) for name in ignored])}."))
    if spared := sum(
        bool(each.get("scour_depth_m")) and each.get("foundation", "piles") != "piles" for each in stock.bridges
    ):
        warnings.append(
            f"Scour is not counted for {counted(spared)} not on piles: the model of scour is for piles alone."
        )
    return warnings + ([HAZUS_BIAS] if stock.model == "hazus" else [])


def _structure_warnings(stock: Stock) -> list[str]:
    """Where a row disagrees with itself, or holds more than its class describes."""
    warnings = []
    for name, conflict in _CONFLICTS.items():
        if ids := [bridge["id"] for bridge in stock.bridges if name in bridge["defaults"]]:
            warnings.append(routine(f"{conflict} for {_some(ids)}: it is assumed that {_MEANINGS[name]}."))
    main = [own["id"] for own in stock.bridges if own.get("approach_spans") and "approach_spans" not in own["defaults"]]
    single = [
        own["id"]
        for own in stock.bridges
        if own["class"] in SINGLE_SPAN
        and (own["spans"] > 1 or own.get("length_m", 0) > 2 * (own.get("max_span_m") or 150))
    ]
    weaker = []
    if main:
        weaker.append(f"Only the main spans are assessed for {_some(main)}. Their approach spans may be weaker.")
    if single:
        weaker.append(
            f"Assessed as one span, the strongest kind, though the spans or length suggest several: {_some(single)}."
        )
    return warnings + [" ".join(weaker)] * bool(weaker)


def stock_assumptions(stock: Stock, defaults: list[dict[str, Any]]) -> list[str]:
    notes = [assumed(f"{row['meaning']} ({counted(row['bridges'])}).") for row in defaults]
    notes.append(
        assumed(
            "the factor for spans (K_3D) is 1 where its formula has no value. Where curves cross, a state is no "
            "likelier than the one before."
        )
    )
    notes.append(restored("HAZUS's damage ratios and days to restore, which are the defaults of both models."))
    if not np.isnan(interruption_costs(stock.bridges)[1]).all():
        notes.append(assumed("an interrupted bridge stays closed for its state's mean days to restore."))
    if stock.model == "hazus":
        notes.append(restored("HAZUS's factors of geometry on ground displacement, in pelicun's form."))
        notes.append(assumed("for those factors, a span of unknown size is twice as long as it is wide."))
        notes.append(restored("HAZUS's classes and curves, from transcriptions that agree."))
        notes.append(
            assumed("TELES's chances of interruption hold for HAZUS's states; a retrofit gives seismic design.")
        )
    elif any(bridge["scour_depth_m"] > 6 for bridge in stock.bridges):
        notes.append(assumed("scour deeper than 6 m leaves half of the capacity."))
    return notes


def stock_tables(stock: Stock, defaults: list[dict[str, Any]]) -> list[Display]:
    tables = [display("Defaults used", defaults, {"meaning": "", "bridges": ","})] if defaults else []
    if stock.rejected:
        rows, formats = stock.rejected_rows(), {"line": "", "id": "", "reason": ""}
        tables.append(display("Rejected rows", rows[:MOST_SHOWN], formats, first_of(len(rows), "rejected")))
    return tables


def first_of(count: int, output: str, shown: int = MOST_SHOWN) -> str:
    return f"The first {shown} of {count:,}; the download '{label(output)}' has them all." if count > shown else ""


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
