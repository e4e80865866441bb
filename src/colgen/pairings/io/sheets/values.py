"""From cells to times of day, amounts and marks, and back. Each parser raises ValueError with the cause."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from colgen.io.tables import cells, durations
from colgen.io.tables.sheet import Cell
from colgen.pairings.clock import DAY

_TIME = re.compile(
    r"(?:(?P<hour>\d\d?)(?:[:h]|(?=\d\d(?!\d)))(?P<minute>[0-5]\d)(?::00(?:\.0+)?)?|(?P<whole>\d\d?)(?= ?[ap]))"
    r" ?(?:(?P<half>[ap])\.?m?\.?)? ?(?:\(?(?P<days>[+-][0-3])\)?)?",
    re.I | re.A,
)
_NEAR_MINUTE = 0.1  # A fraction of a day that is cut to four decimals is this close.
_DOUBTFUL = re.compile(r"[+-]?\d+[.,]\d+")
_FRACTION = re.compile(r"(\d+(\D)[\d\W]*\d)(?!\2)([.,])(\d{1,30})", re.A)  # as in 12,000.5
_MARKS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "dh", "dhd", "deadhead"), True),
    **dict.fromkeys(("no", "n", "false", "0", "-"), False),
}


class Clock(NamedTuple):
    time: time
    days: int | None  # after the day of departure, if the cell says so


def clock(cell: Cell) -> Clock:
    """07:00, 7:00 am, 0700, or a time cell with or without its format. 01:10+1 and 25:10 are on the next day."""
    if (found := as_clock(cell)) is None:
        raise ValueError(f"must be a local time of day such as 07:00, not {cells.shown(cell)}")
    return found


def as_clock(cell: Cell) -> Clock | None:
    """None if it is no time of day."""
    if isinstance(cell, timedelta):
        return _clock(durations.minutes(cell), None)
    if isinstance(cell, date):
        return None
    if match := _TIME.fullmatch(" ".join(str(cell).split())):
        hour, half = int(match["hour"] or match["whole"]), (match["half"] or "").lower()
        if half and hour > 12:
            return None
        hour = hour % 12 + 12 * (half == "p") if half else hour
        return _clock(60 * hour + int(match["minute"] or 0), int(match["days"]) if match["days"] else None)
    with suppress(ValueError):
        if 0 <= (minutes := DAY * cells.number(cell)) < DAY and abs(minutes - round(minutes)) < _NEAR_MINUTE:
            return _clock(round(minutes), None)
    return None


def _clock(minutes: int, days: int | None) -> Clock | None:
    later, rest = divmod(minutes, DAY)
    return Clock(time(*divmod(rest, 60)), later or days) if later == 0 or (later == 1 and days is None) else None


def time_of_day(cell: Cell) -> str:
    """One that is on the row's own day, as the model spells it."""
    if (found := clock(cell)).days:
        raise ValueError(f"must be a time of day from 00:00 to 23:59, not {cells.shown(cell)}")
    return f"{found.time:%H:%M}"


def amount(cell: Cell) -> float:
    """A number that may have decimals, so that 10,000 is in doubt."""
    if isinstance(cell, str) and (match := _FRACTION.fullmatch(cell)) and (whole := cells.grouped(match[1])):
        return float(f"{whole}.{match[4]}")
    if (thousands := cells.grouped(cell)) is None:
        return cells.number(cell)
    if _DOUBTFUL.fullmatch(str(cell)):
        both = f"{thousands} or {amount_cell(cells.number(cell))}"
        raise ValueError(f"{cells.shown(cell)} may have thousands or decimals; type {both}")
    return thousands


def minutes_amount(cell: Cell) -> float:
    """Minutes that may have decimals, or hours and minutes."""
    is_clock = isinstance(cell, timedelta) or re.search("[:h]", str(cell), re.I)
    return durations.minutes(cell) if is_clock and not isinstance(cell, date) else amount(cell)


def minutes_list(cell: Cell) -> list[int]:
    return [durations.minutes(item) for item in (cells.items(cell) if isinstance(cell, str) else [cell])]


def mark(cell: Cell) -> bool:
    if (found := _MARKS.get(cells.text(cell).casefold())) is None:
        raise ValueError(f'must be "yes", "no" or empty, not {cells.shown(cell)}')
    return found


def amount_cell(value: Any) -> Cell:
    """The cell that `amount` reads back exactly. What is no float stays as it is."""
    if not isinstance(value, float):
        return value
    if value.is_integer():
        return int(value)
    if cells.grouped(repr(value)):
        return f"{value}0"
    return value if float(f"{value:.15g}") == value else repr(value)


def moment_cell(moment: datetime) -> Cell:
    """A date cell cannot hold a UTC offset."""
    return moment if moment.tzinfo is None else moment.isoformat(" ", "minutes")
