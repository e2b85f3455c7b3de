"""Regenerates docs/validation.md from the real data: `make validate`."""
