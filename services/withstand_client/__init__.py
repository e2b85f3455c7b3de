"""A Python client for a Withstand service."""
