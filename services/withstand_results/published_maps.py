"""Keeps the published maps that look-ups read, since reading one afresh takes up to a few seconds."""

import threading
from collections import OrderedDict

from withstand_analyses.wind.common.publishing import Grid, speed_column
from withstand_http.threads import Lines
from withstand_jobs import publications
from withstand_jobs.database import Database
from withstand_jobs.publications import Publication

MOST_BYTES = 256 * 2**20

# A name and a version are not enough: after a restore or a failover, a lost version's number is given out again.
Identity = tuple[str, int, str, float]

_grids: OrderedDict[Identity, Grid] = OrderedDict()  # the least recently used first
_guard = threading.Lock()
_readers = Lines()


def identity(published: Publication) -> Identity:
    return published.name, published.version, published.job_id, published.published


def grid_of(database: Database, published: Publication) -> Grid:
    """With all of its return periods."""
    key = identity(published)
    if grid := _recall(key):
        return grid
    with _readers.first_in("maps"):  # one at a time, since the rows take many times the grid's memory
        grid = _recall(key) or _read(database, published)
        _keep(key, grid)
    return grid


def _read(database: Database, published: Publication) -> Grid:
    surface = published.about["surface"]
    columns = [speed_column(surface, period) for period in published.about["return_periods"]]
    rows = publications.content(database, published.name, published.version)["rows"]
    return Grid(rows, surface["step_deg"], columns)


def _recall(key: Identity) -> Grid | None:
    with _guard:
        if key in _grids:
            _grids.move_to_end(key)
        return _grids.get(key)


def _keep(key: Identity, grid: Grid) -> None:
    with _guard:
        _grids[key] = grid
        while sum(kept.size_bytes for kept in _grids.values()) > MOST_BYTES:
            _grids.popitem(last=False)
