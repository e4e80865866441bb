"""From cells to the model's times, minutes, levels and coordinates. Each parser raises ValueError with the cause."""

import re
from collections.abc import Callable
from datetime import timedelta

from colgen.io.fields import number, whole
from colgen.io.tables import cells, durations
from colgen.io.tables.sheet import Cell
from colgen.routing.clock import DAY, END, parse_time

_DOTTED = re.compile(r"^(\d\d?)\.(\d\d ?[ap])", re.I | re.A)
_NEAR_MINUTE = 0.1  # A fraction of a day that is cut to four decimals is this close.


def time(cell: Cell) -> int:
    """8:00am, 08:00, a time cell, or the fraction of a day that such a cell holds once it has lost its format."""
    if isinstance(cell, timedelta):
        return int(whole(0, END, "minutes").validate(durations.minutes(cell)))
    if isinstance(cell, str) and not is_number(cell):
        return parse_time(_DOTTED.sub(r"\1:\2", " ".join(cell.split())))
    minutes = DAY * cells.number(cell) if is_number(cell) else -1
    if 0 <= minutes <= DAY and abs(minutes - round(minutes)) < _NEAR_MINUTE:
        return round(minutes)
    raise ValueError(f"must be a time of day such as 08:00 or 8:00am, not {cells.shown(cell)}")


def is_number(cell: Cell) -> bool:
    try:
        cells.number(cell)
    except ValueError:
        return False
    return True


def duration(cell: Cell) -> int:
    """Minutes, or hours and minutes. No task of one day lasts 40,000 minutes, so 40.000 is 40."""
    if not is_number(cell):
        return int(whole(1, END, "minutes").validate(durations.minutes(cell)))
    if 0 < (thousands := cells.grouped(cell) or 0) <= DAY:
        raise ValueError(f"{cells.shown(cell)} may have decimals or thousands; type {thousands} if that is meant")
    return counting(1, END, "minutes")(cell)


def counting(least: int, most: int, unit: str) -> Callable[[Cell], int]:
    """A parser of whole numbers within these limits."""

    def parse(cell: Cell) -> int:
        value = cells.number(cell)
        return int(whole(least, most, unit).validate(round(value) if cells.is_whole(value) else value))

    return parse


def degrees(most: int) -> Callable[[Cell], float]:
    def parse(cell: Cell) -> float:
        value = cells.number(cell.removesuffix("°").rstrip() if isinstance(cell, str) else cell)
        return float(number(-most, most, "degrees").validate(value))

    return parse


def twelve_hour(minutes: int) -> str:
    """A time of day 1, as the DecisionBrain files spell it."""
    hour, minute = divmod(minutes, 60)
    return "24:00" if minutes == DAY else f"{(hour - 1) % 12 + 1}:{minute:02}{'am' if hour < 12 else 'pm'}"
