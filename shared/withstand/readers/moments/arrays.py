"""Histories saved as NumPy or MATLAB arrays: one matrix, or a named vector for each column."""

import io
import math
import struct
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from withstand.buildings.histories import FEWEST_SAMPLES
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.archives import MAX_UNPACKED_BYTES, Allowance, File
from withstand.readers.moments._limits import too_many_rows
from withstand.readers.moments.headers import role
from withstand.readers.moments.tables import number_table
from withstand.readers.table import MAX_ROWS, Table
from withstand.readers.text import shown

_MOST_COLUMNS = 64
_COMPRESSED = 15  # the type of a MATLAB element


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def is_mat(data: bytes) -> bool:
    return data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI")


def npy_array(file: File) -> np.ndarray:
    """A view of the file's own bytes, so that a false header claims no memory and no object is unpickled."""
    stream = io.BytesIO(file.data)
    try:
        first = np.lib.format.read_magic(stream) == (1, 0)
        read_header = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
        shape, by_column, dtype = read_header(stream)
        if dtype.hasobject:
            raise InputError(
                Message("moments.numpy.holds-objects", "Holds Python objects, not an array of numbers."), file=file.name
            )
        values = np.frombuffer(file.data, dtype, math.prod(shape), stream.tell())
        return values.reshape(shape, order="F" if by_column else "C")
    except InputError:
        raise
    except Exception as error:  # NumPy parses the header as Python, and passes on whatever that raises
        raise InputError(
            Message("moments.numpy.damaged", "This NumPy file is damaged or cut short."), file=file.name
        ) from error


def mat_arrays(file: File) -> dict[str, dict[str, np.ndarray]]:
    """The arrays of each structure that holds a history, by its name. Each also gets those outside any."""
    from scipy.io import loadmat

    if file.data.startswith(b"MATLAB 7.3"):
        raise InputError(
            Message(
                "moments.matlab.version-not-read",
                "MATLAB's version 7.3 is not read. Save it again with the option -v7.",
            ),
            file=file.name,
        )
    try:
        _require_small(file)
        groups: dict[str, dict[str, np.ndarray]] = {"": {}}
        for name, array in _numbers(loadmat(io.BytesIO(file.data), simplify_cells=True)):
            group, _, member = name.rpartition(".")
            groups.setdefault(group, {})[member] = array
    except InputError:
        raise
    except Exception as error:  # SciPy has no one error for a damaged file
        raise InputError(
            Message("moments.matlab.damaged", "This MATLAB file is damaged or cut short."), file=file.name
        ) from error
    loose = groups.pop("")
    histories = {}
    for name, members in groups.items():
        if max(array.size for array in members.values()) >= FEWEST_SAMPLES:
            histories[name] = loose | members
    return histories or {"": loose}


def _require_small(file: File) -> None:
    order = "<" if file.data[126:128] == b"IM" else ">"
    allowance = Allowance(file.name, MAX_UNPACKED_BYTES)
    at = 128
    while at + 8 <= len(file.data):
        kind, size = struct.unpack_from(f"{order}II", file.data, at)
        if kind == _COMPRESSED:
            unpacked = len(zlib.decompressobj().decompress(file.data[at + 8 : at + 8 + size], allowance.bytes_left + 1))
            allowance.require(unpacked)
            allowance.bytes_left -= unpacked
        at += 8 + size


def _numbers(variables: Mapping[str, Any]) -> Iterator[tuple[str, np.ndarray]]:
    """A structure's fields count as variables."""
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from ((f"{name}.{inner}", array) for inner, array in _numbers(value))
        elif isinstance(value, list):  # an array of structures
            yield from _numbers({f"{name} {at}": each for at, each in enumerate(value, 1)})
        elif isinstance(value, np.ndarray | np.number | int | float):
            yield name, np.asarray(value)


def array_table(arrays: Mapping[str, np.ndarray], place: str) -> Table:
    """The longest arrays, side by side. A matrix's columns have no names, so they are counted from 1."""
    series: dict[str, np.ndarray] = {}
    for name, array in arrays.items():
        series |= {field: array[field] for field in array.dtype.names} if array.dtype.names else {name: array}
    angles = {name: array for name, array in series.items() if role(name) == "angle" and array.size == 1}
    series = {name: array.squeeze() for name, array in series.items() if array.dtype.kind in "fiu" and array.size > 1}
    if not series:
        reason = Message(
            "moments.arrays.no-numbers", "Holds no array of real numbers. A MATLAB table must be saved as arrays."
        )
        raise InputError(reason, file=place)
    length = max(max(array.shape) for array in series.values())
    if length > MAX_ROWS:
        raise too_many_rows(place)
    columns: list[tuple[str | None, np.ndarray]] = []
    for name, array in series.items():
        if max(array.shape) < length:
            continue
        if array.ndim > 2 or len(columns) + array.size // length > _MOST_COLUMNS:
            reason = Message(
                "moments.arrays.wrong-shape",
                "{name} is {shape: × }. Save a file for each angle, with a column for each moment.",
                name=shown(name),
                shape=array.shape,
            )
            raise InputError(reason, file=place)
        if array.ndim == 1:
            columns.append((name, array))
        elif len(array) == length:
            columns += [(None, column) for column in array.T]
        else:
            columns += [(None, row) for row in array]
    columns += [(name, np.full(length, angle.item())) for name, angle in angles.items() if angle.dtype.kind in "fiu"]
    header = [str(at + 1) if name is None else name for at, (name, _) in enumerate(columns)]
    return number_table(place, header, [column for _, column in columns])
