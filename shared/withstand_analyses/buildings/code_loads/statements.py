"""What the report says of the codes, and of how far they were checked."""

from typing import Any

from withstand.loads.codes.parts import Loads
from withstand_analyses.buildings.code_loads.request import Request
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.units import amount
from withstand_analyses.core.analysis import restored, routine
from withstand_analyses.core.display import listed

SOURCES = {
    "asce7-22": (
        "ASCE/SEI 7-22, chapters 26 and 27, as the open-source libraries StructuralTools, Kodestruct and ZondaPro "
        "implement them.",
    ),
    "gb50009": (
        "GB 50009-2012, chapter 8 and appendices H and J, from a typed copy (longyu8101/qlgc). The along-wind loads "
        "were checked against a printout of the program YJK.",
    ),
    "en1991-1-4": (
        "EN 1991-1-4:2005, sections 4, 6 and 7 and annexes A and B, as the open-source libraries eurocodepy, desssign "
        "and XC, and the SWELecture notebooks, implement them.",
    ),
}
_TORSION = {
    "asce7-22": routine(
        "The torque is for an offset of 0.15 of the width. By recall, a flexible building needs more only if its "
        "centre of mass lies further than that from its centre of stiffness."
    ),
    "gb50009": "GB 50009's third load case, torsion, is not given. Check appendix H.3, or test in a wind tunnel.",
    "en1991-1-4": routine("The load case with torque, a triangle of pressure on the windward wall, rests on recall."),
}


def headline(request: Request, directions: list[dict[str, Any]]) -> str:
    first, second = directions
    period = f"{request.basic.return_period:g}-year " if request.basic.return_period else ""
    said = (
        f"By {request.code.name}, with a {period}basic speed of {request.site.basic_speed_m_s:.1f} m/s and the "
        f"building in terrain {request.site.terrain}, the base shear is {amount(first['base_shear_n'], 'N')}, "
        f"the base moment {amount(first['base_moment_n_m'], 'N·m')} and the {request.code.factor_name} "
        f"{first['gust_factor']:.2f}."
    )
    if second["base_moment_n_m"] != first["base_moment_n_m"]:
        said += f" With the wind onto the other face, the moment is {amount(second['base_moment_n_m'], 'N·m')}."
    if across := max(row["across_base_moment_n_m"] or 0 for row in directions):
        said += f" Across the wind it reaches {amount(across, 'N·m')}."
    return said


def explain(request: Request, both: list[Loads], notes: Notes) -> None:
    name = request.code.name
    notes.warnings += [warning for loads in both for warning in loads.working.warnings]
    steps = [step for loads in both for step in loads.working.steps]
    recalled = list(dict.fromkeys(step.symbol or step.meaning.lower() for step in steps if step.recalled))
    notes.warnings += [
        _TORSION[request.code_id],
        f"These formulas were not checked against the official text of {name}: check each step against it before you "
        "sign." + f" Some rest on recall alone, and are marked so: {listed(recalled)}." * bool(recalled),
    ]
    notes.assumptions.append(restored(f"every formula of {name}."))
    shared = (
        "Each wall spans between its floors, so the forces give the pressures' base shear and moment exactly. Floor 0 "
        "is the ground's share."
    )
    notes.method += [
        "The code is applied twice: with the wind onto the width, and onto the depth. The building is enclosed, with a "
        "rectangular plan and sharp corners. The loads are for its main frame. They are not for cladding, and leave "
        "out the roof, parapets and friction.",
        shared if request.rule == "shared" else "Each floor takes the whole storey below it, at its own pressure.",
    ]
