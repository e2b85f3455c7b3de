"""marshmallow's checks, refusing with messages that have ids."""

from typing import Any

from marshmallow import ValidationError, fields, validate

from withstand.messages import Message, sentences

NOT_FINITE = Message("input.not-finite", "Must be a finite number.")


class Refusing(fields.Field[Any]):
    """A base for fields. `wrong_type` is what a value of another JSON type is told."""

    wrong_type: Message | None = None

    def make_error(self, key: str, **kwargs: Any) -> ValidationError:
        message = {
            "required": Message("input.required", "Missing data for required field."),
            "null": Message("input.null", "Field may not be null."),
            "special": NOT_FINITE,
            "too_large": Message("input.too-large", "Number too large."),
            "invalid": self.wrong_type,
        }.get(key)
        if message is None:
            return super().make_error(key, **kwargs)
        return ValidationError(message)


class Range(validate.Range):
    def __init__(self, low: float, high: float, *, above: bool = False, hint: str = "") -> None:
        super().__init__(low, high, min_inclusive=not above)
        self._hint = hint

    def __call__(self, value: Any) -> Any:
        try:
            return super().__call__(value)
        except ValidationError:
            raise ValidationError(sentences(self._reason(value), self._hint)) from None

    def _reason(self, value: float) -> Message:
        if isinstance(value, int):
            return Message("input.whole-out-of-range", "Must be from {low:,} to {high:,}.", low=self.min, high=self.max)
        if self.min_inclusive:
            return Message(
                "input.out-of-range",
                "Must be from {low:,.10g} to {high:,.10g}, not {value:g}.",
                low=self.min,
                high=self.max,
                value=value,
            )
        return Message(
            "input.out-of-open-range",
            "Must be above {low:,.10g} and at most {high:,.10g}, not {value:g}.",
            low=self.min,
            high=self.max,
            value=value,
        )


class Length(validate.Length):
    def __init__(self, fewest: int | None, most: int, reason: Message) -> None:
        super().__init__(fewest, most)
        self._reason = reason

    def __call__(self, value: Any) -> Any:
        try:
            return super().__call__(value)
        except ValidationError:
            raise ValidationError(self._reason) from None


class OneOf(validate.OneOf):
    def __call__(self, value: Any) -> Any:
        try:
            return super().__call__(value)
        except ValidationError:
            reason = Message("input.not-a-choice", "Must be one of: {choices:, }.", choices=list(self.choices))
            raise ValidationError(reason) from None
