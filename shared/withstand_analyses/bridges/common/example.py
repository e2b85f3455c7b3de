"""Made-up bridges in central Taiwan, for the examples that need no file."""

_COLUMNS = ("class", "spans", "length_m", "latitude", "longitude", "site_type", "liquefaction", "office")
_ROWS = (
    ("HWB2C", 6, 180, 24.05, 120.68, 2, "low", "North"),
    ("HWB4C", 4, 100, 24.15, 120.55, 3, "high", "North"),
    ("HWB5S", 5, 260, 23.95, 120.70, 2, "none", "North"),
    ("HWB7C", 3, 90, 23.80, 120.72, 1, "none", "South"),
    ("HWB1C", 1, 25, 23.75, 120.50, 3, "moderate", "South"),
)
SYNTHETIC_BRIDGES = [
    {"id": f"synthetic-{number}", **dict(zip(_COLUMNS, row, strict=True)), "width_m": 12, "design_pga_g": 0.23}
    for number, row in enumerate(_ROWS, 1)
]
SYNTHETIC_LIBRARY_INPUTS = {
    "bridges": SYNTHETIC_BRIDGES,
    "grid": {"bbox": [120.4, 23.6, 121.0, 24.2], "step_deg": 0.1},
    "magnitudes": [5, 5.5, 6, 6.5, 7],
}
