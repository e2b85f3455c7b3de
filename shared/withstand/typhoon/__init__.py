"""Tropical-cyclone tracks, wind fields and their simulation at a site."""
