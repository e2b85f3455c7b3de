"""Another path to `withstand.readers.moments`, which programs import."""

from withstand.readers.moments import MOST_ANGLES, MOST_SAMPLES, ReadingOptions, read_moment_histories

__all__ = ["MOST_ANGLES", "MOST_SAMPLES", "ReadingOptions", "read_moment_histories"]
