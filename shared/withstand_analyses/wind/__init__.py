"""The analyses of wind climate: design speeds, stations, hindcasts, maps and pressures."""
