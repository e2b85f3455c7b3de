"""The model against data that it was not fitted to."""

from dataclasses import replace

import numpy as np
from scipy.stats import binom

from scripts.real_data import DATA
from scripts.validation.common import LOCAL, cma, hindcast, paragraph, table
from withstand.climate.presets import PRESETS, Preset
from withstand.typhoon.hindcast import Replay
from withstand.typhoon.model import fit_model
from withstand.typhoon.parameters import DEFAULT_RADIUS_KM, DEFAULT_TIME_STEP_H
from withstand.typhoon.passages import visits
from withstand.typhoon.simulation import Simulation, return_levels
from withstand.typhoon.wind_field import WindField

AIRPORT = {"latitude": 22.309, "longitude": 113.922}
PERIODS, DRAWS = (2, 5, 10, 25, 50), 200


def airport() -> list[str]:
    record = LOCAL.dataset(LOCAL.upload("station-record", DATA / "stations" / "hong_kong_airport.csv.gz")).read()
    days, compared = record.time.astype("datetime64[D]"), []
    for storm in hindcast(AIRPORT, first_year=1999, last_year=2015)["storms"]:
        local_day = (np.datetime64(storm["time_utc"].rstrip("Z")) + np.timedelta64(8, "h")).astype("datetime64[D]")
        reported = record.speed_m_s[np.abs(days - local_day) <= np.timedelta64(1, "D")]
        if storm["closest_km"] <= 250 and len(reported):
            compared.append((storm, reported.max()))
    compared.sort(key=lambda pair: pair[0]["time_utc"])
    modelled, measured = np.array([(storm["peak_m_s"], reported) for storm, reported in compared]).T
    error, close = modelled - measured, np.array([storm["closest_km"] <= 100 for storm, _ in compared])
    rows = [
        [
            f"{storm['name'].title()} {storm['year']}" if storm["name"] else storm["id"],
            f"{storm['closest_km']:.0f}",
            *(f"{speed:.1f}" for speed in (storm["peak_m_s"], reported)),
            f"{storm['peak_m_s'] - reported:+z.1f}",
        ]
        for storm, reported in compared
    ]
    return [
        "## The hindcast against Hong Kong airport",
        paragraph(
            f"""Each of the {len(rows)} storms that came within 250 km in 1999-2015, with the mean size and shape,
            against the highest wind reported within a day of its peak (Weather Underground's daily summaries). The bias
            is {error.mean():+.1f} m/s, the RMS error {np.sqrt(np.mean(error**2)):.1f} m/s and the correlation
            {np.corrcoef(modelled, measured)[0, 1]:.2f}. **The small bias hides two:** {error[close].mean():+.1f} m/s
            for the {close.sum()} storms that came within 100 km, and {error[~close].mean():+.1f} m/s for the rest.
            Close storms set design speeds, so against this record ours are high. But the record holds the highest
            routine report, which misses short peaks, at a site beside hills. This is the only test here against
            measurement, and no constant was changed because of it."""
        ),
        "<details><summary>Storm by storm</summary>",
        table(["Storm", "Closest (km)", "Hindcast", "Reported", "Difference"], rows),
        "</details>",
    ]


def _exceeding_years(preset: Preset, fitted_parity: int) -> tuple[np.ndarray, int]:
    """How many years of the other parity pass each return level, as a mean over storm sizes and shapes."""
    tracks, position = LOCAL.dataset(cma()).read(), (preset.latitude, preset.longitude)
    fitted = tuple(year for year in tracks.years if year % 2 == fitted_parity)
    tested = [year for year in tracks.years if year not in fitted]
    half = replace(tracks, years=fitted, tracks=tuple(each for each in tracks.tracks if each.year in fitted))
    levels = return_levels(Simulation.of(fit_model(half, *position)), PERIODS, 100_000)
    replay = Replay(WindField(preset.latitude), preset.longitude, DEFAULT_RADIUS_KM, DEFAULT_TIME_STEP_H)
    maxima, random = np.zeros((len(tested), DRAWS)), np.random.default_rng(0)
    for visit in visits(tracks, *position, DEFAULT_RADIUS_KM, tested):
        if visit.is_passage:
            row = tested.index(visit.path.track.year)
            maxima[row] = np.maximum(maxima[row], replay.peaks(visit, DRAWS, random))
    return (maxima[..., None] > levels).sum(axis=0).mean(axis=0), len(tested)


def held_out_years() -> list[str]:
    (even, years), (odd, _) = (
        (np.array([counts for counts, _ in found]), found[0][1])
        for found in ([_exceeding_years(preset, parity) for preset in PRESETS.values()] for parity in (1, 0))
    )
    chance = 1 / np.array(PERIODS)
    low, high = binom.interval(0.95, years, chance)
    rows = [[preset.name, *(f"{n:.1f}" for n in counts)] for preset, counts in zip(PRESETS.values(), even, strict=True)]
    rows.append(["**Mean**", *(f"**{n:.1f}**" for n in even.mean(axis=0))])
    rows.append(
        [
            "**Predicted**",
            *(f"**{years * p:.1f}** ({a:.0f} to {b:.0f})" for p, a, b in zip(chance, low, high, strict=True)),
        ]
    )
    rows.append(["Mean with the halves swapped", *(f"{n:.1f}" for n in odd.mean(axis=0))])
    inside, both = (even >= low) & (even <= high), (even + odd).mean(axis=0) / (2 * years * chance)
    return [
        "## Fitted on odd years, tested on even years",
        paragraph(
            f"""How many of the {years} even years pass each return level of a model fitted to the odd years. The even
            years' winds are hindcasts, averaged over {DRAWS} draws of size and shape. The predicted range is a binomial
            95% range, which leaves out the error of the fit."""
        ),
        table(["City", *(f"{period} years" for period in PERIODS)], rows),
        paragraph(
            f"""{inside.sum()} of {inside.size} counts lie in their range. Over both directions of the test, levels are
            passed {both.min():.2f} to {both.max():.2f} times as often as predicted, and the 50-year level
            {both[-1]:.2f} times. Neighbouring cities share storms, so these are far fewer than eleven independent
            tests."""
        ),
    ]
