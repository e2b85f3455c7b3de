"""The parts that input schemas are made of. Validation, OpenAPI and the console's forms all follow from them.

A field with neither `default` nor `required=True` is simply absent from the inputs when it is not given.
An input's name declares its unit, by one of the endings in `display.UNITS`.
"""

import copy
import difflib
import itertools
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from marshmallow import EXCLUDE, Schema, ValidationError, fields, missing, validates_schema

from withstand.messages import Message
from withstand_analyses.core import _rules

MOST_FAULTS = 100
_LONGEST_NAME = 100  # messages repeat names

_Field = TypeVar("_Field", bound=fields.Field[Any])


def nearest(name: str, known: Iterable[str]) -> str:
    """A hint that names the closest of `known`, or else lists them."""
    names = list(known)
    longer = [other for other in names if other.startswith(f"{name.lower()}_")]
    close = longer or difflib.get_close_matches(name.lower()[:100], names, n=1, cutoff=0.5)
    if close:
        return Message("input.did-you-mean", "Did you mean '{name}'?", name=close[0])
    if names:
        return Message("input.known-names", "Known: {names:, }.", names=names)
    return Message("input.nothing-expected", "Nothing is expected here.")


def _unknown_name(name: str, known: Iterable[str]) -> Message:
    return Message("input.unknown-name", "Unknown name. {hint}", hint=nearest(name, known))


class InputSchema(Schema):
    """Refuses unknown names, and suggests the nearest known one."""

    error_messages = {"type": Message("input.not-an-object", "Must be an object.")}  # noqa: RUF012

    class Meta:
        unknown = EXCLUDE

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _refuse_unknown(self, _data: Any, original: Any, **_: Any) -> None:
        if not isinstance(original, Mapping):
            return
        known = [field.data_key or name for name, field in self.load_fields.items()]
        others = (str(name)[:_LONGEST_NAME] for name in original if name not in known)
        unknown = list(itertools.islice(others, 20))
        if unknown:
            raise ValidationError({name: [_unknown_name(name, known)] for name in unknown})


class _Float(_rules.Refusing, fields.Float):
    default_error_messages = {"special": _rules.NOT_FINITE}  # noqa: RUF012
    wrong_type = Message("input.not-a-number", "Not a valid number.")


class Number(_Float):
    """A finite JSON number: not text, and not true or false."""

    def _validated(self, value: Any) -> float:
        if isinstance(value, str):
            raise self.make_error("invalid")
        return super()._validated(value)


class Whole(_rules.Refusing, fields.Integer):
    """A whole JSON number; 1e6 counts."""

    wrong_type = Message("input.not-an-integer", "Not a valid integer.")

    def _validated(self, value: Any) -> int:
        if isinstance(value, str) or (isinstance(value, float) and not value.is_integer()):
            raise ValidationError(Message("input.not-whole", "Must be a whole number."))
        return super()._validated(value)


class _String(_rules.Refusing, fields.String):
    wrong_type = Message("input.not-text", "Not a valid string.")


class _Group(_rules.Refusing, fields.Nested):
    pass


class Text(_String):
    """Text. A whole number is taken as its digits, since ids and routes are often written so."""

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        is_whole = isinstance(value, int) and not isinstance(value, bool)
        return super()._deserialize(str(value) if is_whole else value, attr, data, **kwargs)


class Flag(_rules.Refusing, fields.Boolean):
    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise ValidationError(Message("input.not-a-flag", "Must be true or false."))
        return value


class Off(fields.Field[bool]):
    """`false`, as an alternative in `either`."""

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> bool:
        return False


class Items(_rules.Refusing, fields.List[Any]):
    """A list whose length is checked before its items, so that a huge one is refused at once.

    Its items are looked at only until they have shown as many faults as an answer lists.
    """

    def __init__(self, inner: fields.Field[Any], fewest: int, most: int, **options: Any) -> None:
        reason = Message("input.item-count", "Must have {fewest} to {most} items.", fewest=fewest, most=most)
        self.length = _rules.Length(fewest, most, reason)
        super().__init__(inner, validate=self.length, **options)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> list[Any]:
        if not isinstance(value, list | tuple):
            raise ValidationError(Message("input.not-a-list", "Must be a list."))
        self.length(value)
        loaded = []
        faults = {}
        fault_count = 0
        for index, each in enumerate(value):
            try:
                loaded.append(self.inner.deserialize(each, **kwargs))
            except ValidationError as error:
                faults[index] = error.messages
                fault_count += _count(error.messages)
                if fault_count >= MOST_FAULTS:
                    break
        if faults:
            raise ValidationError(faults)
        return loaded


