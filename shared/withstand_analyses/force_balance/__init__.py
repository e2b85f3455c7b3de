"""`force-balance`: a wind-tunnel test's base moments, made into design loads and accelerations."""

from typing import Any

from withstand.buildings.combinations import NEGLIGIBLE_CORRELATION, correlation
from withstand_analyses.building_parts.notes import Notes
from withstand_analyses.building_parts.units import amount
from withstand_analyses.building_parts.wind import WIND_OUTPUTS, DesignWind, design_wind
from withstand_analyses.core.analysis import Analysis, Chunks, Context, Inputs, Output, Plan, Result, assumed
from withstand_analyses.force_balance import figures, tables
from withstand_analyses.force_balance.all_directions import directional_rows
from withstand_analyses.force_balance.envelope import Envelope
from withstand_analyses.force_balance.inputs import CORRELATIONS, ForceBalanceInputs
from withstand_analyses.force_balance.tower import make_tower
from withstand_analyses.force_balance.tunnel_test import check_test, read_test
from withstand_analyses.force_balance.uncertainty import governing_rows

_METHOD = (
    "The test's coefficients are scaled by the reference moments q b H², q d H² and q b d H, with q the velocity "
    "pressure at the roof. The background moment is the peak factor times the RMS moment. The resonant moment is "
    "g σ √(π C(f₀) / (4 ζ)), where C is the normalised spectrum at the reduced frequency f₀ b / U. The method presumes "
    "straight sway modes that are not coupled, and leaves out aerodynamic damping.",
    "Mean and background loads are spread over the floors like the mean pressure, and resonant loads like mass times "
    "mode shape. A floor's peak acceleration is its resonant load over its mass. The directions' accelerations add "
    "as a root sum of squares, which errs high for the resultant's peak.",
    "While one moment peaks, another with correlation r stands at √(2 + 2|r|) − 1 of its own peak fluctuation.",
)
_SOURCES = (
    "Zhou, Kijewski and Kareem (2003), Aerodynamic loads on tall buildings: interactive database, Journal of "
    "Structural Engineering 129(3).",
    "Architectural Institute of Japan (2004), Recommendations for Loads on Buildings, for the load combinations.",
    "The equations are as two Thai theses give them, after these authors.",
)


def check(inputs: Inputs, context: Context) -> None:
    unread = Notes()
    check_test(inputs["test"], make_tower(inputs, design_wind(inputs, context, unread).wind, unread), context)


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    notes = Notes()
    design = design_wind(inputs, context, notes)
    tower = make_tower(inputs, design.wind, notes)
    test = read_test(inputs["test"], tower, context, notes)
    notes.method += _METHOD
    envelope = Envelope(tower, test.angles)
    cases, case_loads = envelope.case_rows()
    outputs = {
        "moments": governing_rows(envelope, test, design, notes),
        "floors": envelope.floor_rows(),
        "accelerations": envelope.acceleration_rows(),
        "combinations": envelope.combination_rows(),
        "load_cases": cases,
        "case_loads": case_loads,
        "directional_moments": directional_rows(inputs["test"], envelope, design, notes),
        "angles": envelope.angle_rows(),
        "correlations": envelope.correlation_rows(),
        "spectra": envelope.spectrum_rows() or None,
        **design.outputs(),
        "moments_by_angle": figures.moments_by_angle(envelope),
        "load_spectrum": figures.spectra(envelope),
        "load_profile": figures.load_profile(envelope),
    }
    return Result(
        outputs=outputs,
        headline=_headline(outputs, design),
        summary=[*tables.summary(outputs), *design.tables()],
        details=tables.details(outputs),
        warnings=notes.warnings,
        assumptions=notes.assumptions + _correlation_assumptions(envelope),
        method=notes.method,
        sources=_SOURCES,
        subject=inputs["building"].get("name", ""),
    )


def _correlation_assumptions(envelope: Envelope) -> list[str]:
    pairs = [(test, pair) for test in envelope.tests for pair in CORRELATIONS.values()]
    said = []
    if any(pair not in test.correlations and correlation(test, *pair) == 1 for test, pair in pairs):
        said.append(assumed("a correlation that the test does not give is 1, the safe side (correlations)."))
    if any(test.correlations.get(pair) and correlation(test, *pair) == 0 for test, pair in pairs):
        said.append(
            assumed(
                "where the wind blows along an axis, that moment is independent of the others unless the test shows "
                f"a correlation above {NEGLIGIBLE_CORRELATION} (correlations)."
            )
        )
    return said


def _headline(outputs: dict[str, Any], design: DesignWind) -> str:
    along, across, torsion = (amount(abs(row["peak_n_m"]), "N·m") for row in outputs["moments"])
    angles = len(outputs["correlations"])
    said = (
        f"In {design.phrase()}, the peak base moments{f' at the worst of {angles} angles' if angles > 1 else ''} are "
        f"{along} along, {across} across and {torsion} in torsion."
    )
    directional = [row for row in outputs["directional_moments"] or [] if row["return_period"] == design.return_period]
    if directional:
        savings = ", ".join(f"{row['saving']:.0%} ({row['direction']})" for row in directional)
        said += f" Allowing for where the wind comes from saves {savings}."
    return said


ANALYSIS = Analysis(
    id="force-balance",
    title="Wind-tunnel force balance",
    description="Peak base moments, floor loads, accelerations and load combinations from a high-frequency force-"
    "balance test, at one wind angle or many. With a design-wind job, the R-year moments over all directions.",
    inputs=ForceBalanceInputs,
    outputs={
        "moments": Output("table", "Base moments", "Along, across and torsion, each at its worst angle."),
        "floors": Output("table", "Floor loads", "The loads that give each of those moments, and their parts."),
        "accelerations": Output("table", "Accelerations", "Of the top floor, at its centre and its corner."),
        "combinations": Output("table", "Load combinations", "Factors on the three peaks while each one leads."),
        "load_cases": Output("table", "Load cases", "The combinations with every sign, over all angles."),
        "case_loads": Output("table", "Loads of each case", "A row for each case and floor, for a structural program."),
        "directional_moments": Output(
            "table", "Moments over all directions", "With a design-wind job and angles all round the compass."
        ),
        "angles": Output("table", "Moments at every angle"),
        "correlations": Output("table", "Correlations", "As the test gives them, and as the combinations use them."),
        "spectra": Output("table", "Spectra", "f S(f) / variance, thinned to at most 150 points each."),
        **WIND_OUTPUTS,
        "moments_by_angle": Output("figure", "Moments by angle", "At the design speed, in the building's axes."),
        "load_spectrum": Output("figure", "Spectra", "Dots mark the natural frequencies at the design speed."),
        "load_profile": Output("figure", "Floor loads", "A floor's load depends on how much height and mass it takes."),
    },
    example={
        "building": {
            "height_m": 200,
            "width_m": 40,
            "depth_m": 40,
            "frequency_hz": 0.2,
            "torsion_frequency_hz": 0.35,
            "damping": 0.02,
            "density_kg_m3": 250,
            "radius_of_gyration_m": 18,
        },
        "wind": {"speed_m_s": 51.3, "exponent": 0.3333},
        "test": {
            "along": {"drag_coefficient": 1.3, "rms_coefficient": 0.109, "spectrum": 0.048},
            "across": {"rms_coefficient": 0.133, "spectrum": 0.192},
            "torsion": {"rms_coefficient": 0.044, "spectrum": 0.059},
        },
    },
    merge=merge,
    check=check,
)
