"""The tables in a force balance's upload, whichever program saved them."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from withstand.buildings.tunnel import DIRECTIONS
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers import workbook
from withstand.readers.archives import File, data_files, is_workbook
from withstand.readers.layout import bare_name, simple_name
from withstand.readers.moments import arrays, headers, openfoam
from withstand.readers.moments.columns import ReadingOptions, is_moment
from withstand.readers.moments.tables import read_long_table
from withstand.readers.table import Table
from withstand.readers.text import shown

_MOST_IDLE = 200  # tables without moments that are held back; past them, the caller gives up


def saved_tables(data: bytes, name: str, options: ReadingOptions, warnings: list[str]) -> Iterator[tuple[str, Table]]:
    """Each table, after the name that may hold its angle. OpenFOAM's own files count where no table has moments."""
    vectors: dict[str, dict[str, np.ndarray]] = {}  # by the .npz or folder that they share
    simulated: list[File] = []
    idle: list[tuple[str, Table]] = []
    fault = None
    has_moments = False
    for member in data_files(data, name):
        file = replace(member, name=member.within + member.name)  # an inner archive's name may hold the angle
        folder, _, array_name = _stem(file.name).rpartition("/")
        if openfoam.is_openfoam(file.data):
            simulated.append(file)
        elif file.data is not data and arrays.is_npy(file.data) and _is_part(file, folder or name):
            vectors.setdefault(folder or name, {})[array_name] = arrays.npy_array(file)
        else:
            try:
                for stem, table in _tables(file, options):
                    if any(is_moment(column, options) for column in table.header) or len(idle) >= _MOST_IDLE:
                        has_moments = True
                        yield stem, table
                    else:
                        idle.append((stem, table))
            except InputError as error:
                fault = fault or error  # a simulation's folder also holds files that are no tables
    if simulated and not (has_moments or vectors):
        yield from _simulations(simulated, options, warnings)
        return
    if fault:
        raise fault
    yield from idle
    yield from ((_stem(place), arrays.array_table(columns, place)) for place, columns in vectors.items())
    for file in simulated[:3]:
        warnings.append(
            Caution.check(
                "moments.openfoam.passed-over",
                "{file} was passed over, since other files hold the moments.",
                file=file.name,
            )
        )


def _is_part(file: File, folder: str) -> bool:
    """Whether an array is only some of the columns of a history."""
    array = arrays.npy_array(file)
    return folder.lower().endswith(".npz") or (array.squeeze().ndim < 2 and not array.dtype.names)


def _tables(file: File, options: ReadingOptions) -> Iterator[tuple[str, Table]]:
    named = {simple_name(column) for role in (*DIRECTIONS, "time", "angle") if (column := options.column(role))}

    def wanted(column: str) -> bool:
        return headers.role(column) is not None or not named.isdisjoint((simple_name(column), bare_name(column)))

    stem = _stem(file.name)
    keep = None if any(column.isdecimal() for column in named) else wanted
    if arrays.is_mat(file.data):
        for title, variables in arrays.mat_arrays(file).items():
            if title:
                place = Message(
                    "moments.place.structure", "{file}, structure {title}", file=file.name, title=shown(title)
                )
                yield f"{stem}/{title}", arrays.array_table(variables, place)
            else:
                yield stem, arrays.array_table(variables, file.name)
    elif arrays.is_npy(file.data):
        yield stem, arrays.array_table({stem: arrays.npy_array(file)}, file.name)
    elif is_workbook(file.data):
        for title, text in workbook.sheets(file.data, file.name):
            if text.strip():
                place = Message("moments.place.sheet", "{file}, sheet {title}", file=file.name, title=shown(title))
                yield f"{stem}/{title}", read_long_table(text, place, wanted, keep, "utf-8")
    else:
        yield stem, read_long_table(file.data, file.name, wanted, keep, options.encoding, options.decimal)


def _simulations(files: list[File], options: ReadingOptions, warnings: list[str]) -> Iterator[tuple[str, Table]]:
    runs: dict[str, list[openfoam.Run]] = {}
    for run in filter(None, map(openfoam.read_run, files)):
        runs.setdefault(run.case, []).append(run)
    if not runs:
        reason = Message(
            "moments.openfoam.no-moments", "This holds no moments. Upload the moment.dat beside OpenFOAM's forces."
        )
        raise InputError(reason, file=files[0].name)
    derive = not any(options.column(role) for role in DIRECTIONS)
    for case, case_runs in runs.items():
        yield _stem(case), openfoam.joined(case_runs, options.vertical_axis, derive, warnings)


def _stem(name: str) -> str:
    return re.sub(r"(\.[A-Za-z]\w{0,3})+$", "", name)
