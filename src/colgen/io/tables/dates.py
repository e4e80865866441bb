"""From cells to days and local times. An ambiguous cell is settled by the other cells or by an option."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta, tzinfo

from colgen.errors import InputError
from colgen.io.tables import cells
from colgen.io.tables.dialect import Dialect, to_zone
from colgen.io.tables.sheet import EPOCH, Cell

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {spelt: n for n, name in enumerate(_MONTHS.split(), 1) for spelt in (name, name[:3], name[:4])}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_TIME = (
    r"(?:(?:T|,? )(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d{1,9})?))? ?(?:(?P<half>[ap])\.?m\.?)?"
    r" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?)?)?"
)
_SPELLINGS = [
    re.compile(_WEEKDAY + day + _TIME, re.I | re.A)
    for day in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<first>\d\d?)[-/.] ?(?P<next>\d\d?)[-/.] ?" + _YEAR,
        r"(?P<day>\d\d?)[-/. ]{0,2}(?P<month>[a-z]{3,9})[-/., ]{0,2}" + _YEAR,
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d\d?),? " + _YEAR,
    )
]
_SERIALS = (20_000, 110_000)  # The years 1954 to 2201.

Parts = dict[str, str]


class Dates:
    """Reads the dates of one input. `days` and `moments` are all its cells of either kind.

    A date that has lost its format is a count of days since the `epoch`.
    """

    def __init__(
        self, dialect: Dialect, days: Iterable[Cell], moments: Iterable[Cell], epoch: datetime = EPOCH
    ) -> None:
        self._epoch = epoch
        timed = [_parts(cell) for cell in moments]
        orders = {_evident_order(parts) for parts in (*timed, *map(_parts, days))} - {None}
        self._stated_order = dialect.date_order
        self._order = orders.pop() if len(orders) == 1 else None
        self._zone = None if dialect.time_zone is None else to_zone(dialect.time_zone)
        zones = {_zone(parts) for parts in timed}
        self._mixed = len(zones) > 1
        self.assumed_zone = zones.pop() if len(zones) == 1 and self._zone is None else None

    def day(self, cell: Cell) -> date:
        moment = self._read(cell, 'a date such as "2027-01-03"', needs_time=False)
        if moment.time() != time():
            raise ValueError(f"must be a date without a time of day, not {cells.shown(cell)}")
        return moment.date()

    def offset_moment(self, cell: Cell) -> datetime:
        """With the UTC offset that the cell states, if any."""
        return self._read(cell, 'a date and time such as "2027-01-03 06:10"', needs_time=True)

    def moment(self, cell: Cell) -> datetime:
        moment = self.offset_moment(cell)
        if moment.tzinfo is not None and self._zone is not None:
            moment = moment.astimezone(self._zone)
        elif moment.tzinfo is not None and self._mixed:
            advice = "give the base's zone with --time-zone, such as --time-zone Europe/Paris"
            raise ValueError(f"{cells.shown(cell)} is not in the same time zone as every other time; {advice}")
        return moment.replace(tzinfo=None)

    def _read(self, cell: Cell, expected: str, needs_time: bool) -> datetime:
        parts = _parts(cell)
        moment: datetime | None
        if isinstance(cell, date):
            moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        elif parts and ("hour" in parts or not needs_time):
            moment = _assemble(self._ordered(parts, cell), cell)
        else:
            moment = _serial(cell, self._epoch)
        if moment is None or not 1 < moment.year < 9999:
            raise ValueError(f"must be {expected}, not {cells.shown(cell)}")
        rounded = (moment + timedelta(milliseconds=500)).replace(microsecond=0)  # Cells hold fractions of a day.
        if rounded.second:
            raise ValueError(f"{rounded} has seconds; times are whole minutes")
        return rounded

    def _ordered(self, parts: Parts, cell: Cell) -> Parts:
        if "first" not in parts:
            return parts
        order = self._stated_order or _evident_order(parts) or self._order
        if order is None and int(parts["first"]) != int(parts["next"]):
            advice = "give --date-order dmy or --date-order mdy"
            raise ValueError(f"{cells.shown(cell)} is ambiguous: the day or the month may come first; {advice}")
        day, month = ("first", "next") if order == "dmy" else ("next", "first")
        return parts | {"day": parts[day], "month": parts[month]}


def _parts(cell: Cell) -> Parts:
    if isinstance(cell, str | int):
        spelt = " ".join(str(cell)[:100].split())
        for spelling in _SPELLINGS:
            if match := spelling.fullmatch(spelt):
                return {name: part for name, part in match.groupdict().items() if part}
    return {}


def _evident_order(parts: Parts) -> str | None:
    first, second = int(parts.get("first", 0)), int(parts.get("next", 0))
    return "dmy" if first > 12 >= second else "mdy" if second > 12 >= first else None


def _zone(parts: Parts) -> tzinfo | None:
    with suppress(KeyError, InputError):
        return to_zone(parts["zone"])
    return None


def _assemble(parts: Parts, cell: Cell) -> datetime:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    month = int(parts["month"]) if parts["month"].isdigit() else _MONTH_NUMBERS.get(parts["month"].lower(), 0)
    try:
        if "zone" in parts and _zone(parts) is None:
            raise ValueError("there is no such time zone")
        return datetime(year, month, int(parts["day"]), tzinfo=_zone(parts)) + _time_of_day(parts)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{cells.shown(cell)} does not exist: {error}") from None


def _time_of_day(parts: Parts) -> timedelta:
    hour, minute, second = int(parts.get("hour", 0)), int(parts.get("minute", 0)), float(parts.get("second", 0))
    if minute > 59 or second >= 60 or (hour > 12 if "half" in parts else (hour, minute) > (24, 0)):
        raise ValueError("there is no such time of day")
    if "half" in parts:
        hour = hour % 12 + (12 if parts["half"].lower() == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _serial(cell: Cell, epoch: datetime) -> datetime | None:
    with suppress(ValueError):
        if _SERIALS[0] < (days := cells.number(cell)) < _SERIALS[1]:
            return epoch + timedelta(days=days)
    return None
