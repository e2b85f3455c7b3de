"""A position alone, anywhere: the built-in tracks against codes, and round the world's coasts."""

from collections import Counter

import numpy as np

from scripts.fit_winds.agencies import fixes_by_basin
from scripts.fit_winds.wind_pressure import errors_hpa, relation_of
from scripts.validation.common import LOCAL, Section, Target, folded, paragraph, table, undrawn
from withstand.errors import InputError
from withstand.loads.code_speeds import code_speeds
from withstand.messages import Message
from withstand.terrain.maps import km_to_coast
from withstand.typhoon.basins import ATKINSON_HOLLIDAY, BASINS, basin_of
from withstand.typhoon.governing import LEAST_M_S
from withstand_analyses.core.display import listed

YEARS, CLOSE = 100_000, 0.15
# What is known of the misses in each basin. Nothing was changed because of them.
REASONS = {
    "western-pacific": """Taiwan's code follows its stations, which lie on hilltops (Lanyu, Pengjia Islet) or in the lee
    of the mountains (the west coast), and the default terrain is flat. In Vietnam, Japan and Mindanao other winds count
    too.""",
    "north-atlantic": """The 45 years hold none of the great Florida hurricanes before Andrew: with HURDAT2 from 1900
    the US values are met ([above](#codes)), and jobs there say so. The Caribbean values are old, and superseded.""",
    "north-indian": """The model is far under Bangladesh's code, for no known reason. The record is 35 years, and leaves
    out the storm of 1970. India's zones are wide, and hold thunderstorms.""",
    "south-indian": """Australia's code gives one value to a whole region, set by its worst coast, and its 0.2 s gust is
    converted by a [reconstructed](standing.md) factor.""",
    "south-pacific": "The reasons are the same. At Brisbane, thunderstorms govern.",
}


def benchmarks() -> Section:
    sites = {}
    for code in code_speeds():
        if not code.source.startswith(("GB 50009", "Hong Kong")):
            sites.setdefault((code.latitude, code.longitude), []).append(code)
    by_basin: dict[str, list[dict]] = {}
    for (north, east), codes in sites.items():
        given = {"site": {"latitude": north, "longitude": east}, "years": YEARS, "sectors": 1}
        with undrawn():
            outputs = LOCAL.run("design-wind", given).outputs
        own = [row for row in outputs["code_check"] if (row["site"], row["source"]) == (codes[0].site, codes[0].source)]
        governs = outputs["design_speeds"][0]["is_design_speed"]
        by_basin.setdefault(basin_of(north, east).id, []).extend(row | {"governs": governs} for row in own)
    summary, lines, notes = [], [], []
    for basin, rows in by_basin.items():
        governed = [row for row in rows if row["governs"]]
        missed = [row for row in governed if abs(row["ratio"] - 1) > CLOSE]
        median = np.median([row["ratio"] for row in governed])
        summary.append([BASINS[basin].name, len(rows), len(governed), len(governed) - len(missed), f"{median:.2f}"])
        names = list(dict.fromkeys(f"{row['site']} ({'high' if row['ratio'] > 1 else 'low'})" for row in missed))
        notes.append(
            paragraph(f"**In the {BASINS[basin].name}** the gap is over 15% at {listed(names, 30)}. {REASONS[basin]}")
        )
        lines += [
            [
                f"{row['site']} ({row['source']})",
                *(BASINS[basin].name, row["return_period"], f"{row['averaging_s']:g}", f"{row['code_m_s']:.1f}"),
                *(
                    f"{row['simulated_m_s']:.1f}",
                    f"{row['ratio']:.2f}" + ("" if row["governs"] else ", no design speed"),
                ),
            ]
            for row in rows
        ]
    share = sum(row[3] for row in summary) / sum(row[2] for row in summary)
    return Section(
        [
            "## A position alone, round the world",
            paragraph(
                f"""This tests a job that gives only a position. Every code value that we hold outside GB 50009 and Hong
                Kong is set beside {YEARS:,} years from the built-in tracks, in each code's own terms. Nothing was
                fitted to them. Cyclones govern where the job gives [a design
                speed](design-wind.md#where-cyclones-do-not-govern), and there {share:.0%} are within 15%."""
            ),
            table(["Basin", "Values", "Cyclones govern", "Of those, within 15%", "Median ratio"], summary),
            *notes,
            folded(
                "Value by value", table(["Site", "Basin", "Period", "Averaging, s", "Code", "Ours", "Ratio"], lines)
            ),
            *_wind_pressure(),
        ],
        [Target("Built-in tracks: share of codes' values within 15%, where cyclones govern", None, share, 0.667, 1)],
    )


