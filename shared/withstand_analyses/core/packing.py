"""JSON values and NumPy arrays as bytes, without pickle: what is stored can never run code."""

import io
import json
from typing import Any

import numpy as np

_ARRAY = "$array"


def to_json(value: Any) -> str:
    """Strict JSON, with NumPy values as plain ones. NaN or infinity raises ValueError."""
    return json.dumps(value, default=_plain, allow_nan=False, ensure_ascii=False, separators=(",", ":"))


def pack(value: Any) -> bytes:
    """A line of JSON in which each array is a numbered placeholder, then the arrays in `.npy` format."""
    arrays: list[np.ndarray] = []

    def placeholder(item: Any) -> Any:
        if not isinstance(item, np.ndarray):
            return _plain(item)
        arrays.append(item)
        return {_ARRAY: len(arrays) - 1}

    head = json.dumps(value, default=placeholder)
    buffer = io.BytesIO()
    buffer.write(f"{len(arrays)} {head}\n".encode())
    for array in arrays:
        np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def unpack(data: bytes) -> Any:
    """The reverse of `pack`. As in JSON, tuples come back as lists and keys as text."""
    buffer = io.BytesIO(data)
    count, head = buffer.readline().split(b" ", 1)
    arrays = [np.load(buffer, allow_pickle=False) for _ in range(int(count))]
    if not arrays:
        return json.loads(head)
    return json.loads(head, object_hook=lambda item: arrays[item[_ARRAY]] if item.keys() == {_ARRAY} else item)


def _plain(item: Any) -> Any:
    if isinstance(item, np.ndarray | np.generic):
        return item.tolist()
    raise TypeError(f"{type(item).__name__} is neither JSON nor NumPy")
