"""What the report says of the method, its assumptions and its limits."""

import math

from withstand_analyses.buildings.along_wind.solution import BETA, Solution, loaded_area_m2
from withstand_analyses.buildings.common.notes import Notes
from withstand_analyses.buildings.common.structure import has_shape
from withstand_analyses.core.analysis import Inputs, assumed, restored

SOURCES = (
    "The gust factor is Davenport's, the closed form Simiu and Solari's, and the admittance Vickery's. Their equations "
    "were taken from secondary accounts; the original papers were not consulted.",
)
_METHODS = {
    "single-mass": "The structure is one mass at roof height. The gusts' spectrum, times Vickery's aerodynamic "
    "admittance squared, gives the spectrum of the load.",
    "closed-form": "Simiu and Solari's closed form gives the mean, background and resonant parts for a straight mode "
    "in a logarithmic profile. It has no spectrum of its own: the one drawn is that of the integration method.",
    "integration": "The spectrum of the modal load is integrated over every pair of points on the face, with the "
    "gusts' coherence between them and the partial correlation of the windward and leeward faces.",
}
_SPECTRA = {
    "kaimal": restored("Kaimal's spectrum, f S / u*² = 200 n / (1 + 50 n)^(5/3), scaled to the gusts' variance."),
    "von-karman": assumed("von Karman's spectrum (wind.spectrum)."),
    "davenport": assumed(
        "Davenport's spectrum, with its length of 1,200 m. Of the three, it agrees best with the codes (wind.spectrum)."
    ),
}


def explain(inputs: Inputs, solved: Solution, split_ratio: float, notes: Notes) -> None:
    notes.method += [
        _METHODS[inputs["method"]],
        "The background variance B is the area under the load's spectrum, and the resonant variance is "
        "R = π f₀ S(f₀) / (4 ζ). The gust factor is G = 1 + g √(B + R) / mean, with Davenport's peak factor g.",
        "The mean load follows the mean pressure, the background load the gusts' likeliest pattern at their largest "
        "base moment, and the resonant load mass times mode shape. The equivalent load joins them so as to give the "
        "peak base moment. Other storeys peak at other times: design each for its own peak shear and moment. The "
        "ground's share of the lowest storey is not listed.",
        "Only the first along-wind mode is counted. Across-wind sway and torsion, which often govern a slender "
        "tower, need a wind-tunnel test and the force-balance analysis.",
    ]
    notes.assumptions += _assumptions(inputs, solved)
    notes.warnings += _warnings(inputs, solved, split_ratio)


def _assumptions(inputs: Inputs, solved: Solution) -> list[str]:
    method, building, wind, air = inputs["method"], inputs["building"], inputs["wind"], inputs["aerodynamics"]
    said = [_SPECTRA[wind["spectrum"]]]
    if (air["windward_coefficient"], air["leeward_coefficient"]) == (0.8, 0.5):
        said.append(restored("pressure coefficients of 0.8 windward and 0.5 leeward (aerodynamics)."))
    if "turbulence_intensity" not in wind and "turbulence_factor" not in wind:
        said.append(restored(f"the gusts' variance is {BETA:g} u*² at every height (wind.turbulence_factor)."))
    if wind["spectrum"] == "von-karman" and "length_scale_m" not in wind:
        said.append(assumed("a length scale of 100 √(z / 30 m), and at least 100 m (wind.length_scale_m)."))
    if solved.response.peak_factor == inputs["least_peak_factor"]:
        said.append(assumed(f"the peak factor is raised to {inputs['least_peak_factor']:g} (least_peak_factor)."))
    if method == "single-mass":
        if "area_m2" not in building:
            said.append(assumed("the area is width times height, and all of it is at the roof (building.area_m2)."))
        return said
    said.append(restored("the two faces' correlation falls with the least of height, width and depth."))
    if method == "closed-form":
        said.append(restored("in the closed form, the constant 12.32, and D² + 1 in the mean."))
    elif (air["vertical_decay"], air["lateral_decay"]) == (10, 16):
        said.append(restored("coherence decays by 10 vertically and 16 laterally (aerodynamics)."))
    if not has_shape(building):
        said.append(assumed("a straight mode shape (building.mode_exponent)."))
    return said


def _warnings(inputs: Inputs, solved: Solution, split_ratio: float) -> list[str]:
    building, said = solved.building, []
    if solved.integral is not None:
        ours, theirs = solved.response.rms_acceleration_m_s2, solved.integral.rms_acceleration_m_s2
        gust, full_gust = solved.response.gust_factor, solved.integral.gust_factor
        if ours < 0.97 * theirs or gust < 0.97 * full_gust:
            said.append(
                f"The closed form runs low here: integration gives an RMS acceleration of {theirs:.3g} m/s² against "
                f"{ours:.3g}, and a gust factor of {full_gust:.2f} against {gust:.2f}. Comfort is judged by it."
            )
    elif inputs["method"] == "integration" and solved.turbulence.spectrum == "kaimal":
        said.append(
            "Kaimal's spectrum gives tall buildings accelerations about 40% under the codes', and a lower resonant "
            "moment. Leave wind.spectrum out, unless you are checking a worked example."
        )
    if split_ratio < 0.95:
        said.append(
            f"Background plus resonance gives a fluctuation {1 - split_ratio:.0%} below that of the whole response "
            "spectrum. The split is meant for light damping."
        )
    if inputs["method"] == "single-mass":
        if math.sqrt(loaded_area_m2(inputs["building"])) > 30:
            said.append(
                "single-mass is for structures much smaller than the gusts. For one this large, use integration."
            )
        return said
    slenderness = building.height_m / math.sqrt(building.width_m * building.depth_m)
    reduced_speed = solved.wind.roof_speed_m_s / (solved.mode.frequency_hz * building.width_m)
    if slenderness >= 3 and reduced_speed > 4:
        said.append(
            f"The building is slender (H / √(b d) is {slenderness:.1f}) and U / (f b) is {reduced_speed:.1f}, so "
            "across-wind response may exceed these figures. This analysis does not give it; force-balance does."
        )
    return said
