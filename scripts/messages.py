"""The message catalogue: every template in the source, by its id.

`python -m scripts.messages WORDS` shows where the messages with those words in their id or template are made.
If none has them all, it shows the nearest.
`python -m scripts.messages --pot FILE` writes them all for translators. The id is each entry's context.
"""

import argparse
import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

ROOT = Path(__file__).parents[1]
_MAKERS = {
    "Message",
    *(f"Caution.{level}" for level in ("stop", "check", "note")),
    *(f"Assumption.{standing}" for standing in ("ours", "restored", "stated")),
}
_PLACEHOLDER = re.compile(r"\{[^}]*\}")
_MOST_NEAREST = 5
_DEFINING_FILES = {"shared/withstand/cautions.py", "shared/withstand/assumptions.py"}


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One call that makes a message. The id or the template is None unless it is written out there."""

    id: str | None
    template: str | None
    value_names: frozenset[str | None]  # None stands for `**values`
    file: str
    line: int


def source_calls() -> Iterator[tuple[str, ast.Call]]:
    """Every call in the product's source, with its file."""
    for folder in ("shared", "services", "workers"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call):
                    yield path.relative_to(ROOT).as_posix(), node


def entries() -> Iterator[Entry]:
    for file, call in source_calls():
        if ast.unparse(call.func) not in _MAKERS or file in _DEFINING_FILES:
            continue
        message_id = _literal(call.args[0])
        keywords = {keyword.arg: keyword.value for keyword in call.keywords}
        templates = {message_id: call.args[1]}
        if "remedy" in keywords and ast.unparse(call.func).startswith("Caution."):
            templates[f"{message_id}.remedy"] = keywords["remedy"]
        for each_id, template in templates.items():
            yield Entry(
                id=each_id, template=_literal(template), value_names=frozenset(keywords), file=file, line=call.lineno
            )


def _literal(node: ast.expr) -> str | None:
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return node.value
    return None


def _with_every_word(catalogue: list[Entry], words: str) -> list[Entry]:
    def has_all(entry: Entry) -> bool:
        searched = f"{entry.id} {entry.template}".lower()
        return all(word in searched for word in words.split())

    return [entry for entry in catalogue if has_all(entry)]


def nearest(catalogue: list[Entry], sentence: str) -> list[Entry]:
    """For a sentence as a report has it: the templates that share most pairs of neighbouring words with it."""
    wanted = _word_pairs(sentence)

    def shared(entry: Entry) -> int:
        return len(wanted & _word_pairs(_PLACEHOLDER.sub(" ", entry.template or "")))

    return sorted(filter(shared, catalogue), key=shared, reverse=True)[:_MOST_NEAREST]


def _word_pairs(text: str) -> set[tuple[str, str]]:
    return set(pairwise(re.findall(r"[a-z]+", text.lower())))


def _write_pot(path: Path) -> None:
    from babel.messages.catalog import Catalog
    from babel.messages.pofile import write_po

    catalogue = Catalog(project="Withstand")
    for entry in entries():
        catalogue.add(entry.template or "", context=entry.id, locations=[(entry.file, entry.line)])
    with path.open("wb") as file:
        write_po(file, catalogue, width=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--pot", type=Path)
    arguments = parser.parse_args()
    if arguments.pot:
        _write_pot(arguments.pot)
        return
    words = " ".join(arguments.words).lower()
    catalogue = list(entries())
    shown = _with_every_word(catalogue, words)
    if not shown:
        print("No message has all those words. Some may be values, or other messages. The nearest:")
        shown = nearest(catalogue, words)
    for entry in shown:
        print(f"{entry.file}:{entry.line}  {entry.id}\n    {entry.template}")


if __name__ == "__main__":
    main()
