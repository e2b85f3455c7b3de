"""What `force-balance` takes."""

from typing import Any

from marshmallow import ValidationError, fields, missing, validates_schema

from withstand.buildings.tunnel import DIRECTIONS
from withstand.readers.moments import MOST_ANGLES
from withstand_analyses.buildings.common import structure
from withstand_analyses.buildings.common.comfort import ComfortInputs
from withstand_analyses.buildings.common.comparison import ComparisonInputs
from withstand_analyses.buildings.common.wind_inputs import WindInputs, check_roughness
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.fields import InputSchema, choice, dataset, either, flag, group, items, number

CORRELATIONS = {"along_across_correlation": (0, 1), "along_torsion_correlation": (0, 2), "correlation": (1, 2)}
_OF_HISTORIES = (
    "length_scale", "model_speed_m_s", "sampling_rate_hz", "model_air_density_kg_m3", "axes", "smoothing",
    "swap_axes", "reverse", "time_factor", "balance", "peaks",
)  # fmt: skip
_MOST_POINTS = 1000


class TwistingFloorInputs(structure.TwoWayFloorInputs):
    inertia_kg_m2 = number("Mass moment of inertia about the vertical axis.", 0.01, 1e16)
    torsion_mode_shape = structure.mode_ordinate("Its twist in the first torsional mode, if not shaped as its sway.")


class TowerInputs(structure.TwoWayBuildingInputs):
    torsion_frequency_hz = structure.frequency("First natural frequency in torsion. Needed if the test has a torque.")
    torsion_damping = structure.damping("Of torsion, if that differs.")
    radius_of_gyration_m = number("Of the floors; by default that of an even rectangle.", 0.01, 1000)
    floors = structure.floors(TwistingFloorInputs)

    @validates_schema
    def _one_inertia(self, building: Inputs, **_: Any) -> None:
        if "radius_of_gyration_m" in building and any("inertia_kg_m2" in f for f in structure.listed_floors(building)):
            raise ValidationError("The floors have inertias already. Give one or the other.", "radius_of_gyration_m")


class PointInputs(InputSchema):
    reduced_frequency = number(
        "f b / U, with the building's width and the mean speed at the roof.", 1e-5, 1e3, required=True
    )
    value = number("f S(f) / variance.", 1e-12, 100, required=True)


class MomentInputs(InputSchema):
    mean_coefficient = number("The mean moment over the reference moment.", -10, 10)
    rms_coefficient = number("The moment's standard deviation over the reference moment.", 1e-6, 10, required=True)
    spectrum = either(
        "The normalised spectrum f S(f) / variance: its value at the natural frequency, or a table.",
        number("At the natural frequency and the design speed.", 1e-12, 100),
        items("By rising reduced frequency.", group("A point.", PointInputs), 2, _MOST_POINTS),
        required=True,
    )

    @validates_schema
    def _rises(self, moment: Inputs, **_: Any) -> None:
        points = moment["spectrum"] if isinstance(moment["spectrum"], list) else []
        for index in range(1, len(points)):
            before, here = (points[at]["reduced_frequency"] for at in (index - 1, index))
            if here <= before:
                raise ValidationError(f"Reduced frequencies must rise, but {here:g} follows {before:g}.", "spectrum")


class AlongMomentInputs(MomentInputs):
    drag_coefficient = number("In place of mean_coefficient: one drag coefficient over the whole height.", 0.05, 5)


def _correlation(first: str, second: str, otherwise: str) -> fields.Field[Any]:
    return number(f"Between the {first} and {second} moments. Without it, {otherwise}.", -1, 1)


class AngleInputs(InputSchema):
    angle_deg = number("The wind's angle. At 0 it blows onto the face of width b.", -360, 360, required=True)
    along = group("Sway in the direction of the wind of angle 0, over q b H².", MomentInputs, required=True)
    across = group("Sway at right angles to that, over q d H².", MomentInputs, required=True)
    torsion = group("Twist, over q b d H. Give it at every angle or at none.", MomentInputs)
    correlation = _correlation("across", "torsion", "0 if the wind blows along either, else 1")
    along_across_correlation = _correlation("along", "across", "likewise")
    along_torsion_correlation = _correlation("along", "torsion", "likewise")

    @validates_schema
    def _has_means(self, angle: Inputs, **_: Any) -> None:
        lacking = [name for name in DIRECTIONS if name in angle and "mean_coefficient" not in angle[name]]
        if lacking:
            raise ValidationError(
                {f"{name}.mean_coefficient": ["Needed at each angle, even if 0."] for name in lacking}
            )


class BalanceInputs(InputSchema):
    along_hz = number("Its natural frequency in the along moment, in the tunnel.", 0.01, 1e5)
    across_hz = number("In the across moment.", 0.01, 1e5)
    torsion_hz = number("In torsion.", 0.01, 1e5)
    damping = number("As a fraction of critical. A tap test gives it.", 0.0005, 0.3, default=0.01)


class CorrectionInputs(InputSchema):
    along = number("The modal force, for a mode of 1 at the roof, over the base moment / H.", 0.2, 3)
    across = number("Likewise, across.", 0.2, 3)
    torsion = number("The modal torque, for a mode of 1 at the roof, over the base torque: about 0.6.", 0.1, 3)


