"""Makes up the inventory and the catalogue that the bridge examples use. No row describes anything real.

`python -m scripts.make_synthetic_bridges`
"""

import csv
from pathlib import Path
from typing import Any

import numpy as np

# Longitude and latitude of made-up roads, roughly where Taiwan's run.
ROADS = {
    "West": [(121.5, 25.05), (121.0, 24.78), (120.62, 24.2), (120.4, 23.5), (120.25, 23.0), (120.6, 22.4)],
    "Foothill": [(121.45, 24.92), (121.0, 24.6), (120.78, 24.2), (120.68, 23.75), (120.48, 23.1), (120.58, 22.65)],
    "East": [(121.75, 24.8), (121.72, 24.35), (121.55, 23.95), (121.3, 23.33), (121.08, 22.78), (120.85, 22.4)],
    "Cross": [(120.6, 24.1), (120.97, 23.97), (121.28, 24.15), (121.58, 24.15)],
}  # fmt: skip


def synthetic_bridges(count: int, seed: int = 0) -> list[dict[str, Any]]:
    random, rows = np.random.default_rng(seed), []
    for number in range(1, count + 1):
        road = str(random.choice(list(ROADS), p=[0.35, 0.3, 0.25, 0.1]))
        along = random.uniform(0, len(ROADS[road]) - 1)
        east, north = (
            np.interp(along, range(len(axis)), axis) + random.normal(0, 0.02) for axis in np.transpose(ROADS[road])
        )
        spans, soft = int(min(random.geometric(0.3), 30)), road == "West"
        rows.append(
            {
                "id": f"synthetic-{number:03}",
                "office": "East"
                if road == "East"
                else ("South", "Central", "North")[int(north > 23.4) + int(north > 24.4)],
                "route": road,
                "latitude": round(float(north), 4),
                "longitude": round(float(east), 4),
                "spans": spans,
                "length_m": spans * int(random.integers(15, 45)),
                "width_m": int(random.integers(8, 25)),
                "skew_deg": int(random.choice([0, 0, 0, 15, 30, 45])),
                "continuous": bool(random.random() < 0.35),
                "pier_type": str(random.choice(["single column", "frame", "wall"])),
                "year_built": int(random.integers(1965, 2015)),
                "retrofitted": bool(random.random() < 0.2),
                "design_pga_g": float(random.choice([0.18, 0.23, 0.28, 0.33])),
                "scour_depth_m": int(random.choice([0] * 8 + [1, 3])),
                "site_type": int(random.integers(1, 3)) + soft,
                "liquefaction": str(random.choice(["none", "low", "moderate", "high"])) if soft else "none",
            }
        )
    return rows


def synthetic_catalogue(count: int, seed: int = 0) -> list[dict[str, Any]]:
    random = np.random.default_rng(seed)
    return [
        {
            "date": str(np.datetime64("1975-01-01") + int(day)),
            "latitude": round(random.uniform(22.3, 24.9), 2),
            "longitude": round(random.uniform(120.3, 122.0), 2),
            "depth_km": int(random.integers(5, 30)),
            "ML": round(min(5.5 + random.exponential(0.45), 7.3), 1),
        }
        for day in np.sort(random.integers(0, 50 * 365, count))
    ]


if __name__ == "__main__":
    for name, table in (("bridges", synthetic_bridges(150)), ("earthquakes", synthetic_catalogue(120))):
        with (Path(__file__).parents[1] / "examples" / f"synthetic-{name}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(table[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(table)
