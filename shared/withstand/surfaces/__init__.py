"""Surfaces through scattered values, and their contours."""
