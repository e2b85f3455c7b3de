"""Names the likely slip where a test's data are not those of a building in the wind, and the option that mends it.

Each is a caution of the level `stop`: the loads may be wrong by any amount.
"""

import math
from collections.abc import Iterator

import numpy as np

from withstand.buildings import slips
from withstand.buildings._words import direction_name
from withstand.buildings.force_balance import TORSION, Tower
from withstand.buildings.histories import Measured
from withstand.buildings.structure import Building
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Spectrum, windward_axis
from withstand.cautions import Caution
from withstand.messages import Message, sentences
from withstand_analyses.buildings.force_balance.histories import model_hz_per_reduced
from withstand_analyses.buildings.force_balance.inputs import TunnelRequest
from withstand_analyses.core.display import listed

_CENTRE_OF_PRESSURE = 0.55  # of the height
_LOWEST_RINGING = 0.15  # f b / U, in the moment along the wind. The others may hold vortex shedding up to its range.
_UNIT_SLIPS = {
    1000: Message("buildings.diagnosis.units.thousand", "N mm or kN m"),
    100: "N cm",
    9.81: "kgf m",
    12: Message("buildings.diagnosis.units.twelve", "lbf in and lbf ft"),
}


def diagnose(request: TunnelRequest, tower: Tower, tests: list[AngleTest], measured: list[Measured]) -> list[Caution]:
    """`measured` is empty without histories."""
    cautions = list(_size(request, tower.building, tests))
    if not cautions:
        cautions += _one_channel(tower, tests)
    wrong_axes = list(_axes(request, tower.building, tests))
    cautions += wrong_axes
    ringing_hz = _ringing_hz(request, tower, measured)
    if ringing_hz:
        cautions.append(_ringing(ringing_hz))
    # A wrong axis, or a ringing in both sways, would be taken for the shedding. A peak in one alone may be either.
    both_sways_ring = 0 in ringing_hz and 1 in ringing_hz
    if not (wrong_axes or both_sways_ring):
        cautions += _strouhal(request, tower.building, tests, measured)
    return cautions


def _size(request: TunnelRequest, building: Building, tests: list[AngleTest]) -> Iterator[Caution]:
    """The mean is taken over the width that the wind sees."""
    sides_m = np.array([building.width_m, building.depth_m])
    sizes = []
    for test in tests:
        turn = math.radians(test.angle_deg)
        seen_m = float(np.abs([math.cos(turn), math.sin(turn)]) @ sides_m)
        along, across = test.moments[:TORSION]
        resultant = math.hypot(along.mean * building.width_m, across.mean * building.depth_m)
        sizes.append((resultant / seen_m, max(along.rms, across.rms)))
    mean, rms = np.max(sizes, axis=0)
    if slips.USUAL_MEAN[0] < mean < slips.USUAL_MEAN[1] and slips.USUAL_RMS[0] < rms < slips.USUAL_RMS[1]:
        return
    statement = Message(
        "buildings.diagnosis.unlikely-size",
        "The largest sway coefficients are {mean:.3g} (mean) and {rms:.3g} (RMS), where buildings have about 0.5 "
        "and 0.1.",
        mean=mean,
        rms=rms,
    )
    if request.length_scale is None:  # only histories have one
        remedy = Message(
            "buildings.diagnosis.check-reference",
            "Check what they were divided by: `test.reference` and `test.reference_speed_ratio`.",
        )
    else:
        remedy = sentences(
            _cause_of_size(mean, building, request.length_scale),
            Message(
                "buildings.diagnosis.check-scales", "Check the units, `test.length_scale` and `test.model_speed_m_s`."
            ),
        )
    yield Caution("stop", statement, remedy=remedy, field="test")


def _cause_of_size(mean: float, building: Building, length_scale: float) -> Message | None:
    def explains(factor: float) -> bool:
        return 0.3 < mean * factor < 0.8

    if explains(building.width_m / building.depth_m) or explains(building.depth_m / building.width_m):
        return Message(
            "buildings.diagnosis.sides-exchanged",
            "They fit a width and a depth the wrong way round: the wind of angle 0 meets the width.",
        )
    if explains(_CENTRE_OF_PRESSURE * building.height_m / length_scale):
        return Message(
            "buildings.diagnosis.forces-as-moments",
            "They fit forces read as moments: upload the file with `along_column` and `across_column` set to the "
            "moments.",
        )
    for factor, units in _UNIT_SLIPS.items():
        if explains(factor) or explains(1 / factor):
            return Message("buildings.diagnosis.wrong-unit", "They fit a slip of unit, as with {units}.", units=units)
    return None


