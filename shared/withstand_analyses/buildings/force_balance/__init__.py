"""`force-balance`: a wind-tunnel test's base moments, made into design loads and accelerations."""

from typing import Any

from withstand.buildings.combinations import NEGLIGIBLE_CORRELATION, correlation
from withstand.buildings.tunnel import DIRECTIONS, Spectrum
from withstand_analyses.buildings.common.comfort import COMFORT_OUTPUTS, Comfort, assess, service_winds
from withstand_analyses.buildings.common.comfort_chart import comfort_chart
from withstand_analyses.buildings.common.comparison import COMPARISON_OUTPUT, code_moments
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.units import amount
from withstand_analyses.buildings.common.wind import WIND_OUTPUTS, DesignWind, design_wind
from withstand_analyses.buildings.force_balance import figures, tables
from withstand_analyses.buildings.force_balance.all_directions import directional_rows
from withstand_analyses.buildings.force_balance.envelope import Envelope
from withstand_analyses.buildings.force_balance.inputs import CORRELATIONS, ForceBalanceInputs
from withstand_analyses.buildings.force_balance.tower import make_tower
from withstand_analyses.buildings.force_balance.tunnel_test import check_test, has_torsion, read_test
from withstand_analyses.buildings.force_balance.uncertainty import governing_rows
from withstand_analyses.core.analysis import Analysis, Chunks, Context, Inputs, Output, Plan, Result, assumed, routine
from withstand_analyses.core.display import listed

_METHOD = (
    "The test's coefficients are scaled by the reference moments q b H², q d H² and q b d H, with q the velocity "
    "pressure at the roof. The background moment is the peak factor times the RMS moment. The resonant moment is "
    "g σ √(π C(f₀) / (4 ζ)), where C is the normalised spectrum at the reduced frequency f₀ b / U. The method presumes "
    "modes that are not coupled, and leaves out aerodynamic damping.",
    "A balance weighs each floor's load by its height in sway and equally in torsion, but a mode weighs it by its "
    "shape. The mode correction k is the ratio, midway between loads that act together and independently over the "
    "height. The modal equation then gives the acceleration, and its inertia loads the resonant moment. An estimated k "
    "never lowers that moment.",
    "Mean and background loads are spread over the floors like the mean pressure, and resonant loads like mass times "
    "mode shape. The directions' accelerations add as a root sum of squares, which errs high for the resultant's peak.",
    "While one moment peaks, another stands at √(2 + 2|r|) − 1 of its own peak fluctuation, where r is the correlation "
    "of the two responses.",
)
_SOURCES = (
    "The method is Zhou, Kijewski and Kareem's, and the load combinations the Architectural Institute of Japan's. "
    "Their equations were taken from secondary accounts; the original texts were not consulted.",
)


def check(inputs: Inputs, context: Context) -> None:
    unread = Notes()
    design = design_wind(inputs, context, unread)
    tower = make_tower(inputs, design.wind, has_torsion(inputs["test"], context), unread)
    check_test(inputs["test"], tower, context)
    code_moments(inputs, tower.building, design, unread)


def merge(inputs: Inputs, plan: Plan, chunks: Chunks, context: Context) -> Result:
    notes = Notes()
    design = design_wind(inputs, context, notes)
    tower = make_tower(inputs, design.wind, has_torsion(inputs["test"], context), notes)
    test = read_test(inputs["test"], tower, context, notes)
    notes.method += _METHOD
    envelope = Envelope(tower, test.angles)
    cases, case_loads = envelope.case_rows()
    comfort = _comfort(inputs["comfort"], design, envelope, notes)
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
        "time_history": test.time_history or None,
        "code_comparison": _compared(inputs, design, envelope, notes),
        "comfort": comfort.rows,
        "comfort_chart": comfort_chart(comfort),
        **design.outputs(),
        "moments_by_angle": figures.moments_by_angle(envelope),
        "load_spectrum": figures.spectra(envelope),
        "load_profile": figures.load_profile(envelope),
    }
    return Result(
        outputs=outputs,
        headline=_headline(outputs, design, bool(test.slips)),
        summary=[*tables.summary(outputs), comfort.table(), *design.tables()],
        details=tables.details(outputs),
        warnings=test.slips + notes.warnings,
        assumptions=notes.assumptions + _correlation_assumptions(envelope),
        method=notes.method,
        sources=_SOURCES,
        subject=inputs["building"].get("name", ""),
    )


