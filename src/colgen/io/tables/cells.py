"""From cells to text, numbers and lists. Each parser raises ValueError with the cause."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from colgen.io.fields import show
from colgen.io.tables.sheet import Cell

_EXACT = 10**15  # Spreadsheets keep 15 digits.
_NUMBER = re.compile(r"[+-]?(\d{1,30}([.,]\d{0,30})?|[.,]\d{1,30})(e[+-]?\d{1,3})?", re.I | re.A)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,\s'’])\d{3}((?P=mark)\d{3}){0,8}(?!(?P=mark))(?P<zeros>[.,]0+)?")
_DIGITS = re.compile(r"0*(\d+)(?:\.0+)?", re.A)
_ITEM = re.compile(r"(?:\\[\\,;|\s]|[^,;|\n])+")
_SPECIAL = re.compile(r"[\\,;|]|^\s|\s$")


def shown(cell: Cell) -> str:
    return f"the time {cell}" if isinstance(cell, timedelta) else show(cell)


def text(cell: Cell) -> str:
    """An id or a name. The number 7 is the text 7."""
    if isinstance(cell, date | timedelta):
        raise ValueError(f"is a date or a time, {shown(cell)}; format the column as text and type it again")
    if isinstance(cell, int | float) and not abs(cell) < _EXACT:
        raise ValueError("is a number too long for a spreadsheet to keep; format the column as text and type it again")
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def number(cell: Cell) -> float:
    """Takes a decimal point or a decimal comma."""
    if isinstance(cell, str) and _NUMBER.fullmatch(spelt := cell.replace("−", "-")):
        cell = float(spelt.replace(",", "."))
    if not isinstance(cell, int | float) or not abs(cell) < 1e100:
        raise ValueError(f"must be a number, not {shown(cell)}")
    return cell


def grouped(cell: Cell) -> int | None:
    """The value of 1,289, 1.289 or 1 289 as a whole number with its thousands marked."""
    match = _GROUPED.fullmatch(cell) if isinstance(cell, str) else None
    return int(match[0].removesuffix(match["zeros"] or "").replace(match["mark"], "")) if match else None


def whole(cell: Cell) -> int:
    value = grouped(cell) or number(cell)
    if not is_whole(value):
        raise ValueError(f"must be a whole number, not {shown(cell)}")
    return round(value)


def is_whole(value: float) -> bool:
    """Allows for the rounding error of a formula."""
    return abs(value - round(value)) < 1e-6


def items(cell: Cell) -> list[str]:
    """Names between commas, semicolons, bars or line breaks. A backslash makes one of those part of a name."""
    found = (re.sub(r"\\([\\,;|\s])", r"\1", _trim(item)) for item in _ITEM.findall(text(cell)))
    return [item for item in found if item]


def joined(names: Sequence[str]) -> str | None:
    """The cell that `items` reads."""
    return "; ".join(_SPECIAL.sub(r"\\\g<0>", name) for name in names) or None


def _trim(item: str) -> str:
    """Keeps a last space that a backslash protects."""
    body = item.strip()
    escapes = len(body) - len(body.rstrip("\\"))
    return item.lstrip()[: len(body) + escapes % 2]


class Ids:
    """Known ids, found also without their leading zeros, or with accents and spaces that only look the same."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._ids = set(ids)
        self._bare: dict[str, list[str]] = {}
        for name in sorted(self._ids):
            self._bare.setdefault(_bare(name), []).append(name)

    def __contains__(self, name: str) -> bool:
        return name in self._ids

    def match(self, cell: Cell) -> str:
        """The id that a cell stands for, or else the cell's own text."""
        name = text(cell)
        found = [name] if name in self._ids else self._bare.get(_bare(name), [name])
        if len(found) > 1:
            raise ValueError(f"{show(name)} may be {show(found[0])} or {show(found[1])}; type it in full, as text")
        return found[0]


def _bare(name: str) -> str:
    digits = _DIGITS.fullmatch(name) if len(name) < 100 else None
    return digits[1] if digits else unicodedata.normalize("NFC", name).replace("\xa0", " ")
