"""What a reader must know of an early estimate."""

from withstand.bridges.priority import PriorityRule
from withstand.earthquakes.catalogue import Event
from withstand.earthquakes.grid import ScenarioGrid
from withstand.earthquakes.ground_motion import Sites
from withstand_analyses.bridges.common import ground_notes
from withstand_analyses.bridges.common.effects import Shaken, uncertainty_assumptions
from withstand_analyses.bridges.common.losses import Losses, Row
from withstand_analyses.bridges.common.notes import HAZUS_BIAS
from withstand_analyses.bridges.common.stations import Correction, station_assumptions
from withstand_analyses.bridges.library.request import Request
from withstand_analyses.bridges.library.storage import Library
from withstand_analyses.core.analysis import assumed

_COARSE_KM = 10
_SHALLOWER_KM = 1  # a smaller gap is only warned of


def title(request: Request) -> str:
    event, report = request.event, request.report
    named = [report[name] for name in ("place", "origin_time") if report.get(name)]
    size = f"{event.magnitude.scale} {event.magnitude.value:g} at a depth of {event.depth_km:g} km"
    return ", ".join([size, *named])


def alerts(kept: Library, event: Event, sites: Sites, losses: Losses) -> list[str]:
    found = []
    if not losses.to_inspect and not kept.grid.holds(sites.latitude, sites.longitude).any():
        found.append("No bridge lies within the library's box. Check its corners.")
    if event.magnitude.on(kept.grid.scale) > kept.grid.magnitudes[-1] + 1e-9:
        found.append("The magnitude is above the library's, so the damage is understated.")
    if event.depth_km < kept.grid.depths_km[0] - _SHALLOWER_KM:
        found.append("The earthquake is shallower than the library's, so the damage is understated.")
    return found


def _stand_ins(grid: ScenarioGrid, event: Event, nearest_km: float) -> list[str]:
    found = []
    for name, value, axis, worse_above in (
        ("magnitude", event.magnitude.on(grid.scale), grid.magnitudes, True),
        ("depth", event.depth_km, grid.depths_km, False),
    ):
        if not axis[0] - 1e-9 <= value <= axis[-1] + 1e-9:
            above = value > axis[-1]
            found.append(
                f"The {name}, {value:.3g}, is beyond the library's. Its scenarios at {axis[-1 if above else 0]:g} "
                f"stand in, so the damage is {'understated' if above == worse_above else 'overstated'}. You can ask "
                "for it to be computed beyond the library instead."
            )
    if nearest_km > _COARSE_KM:
        found.append(f"The nearest scenario is {nearest_km:.0f} km away: damage near the epicentre is understated.")
    return found


def warnings(kept: Library, event: Event, shaken: Shaken, nearest: Row | None) -> list[str]:
    grid = kept.grid
    found = _stand_ins(grid, event, nearest["distance_km"]) if nearest else []
    if kept.about["format"] == 1:
        exact = (
            " It takes the median shaking as exact, which understates small chances: ask for the shaking's uncertainty."
        )
        found.append(
            "This library was built by release 0.1, and keeps that release's classes and curves. Build it again for "
            f"the corrections since.{exact if shaken.scatter_ln is None else ''}"
        )
    found += ground_notes.source_warnings([grid.ruptured(event, 0)], kept.ground)
    return found + ([HAZUS_BIAS] if kept.about["model"] == "hazus" else [])


def assumptions(
    kept: Library, shaken: Shaken, correction: Correction, rule: PriorityRule, is_interpolated: bool
) -> list[str]:
    about = kept.about
    found = [
        assumed(f"{rule}."),
        assumed("shaking is interpolated between the scenarios listed, and damage is averaged over their strikes.")
        if is_interpolated
        else assumed("shaking is computed by the library's ground model, and damage is averaged over its strikes."),
        *station_assumptions(correction, kept.scatter, about["site_type"]),
        *uncertainty_assumptions(shaken, about["model"], about["held_ln"]),
        *ground_notes.failure_assumptions(kept.ground, kept.grid.earthquake(0), None),
    ]
    return list(dict.fromkeys(found + about["assumptions"]))