def _one_channel(tower: Tower, tests: list[AngleTest]) -> Iterator[Caution]:
    """Each moment's own fluctuation, over the angles. The torque's goes with the square of the longer side."""
    shorter_m, longer_m = sorted((tower.building.width_m, tower.building.depth_m))
    for direction in range(len(tower.modes)):
        rms = float(np.median([test.moments[direction].rms for test in tests]))
        low, high = slips.USUAL_RMS
        if direction == TORSION:
            low, high = (end * longer_m / shorter_m for end in slips.USUAL_TORQUE_RMS)
        if not low < rms < high:
            yield Caution.stop(
                "buildings.diagnosis.unlikely-channel",
                "The {direction} moment's RMS coefficient is {rms:.2g}, where such a building has {low:.2g} to "
                "{high:.2g}.",
                remedy="Check its unit, and that its column is not another moment's.",
                field="test",
                direction=direction_name(direction),
                rms=rms,
                low=low,
                high=high,
            )


def _axes(request: TunnelRequest, building: Building, tests: list[AngleTest]) -> Iterator[Caution]:
    axes = slips.likelier_axes(tests, request.clockwise, building.width_m / building.depth_m)
    if axes is None:
        return
    worst = max(tests, key=lambda test: slips.skew_deg([test], request.clockwise))
    finding = Message(
        "buildings.diagnosis.not-downwind",
        "The mean load does not point downwind: at {angle_deg:g}° its coefficients are {along:z.2f} along and "
        "{across:z.2f} across.",
        angle_deg=worst.angle_deg,
        along=worst.moments[0].mean,
        across=worst.moments[1].mean,
    )
    if axes == slips.AS_GIVEN:
        remedy = Message(
            "buildings.diagnosis.check-angles",
            "Check the angles, and which way is 0°: at 0° the wind blows onto the face of width b.",
        )
        yield Caution("stop", finding, remedy=remedy, field="test")
        return
    statement = Message(
        "buildings.diagnosis.wrong-axes",
        "{finding} The moments seem to {causes}.",
        finding=finding,
        causes=listed(_axis_causes(axes)),
    )
    remedy = _axis_remedy(request, axes)
    if axes == slips.Axes(signs=(1, -1)):
        remedy = sentences(remedy, _other_way_round(request))
    yield Caution("stop", statement, remedy=remedy, field="test")


def _reversed(axes: slips.Axes) -> list[int]:
    return [direction for direction, sign in enumerate(axes.signs) if sign < 0]


def _axis_causes(axes: slips.Axes) -> list[Message]:
    causes = []
    if axes.of_wind:
        causes.append(Message("buildings.diagnosis.axes-of-wind", "follow the wind and not the building"))
    if axes.swapped:
        causes.append(Message("buildings.diagnosis.axes-swapped", "be swapped"))
    if _reversed(axes):
        causes.append(
            Message(
                "buildings.diagnosis.sign-reversed",
                "have the {directions} sign reversed, which mirrors the floor loads",
                directions=listed([direction_name(direction) for direction in _reversed(axes)]),
            )
        )
    return causes


def _axis_remedy(request: TunnelRequest, axes: slips.Axes) -> Message:
    if request.histories is None:
        return Message(
            "buildings.diagnosis.give-building-axes",
            "Give them in the building's axes, each with the sign of its force.",
        )
    if request.swap_axes is not None or request.reverse is not None or request.axes == "wind":
        return Message(
            "buildings.diagnosis.review-axes",
            "Look again at `test.swap_axes`, `test.reverse` and `test.axes`, or run without them for advice.",
        )
    steps = []
    if axes.of_wind:
        steps.append(Message("buildings.diagnosis.set-wind-axes", "set `test.axes` to wind"))
    if axes.swapped:
        steps.append(Message("buildings.diagnosis.swap-axes", "switch on `test.swap_axes`"))
    if _reversed(axes):
        choices = listed([DIRECTIONS[direction] for direction in _reversed(axes)])
        steps.append(Message("buildings.diagnosis.reverse", "list {choices} in `test.reverse`", choices=choices))
    return Message("buildings.diagnosis.mend-axes", "To mend that, {steps}.", steps=listed(steps))


def _other_way_round(request: TunnelRequest) -> Message:
    if request.clockwise:
        return Message(
            "buildings.diagnosis.may-run-anticlockwise",
            "If instead the angles run the other way, switch off `test.clockwise`.",
        )
    return Message(
        "buildings.diagnosis.may-run-clockwise", "If instead the angles run the other way, switch on `test.clockwise`."
    )


