"""Another path to `withstand.readers.moments.columns`, which programs import."""

from withstand.readers.moments.columns import (
    ReadingOptions,
    column_unit,
    find_column,
    is_moment,
    missing_column,
    moment_columns,
)

__all__ = ["ReadingOptions", "column_unit", "find_column", "is_moment", "missing_column", "moment_columns"]
