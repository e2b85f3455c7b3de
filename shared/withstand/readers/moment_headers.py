"""Another path to `withstand.readers.moments.headers`, which programs import."""

from withstand.readers.moments.headers import (
    COEFFICIENT,
    MOMENT_UNITS,
    TIME_UNITS,
    bracketed,
    is_force,
    moment_unit,
    numbered_angles,
    role,
    tagged_angle,
    time_unit_s,
)

__all__ = [
    "COEFFICIENT",
    "MOMENT_UNITS",
    "TIME_UNITS",
    "bracketed",
    "is_force",
    "moment_unit",
    "numbered_angles",
    "role",
    "tagged_angle",
    "time_unit_s",
]
