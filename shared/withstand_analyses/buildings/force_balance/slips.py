"""Names the likely slip where a test's data are not those of a building in the wind, and the option that mends it."""

import json
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from withstand.buildings import slips
from withstand.buildings.force_balance import TORSION, Tower
from withstand.buildings.histories import Measured
from withstand.buildings.tunnel import DIRECTIONS, AngleTest, Spectrum, windward_axis
from withstand_analyses.buildings.force_balance.records import model_hz_per_reduced
from withstand_analyses.core.analysis import Inputs
from withstand_analyses.core.display import listed

_CENTRE_OF_PRESSURE = 0.55  # of the height
_LOWEST_RINGING = 0.15  # f b / U, in the moment along the wind. The others may hold vortex shedding up to its range.
_UNIT_SLIPS = {1000: "N mm or kN m", 100: "N cm", 9.81: "kgf m", 12: "lbf in and lbf ft"}


def found(given: Inputs, tower: Tower, tests: list[AngleTest], measured: list[Measured] | None) -> list[str]:
    ringing = _ringing(given, tower, measured) if measured else {}
    wrong_axes = list(_axes(given, tower, tests))
    said = [*(list(_size(given, tower, tests)) or _one_channel(tower, tests)), *wrong_axes]
    if ringing:
        balance = {f"{name}_hz": float(f"{hertz:.4g}") for name, hertz in ringing.items()}
        peaks = listed([f"{hertz:.3g} Hz in the {name} moment" for name, hertz in ringing.items()])
        said.append(
            f"The record has a narrow peak where wind seldom makes one, at {peaks}. It is likely the balance ringing, "
            "which inflates every result. If a tap test confirms that, set test.balance to "
            f"{json.dumps(balance)} to divide it out. If the wind did make the peak, that would lose a real load."
        )
    # A wrong axis, or a ringing in both sways, would be taken for the shedding. A peak in one alone may be either.
    if not (wrong_axes or ringing.keys() >= {"along", "across"}):
        said += _strouhal(given, tower, tests, measured)
    return said


def _size(given: Inputs, tower: Tower, tests: list[AngleTest]) -> Iterator[str]:
    """The mean is taken over the width that the wind sees."""
    sides = np.array([tower.building.width_m, tower.building.depth_m])
    sizes = []
    for test in tests:
        seen = float(np.abs([math.cos(math.radians(test.angle_deg)), math.sin(math.radians(test.angle_deg))]) @ sides)
        mean = math.hypot(*(moment.mean * side for moment, side in zip(test.moments, sides, strict=False)))
        sizes.append((mean / seen, max(moment.rms for moment in test.moments[:2])))
    mean, rms = np.max(sizes, axis=0)
    if slips.USUAL_MEAN[0] < mean < slips.USUAL_MEAN[1] and slips.USUAL_RMS[0] < rms < slips.USUAL_RMS[1]:
        return
    said = (
        f"The largest sway coefficients are {mean:.3g} (mean) and {rms:.3g} (RMS), where buildings have about 0.5 "
        "and 0.1."
    )
    if "histories" not in given:
        yield f"{said} Check what they were divided by: test.reference and test.reference_speed_ratio."
        return

    def explains(factor: float) -> bool:
        return 0.3 < mean * factor < 0.8

    if explains(min(sides) / max(sides)) or explains(max(sides) / min(sides)):
        said += " They fit a width and a depth the wrong way round: the wind of angle 0 meets the width."
    elif explains(_CENTRE_OF_PRESSURE * tower.building.height_m / given["length_scale"]):
        said += (
            " They fit forces read as moments: upload the file with along_column and across_column set to the moments."
        )
    elif units := [name for factor, name in _UNIT_SLIPS.items() if explains(factor) or explains(1 / factor)]:
        said += f" They fit a slip of unit, as with {units[0]}."
    yield f"{said} Check the units, test.length_scale and test.model_speed_m_s."


def _one_channel(tower: Tower, tests: list[AngleTest]) -> Iterator[str]:
    """Each moment's own fluctuation, over the angles. The torque's goes with the square of the longer side."""
    width, depth = tower.building.width_m, tower.building.depth_m
    for direction, name in enumerate(DIRECTIONS[: len(tower.modes)]):
        rms = float(np.median([test.moments[direction].rms for test in tests]))
        low, high = slips.USUAL_RMS
        if direction == TORSION:
            low, high = (end * max(width, depth) / min(width, depth) for end in slips.USUAL_TORQUE_RMS)
        if not low < rms < high:
            yield (
                f"The {name} moment's RMS coefficient is {rms:.2g}, where such a building has {low:.2g} to {high:.2g}. "
                "Check its unit, and that its column is not another moment's."
            )


