"""From cells to minutes: 884, 14:44, a time cell, or hours where an option says so."""

import re
from collections.abc import Iterable
from datetime import timedelta

from colgen.io.tables import cells
from colgen.io.tables.sheet import Cell

_CLOCK = re.compile(r"(\d{1,9})\s?[:h]\s?([0-5]\d)(?::([0-5]\d)|\s?m(?:in)?)?|(\d{1,9})\s?h", re.I | re.A)
_MOST_HOURS = 300  # more than anyone flies in two months
_UNIT_ADVICE = "give --credit-unit hours if 14.5 is 14:30, or --credit-unit hours.minutes if 14.30 is"


def minutes(cell: Cell) -> int:
    """A plain number is minutes."""
    clock = _clock(cell)
    return cells.whole(cell) if clock is None else clock


def _clock(cell: Cell) -> int | None:
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
    elif isinstance(cell, str) and (match := _CLOCK.fullmatch(cell)):
        seconds = int(match[1] or match[4]) * 3600 + int(match[2] or 0) * 60 + int(match[3] or 0)
    else:
        return None
    if seconds % 60:
        raise ValueError(f"{cells.shown(cell)} has seconds; give hours and minutes, such as 14:44")
    return seconds // 60


def plainly_minutes(sample: Iterable[Cell]) -> bool:
    """Whether the plain numbers are all whole, and one is more hours than anyone flies in two months."""
    values = [value for value in map(_plain, sample) if value is not None]
    return all(map(cells.is_whole, values)) and any(_MOST_HOURS < value < 100_000 for value in values)


def _plain(cell: Cell) -> float | None:
    try:
        return None if cells.grouped(cell) else cells.number(cell)
    except ValueError:
        return None


class Credits:
    """Reads the credits of one table. Without a unit, a number must be whole minutes beyond doubt."""

    def __init__(self, unit: str | None, column: Iterable[Cell] = (), thousands: bool = False) -> None:
        """`column` has the cells that should be spelt alike, and `thousands` says that 1.289 is known to be 1289."""
        self._unit, self._thousands = unit, thousands or unit == "minutes"
        self._among_clocks = any(isinstance(cell, timedelta) or _CLOCK.fullmatch(str(cell)) for cell in column)

    def __call__(self, cell: Cell) -> int:
        if (clock := _clock(cell)) is not None:
            return clock
        if self._unit == "hours":
            return round(cells.number(cell) * 60)
        if self._unit == "hours.minutes":
            return _hours_and_minutes(cell)
        if self._unit is None:
            self._refuse_doubt(cell)
        return cells.whole(cell)

    def _refuse_doubt(self, cell: Cell) -> None:
        shown = cells.shown(cell)
        if cells.grouped(cell):
            if not self._thousands and re.fullmatch(r"\d+[.,]\d+", str(cell)):
                raise ValueError(f"{shown} may be minutes or hours; give --credit-unit minutes or --credit-unit hours")
        elif (value := _plain(cell)) is None:
            raise ValueError(f"must be minutes such as 884, or hours and minutes such as 14:44, not {shown}")
        elif not cells.is_whole(value):
            raise ValueError(f"{shown} is not whole minutes, and is ambiguous as hours; {_UNIT_ADVICE}")
        elif self._among_clocks and 0 < value < 100:
            advice = "give --credit-unit minutes or --credit-unit hours"
            raise ValueError(f"{shown} may be minutes or hours, as other rows have hours and minutes; {advice}")


def _hours_and_minutes(cell: Cell) -> int:
    hundredths = cells.number(cell) * 100
    hours, rest = divmod(round(hundredths), 100)
    if rest >= 60 or not cells.is_whole(hundredths):
        raise ValueError(f"{cells.shown(cell)} is not hours.minutes; for decimal hours give --credit-unit hours")
    return hours * 60 + rest
