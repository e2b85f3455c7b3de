"""Earthquake sources, shaking and ground failure."""