def _axes(given: Inputs, tower: Tower, tests: list[AngleTest]) -> Iterator[str]:
    aspect = tower.building.width_m / tower.building.depth_m
    axes = slips.likelier_axes(tests, given["clockwise"], aspect)
    if axes is None:
        return
    worst = max(tests, key=lambda test: slips.skew_deg([test], given["clockwise"]))
    along, across = (moment.mean for moment in worst.moments[:2])
    said = (
        f"The mean load does not point downwind: at {worst.angle_deg:g}° its coefficients are {along:z.2f} along and "
        f"{across:z.2f} across."
    )
    if axes == slips.AS_GIVEN:
        yield f"{said} Check the angles, and which way is 0°: at 0° the wind blows onto the face of width b."
        return
    signs = [name for name, sign in zip(DIRECTIONS, axes.signs, strict=False) if sign < 0]
    causes = ["follow the wind and not the building"] * axes.of_wind + ["be swapped"] * axes.swapped
    causes += [f"have the {listed(signs)} sign reversed, which mirrors the floor loads"] * bool(signs)
    said += f" The moments seem to {listed(causes)}."
    if "histories" not in given:
        said += " Give them in the building's axes, each with the sign of its force."
    elif any(name in given for name in ("swap_axes", "reverse")) or given.get("axes") == "wind":
        said += " Look again at test.swap_axes, test.reverse and test.axes, or run without them for advice."
    else:
        options: dict[str, Any] = {"axes": axes.of_wind and "wind", "swap_axes": axes.swapped, "reverse": signs}
        said += f" Set {listed([f'test.{name} to {json.dumps(value)}' for name, value in options.items() if value])}."
    if axes == slips.Axes(signs=(1, -1)):
        said += f" If instead the angles run the other way, set test.clockwise to {json.dumps(not given['clockwise'])}."
    yield said


def _ringing(given: Inputs, tower: Tower, measured: list[Measured]) -> dict[str, float]:
    """In hertz in the tunnel, by direction. A balance rings at most angles, and not at the shedding's frequency."""
    aspect = tower.building.width_m / tower.building.thinnest_m
    peaks = {}
    for direction, name in enumerate(DIRECTIONS[: len(tower.modes)]):
        every = []
        for each in measured:
            is_windward = windward_axis(each.test.angle_deg) == direction
            lowest = _LOWEST_RINGING if is_windward else 1.05 * slips.STROUHAL_RANGE[1]
            every.append(slips.ringing_peak(each.periodograms[direction], lowest * aspect))
        seen = [peak for peak in every if peak]
        if 2 * len(seen) > len(every):
            peaks[name] = float(np.median(seen)) * model_hz_per_reduced(given, tower)
    return peaks


def _strouhal(given: Inputs, tower: Tower, tests: list[AngleTest], measured: list[Measured] | None) -> Iterator[str]:
    """From the moment across the wind, at the angles most nearly onto a face."""
    offsets = [abs((test.angle_deg + 45) % 90 - 45) for test in tests]
    width, depth, peaks = tower.building.width_m, tower.building.depth_m, []
    for index, test in enumerate(tests):
        sideways, turn = 1 - round(test.angle_deg / 90) % 2, math.radians(test.angle_deg)
        if offsets[index] > min(offsets) + 1:
            continue
        spectrum = test.moments[sideways].spectrum
        if measured:
            spectrum = slips.whole_spectrum(measured[index].periodograms[sideways], 0.1)
        if isinstance(spectrum, Spectrum) and (peak := slips.shedding_peak(spectrum)):
            peaks.append((peak * (abs(math.cos(turn)) + depth / width * abs(math.sin(turn))), peak))
    low, high = slips.STROUHAL_RANGE
    if max(width, depth) < 1.3 * min(width, depth):
        low = slips.LEAST_SQUARE_STROUHAL
    if not peaks or any(low <= strouhal <= high for strouhal, _ in peaks):
        return
    strouhal, reduced = peaks[0]
    said = (
        f"The vortex-shedding peak lies at f b / U = {reduced:.2g}, a Strouhal number of {strouhal:.2g}, where "
        f"buildings have about {slips.USUAL_STROUHAL:g}. So the spectra are read at the wrong frequencies."
    )
    if "histories" not in given:
        yield f"{said} Check that they are against f b / U, with the width b, hertz and the speed at the roof."
        return
    factor = given.get("time_factor", 1) * strouhal / slips.USUAL_STROUHAL
    yield (
        f"{said} The clock is likely wrong, as when times are at another scale or in another unit: find the true "
        f"factor, about {factor:.2g}, and give it as test.time_factor. Else check test.length_scale, "
        "test.model_speed_m_s, and which side is the building's width."
    )
