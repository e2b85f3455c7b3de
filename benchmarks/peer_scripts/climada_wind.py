"""Runs in the peers' environment. Prints CLIMADA's wind evaluations a CPU second, for several models and grids."""

import json
import logging
import time

import numpy as np
import xarray as xr
from climada.hazard import Centroids, TCTracks, TropCyclone

SITE = (31.2, 121.5)
STEPS, REACH_KM, KM_PER_DEGREE = 40, 300, 111.12


def track(index):
    """A made-up storm that passes the site, hour by hour, heading north-west."""
    hours = np.arange(STEPS) - STEPS / 2
    steady = {"time_step": 1, "radius_max_wind": 25, "radius_oci": 200, "max_sustained_wind": 80}
    steady |= {"central_pressure": 960, "environmental_pressure": 1010}
    return xr.Dataset(
        {name: ("time", np.full(STEPS, float(value))) for name, value in steady.items()}
        | {"basin": ("time", np.full(STEPS, "WP"))},
        coords={
            "time": np.datetime64("2000-08-01", "ns") + np.arange(STEPS) * np.timedelta64(1, "h"),
            "lat": ("time", SITE[0] + 0.06 * hours + 0.01 * index),
            "lon": ("time", SITE[1] - 0.06 * hours),
        },
        attrs={"max_sustained_wind_unit": "kn", "central_pressure_unit": "mb", "name": "made-up", "category": 1}
        | {"sid": str(index), "orig_event_flag": True, "data_provider": "made-up", "id_no": index},
    )


def measure(model, side, storms):
    offsets = np.linspace(-1.5, 1.5, side) if side > 1 else np.zeros(1)
    latitude, longitude = (each.ravel() for each in np.meshgrid(SITE[0] + offsets, SITE[1] + offsets))
    centroids, tracks = Centroids(lat=latitude, lon=longitude), TCTracks([track(index) for index in range(storms)])
    # CLIMADA evaluates the pairs of an hour and a point that lie within its reach of the eye.
    evaluations = 0
    for each in tracks.data:
        north, east = latitude - each.lat.values[:, None], longitude - each.lon.values[:, None]
        east = east * np.cos(np.radians(each.lat.values[:, None]))
        evaluations += int(np.sum(KM_PER_DEGREE * np.hypot(north, east) <= REACH_KM))
    seconds = []
    for _ in range(2):
        started = time.process_time()
        hazard = TropCyclone.from_tracks(tracks, centroids, model=model, ignore_distance_to_coast=True)
        seconds.append(time.process_time() - started)
    if not hazard.intensity.max() > 20:
        raise SystemExit("CLIMADA computed no wind.")
    rates = {"evaluations_per_s": evaluations / min(seconds), "storms_per_s": storms / min(seconds)}
    return {"model": model, "points": side * side, **rates}


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    cases = [(model, *size) for model in ("H08", "H1980", "ER11") for size in ((1, 20), (60, 4), (150, 2))]
    print(json.dumps([measure(*case) for case in cases]))
