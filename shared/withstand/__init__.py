"""Wind and earthquake engineering as a library: arrays in, frozen dataclasses out."""

__version__ = "0.3.0"