def _comfort(given: Inputs, design: DesignWind, envelope: Envelope, notes: Notes) -> Comfort:
    service = service_winds(given, {}, design.source, design.roof_per_given, notes)
    modes = [service.mode(mode) for mode in envelope.tower.modes]
    covers = "At the top floor's corner" if len(modes) > 2 else "At the top floor's centre, with no twist"
    covers += ", in the worst of the tested winds."
    if any(not isinstance(moment.spectrum, Spectrum) for test in envelope.tests for moment in test.moments):
        covers += " A spectrum given as one value is held at every speed, so these are rough."
        if service.speeds_m_s:
            notes.warnings.append(
                routine("Comfort is rough: a spectrum given as one value holds at the design speed only.")
            )
    speed = design.wind.roof_speed_m_s
    return assess(lambda speeds: envelope.motions(modes, speeds), service, speed, "mean at the roof", covers, notes)


def _compared(inputs: Inputs, design: DesignWind, envelope: Envelope, notes: Notes) -> list[dict[str, Any]] | None:
    code = code_moments(inputs, envelope.tower.building, design, notes)
    winds = sorted({round(test.angle_deg / 90) % 2 for test in envelope.tests})  # the faces that the test's winds meet
    return code.rows([envelope.worst(axis).peak_n_m for axis in (0, 1)], winds, notes) if code else None


def _correlation_assumptions(envelope: Envelope) -> list[str]:
    pairs = [
        (test, pair) for test in envelope.tests for pair in CORRELATIONS.values() if pair[1] in envelope.directions
    ]
    said = []
    if any(pair not in test.correlations and correlation(test, *pair) == 1 for test, pair in pairs):
        said.append(assumed("a correlation that the test does not give is 1, the safe side (correlations)."))
    if any(
        (test.response_correlations or test.correlations).get(pair) and correlation(test, *pair) == 0
        for test, pair in pairs
    ):
        said.append(
            assumed(
                "where the wind blows along an axis, that moment is independent of the others unless the test shows "
                f"a correlation above {NEGLIGIBLE_CORRELATION} (correlations)."
            )
        )
    return said


def _headline(outputs: dict[str, Any], design: DesignWind, in_doubt: bool) -> str:
    words = dict(zip(DIRECTIONS, ("along", "across", "in torsion"), strict=True))
    peaks = [f"{amount(abs(row['peak_n_m']), 'N·m')} {words[row['direction']]}" for row in outputs["moments"]]
    angles = len(outputs["correlations"])
    said = (
        f"In {design.phrase()}, the peak base moments{f' at the worst of {angles} angles' if angles > 1 else ''} are "
        f"{listed(peaks)}."
    )
    if in_doubt:
        said += " The test's data look wrong: read the first warning before using them."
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
        "correlations": Output("table", "Correlations", "Of the loads and of the responses, and as they were used."),
        "spectra": Output("table", "Spectra", "f S(f) / variance, thinned to at most 150 points each."),
        "time_history": Output("table", "Time integration", "With histories: each angle's response, sample by sample."),
        **COMPARISON_OUTPUT,
        **WIND_OUTPUTS,
        "moments_by_angle": Output("figure", "Moments by angle", "At the design speed, in the building's axes."),
        "load_spectrum": Output("figure", "Spectra", "Dots mark the natural frequencies at the design speed."),
        "load_profile": Output("figure", "Floor loads", "A floor's load depends on how much height and mass it takes."),
        **COMFORT_OUTPUTS,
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