def _ringing_hz(request: TunnelRequest, tower: Tower, measured: list[Measured]) -> dict[int, float]:
    """In the tunnel, by direction. A balance rings at most angles, and not at the shedding's frequency."""
    aspect = tower.building.width_m / tower.building.thinnest_m
    frequencies_hz = {}
    for direction in range(len(tower.modes)):
        peaks = []
        for angle in measured:
            is_windward = windward_axis(angle.test.angle_deg) == direction
            lowest = _LOWEST_RINGING if is_windward else 1.05 * slips.STROUHAL_RANGE[1]
            if peak := slips.ringing_peak(angle.periodograms[direction], lowest * aspect):
                peaks.append(peak)
        if 2 * len(peaks) > len(measured):
            frequencies_hz[direction] = float(np.median(peaks)) * model_hz_per_reduced(request, tower)
    return frequencies_hz


def _ringing(frequencies_hz: dict[int, float]) -> Caution:
    peaks = []
    settings = []
    for direction, hertz in frequencies_hz.items():
        peaks.append(
            Message(
                "buildings.diagnosis.ringing-peak",
                "{frequency_hz:.3g} Hz in the {direction} moment",
                frequency_hz=hertz,
                direction=direction_name(direction),
            )
        )
        settings.append(
            Message(
                "buildings.diagnosis.balance-setting",
                "`{input}` to {frequency_hz:g}",
                input=f"test.balance.{DIRECTIONS[direction]}_hz",
                frequency_hz=float(f"{hertz:.4g}"),
            )
        )
    return Caution.stop(
        "buildings.diagnosis.balance-rings",
        "The record has a narrow peak where wind seldom makes one, at {peaks}. It is likely the balance ringing, "
        "which inflates every result.",
        remedy="If a tap test confirms that, set {settings} to divide it out. If the wind did make the peak, that "
        "would lose a real load.",
        field="test.balance",
        peaks=listed(peaks),
        settings=listed(settings),
    )


def _shedding_peaks(building: Building, tests: list[AngleTest], measured: list[Measured]) -> list[tuple[float, float]]:
    """Each one's Strouhal number and f b / U, in the moment across the wind at the angles most nearly onto a face.

    The Strouhal number is `f w / U`, on the width that the wind sees: `w = b |cos θ| + d |sin θ|`.
    """
    offsets_deg = [abs((test.angle_deg + 45) % 90 - 45) for test in tests]
    peaks = []
    for index, test in enumerate(tests):
        if offsets_deg[index] > min(offsets_deg) + 1:
            continue
        sideways = 1 - round(test.angle_deg / 90) % 2
        spectrum = test.moments[sideways].spectrum
        if measured:
            spectrum = slips.whole_spectrum(measured[index].periodograms[sideways], 0.1)
        if isinstance(spectrum, Spectrum) and (peak := slips.shedding_peak(spectrum)):
            turn = math.radians(test.angle_deg)
            seen_per_width = abs(math.cos(turn)) + building.depth_m / building.width_m * abs(math.sin(turn))
            peaks.append((peak * seen_per_width, peak))
    return peaks


def _strouhal(
    request: TunnelRequest, building: Building, tests: list[AngleTest], measured: list[Measured]
) -> Iterator[Caution]:
    peaks = _shedding_peaks(building, tests, measured)
    low, high = slips.STROUHAL_RANGE
    if max(building.width_m, building.depth_m) < 1.3 * min(building.width_m, building.depth_m):
        low = slips.LEAST_SQUARE_STROUHAL
    if not peaks or any(low <= strouhal <= high for strouhal, _ in peaks):
        return
    strouhal, reduced_frequency = peaks[0]
    statement = Message(
        "buildings.diagnosis.unlikely-strouhal",
        "The vortex-shedding peak lies at f b / U = {reduced_frequency:.2g}, a Strouhal number of {strouhal:.2g}, "
        "where buildings have about {usual:g}. So the spectra are read at the wrong frequencies.",
        reduced_frequency=reduced_frequency,
        strouhal=strouhal,
        usual=slips.USUAL_STROUHAL,
    )
    if request.histories is None:
        remedy = Message(
            "buildings.diagnosis.check-frequencies",
            "Check that they are against f b / U, with the width b, hertz and the speed at the roof.",
        )
        yield Caution("stop", statement, remedy=remedy, field="test")
        return
    remedy = Message(
        "buildings.diagnosis.mend-clock",
        "The clock is likely wrong, as when times are at another scale or in another unit: find the true factor, "
        "about {factor:.2g}, and give it as `test.time_factor`. Else check `test.length_scale`, "
        "`test.model_speed_m_s`, and which side is the building's width.",
        factor=(request.time_factor or 1) * strouhal / slips.USUAL_STROUHAL,
    )
    yield Caution("stop", statement, remedy=remedy, field="test.time_factor")