def _count(messages: Any) -> int:
    return sum(map(_count, messages.values())) if isinstance(messages, Mapping) else len(messages)


class Members(_rules.Refusing, fields.Dict):
    """An object with names of the user's choice, which are counted before any is looked at."""

    wrong_type = Message("input.not-a-mapping", "Not a valid mapping type.")

    def __init__(self, inner: fields.Field[Any], most: int, **options: Any) -> None:
        reason = Message("input.name-count", "Must have at most {most} names.", most=most)
        self.length = _rules.Length(None, most, reason)
        super().__init__(fields.String(), inner, **options)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, Mapping):
            self.length(value)
            if any(len(str(name)) > _LONGEST_NAME for name in value):
                raise ValidationError(
                    Message("input.name-too-long", "A name may have at most {most} characters.", most=_LONGEST_NAME)
                )
        return super()._deserialize(value, attr, data, **kwargs)


class Reference(dict[str, str]):
    """A validated `{"href": ...}`, which remembers what it must point at."""

    def __init__(self, collection: str, identifier: str, accepts: Sequence[str]) -> None:
        super().__init__(href=f"/{collection}/{identifier}")
        self.collection = collection
        self.id = identifier
        self.accepts = tuple(accepts)


class Link(_rules.Refusing):
    """`{"href": "/datasets/ID"}` or `{"href": "/jobs/ID"}`. Only the id is used: nothing is ever fetched."""

    def __init__(self, collection: str, accepts: Sequence[str], **options: Any) -> None:
        super().__init__(**options)
        self.collection = collection
        self.accepts = tuple(accepts)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Reference:
        href = value.get("href") if isinstance(value, Mapping) else None
        match = re.search(rf"/{self.collection}/([\w-]{{1,64}})(/results)?\Z", href) if isinstance(href, str) else None
        if match is None:
            raise ValidationError(self._not_a_link())
        extra = sorted(set(value) - {"href", "type", "rel", "title"})
        if extra:
            raise ValidationError(
                Message(
                    "link.extra-member",
                    "Takes only href, not '{name}'. Reading options go with the upload.",
                    name=extra[0],
                )
            )
        return Reference(self.collection, match[1], self.accepts)

    def _not_a_link(self) -> Message:
        if self.collection == "jobs":
            return Message(
                "link.not-to-a-job",
                'Must be {{"href": "/jobs/ID"}}, naming a {kinds: or } job of this service. No other address is '
                "fetched.",
                kinds=self.accepts,
            )
        return Message(
            "link.not-to-a-dataset",
            'Must be {{"href": "/datasets/ID"}}, naming a {kinds: or } dataset of this service. No other address is '
            "fetched.",
            kinds=self.accepts,
        )


class Either(_rules.Refusing):
    """One of several fields. The value's JSON shape picks which, so errors speak of that one alone."""

    def __init__(self, alternatives: Sequence[fields.Field[Any]], **options: Any) -> None:
        super().__init__(**options)
        self.alternatives = tuple(alternatives)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        shapes = [_shape(field, value) for field in self.alternatives]
        for field, (fits, _) in zip(self.alternatives, shapes, strict=True):
            if fits:
                return field.deserialize(value)
        raise ValidationError(
            Message("input.wrong-shape", "Must be {shapes: or }.", shapes=[words for _, words in shapes])
        )


