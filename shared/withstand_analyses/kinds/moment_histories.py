"""`moment-histories`: the base moments that a force balance measured."""

from typing import Any

from withstand.buildings.histories import MomentHistories
from withstand.readers.moments import ReadingOptions, read_moment_histories
from withstand.readers.moments.headers import MOMENT_UNITS
from withstand.readers.text import ENCODINGS
from withstand_analyses.core.analysis import DatasetKind
from withstand_analyses.core.fields import InputSchema, choice, query_number, text

_EDITION = 2


class Options(InputSchema):
    unit = choice("Of the moments at model scale, if the header does not say.", MOMENT_UNITS)
    along_column = text("The moment from the force along the wind of angle 0: a name, or a place counted from 1.")
    across_column = text("The moment from the force at right angles to that.")
    torsion_column = text("The moment about the vertical axis.")
    time_column = text("The time of each sample, if it is not named 'time'.")
    angle_column = text("The wind angle, if it is not named 'angle'.")
    encoding = choice("The file's encoding, if it cannot be told.", ENCODINGS)
    decimal = choice("The decimal mark, if the numbers leave it open.", [".", ","])
    start_time = query_number("Leave out what comes before this time, in the file's own unit.")
    end_time = query_number("Leave out what comes after this time.")
    vertical_axis = choice("For OpenFOAM: the axis that points up; z by default. The wind blows along x.", ["z", "y"])


def read(data: bytes, name: str, options: dict[str, Any]) -> MomentHistories:
    return read_moment_histories(data, name, ReadingOptions(**options))


def summarise(test: MomentHistories) -> tuple[dict[str, Any], list[str]]:
    lengths = [history.moments.shape[1] for history in test.histories]
    summary = {
        "angles": len(lengths),
        "angles_deg": [history.angle_deg for history in test.histories],
        "samples": sum(lengths),
        "fewest_samples": min(lengths),
        "sampling_rate_hz": test.sampling_rate_hz,
        "coefficients": test.dimensionless,
        "torsion": len(test.histories[0].moments) > 2,
        "reader_edition": _EDITION,
    }
    return summary, list(test.warnings)


KIND = DatasetKind(
    id="moment-histories",
    description="A force balance's along, across and torsion moments as CSV, xlsx, NumPy or MATLAB, or OpenFOAM's "
    "output: one table with an angle column, a sheet for each angle, or an archive with a file for each.",
    options=Options,
    read=read,
    summarise=summarise,
    edition=_EDITION,
    compared=("samples", "sampling_rate_hz"),
)
