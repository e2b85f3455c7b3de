"""The real data files, which may not be redistributed and so lie outside the repository."""

import io
import os
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("WITHSTAND_REAL_DATA", ROOT.parent / "shared" / "data"))


def cma_archive() -> bytes:
    """The China Meteorological Administration's yearly best-track files, as one zip."""
    files = sorted((DATA / "tracks" / "cma").glob("*"))
    if not files:
        sys.exit("Set WITHSTAND_REAL_DATA to the folder that holds tracks/cma and stations.")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for file in files:
            archive.write(file, file.name)
    return buffer.getvalue()
