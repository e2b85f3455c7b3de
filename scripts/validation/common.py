"""The real files, jobs on them, and Markdown."""

import io
import os
import sys
import textwrap
import zipfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from withstand_analyses.local import Local

ROOT = Path(__file__).parents[2]
DATA = Path(os.environ.get("WITHSTAND_REAL_DATA", ROOT.parent / "shared" / "data"))
LOCAL = Local()


@cache
def cma() -> dict[str, str]:
    files = sorted((DATA / "tracks" / "cma").glob("*"))
    if not files:
        sys.exit("Set WITHSTAND_REAL_DATA to the folder that holds tracks/cma and stations.")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for file in files:
            archive.write(file, file.name)
    return LOCAL.upload("best-track", buffer.getvalue(), "cma.zip")


def typhoon_speeds(site: dict[str, Any], typhoon: dict[str, Any] | None = None, **inputs: Any) -> dict[str, Any]:
    """The 50-year row of a million years of typhoons alone, fitted to the CMA tracks."""
    given = {"site": site, "typhoon": {"tracks": cma(), **(typhoon or {})}, "synoptic": False, "return_periods": [50]}
    return LOCAL.run("design-wind", given | inputs).outputs["design_speeds"][0]


def hindcast(site: dict[str, Any], **inputs: Any) -> dict[str, Any]:
    return LOCAL.run("typhoon-hindcast", {"site": site, "tracks": cma(), "return_periods": [50], **inputs}).outputs


def table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [columns, ["---", *["--:"] * (len(columns) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def paragraph(text: str) -> str:
    return textwrap.fill(" ".join(text.split()), 120, break_on_hyphens=False)


def with_interval(speed: float, interval: Sequence[float]) -> str:
    return f"{speed:.1f} ({interval[0]:.1f} to {interval[1]:.1f})"


def listed(names: Sequence[str]) -> str:
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names) or "none"
