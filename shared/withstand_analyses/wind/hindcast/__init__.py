"""Historical cyclones replayed through the wind field at a site."""

from withstand_analyses.core.analysis import Analysis, Output
from withstand_analyses.wind.common import track_sources
from withstand_analyses.wind.hindcast.inputs import RequestSchema, check, example_tracks
from withstand_analyses.wind.hindcast.job import merge, plan, run_chunk


def _warm() -> None:
    from withstand.typhoon import kernel

    kernel.warm()


ANALYSIS = Analysis(
    id="typhoon-hindcast",
    title="Typhoon hindcast",
    description=(
        "Replays historical best tracks through the Yan Meng wind field: each storm's peak at a site, the return "
        "levels that they imply, and one storm's wind through time. "
        "Given a station's record, it scores itself on it."
    ),
    inputs=RequestSchema,
    outputs={
        "storms": Output("table", "Storms", "Strongest first, each with the mean size and shape for its pressure."),
        "return_levels": Output("table", "Return levels", "From many draws of each storm's size and shape."),
        "series": Output("table", "Wind through time", "Of the storm asked for, or else the strongest."),
        "scores": Output("table", "Scores", "With observations: the error of the peaks, near the eye and far from it."),
        "tracks": track_sources.OUTPUT,
        "site": Output("object", "Site", "Where the speeds apply, and what they measure."),
        "peaks": Output("figure", "Each storm's peak", "The highest speed that each storm brought to the site."),
        "history": Output("figure", "One storm at the site", "Directions are where the wind blows from."),
        "comparison": Output(
            "figure", "Modelled against measured", "Each storm's peak. Above the line the model is high."
        ),
    },
    example={
        "site": {"latitude": 22.3, "longitude": 114.17, "name": "Synthetic example"},
        "tracks": example_tracks(),
        "return_periods": [5, 10],
    },
    check=check,
    plan=plan,
    run_chunk=run_chunk,
    merge=merge,
    warm=_warm,
)
