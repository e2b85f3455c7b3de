"""Small helpers of the wind analyses' schemas and requests."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError

from withstand.messages import Message


def stated_fields(record: Any) -> dict[str, Any]:
    """The fields of a flat record that are not None, in their order."""
    return {name: value for name, value in vars(record).items() if value is not None}


def require_order(data: Mapping[str, Any], low: str, high: str) -> None:
    """For a schema's hook: the field named `high` must not be below the one named `low`."""
    if low in data and high in data and data[low] > data[high]:
        reason = Message(
            "wind.input.out-of-order", "Must not be below {name}, which is {value:g}.", name=low, value=data[low]
        )
        raise ValidationError(reason, high)


def too_low_for_roughness() -> Message:
    return Message(
        "wind.input.height-too-low-for-roughness",
        "Must be at least three times the roughness: no wind profile holds lower.",
    )


def half_a_position() -> Message:
    return Message("wind.input.half-a-position", "Give both latitude and longitude, or neither.")
