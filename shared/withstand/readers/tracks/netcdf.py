"""IBTrACS as NetCDF, in which each variable has a row for each storm and a column for each fix."""

import contextlib
import functools
import io
import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from withstand.errors import InputError, LimitError
from withstand.messages import Message
from withstand.readers._reasons import reason_of
from withstand.readers.archives import File
from withstand.readers.calendar import NO_TIME
from withstand.readers.tracks.fixes import KNOT_M_S, MAX_FIXES, MAX_STORMS, Fixes
from withstand.readers.tracks.intensity import AGENCIES, Floats, Source, choose_intensity
from withstand.readers.tracks.options import TrackOptions
from withstand.readers.tracks.tables import IBTRACS, described_storms, stage_of

MAX_VARIABLE_BYTES = 100 * 2**20
_STEPS_S = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}

Variables = dict[str, Callable[[], tuple[NDArray[Any], dict[str, Any]]]]  # each reads its values and attributes


def read_netcdf(file: File, options: TrackOptions) -> Fixes:
    try:
        with (_hdf if file.data.startswith(b"\x89") else _classic)(file) as variables:
            return _fixes(variables, file.name, options)
    except InputError:
        raise
    except Exception as error:  # the libraries raise many kinds
        reason = Message("tracks.netcdf.damaged", "The NetCDF file is damaged ({fault}).", fault=reason_of(error, 100))
        raise InputError(reason, file=file.name) from error


@contextlib.contextmanager
def _hdf(file: File) -> Iterator[Variables]:
    try:
        import h5py
    except ImportError:
        reason = Message(
            "tracks.netcdf.not-installed",
            "This service was installed without the extra `netcdf`, which reads NetCDF. Upload IBTrACS as CSV.",
        )
        raise InputError(reason, file=file.name) from None

    def read(name: str) -> tuple[NDArray[Any], dict[str, Any]]:
        # HDF5 lets a variable stand for another file, which here would be one of the server's.
        own = root[name] if isinstance(root.get(name, getlink=True), h5py.HardLink) else None
        if own is None or own.external or own.is_virtual:
            raise InputError(
                Message(
                    "tracks.netcdf.external-variable", "The variable {variable} is kept in another file.", variable=name
                ),
                file=file.name,
            )
        if max(own.size, math.prod(own.chunks or ())) * max(
            own.dtype.itemsize, 4 * (own.dtype.kind != "S")
        ) > MAX_VARIABLE_BYTES or (own.dtype.hasobject and own.size > MAX_STORMS):
            raise LimitError(
                Message(
                    "tracks.netcdf.variable-too-large",
                    "{variable} is over the limit of {most_mb} MB.",
                    variable=name,
                    most_mb=MAX_VARIABLE_BYTES // 2**20,
                ),
                file=file.name,
            )
        return own[()], {
            key: own.attrs[key] for key in ("units", "_FillValue", "scale_factor", "add_offset") if key in own.attrs
        }

    with h5py.File(io.BytesIO(file.data), "r") as root:
        yield {name: functools.partial(read, name) for name in root}


@contextlib.contextmanager
def _classic(file: File) -> Iterator[Variables]:
    from scipy.io import netcdf_file

    with netcdf_file(io.BytesIO(file.data), mmap=False) as root:
        yield {
            name: functools.partial(lambda own: (own.data, own._attributes), own)
            for name, own in root.variables.items()
        }


def _fixes(variables: Variables, name: str, options: TrackOptions) -> Fixes:
    if lacking := [own for own in ("sid", "time", "lat", "lon") if own not in variables]:
        reason = Message(
            "tracks.netcdf.not-ibtracs",
            "This NetCDF file is not IBTrACS: it has no {variables:, }. Save other tracks as CSV.",
            variables=lacking,
        )
        raise InputError(reason, file=name)
    ids, latitude = _texts(variables["sid"]()[0]), _numbers(*variables["lat"]())
    rows = np.isfinite(latitude)
    if len(ids) > MAX_STORMS or rows.sum() > MAX_FIXES:
        raise LimitError(
            Message(
                "tracks.netcdf.too-many-storms-or-fixes",
                "Has more than the limit of {most_storms:,} storms or {most_fixes:,} fixes.",
                most_storms=MAX_STORMS,
                most_fixes=MAX_FIXES,
            ),
            file=name,
        )
    if rows.ndim != 2 or len(rows) != len(ids):
        raise ValueError(Message("tracks.netcdf.misshapen-latitudes", "lat does not have a row for each storm"))
    storm = np.nonzero(rows)[0]

    def read(variable: str, factor: float = 1) -> Floats:
        values, attributes = variables[variable]()
        return _numbers(values[rows], attributes) * factor

    def sources(suffix: str, factor: float) -> dict[str, Source]:
        names = {agency: f"{agency}_{suffix}" for agency in AGENCIES}
        return {
            key: Source(own, functools.partial(read, own, factor)) for key, own in names.items() if own in variables
        }

    def texts(variable: str) -> list[str]:
        return _texts(variables[variable]()[0]) if variable in variables else [""] * len(ids)

    intensity = choose_intensity(storm, sources("pres", 1), sources("wind", KNOT_M_S), options.agency, name)
    years = _numbers(*variables["season"]()) if "season" in variables else np.full(len(ids), np.nan)
    storms = described_storms(ids, texts("name"), years, texts("track_type"), intensity.warnings)
    values = np.column_stack([latitude[rows].round(4), read("lon").round(4), intensity.hpa, intensity.m_s])
    stage = None
    if "nature" in variables:
        codes = _texts(variables["nature"]()[0][rows])
        meaning = {code: stage_of(code, *IBTRACS.stages["nature"]) for code in set(codes)}
        stage = np.array([meaning[code] for code in codes], float)
    averaging = options.wind_averaging_s or intensity.wind_averaging_s
    seconds, lines = _seconds(variables, rows), np.zeros(len(storm), np.int64)
    return Fixes(
        "IBTrACS", name, averaging, storms, storm, lines, seconds, values, warnings=intensity.warnings, stage=stage
    )


def _seconds(variables: Variables, rows: NDArray[np.bool_]) -> NDArray[np.int64]:
    values, attributes = variables["time"]()
    units = "".join(_texts(np.atleast_1d(attributes.get("units", ""))))
    found = re.match(r"(day|hour|minute|second)s? since (\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d))?", units)
    if found is None:
        raise ValueError(Message("tracks.netcdf.time-without-unit", "time has no unit such as 'days since 1858-11-17'"))
    minutes = np.round(_numbers(values[rows], attributes) * _STEPS_S[found[1]] / 60)
    start = np.datetime64(f"{found[2]}T{found[3] or '00:00'}", "s").astype(np.int64)
    valid = np.abs(minutes) < 2e9
    return np.where(valid, start + np.where(valid, minutes, 0).astype(np.int64) * 60, NO_TIME)


def _numbers(values: NDArray[Any], attributes: dict[str, Any]) -> Floats:
    numbers = values.astype(float)
    numbers[(values == attributes.get("_FillValue", -9999)) | (np.abs(numbers) > 1e30)] = np.nan
    numbers *= attributes.get("scale_factor", 1)
    numbers += attributes.get("add_offset", 0)
    return numbers


def _texts(values: NDArray[Any]) -> list[str]:
    """Text is usually kept as a row of letters."""
    if values.ndim == 2:
        values = np.ascontiguousarray(values).view(f"S{values.shape[1] * values.itemsize}").ravel()
    return [
        (own.decode("utf-8", "replace") if isinstance(own, bytes) else str(own)).strip("\0 ") for own in values.tolist()
    ]
