"""The simulation beside the hindcast, the code and the paper."""

import math

import numpy as np

from scripts.validation.common import hindcast, paragraph, table, typhoon_speeds, with_interval
from withstand.climate.presets import PRESETS
from withstand.extremes.sectors import sector_names
from withstand_analyses.core.display import listed

# GB 50009-2012, Table E.5, from a third party's transcription: the 50-year basic pressure in kN/m².
CODE_PRESSURE = {"shanghai": 0.55, "ningbo": 0.5, "wenzhou": 0.6, "fuzhou": 0.7, "xiamen": 0.8, "guangzhou": 0.5}
CODE_PRESSURE |= {"shenzhen": 0.75, "hong-kong": 0.9, "zhanjiang": 0.8, "haikou": 0.75, "taipei": 0.7}
OTHER_SITES = {"Manila": (14.6, 120.98), "Kagoshima": (31.6, 130.56), "Qingdao": (36.07, 120.38)}
# Quan, Zhang and Gu (2018), 50 years, in m/s. They print these three; the other sectors are only drawn.
PAPER = {"All": 26.74, "ESE": 29.57, "WNW": 22.87}


def cities() -> list[str]:
    sites = {each.name: ({"preset": each.id}, 40 * math.sqrt(CODE_PRESSURE[each.id])) for each in PRESETS.values()}
    sites |= {name: ({"latitude": north, "longitude": east}, 0) for name, (north, east) in OTHER_SITES.items()}
    rows, misses, from_hindcast, from_code, hindcast_from_code, outside = [], [], [], {}, {}, []
    for name, (site, code) in sites.items():
        simulated, (replayed,) = typhoon_speeds(site), hindcast(site)["return_levels"]
        speed, (low, high) = simulated["all_direction_m_s"], replayed["interval_m_s"]
        from_hindcast.append(speed / replayed["speed_m_s"] - 1)
        misses += [name] if abs(from_hindcast[-1]) > 0.1 and not low <= speed <= high else []
        row = [name, with_interval(speed, simulated["interval_m_s"]), with_interval(replayed["speed_m_s"], (low, high))]
        row.append(f"{from_hindcast[-1]:+z.0%}")
        if code:
            from_code[name], hindcast_from_code[name] = speed / code - 1, replayed["speed_m_s"] / code - 1
            outside += [] if simulated["interval_m_s"][0] <= code <= simulated["interval_m_s"][1] else [name]
        rows.append(row + ([f"{code:.1f}", f"{from_code[name]:+.0%}"] if code else ["", ""]))
    far = [name for name, change in from_code.items() if change > 0.2]
    early = typhoon_speeds({"preset": "haikou"}, {"last_year": 2011})["all_direction_m_s"]
    below = [f"{name} ({change:+.0%})" for name, change in from_code.items() if change < -0.02]
    return [
        "## Cities",
        table(["Site", "Simulation", "Hindcast", "Difference", "GB 50009", "Difference"], rows),
        paragraph(
            f"""The simulation is {min(from_hindcast):+.0%} to {max(from_hindcast):+.0%} from the hindcast, with one set
            of constants. Sites both over 10% off and outside the hindcast's interval: {listed(misses)}. The two share
            their wind field and tracks, so this tests how storms are sampled, not the wind field."""
        ),
        paragraph(
            f"""The code's speed is `40 sqrt(w50)`. It comes from station records of all winds, so it is a comparison,
            not the truth. It lies outside the simulation's interval at {len(outside)} of {len(from_code)} cities: those
            intervals hold the error of a short record, and not that of the model."""
        ),
        paragraph(
            f"""**Far above the code: {listed(far)}.** Their hindcasts are
            {listed([f"{hindcast_from_code[name]:+.0%}" for name in far])} from it too, so the cause is not the
            sampling. The model's ground is flat and open, and it knows no hills. Taipei lies in a basin behind
            mountains that break up storms from the east. That is a likely cause, not a tested one: we have no station
            record for either city. Haikou's figure rests partly on deep storms that came after the code's 2012 edition:
            the tracks up to 2011 give {early:.1f} m/s.
            **Below the code: {listed(below)}.**
            These runs leave ordinary storms out, and are no licence to design below a code."""
        ),
    ]


def shanghai() -> list[str]:
    names, columns = ["All", *sector_names(16)], {}
    for sampling in ("joint", "independent"):
        row = typhoon_speeds({"preset": "shanghai"}, {"first_year": 1949, "last_year": 2008, "sampling": sampling})
        speeds = [row["all_direction_m_s"], *row["sector_m_s"]]
        columns[sampling] = (speeds, [row["interval_m_s"], *row["sector_interval_m_s"]])
    rows = [
        [name, *(with_interval(speeds[at], bounds[at]) for speeds, bounds in columns.values()), PAPER.get(name, "")]
        for at, name in enumerate(names)
    ]
    found = [
        f"""With `{sampling}` sampling the all-direction speed is {speeds[0] / PAPER["All"] - 1:+.1%} from the paper's,
        the strongest sector is {names[1 + np.argmax(speeds[1:])]} and
        the weakest {names[1 + np.argmin(speeds[1:])]}."""
        for sampling, (speeds, _) in columns.items()
    ]
    return [
        "## Shanghai, 1949-2008, beside the paper",
        table(["From", "`joint`", "`independent`", "Quan, Zhang and Gu (2018)"], rows),
        paragraph(
            f"""{" ".join(found)} The paper's strongest is ESE and its weakest WNW. We do not reproduce its rose. It
            mixes in a station record that we lack, and prints neither its distributions nor its wind field's
            constants, so the closeness of the
            all-direction speed may be chance."""
        ),
    ]
