"""Another path to `withstand.readers.moments.openfoam`, which programs import."""

from withstand.readers.moments.openfoam import Run, is_openfoam, joined, read_run

__all__ = ["Run", "is_openfoam", "joined", "read_run"]
