"""Translations, from gettext catalogues. A heading goes by its English words, and a template by its message's id."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from withstand.assumptions import Assumption
from withstand.cautions import Caution
from withstand.messages import Message

LANGUAGES = {"en": "English", "zh-Hant": "繁體中文", "zh-Hans": "简体中文", "th": "ไทย"}
LOCALES = Path(__file__).with_name("locales")
_WITH_UNIT = re.compile(r"(.+) \((.+)\)")
_WITH_NAME = re.compile(r"(.+?): (.+)")
_WITH_NUMBER = re.compile(r"\d+(?:[,.]\d+)*")


def translated(words: str, language: str) -> str:
    """A heading in that language, or as it is. `Speed (m/s)`, `To inspect: North` and `50 years` go by their parts."""
    known = catalogue(language)
    if not known or words in known:
        return known.get(words, words)
    if parts := _WITH_UNIT.fullmatch(words):
        return f"{translated(parts[1], language)} ({known.get(parts[2], parts[2])})"
    if (parts := _WITH_NAME.fullmatch(words)) and parts[1] in known:
        return f"{known[parts[1]]}: {parts[2]}"
    if (number := _WITH_NUMBER.search(words)) and (pattern := words.replace(number[0], "{number}", 1)) in known:
        return known[pattern].replace("{number}", number[0])
    return words


def in_language(words: str, language: str) -> str:
    """A message, caution or assumption in that language, as far as the catalogue has it. Plain text stays as it is."""
    if isinstance(words, Message | Caution | Assumption):
        return words.worded(_templates(language))
    return words


@cache
def _templates(language: str) -> dict[str, str]:
    return {entry.context: entry.string for entry in _entries(language, LOCALES) if entry.context}


@cache
def catalogue(language: str, folder: Path = LOCALES) -> dict[str, str]:
    """The translated headings of `folder/LANGUAGE.po`, for one of `LANGUAGES`. Treat it as read-only."""
    return {entry.id: entry.string for entry in _entries(language, folder) if not entry.context}


def _entries(language: str, folder: Path) -> list[Any]:
    from babel.messages.pofile import read_po

    if language not in LANGUAGES:
        raise KeyError(language)
    if language == "en":
        return []
    with (folder / f"{language}.po").open("rb") as file:
        messages = read_po(file, abort_invalid=True)
    return [message for message in messages if message.id and message.string]
