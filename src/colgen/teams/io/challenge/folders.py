"""The folders that hold an instance or a plan, whose files are lines of whole numbers and bracketed lists."""

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from colgen.errors import InputError
from colgen.io.decoding import decode, read_bytes
from colgen.io.fields import show
from colgen.io.tables.places import Places

INSTANCE_FILES = ("instance", "interv_list", "tech_list")
PLAN_FILES = ("interv_dates", "tech_teams")
MAX_LINES = 1_000_000
MAX_DIGITS = 18

_TOKEN = re.compile(r"[][]|[^][\s]+")
_NUMBER = re.compile(r"([+-]?[0-9]+)(?:\.00?)?")  # 1.000 might be a thousand.


class Line(NamedTuple):
    path: str
    number: int
    text: str

    @property
    def place(self) -> str:
        return f"{self.path}: line {self.number}"

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def whole(self, word: str) -> int:
        if len(word) <= MAX_DIGITS and word.isascii() and word.isdigit():  # Nearly all are, and this is quicker.
            return int(word)
        if not (match := _NUMBER.fullmatch(word)):
            hint = "; separate the values with blanks" if re.search("[,;]", word) else ""
            raise self.error(f"{show(word)} is not a whole number{hint}")
        if len(match[1]) > MAX_DIGITS:
            raise self.error(f"the number {show(word)} is too long")
        return int(match[1])

    def items(self) -> list[Any]:
        """Numbers, and a list of numbers for each pair of brackets."""
        items: list[Any] = []
        current = items
        for token in _TOKEN.findall(self.text):
            if token == "[":
                if current is not items:
                    raise self.error("a [ opens before the previous one is closed")
                items.append(current := [])
            elif token == "]":
                if current is items:
                    raise self.error("a ] has no [ before it")
                current = items
            else:
                current.append(self.whole(token))
        if current is not items:
            raise self.error("a [ is not closed")
        return items


def holds_any(folder: str, names: Sequence[str]) -> bool:
    return any(os.path.isfile(os.path.join(folder, name)) for name in names)


def misnamed(folder: str, name: str) -> list[str]:
    """The files that have this name but for an extension or capitals."""
    with suppress(OSError):
        return [own for own in sorted(os.listdir(folder)) if own != name and Path(own).stem.lower() == name]
    return []


def paths(folder: str, names: Sequence[str], noun: str) -> list[str]:
    """Raises InputError if any of the files is missing."""
    advice = f"{noun} is a folder with the files {', '.join(names[:-1])} and {names[-1]}"
    missing = [
        f"{os.path.join(folder, name)}: the file is missing; {advice}"
        + "".join(f"; rename {other} if it is this one" for other in misnamed(folder, name)[:1])
        for name in names
        if not os.path.lexists(os.path.join(folder, name))
    ]
    if missing:
        raise InputError("\n".join(missing))
    return [os.path.join(folder, name) for name in names]


def read_lines(path: str, encoding: str | None) -> list[Line]:
    """The file's lines that are not blank."""
    text = decode(read_bytes(path), path, encoding).rstrip("\x1a")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: the file has more than the limit of {MAX_LINES:,} lines")
    return [Line(path, number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def read_rows(path: str, encoding: str | None, places: Places, field: str) -> list[Line]:
    """The lines after the header, if there is one. `places` notes each as the origin of an entry of the field."""
    lines = read_lines(path, encoding)
    rows = lines[1:] if lines and _is_header(lines[0]) else lines
    for k, row in enumerate(rows):
        places.note((field, k), row.place)
    return rows


def is_number(word: str) -> bool:
    return _NUMBER.fullmatch(word) is not None


def _is_header(line: Line) -> bool:
    """A header has several words, and more words than numbers, so that a damaged first row is not taken for one."""
    tokens = [token for token in _TOKEN.findall(line.text) if token not in ("[", "]")]
    words = [token for token in tokens if token.lstrip("#\"'")[:1].isalpha()]
    return len(words) > max(1, len(tokens) - len(words)) and not is_number(tokens[0])


def to_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """A tuple is written as a list in brackets."""
    return "".join(f"{' '.join(map(_spelt, row))}\n" for row in rows).encode()


def _spelt(item: Any) -> str:
    return " ".join(["[", *map(str, item), "]"]) if isinstance(item, tuple) else str(item)
