"""Best tracks in the formats of CMA, JMA, IBTrACS, HURDAT2 and ATCF, known by content, singly or in archives."""

from collections import Counter

from withstand.errors import InputError, LimitError
from withstand.readers.archives import File, data_files, is_workbook
from withstand.readers.text import blocks, detect_encoding, is_binary, shown
from withstand.readers.tracks import agencies, ibtracs
from withstand.readers.tracks.fixes import MAX_FIXES, Fixes, assemble
from withstand.typhoon.tracks import TrackSet

FORMATS = "CMA, JMA, IBTrACS CSV, HURDAT2 or ATCF b-deck"


def read_tracks(data: bytes, name: str) -> TrackSet:
    """Every cyclone in an upload. A damaged or truncated file is an InputError that names the line."""
    parts: list[Fixes] = []
    passed_over, count = [], 0
    for file in data_files(data, name):
        fixes = _read(file)
        if fixes is None:
            passed_over.append(file.name)
            continue
        parts.append(fixes)
        count += len(fixes.line)
        if count > MAX_FIXES:
            raise LimitError(f"Has more than the limit of {MAX_FIXES:,} fixes.", file=name)
    if not parts:
        raise InputError(f"No best tracks were found. The formats read are {FORMATS}.", file=name)
    sources = Counter(part.source for part in parts)
    if len(sources) > 1:
        reason = f"Mixes {' and '.join(sources)} files, which would count a storm twice. Upload one agency's tracks."
        raise InputError(reason, file=name)
    warnings = []
    if passed_over:
        listed = ", ".join(map(shown, passed_over[:5]))
        warnings.append(f"{len(passed_over)} of the archive's files hold no best tracks and were not read: {listed}.")
    return assemble(parts, name, warnings)


def _read(file: File) -> Fixes | None:
    if is_workbook(file.data):
        return ibtracs.read(file)
    if is_binary(file.data):
        return None
    codec = detect_encoding(file.data, file.name)
    _, top = next(blocks(file.data, file.name, codec), (1, []))
    if ibtracs.recognises(top[:50]):
        return ibtracs.read(file)
    reader = agencies.recognise(top[:200])
    if reader is None:
        return None
    numbered = (pair for first, lines in blocks(file.data, file.name, codec) for pair in enumerate(lines, first))
    return reader(numbered, file.name)
