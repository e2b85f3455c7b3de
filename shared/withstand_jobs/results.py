"""A finished job's outputs in the database. A table is pages of JSON lines, so any part of it can be streamed."""

import json
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

from sqlalchemy import Connection, insert, select

from withstand.cautions import Caution, in_order
from withstand_analyses.core.analysis import Output
from withstand_analyses.core.errata import own_faults
from withstand_analyses.core.outputs import media_type
from withstand_analyses.core.packing import to_json
from withstand_analyses.core.pages import PAGE_ROWS, pages_of
from withstand_jobs import objects, tables
from withstand_jobs.database import Database
from withstand_jobs.objects import Content


class Gone(Exception):
    """The job was dismissed or removed while it was being read."""


@dataclass(frozen=True)
class StoredOutput:
    name: str
    kind: str
    title: str
    media_type: str
    pages: int  # 0 where the output is null
    rows: int

    @property
    def is_file(self) -> bool:
        return self.kind in ("figure", "file")


@dataclass(frozen=True)
class EncodedOutput:
    about: StoredOutput
    pages: list[bytes]


def encode_output(name: str, output: Output, value: Any) -> EncodedOutput:
    """Done before the final transaction opens, so that it stays short. NaN or infinity raises ValueError."""
    pages: list[bytes] = []
    rows = 0
    if value is not None and output.kind == "table":
        for page in pages_of(value):
            pages.append(page.compressed)
            rows += page.rows
    elif value is not None:
        data = value if output.kind in ("figure", "file") else to_json(value).encode()
        pages.append(zlib.compress(data, 1))
    return EncodedOutput(StoredOutput(name, output.kind, output.title, media_type(output), len(pages), rows), pages)


def place_outputs(database: Database, outputs: Sequence[EncodedOutput]) -> list[Content]:
    """Every page, in order."""
    return objects.place(database, [page for output in outputs for page in output.pages])


def write_outputs(connection: Connection, job_id: str, outputs: Sequence[EncodedOutput], pages: list[Content]) -> int:
    """Returns their size."""
    described = [{"job_id": job_id, "position": at, **asdict(output.about)} for at, output in enumerate(outputs)]
    connection.execute(insert(tables.outputs), described)
    keys = [
        {"job_id": job_id, "name": output.about.name, "page": page}
        for output in outputs
        for page in range(output.about.pages)
    ]
    return objects.write(connection, tables.output_pages, list(zip(keys, pages, strict=True)))


class Results:
    """Reads one successful job's outputs."""

    def __init__(self, database: Database, job_id: str) -> None:
        self._database = database
        self.job_id = job_id
        columns = tables.outputs.c
        query = select(*(columns[field.name] for field in fields(StoredOutput))).where(columns.job_id == job_id)
        with database.reading() as connection:
            self.outputs = {
                row.name: StoredOutput(*row) for row in connection.execute(query.order_by(columns.position))
            }
        if not self.outputs:
            raise Gone(job_id)
        self._unstored_pages: dict[str, list[bytes]] = {}

    def add_cautions(self) -> None:
        """Give a job of release 0.1 or 0.2 the output that it lacks, with the faults that have since been found."""
        warnings = [*own_faults(self.value("provenance")), *self.value("warnings")]
        rows = [caution.row() for caution in in_order(map(Caution.of, warnings))]
        encoded = encode_output("cautions", Output("table", "Cautions"), rows)
        self.outputs["cautions"] = encoded.about
        self._unstored_pages["cautions"] = encoded.pages

    def content(self, name: str, page: int = 0) -> bytes:
        """A file's bytes, or a value's JSON."""
        if name in self._unstored_pages:
            return zlib.decompress(self._unstored_pages[name][page])
        pages = tables.output_pages.c
        is_it = (pages.job_id == self.job_id, pages.name == name, pages.page == page)
        data = objects.read(self._database, tables.output_pages, *is_it)
        if data is None:
            raise Gone(self.job_id)
        return zlib.decompress(data)

    def lines(self, name: str, offset: int = 0, limit: int | None = None) -> Iterator[list[bytes]]:
        """A table's rows as JSON, a page at a time."""
        end = self.outputs[name].rows if limit is None else min(self.outputs[name].rows, offset + limit)
        while offset < end:
            page, first = divmod(offset, PAGE_ROWS)
            batch = self.content(name, page).split(b"\n")[first : first + end - offset]
            yield batch
            offset += len(batch)

    def pages(self, name: str, offset: int = 0, limit: int | None = None) -> Iterator[list[dict[str, Any]]]:
        for batch in self.lines(name, offset, limit):
            yield json.loads(b"[" + b",".join(batch) + b"]")

    def rows(self, name: str, offset: int = 0, limit: int | None = None) -> Iterator[dict[str, Any]]:
        for page in self.pages(name, offset, limit):
            yield from page

    def value(self, name: str) -> Any:
        output = self.outputs[name]
        if not output.pages:
            return None
        if output.kind == "table":
            return list(self.rows(name))
        return self.content(name) if output.is_file else json.loads(self.content(name))
