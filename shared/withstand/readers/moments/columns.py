"""Which columns of a force balance's table hold what, and in which unit."""

from dataclasses import dataclass

from withstand.buildings._words import direction_name
from withstand.buildings.tunnel import DIRECTIONS
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.layout import bare_name, simple_name
from withstand.readers.moments import headers
from withstand.readers.table import Table
from withstand.readers.text import shown


@dataclass(frozen=True)
class ReadingOptions:
    """Each is needed only where the file leaves it open. A column is a name, or a place counted from 1."""

    unit: str | None = None
    along_column: str | None = None
    across_column: str | None = None
    torsion_column: str | None = None
    time_column: str | None = None
    angle_column: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    start_time: float | None = None  # in the unit of the file's times; without it, a start-up is looked for
    end_time: float | None = None
    vertical_axis: str | None = None  # OpenFOAM's: z, or y

    def column(self, role: str) -> str | None:
        return getattr(self, f"{role}_column", None)


def is_moment(column: str, options: ReadingOptions) -> bool:
    named = [name for role in DIRECTIONS if (name := options.column(role))]
    return headers.role(column) in DIRECTIONS or any(
        name.isdecimal() or simple_name(name) in (simple_name(column), bare_name(column)) for name in named
    )


def find_column(table: Table, role: str, options: ReadingOptions) -> int | None:
    if named := options.column(role):
        if named.isdecimal() and table.find(named) is None and 1 <= int(named) <= len(table.header):
            return int(named) - 1
        return table.index(named, f"{role}_column")
    places = [place for place, column in enumerate(table.header) if headers.role(column) == role]
    if len(places) > 1 and role != "count":
        reason = Message(
            "moments.column.ambiguous",
            "{columns} could each be the {role} column. Say which with `{option}`.",
            columns=table.listing(places),
            role=_role_name(role),
            option=f"{role}_column",
        )
        raise InputError(reason, file=table.file, line=table.header_line or None)
    return places[0] if places else None


def _role_name(role: str) -> Message:
    if role == "time":
        return Message("moments.role.time", "time")
    if role == "angle":
        return Message("moments.role.angle", "angle")
    if role in DIRECTIONS:
        return direction_name(DIRECTIONS.index(role))
    return Message.of(role)


def missing_column(table: Table, role: str) -> InputError:
    reason = Message(
        "moments.column.missing",
        "No column is named as the {role} moment. The columns are {columns}. Name them along, across and "
        "torsion, or give `along_column`, `across_column` and `torsion_column`. Along is the moment from the force "
        "along the wind of angle 0.",
        role=_role_name(role),
        columns=table.listing(),
    )
    return InputError(reason, file=table.file, line=table.header_line or None)


def column_unit(table: Table, column: int, given: str | None, warnings: list[str]) -> str:
    """`given` is the reading option `unit`."""
    label = table.label(column)
    written = headers.moment_unit(label)
    if written:
        if given and given != written:
            reason = Message(
                "moments.unit.contradicted",
                "{column} is in {written_unit}, not {unit}.",
                column=shown(label),
                written_unit=written,
                unit=given,
            )
            raise InputError(reason, field="unit", file=table.file)
        return written
    if headers.is_force(label):
        reason = Message(
            "moments.column.is-a-force",
            "{column} is a force, not a moment, and no unit can make it one. Upload the base moments.",
            column=shown(label),
        )
        raise InputError(reason, file=table.file, line=table.header_line or None)
    if not given:
        reason = Message(
            "moments.unit.missing",
            "{column} has no known unit. Write it in the header, as in 'along (N m)', or give `unit`: {units:, }.",
            column=shown(label),
            units=list(headers.MOMENT_UNITS),
        )
        raise InputError(reason, file=table.file, line=table.header_line or None)
    if unknown := headers.bracketed(label):
        warnings.append(
            Caution.check(
                "moments.unit.unknown-in-header",
                "The header says {written_unit}, which is no known unit. It was read as {unit}, as given.",
                field="unit",
                written_unit=shown(unknown),
                unit=given,
            )
        )
    return given


def moment_columns(table: Table, options: ReadingOptions, warnings: list[str]) -> list[int]:
    along, across, torsion = (find_column(table, role, options) for role in DIRECTIONS)
    if along is None or across is None:
        raise missing_column(table, "along" if along is None else "across")
    columns = [along, across] if torsion is None else [along, across, torsion]
    if len(set(columns)) < len(columns):
        reason = Message("moments.column.used-twice", "The moments must be in different columns.")
        raise InputError(reason, file=table.file)
    spare = [at for at, name in enumerate(table.header) if at not in columns and headers.role(name) is None]
    if torsion is None and spare:
        warnings.append(
            Caution.check(
                "moments.column.no-torque",
                "No torque was read.",
                remedy="If it is one of {columns}, give that as `torsion_column`.",
                field="torsion_column",
                columns=table.listing(spare),
            )
        )
    return columns
