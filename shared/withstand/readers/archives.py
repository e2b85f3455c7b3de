"""Unpacks an upload: gzip, bzip2, xz, zip and tar, nested, within stated limits."""

import bz2
import gzip
import io
import lzma
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import IO, Any

from withstand.errors import InputError, LimitError
from withstand.messages import Message

MAX_UNPACKED_BYTES = 200 * 2**20
MAX_FILES = 10_000
MAX_DEPTH = 4
MAX_STREAMED_BYTES = 500 * 2**20
XLS_MARK = b"\xd0\xcf\x11\xe0"

DAMAGE = (
    OSError, EOFError, ValueError, OverflowError, RuntimeError, MemoryError, struct.error,
    zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError,
)  # fmt: skip
_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open}
_STREAMS.update({b"BZh%d1AY" % level: bz2.open for level in range(1, 10)})
_CLUTTER = {"__macosx", "thumbs.db", "desktop.ini", "pax_global_header"}
_NOTES = ("readme", "read_me", "license", "licence", "copying")


@dataclass(frozen=True)
class File:
    name: str  # the path inside the archive, or the upload's own name
    data: bytes
    within: str = ""  # the archives inside the upload that hold it, each followed by a slash


class Allowance:
    """What is left of the limits, shared by every level of one upload."""

    def __init__(self, name: str, most_bytes: int) -> None:
        self.name, self.most_bytes = name, most_bytes
        self.bytes_left, self.files_left = most_bytes, MAX_FILES

    def require(self, size: int) -> None:
        if size > self.bytes_left:
            raise LimitError(
                Message(
                    "archive.unpacks-too-large",
                    "Unpacks to more than the limit of {limit_mb:g} MB.",
                    limit_mb=self.most_bytes / 2**20,
                ),
                file=self.name,
            )

    def count_file(self) -> None:
        self.files_left -= 1
        if self.files_left < 0:
            raise LimitError(
                Message("archive.too-many-files", "Holds more than the limit of {most:,} files.", most=MAX_FILES),
                file=self.name,
            )

    def read(self, stream: Any) -> bytes:
        """Counts what really comes out, since a declared size can be false."""
        out = io.BytesIO()
        while piece := stream.read(2**20):
            self.require(len(piece))
            self.bytes_left -= len(piece)
            out.write(piece)
        return out.getvalue()


def unpack(data: bytes, name: str, *, most_bytes: int = MAX_UNPACKED_BYTES) -> Iterator[File]:
    """Each plain file in an upload, one at a time. A file that is no archive, or is a workbook, is itself.

    Archives are known by content. Folders, links, hidden files and `__MACOSX` are passed over.
    """
    return _walk(data, name, Allowance(name, most_bytes), 0)


def data_files(data: bytes, name: str) -> Iterator[File]:
    """As `unpack`, without the read-me and licence files that travel with data."""
    return (file for file in unpack(data, name) if file.data is data or not is_note(file.name))


def single_file(data: bytes, name: str) -> File:
    """The one data file in an upload. An archive of several is an error that lists them."""
    files = list(data_files(data, name))
    if len(files) > 1:
        listed = ", ".join(file.name for file in files[:5])
        raise InputError(
            Message(
                "archive.several-files",
                "Holds {count} files ({files}), but one is expected. Upload it alone.",
                count=len(files),
                files=listed,
            ),
            file=name,
        )
    if not files:
        raise InputError(Message("archive.no-data-file", "The archive holds no data file."), file=name)
    return files[0]


def streamed(data: bytes, name: str, wanted: Callable[[bytes], bool]) -> IO[bytes] | None:
    """An upload that is one compressed file whose start is `wanted`, as a stream. It may be too large to hold."""
    opener = next((opener for magic, opener in _STREAMS.items() if data.startswith(magic)), None)
    try:
        if opener:
            stream = opener(io.BytesIO(data))
        elif data.startswith(b"PK\x03\x04") and data.count(b"PK\x01\x02") < 20:
            archive = zipfile.ZipFile(io.BytesIO(data))
            (member,) = (own for own in archive.infolist() if not own.is_dir() and not _is_clutter(own.filename))
            if member.compress_type != zipfile.ZIP_DEFLATED:
                return None
            stream = archive.open(member)
        else:
            return None
        if not wanted(stream.read(2**16)):
            return None
        stream.seek(0)
    except DAMAGE:
        return None  # `unpack` says what is wrong
    # Unpacking is far quicker than reading, so a dry run refuses a damaged or oversized file soon.
    allowance = Allowance(name, MAX_STREAMED_BYTES)
    try:
        while stream.read(2**20):
            allowance.require(stream.tell())
    except InputError:
        raise
    except DAMAGE as error:
        raise _damaged(error, name) from error
    stream.seek(0)
    return stream


