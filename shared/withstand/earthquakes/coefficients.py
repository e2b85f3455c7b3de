"""Published tables of coefficients, which ship as CSV files beside the modules that use them."""

import csv
from functools import cache
from pathlib import Path


@cache
def coefficients(module_file: str, name: str) -> tuple[dict[str, str], ...]:
    """The rows of the table `name`, which sits beside `module_file`."""
    with Path(module_file).with_name(name).open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))
