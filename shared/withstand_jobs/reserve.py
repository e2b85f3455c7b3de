"""Room that is set aside beside SQLite's file, since opening the database and deleting from it both need some.

The room is a file, so that no other program can take it. On a full disk it is lent to one write at a time.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_MOST_BYTES = 32 * 2**20  # deleting a gigabyte writes about 3 MB
_OPENING_BYTES = 256 * 2**10  # for the index of SQLite's log, and the few files that `serve` starts with


class Reserve:
    def __init__(self, database_file: Path) -> None:
        self._database_file = database_file
        self._file = database_file.with_name(database_file.name + "-reserve")

    @property
    def exists(self) -> bool:
        """Only a sweeper makes it, so a database that is merely opened gets none."""
        return self._file.exists()

    def free_bytes(self) -> int:
        return shutil.disk_usage(self._file.parent).free

    def is_disk_full(self, database_bytes: int = 0) -> bool:
        """Whether too little is left for a deletion, once the reserve is whole and the database's file that large."""
        target = self._target_bytes()
        growth = max(database_bytes - self._database_file.stat().st_size, 0) if database_bytes else 0
        return self.free_bytes() - (target - self._held_bytes()) - growth < target // 4

    def refill(self) -> None:
        if self._held_bytes() < self._target_bytes():
            with self._locked() as descriptor:
                self._grow(descriptor)

    @contextmanager
    def lent(self) -> Iterator[None]:
        with self._locked() as descriptor:
            os.ftruncate(descriptor, 0)
            try:
                yield
            finally:
                self._grow(descriptor)

    def make_room_to_open(self) -> None:
        """Takes no lock, since the borrower may be the caller."""
        if self._held_bytes() and self.free_bytes() < _OPENING_BYTES:
            os.truncate(self._file, max(self._held_bytes() - _OPENING_BYTES, 0))

    def _target_bytes(self) -> int:
        return min(_MOST_BYTES, shutil.disk_usage(self._file.parent).total // 8)

    def _held_bytes(self) -> int:
        try:
            return self._file.stat().st_size
        except FileNotFoundError:
            return 0

    def _grow(self, descriptor: int) -> None:
        target, held = self._target_bytes(), self._held_bytes()
        size = min(target, held + self.free_bytes())
        if target // 2 < size < target:
            size -= _OPENING_BYTES  # until half is gone, a little is left to whatever else must write
        with suppress(OSError):  # another program was quicker
            if hasattr(os, "posix_fallocate"):
                os.posix_fallocate(descriptor, 0, size)
            elif size > held:
                os.pwrite(descriptor, bytes(size - held), held)

    @contextmanager
    def _locked(self) -> Iterator[int]:
        import fcntl  # Windows lacks it, and runs no service

        descriptor = os.open(self._file, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield descriptor
        finally:
            os.close(descriptor)