def is_note(name: str) -> bool:
    return PurePosixPath(name).name.lower().startswith(_NOTES)


def is_workbook(data: bytes) -> bool:
    """Whether this is an xls file, or an xlsx file, which is a zip archive too."""
    if data.startswith(XLS_MARK):
        return True
    if not data.startswith(b"PK\x03\x04"):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except DAMAGE:
        return False


def _walk(data: bytes, name: str, allowance: Allowance, depth: int, within: str = "") -> Iterator[File]:
    members = _members(data, name, allowance)
    if members is None:
        yield File(name, data, within)
        return
    if depth == MAX_DEPTH:
        raise LimitError(
            Message("archive.too-deep", "Archives are nested deeper than the limit of {most}.", most=MAX_DEPTH),
            file=allowance.name,
        )
    try:
        for member in members:
            is_inner = name != allowance.name and member.name != name  # a compressed file keeps its own name
            yield from _walk(member.data, member.name, allowance, depth + 1, within + f"{name}/" * is_inner)
    except InputError:
        raise
    except DAMAGE as error:
        raise _damaged(error, name) from error


def _damaged(error: BaseException, name: str) -> InputError:
    return InputError(
        Message("archive.damaged", "The archive is damaged or cut short ({fault}).", fault=str(error)[:100]), file=name
    )


def _members(data: bytes, name: str, allowance: Allowance) -> Iterator[File] | None:
    for magic, opener in _STREAMS.items():
        if data.startswith(magic):
            return _stream(opener, data, name, allowance)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if data.count(b"PK\x01\x02") > 2 * MAX_FILES:  # before the directory is built in memory
            raise LimitError(
                Message("archive.too-many-files", "Holds more than the limit of {most:,} files.", most=MAX_FILES),
                file=name,
            )
        return None if is_workbook(data) else _zip(data, name, allowance)
    if data[257:263] in (b"ustar\0", b"ustar "):
        return _tar(data, allowance)
    if data.startswith((b"Rar!\x1a", b"7z\xbc\xaf")):
        raise InputError(
            Message("archive.unread-format", "RAR and 7z archives are not read. Use zip, tar or gzip."), file=name
        )
    return None


def _stream(opener: Any, data: bytes, name: str, allowance: Allowance) -> Iterator[File]:
    with opener(io.BytesIO(data)) as stream:
        yield File(name, allowance.read(stream))


def _zip(data: bytes, name: str, allowance: Allowance) -> Iterator[File]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        allowance.require(sum(member.file_size for member in archive.infolist()))
        for member in sorted(archive.infolist(), key=lambda member: member.filename):
            allowance.count_file()
            if member.filename.endswith("/") or _is_clutter(member.filename):
                continue
            if member.flag_bits & 1:
                raise InputError(
                    Message("archive.password", "The archive has a password. Upload it without one."), file=name
                )
            # Python unpacks the other methods without a bound on each step.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError(
                    Message(
                        "archive.unusual-compression",
                        "The zip archive uses an unusual compression. Make it with 'deflate'.",
                    ),
                    file=name,
                )
            with archive.open(member) as stream:
                yield File(member.filename, allowance.read(stream))


def _tar(data: bytes, allowance: Allowance) -> Iterator[File]:
    # A tar file's members are its own bytes again, so they are not counted twice.
    allowance.bytes_left = min(allowance.bytes_left + len(data), allowance.most_bytes)
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", errors="replace") as archive:
        for member in archive:
            allowance.count_file()
            stream = archive.extractfile(member) if member.isfile() and not _is_clutter(member.name) else None
            if stream is not None:
                allowance.require(member.size)
                yield File(member.name.removeprefix("./"), allowance.read(stream))
        # tarfile stops without a word at a broken header, which would lose every later file.
        if data[archive.offset : archive.offset + 512] != bytes(512):
            raise EOFError("it has no end mark")


def _is_clutter(path: str) -> bool:
    parts = [part for part in path.replace("\\", "/").lower().split("/") if part not in (".", "..")]
    return any(part in _CLUTTER or part.startswith((".", "~$")) for part in parts)
