"""Another path to `withstand.readers.moments.tables`, which programs import."""

from withstand.readers.moments.tables import HEAD_BYTES, number_table, read_long_table

__all__ = ["HEAD_BYTES", "number_table", "read_long_table"]
