"""The analyses of highway bridges in earthquakes."""
