"""Small helpers of the wind analyses' schemas and requests."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

from marshmallow import ValidationError

from withstand.messages import Message
from withstand_analyses.core.records import as_record

_Record = TypeVar("_Record")


def record_within(kind: type[_Record], plain: Mapping[str, Any]) -> _Record:
    """A record from an object that holds other things beside it, such as a finished job's output."""
    names = {each.name for each in fields(kind)}  # type: ignore[arg-type]
    return as_record(kind, {name: value for name, value in plain.items() if name in names})


def stated_fields(record: Any) -> dict[str, Any]:
    """The fields of a flat record that are not None, in their order."""
    return {name: value for name, value in vars(record).items() if value is not None}


def tidy_period(years: float) -> float:
    """A return period for an output, in which 50 is not written 50.0."""
    return int(years) if years == int(years) else years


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
