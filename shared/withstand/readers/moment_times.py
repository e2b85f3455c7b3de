"""Another path to `withstand.readers.moments.times`, which programs import."""

from withstand.readers.moments.times import resampled, start_up_samples

__all__ = ["resampled", "start_up_samples"]
