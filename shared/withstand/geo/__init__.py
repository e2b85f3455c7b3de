"""Positions on the globe, and where the land is."""
