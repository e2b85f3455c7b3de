"""Extreme-value statistics of station records, and maps of them."""
