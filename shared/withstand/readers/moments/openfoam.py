"""OpenFOAM's forces function object: forces.dat of openfoam.org, and moment.dat of openfoam.com.

Its moments are in N m, about right-handed axes. The wind of angle 0 is taken to blow along +x.
"""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from withstand.buildings.oscillator import Array
from withstand.buildings.tunnel import DIRECTIONS
from withstand.cautions import Caution
from withstand.errors import InputError
from withstand.messages import Message
from withstand.readers.archives import File
from withstand.readers.moments._limits import too_many_rows
from withstand.readers.moments.tables import number_table
from withstand.readers.table import MAX_ROWS, Table
from withstand.readers.text import shown

_TITLE = re.compile(rb"(?:\xef\xbb\xbf)?\s*#\s*(Forces?|Moments?)[ \t\r]*\n", re.IGNORECASE)
_HEADER = re.compile(rb"^#\s*Time\s+(.*(?:forces|total_x).*)$", re.IGNORECASE | re.MULTILINE)
_CENTRE = re.compile(rb"^#\s*CofR\s*:\s*\((.*)\)", re.MULTILINE)
_TIME_FOLDER = re.compile(r"(?:^|/)(\d+(?:\.\d+)?)/[^/]*$")
_UNBRACKET = bytes.maketrans(b"(),", b"   ")
# The axis and sign of the along, across and torsion moments, for each axis that may point up.
_FROM_AXES = {"z": ((1, 1), (0, -1), (2, 1)), "y": ((2, -1), (0, -1), (1, 1))}


@dataclass(frozen=True)
class Run:
    """One file. A simulation that was restarted leaves several."""

    file: str
    case: str  # its path, without the folder or the suffix that OpenFOAM names after the starting time
    header: list[str]
    values: Array  # a row for each time
    lines: np.ndarray
    centre: str


def is_openfoam(data: bytes) -> bool:
    return bool(_HEADER.search(data[:2000]) and (_TITLE.match(data) or b"moment" in data[:2000].lower()))


def read_run(file: File) -> Run | None:
    """None for force.dat, which holds no moments, and for a run that stopped before its first row."""
    top = file.data[:2000]
    title = _TITLE.match(file.data)
    named = _HEADER.search(top)
    assert named is not None
    both = b"forces" in named[1].lower()
    if not both and title and title[1].lower().startswith(b"force"):
        return None
    values, lines = _numbers(file)
    if not lines.size:
        return None
    if both:
        parts = len(re.split(rb"[\s,]+", re.split(rb"[()]", named[1] + b"()")[1].strip()))  # pressure, viscous, porous
        header = ["Mx", "My", "Mz"]
        wanted = 1 + 6 * parts
    else:
        header = named[1].translate(_UNBRACKET).decode("latin-1").split()
        wanted = 1 + max(len(header), 3)
    if values.shape[1] < wanted:
        reason = Message(
            "moments.openfoam.too-few-columns",
            "Has {count} numbers in a row, and its header calls for {wanted}.",
            count=values.shape[1],
            wanted=wanted,
        )
        raise InputError(reason, file=file.name, line=int(lines[0]))
    if both:
        values = np.column_stack([values[:, 0], values[:, 1 + 3 * parts : wanted].reshape(-1, parts, 3).sum(axis=1)])
    case = re.sub(r"_\d[\d.]*(?=\.dat$)", "", file.name)
    folder = _TIME_FOLDER.search(file.name)
    # A number as a folder's name is a starting time, unless it stands outside OpenFOAM's own folders and fits none.
    if folder:
        latest = 0.05 * float(np.ptp(values[:, 0]))
        if re.search("postprocessing|force", file.name[: folder.start(1)].lower()):
            latest = np.inf
        if 0 <= values[0, 0] - float(folder[1]) <= latest:
            case = case[: folder.start(1)] + case[folder.end(1) + 1 :]
    centre = _CENTRE.search(top)
    return Run(
        file.name, case, header, values[:, : 1 + len(header)], lines, centre[1].decode("latin-1") if centre else ""
    )


def _numbers(file: File) -> tuple[Array, np.ndarray]:
    if file.data.count(b"\n") > MAX_ROWS:
        raise too_many_rows(file.name)
    text = file.data.removeprefix(b"\xef\xbb\xbf").translate(_UNBRACKET)
    text = text[: text.rfind(b"\n") + 1]  # a run that is stopped may leave half a line
    lines = np.fromiter((at for at, line in enumerate(io.BytesIO(text), 1) if line.lstrip()[:1] not in b"#"), np.int32)
    if not lines.size:
        return np.empty((0, 0)), lines
    try:
        return np.loadtxt(io.BytesIO(text), ndmin=2, encoding="latin-1"), lines
    except ValueError:
        raise _fault(file.name, text) from None


def _fault(name: str, text: bytes) -> InputError:
    width = None
    for at, line in enumerate(io.BytesIO(text), 1):
        if cells := line.partition(b"#")[0].split():
            width = width or len(cells)
            try:
                whole = len([float(cell) for cell in cells]) == width
            except ValueError:
                whole = False
            if not whole:
                reason = Message("moments.openfoam.bad-row", "This is not a row of {count} numbers.", count=width)
                return InputError(reason, file=name, line=at)
    return InputError(Message("moments.openfoam.not-numbers", "The rows are not all numbers."), file=name)


def joined(runs: Sequence[Run], vertical_axis: str | None, derive: bool, warnings: list[str]) -> Table:
    """One case's runs in order of time. If `derive`, the three moments replace the file's own columns."""
    runs = sorted(runs, key=lambda run: (run.values[0, 0], len(run.file)))
    first = runs[0]
    if odd := next((run for run in runs if run.header != first.header), None):
        reason = Message("moments.openfoam.columns-differ", "Its columns are not those of {file}.", file=first.file)
        raise InputError(reason, file=odd.file)
    values = np.concatenate([run.values for run in runs])
    header = ["time", *first.header]
    columns = list(values.T)
    if derive:
        header = ["time", *DIRECTIONS]
        columns = [values[:, 0], *(sign * values[:, 1 + axis] for axis, sign in _FROM_AXES[vertical_axis or "z"])]
    if derive and not vertical_axis:
        warnings.append(_axes_assumed(values[:, 1:4]))
    if re.search("[1-9]", re.sub(r"[eE][-+]?\d+", "", first.centre)):
        warnings.append(
            Caution.check(
                "moments.openfoam.centre-off-origin",
                "The moments are about the point {point}. It must be the middle of the building's foot.",
                point=shown(first.centre),
            )
        )
    place = first.file
    if len(runs) > 1:
        place = Message("moments.place.restarts", "{file} and its restarts", file=first.file)
    units = ["s"] + ["N m"] * (len(header) - 1)
    return number_table(place, header, columns, units, np.concatenate([run.lines for run in runs]))


def _axes_assumed(moments: Array) -> Caution:
    """`moments` has a column for each of x, y and z."""
    taken = Message(
        "moments.openfoam.axes-assumed",
        "OpenFOAM's axes were taken as x along the wind of angle 0 and z up, so along is My, across is −Mx and "
        "torsion is Mz.",
    )
    if np.abs(np.median(moments, axis=0)).argmax() != 2:
        return Caution("check", taken, field="vertical_axis")
    return Caution.check(
        "moments.openfoam.y-seems-up",
        "{taken} But the mean moment about z is the largest, as it is when y is up: then set `vertical_axis` to y.",
        field="vertical_axis",
        taken=taken,
    )
