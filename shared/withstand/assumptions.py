"""Assumptions: what a result rests on, each with its standing."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from withstand.messages import Message

# ours: no source settles it. restored: it could not be checked against its source. stated: a plain fact of the job.
Standing = Literal["ours", "restored", "stated"]

# In the output `assumptions`, programs know the standing by these marks.
_MARKS: dict[Standing, str] = {"ours": "Assumed: ", "restored": "Restored: ", "stated": ""}


class Assumption(str):
    """`Assumption.ours("snow.density", "the snow weighs {density_kg_m3:g} kg/m³.", density_kg_m3=300)`

    As a string it is its line of the output `assumptions`.
    """

    standing: Standing
    statement: Message

    def __new__(cls, standing: Standing, statement: str) -> Self:
        assumption = str.__new__(cls, _MARKS[standing] + statement)
        assumption.standing = standing
        assumption.statement = Message.of(statement)
        return assumption

    @classmethod
    def ours(cls, id: str, template: str, /, **values: Any) -> Self:
        """Our own choice, which no source settles."""
        return cls("ours", Message(id, template, **values))

    @classmethod
    def restored(cls, id: str, template: str, /, **values: Any) -> Self:
        """A formula or constant that was reconstructed: it could not be checked against its source."""
        return cls("restored", Message(id, template, **values))

    @classmethod
    def stated(cls, id: str, template: str, /, **values: Any) -> Self:
        """What the job took from its inputs or from a source."""
        return cls("stated", Message(id, template, **values))

    @classmethod
    def of(cls, assumption: "str | Mapping[str, Any]") -> "Assumption":
        """From its `record`, or from a plain line: one that an older release stored, or another program's."""
        if isinstance(assumption, Assumption):
            return assumption
        if isinstance(assumption, Message):
            return cls("stated", assumption)
        if isinstance(assumption, str):
            standing = next(standing for standing, mark in _MARKS.items() if assumption.startswith(mark))
            return cls(standing, assumption.removeprefix(_MARKS[standing]))
        return cls(assumption["standing"], Message.of(assumption["statement"]))

    @property
    def id(self) -> str:
        return self.statement.id

    def record(self) -> dict[str, Any]:
        """As JSON values, to be stored."""
        return {"standing": self.standing, "statement": self.statement.record()}

    def worded(self, templates: Mapping[str, str]) -> "Assumption":
        """In the words of other templates: see `Message.worded`."""
        return Assumption(self.standing, self.statement.worded(templates))

    def __reduce__(self) -> tuple[Any, ...]:
        return Assumption.of, (self.record(),)