class TunnelInputs(InputSchema):
    along = group("For one angle: the along-wind moment, over q b H².", AlongMomentInputs)
    across = group("For one angle: the across-wind moment, over q d H². Its mean is 0 by default.", MomentInputs)
    torsion = group("For one angle: the torque, over q b d H. Its mean is 0 by default.", MomentInputs)
    correlation = _correlation("across-wind", "torsion", "1, the safe side")
    angles = items("For many angles, in the building's own axes.", group("An angle.", AngleInputs), 1, MOST_ANGLES)
    histories = dataset("Measured base moments, at one angle or many.", "moment-histories")
    length_scale = number("With histories: 400 for a 1:400 model.", 1, 5000, hint="For a 1:400 model, give 400.")
    model_speed_m_s = number("With histories: the tunnel's mean speed at the model's roof.", 0.1, 150)
    sampling_rate_hz = number("With histories: needed unless the file has times with their unit.", 0.1, 1e6)
    model_air_density_kg_m3 = number("With histories: the tunnel's; by default that of the wind.", 0.5, 150)
    axes = choice(
        "With histories: building (the default) if the balance turned with the model, wind if it stayed.",
        ["building", "wind"],
    )
    smoothing = number(
        "With histories: the spectrum is averaged this fraction either side of each frequency. By default 0.1, "
        "narrowing to 0.03 for long records.",
        0.01,
        0.3,
    )
    swap_axes = flag("With histories: exchange the along and across moments.", default=missing)
    reverse = items(
        "With histories: the moments whose sign is turned, after any exchange.", choice("A moment.", DIRECTIONS), 0, 3
    )
    time_factor = number("With histories: multiplies the file's times, to mend a wrong clock.", 1e-4, 1e4)
    balance = group("With histories: the model and balance's own resonance, to divide out.", BalanceInputs)
    peaks = choice(
        "With histories: skewed (the default) is the spectral answer, raised for a skewed load; gaussian leaves it "
        "as it is; larger takes time integration's wherever that is higher.",
        ["skewed", "gaussian", "larger"],
    )
    reference = either(
        "What coefficients were divided by. b-d (the default): q b H², q d H² and q b d H. For one length L, as in "
        "q L H², q L H² and q L² H: b, d, or L in metres at full scale.",
        choice("A side.", ["b-d", "b", "d"]),
        number("The length.", 0.05, 1500),
    )
    reference_speed_ratio = number("The speed in the coefficients' q and f b / U, over that at the roof.", 0.3, 3)
    correlations_of = choice(
        "Without histories: whether the given correlations are the loads' (the default) or the responses'.",
        ["loads", "responses"],
    )
    orientation_deg = number("The compass bearing that the wind of angle 0 comes from.", 0, 360)
    clockwise = flag("Whether the wind comes from further clockwise as the angle rises.", default=True)

    @validates_schema
    def _one_form(self, test: Inputs, **_: Any) -> None:
        single = [name for name in (*DIRECTIONS, "correlation") if name in test]
        forms = [name for name in ("angles", "histories") if name in test] + single[:1]
        if len(forms) != 1:
            found = f", not {' and '.join(forms)} together" if forms else ""
            raise ValidationError(f"Give along, across and torsion; or angles; or histories{found}.")
        if "histories" in test:
            faults = {name: "Needed with histories." for name in _OF_HISTORIES[:2] if name not in test}
            if "correlations_of" in test:
                faults["correlations_of"] = "Not used with histories, which give the responses' own."
        else:
            faults = {name: "Only used with histories." for name in _OF_HISTORIES if name in test}
        if single:
            faults |= {name: "Needed: a test has both sway moments." for name in DIRECTIONS[:2] if name not in test}
        if "along" in test and ("mean_coefficient" in test["along"]) == ("drag_coefficient" in test["along"]):
            faults["along"] = "Give one of mean_coefficient and drag_coefficient."
        angles = [angle["angle_deg"] for angle in test.get("angles", [])]
        if repeated := [angle for angle in angles if angles.count(angle) > 1]:
            faults["angles"] = f"The angle {repeated[0]:g}° is given twice."
        if len({"torsion" in angle for angle in test.get("angles", [])}) > 1:
            faults["angles"] = "Give torsion at every angle or at none."
        if faults:
            raise ValidationError({name: [message] for name, message in faults.items()})


class ForceBalanceInputs(InputSchema):
    building = group(
        "The building, with its width and depth as the wind of angle 0 meets them.", TowerInputs, required=True
    )
    wind = group("A speed, a friction velocity, or a finished job to take it from.", WindInputs, required=True)
    test = group("The wind-tunnel test: coefficients, spectra or histories.", TunnelInputs, required=True)
    background_peak_factor = number("Of the quasi-static part; usually 3 to 4.", 2, 6, default=3.4)
    mode_corrections = group("In place of those estimated from the mode shapes.", CorrectionInputs)
    comfort = group("The everyday winds, if they are not to come from the job.", ComfortInputs, filled=True)
    compare_with = group("A code whose base moments to show beside these.", ComparisonInputs)

    @validates_schema
    def _stands_in_the_wind(self, inputs: Inputs, **_: Any) -> None:
        check_roughness(inputs)
