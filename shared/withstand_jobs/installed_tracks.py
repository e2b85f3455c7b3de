"""The operator's own best tracks, which every key's jobs use by default. They are datasets that belong to no key."""

from typing import Any

import numpy as np
from sqlalchemy import delete, exists, select, update

from withstand.errors import InputError
from withstand.messages import Message
from withstand.typhoon.basins import BASINS, basin_numbers
from withstand_analyses.core.validation import load
from withstand_analyses.registry import find_kind
from withstand_analyses.wind.common.track_sources import FEWEST_INSTALLED_YEARS
from withstand_jobs import audit, tables
from withstand_jobs.database import Database
from withstand_jobs.datasets import Upload, add_dataset, list_datasets
from withstand_jobs.jobs import OPEN

OWNER, _RETIRED = "(operator)", "(operator, retired)"  # no key's id has brackets
_KIND, _MOST = "best-track", 100
_LEAST_BASIN_SHARE = 0.01  # of the fixes: fewer are strays from the next basin
_datasets = tables.datasets.c


def install(database: Database, name: str, data: bytes, options: dict[str, Any]) -> Upload:
    """Read the file, and put it in the place of any set of that name."""
    kind = find_kind(_KIND)
    options = load(kind.options, options)
    tracks = kind.read(data, name, options)
    if len(tracks.years) < FEWEST_INSTALLED_YEARS:
        raise InputError(
            Message(
                "tracks.too-few-years-to-install",
                "Has {years} years, and a default needs {fewest}: a short record gives low speeds. A job can "
                "still name these tracks as an upload.",
                years=len(tracks.years),
                fewest=FEWEST_INSTALLED_YEARS,
            ),
            file=name,
        )
    summary, warnings = kind.summarise(tracks)
    position = (np.concatenate([getattr(track, each) for track in tracks.tracks]) for each in ("latitude", "longitude"))
    numbers = basin_numbers(*position)
    shares = np.bincount(numbers, minlength=len(BASINS)) / len(numbers)
    summary["basins"] = [name for name, share in zip(BASINS, shares, strict=True) if share >= _LEAST_BASIN_SHARE]
    added = add_dataset(database, OWNER, _KIND, name, data, options=options, summary=summary, warnings=warnings)
    remove(database, name, but=added.id)
    return added


def installed(database: Database) -> list[Upload]:
    """Newest first, which is the order that jobs try them in."""
    return list_datasets(database, OWNER, _KIND, 0, _MOST)


def remove(database: Database, name: str, but: str = "") -> bool:
    """An open job may have chosen the set, so its file goes only once a change like this finds no job open."""
    named = update(tables.datasets).where(_datasets.owner == OWNER, _datasets.name == name, _datasets.id != but)
    with database.writing() as connection:
        retired = connection.scalars(named.values(owner=_RETIRED).returning(_datasets.id)).all()
        for dataset_id in retired:
            audit.record(connection, "tracks.removed", dataset_id, OWNER, None, name=name)
    with database.writing() as connection:
        if not connection.scalar(select(exists().where(tables.jobs.c.status.in_(OPEN)))):
            connection.execute(delete(tables.datasets).where(_datasets.owner == _RETIRED))
    return bool(retired)
