"""The analyses of wind on a tall building: by theory, by a tunnel test and by code."""
