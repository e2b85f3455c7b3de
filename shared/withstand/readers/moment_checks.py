"""Another path to `withstand.readers.moments.checks`, which programs import."""

from withstand.readers.moments.checks import Clock, Rows, after_restarts, clock, even_step, refuse_dropouts

__all__ = ["Clock", "Rows", "after_restarts", "clock", "even_step", "refuse_dropouts"]
