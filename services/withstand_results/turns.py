"""How downloads share a server process.

Python runs one thread at a time, so each thread that is converting rows delays every other request. An owner therefore
makes one download at a time, and the owners' downloads take turns, a page each.
"""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from withstand_http.threads import Lines

# An owner has a line for each, so that a quick download never waits for its slow ones.
Line = Literal["json", "short table", "long table", "estimate", "published map"]

_lines = Lines()
_converting = threading.Lock()


class Turn:
    def __init__(self) -> None:
        self._is_converting = False

    def rows(self, pages: Iterable[list[dict[str, Any]]]) -> Iterator[dict[str, Any]]:
        """Others convert while a page is fetched, and wait while its rows are used."""
        for page in pages:
            _converting.acquire()
            self._is_converting = True
            yield from page
            self.give_way()

    def give_way(self) -> None:
        if self._is_converting:
            self._is_converting = False
            _converting.release()


@contextmanager
def turn(owner: str, line: Line) -> Iterator[Turn]:
    """Waits outside the pool of request threads."""
    current = Turn()
    with _lines.first_in(f"{line} of {owner}"):
        try:
            yield current
        finally:
            current.give_way()
