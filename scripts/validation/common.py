"""The real files, jobs on them, and Markdown."""

import textwrap
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from scripts.real_data import cma_archive
from withstand_analyses.local import Local

LOCAL = Local()


@cache
def cma() -> dict[str, str]:
    return LOCAL.upload("best-track", cma_archive(), "cma.zip")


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
