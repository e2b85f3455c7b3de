"""Another path to `withstand.readers.moments.files`, which programs import."""

from withstand.readers.moments.files import saved_tables

__all__ = ["saved_tables"]
