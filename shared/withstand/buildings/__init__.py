"""The dynamic response of buildings to wind."""