def _wind_pressure() -> list[str]:
    rows = []
    for basin, fixes in fixes_by_basin().items():
        odd, even = (fixes.where(fixes.year % 2 == parity) for parity in (1, 0))
        own = ATKINSON_HOLLIDAY if BASINS[basin].wind_pressure == ATKINSON_HOLLIDAY else relation_of(odd)
        errors = (errors_hpa(relation, even) for relation in (ATKINSON_HOLLIDAY, own))
        cells = [f"{each.mean():+.1f}, {np.sqrt(np.mean(each**2)):.1f}" for each in errors]
        rows.append([BASINS[basin].name, "{:g}, {:g}".format(*BASINS[basin].wind_pressure), *cells])
    return [
        "### Pressure from wind",
        paragraph(
            """Where a fix has no pressure, `knots = a deficit^b` gives it. Each cell is the bias and RMS error in hPa
            on the US agencies' fixes of even years since 2001, with the basin's own relation fitted to odd years."""
        ),
        table(["Basin", "a, b", "Atkinson and Holliday", "The relation used"], rows),
    ]


def coastal_positions(count: int, seed: int = 0) -> list[tuple[float, float]]:
    """Within 20 km of a coast. A tenth lie within a degree of 180, and a tenth within five of the equator."""
    random, positions = np.random.default_rng(seed), []
    boxes = {(-60, 60, 179, 181): count // 10, (-5, 5, -180, 180): count // 10}
    for (south, north, west, east), wanted in (boxes | {(-55, 55, -180, 180): count - 2 * (count // 10)}).items():
        latitude, longitude = (random.uniform(*ends, 400 * wanted).round(2) for ends in ((south, north), (west, east)))
        near = np.isfinite(km_to_coast(latitude, longitude, 20))
        positions += list(zip(latitude[near][:wanted].tolist(), longitude[near][:wanted].tolist(), strict=True))
    return positions


def outcome(latitude: float, longitude: float) -> str:
    """What a bare position gives. Anything but an answer or a plain reason raises."""
    try:
        given = {"site": {"latitude": latitude, "longitude": longitude}, "years": 5000, "return_periods": [50]}
        outputs = LOCAL.run("design-wind", given).outputs
    except InputError as error:
        if Message.of(error.reason).id != "wind.design.out-of-cyclones-reach":
            raise
        return "are told that cyclones hardly reach them"
    (row,) = outputs["design_speeds"]
    stops = [caution["id"] for caution in outputs["cautions"] if caution["level"] == "stop"]
    if "wind.design.no-design-speed" in stops and not row["is_design_speed"]:
        return "are told that other winds must govern"
    if row["all_direction_m_s"] < 0.9 * LEAST_M_S:  # so few years leave that much Monte Carlo error
        raise AssertionError(f"A bare low number at {latitude}, {longitude}")
    return "get a design speed"


def coasts() -> Section:
    positions = coastal_positions(300)
    counts = Counter(outcome(*position) for position in positions)
    return Section(
        [
            "### Any coast",
            paragraph(
                f"""Of {len(positions)} seeded coastal positions, a tenth at 180° and a tenth by the equator,
                {listed([f"{count} {words}" for words, count in counts.most_common()])}. None fails otherwise, or gets
                a low number without that said: either would stop this page from being written."""
            ),
        ]
    )