def _shape(field: fields.Field[Any], value: Any) -> tuple[bool, str]:
    if isinstance(field, Off):
        return value is False, "false"
    if isinstance(field, Link):
        return isinstance(value, Mapping) and "href" in value, f'{{"href": "/{field.collection}/ID"}}'
    if isinstance(field, fields.List):
        return isinstance(value, list), Message("shape.list", "a list")
    if isinstance(field, fields.Number):
        return isinstance(value, int | float) and not isinstance(value, bool), Message("shape.number", "a number")
    if isinstance(field, fields.String):
        return isinstance(value, str), Message("shape.text", "text")
    return isinstance(value, Mapping), Message("shape.object", "an object")


def _options(description: str, default: Any, required: bool) -> dict[str, Any]:
    options: dict[str, Any] = {"required": required, "metadata": {"description": description}}
    if default is not missing:
        options["load_default"] = (lambda: copy.deepcopy(default)) if isinstance(default, list | dict) else default
        options["metadata"]["default"] = default
    return options


def number(
    description: str,
    low: float,
    high: float,
    *,
    default: Any = missing,
    required: bool = False,
    above: bool = False,
    hint: str = "",
) -> Number:
    """From `low` (or `above` it) to `high`. `hint` is added to the message for a value outside."""
    return Number(validate=_rules.Range(low, high, above=above, hint=hint), **_options(description, default, required))


def as_percentage(field: _Field) -> _Field:
    """A fraction that forms show and take as a percentage. Its description must hold for both, so name no scale."""
    field.metadata = {**field.metadata, "x-shown-as": "percent"}
    return field


def query_number(description: str, bounds: tuple[float, float] | None = None) -> fields.Float:
    """An optional number that may come as text, as a reading option does in an address's query."""
    check = _rules.Range(*bounds) if bounds else None
    return _Float(validate=check, **_options(description, missing, False))


def whole(description: str, low: int, high: int, *, default: Any = missing, required: bool = False) -> Whole:
    return Whole(validate=_rules.Range(low, high), **_options(description, default, required))


def flag(description: str, *, default: Any = False) -> Flag:
    return Flag(**_options(description, default, False))


def text(description: str, *, longest: int = 200, default: Any = missing, required: bool = False) -> fields.String:
    reason = Message("input.text-length", "Length must be between 1 and {most}.", most=longest)
    return Text(validate=_rules.Length(1, longest, reason), **_options(description, default, required))


def choice(
    description: str, choices: Iterable[str], *, default: Any = missing, required: bool = False
) -> fields.String:
    return _String(validate=_rules.OneOf(list(choices)), **_options(description, default, required))


def items(
    description: str,
    inner: fields.Field[Any],
    fewest: int,
    most: int,
    *,
    default: Any = missing,
    required: bool = False,
) -> Items:
    return Items(inner, fewest, most, **_options(description, default, required))


def mapping(description: str, schema: type[Schema], *, most: int) -> Members:
    return Members(_Group(schema), most, **_options(description, missing, False))


def group(description: str, schema: type[Schema], *, filled: bool = False, required: bool = False) -> fields.Nested:
    """A nested object. If `filled`, leaving it out gives its schema's defaults."""
    return _Group(schema, **_options(description, schema().load({}) if filled else missing, required))


def either(
    description: str, *alternatives: fields.Field[Any], default: Any = missing, required: bool = False
) -> Either:
    """Put a `dataset` or `finished_job` before a `group`: both are objects, and the first that fits is taken."""
    return Either(alternatives, **_options(description, default, required))


def dataset(description: str, kind: str, *, required: bool = False) -> Link:
    return Link("datasets", [kind], **_options(description, missing, required))


def finished_job(description: str, processes: Sequence[str], *, required: bool = False) -> Link:
    return Link("jobs", processes, **_options(description, missing, required))


def seed() -> Whole:
    return whole("The same inputs and seed give the same numbers.", 0, 2**53 - 1, default=0)


def return_periods(longest: float = 100_000) -> Items:
    period = number("Years.", 1, longest, above=True)
    return items("Return periods, in years.", period, 1, 20, default=[10, 50, 100])


def latitude(*, required: bool = False) -> Number:
    return number("Degrees north; south is negative.", -90, 90, required=required)


def longitude(*, required: bool = False) -> Number:
    return number("Degrees east; west is negative.", -180, 360, required=required)
