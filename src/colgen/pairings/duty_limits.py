"""Limits on a duty by its report time and its number of flown legs: a general table, and two presets of it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter

from colgen.io.fields import at_most, show, whole
from colgen.io.validation import Entry, Fault, Faults
from colgen.pairings.clock import DAY, TimeOfDay, minute_of_day

MAX_DUTY_LEGS = 20
MAX_ROWS = 96

Limit = Annotated[int, whole(0, 7 * DAY, "minutes")]


class DutyLimit(Entry):
    """A row of the table. It holds for duties that report from its time of day until the next row's.

    Attributes:
        start: A local time of day such as "05:00". Files call it `from`.
        max_minutes: The longest flight duty period with 1, 2, ... flown legs, from the report to the last flown
            arrival. It must not rise. The last entry also holds for more legs, and 0 forbids that many.
        max_flight_minutes: The most flown minutes, or None for no limit.
    """

    start: TimeOfDay = Field(alias="from")
    max_minutes: Annotated[tuple[Limit, ...], at_most(MAX_DUTY_LEGS)]
    max_flight_minutes: Limit | None = None

    @property
    def from_minute(self) -> int:
        """Its time of day, in minutes from midnight."""
        return minute_of_day(self.start)

    def longest(self, flown: int) -> int:
        """The longest flight duty period with so many `flown` legs, which are at least one."""
        return self.max_minutes[min(flown, len(self.max_minutes)) - 1]

    def _faults(self) -> Iterator[Fault]:
        if not self.max_minutes:
            yield Fault(("max_minutes",), "is empty; give at least the limit for one leg")
        for legs, (fewer, more) in enumerate(pairwise(self.max_minutes), 2):
            if more > fewer:
                yield Fault(("max_minutes",), f"must not rise, but goes from {fewer} to {more} at {legs} legs")


def _row(start: str, minutes: Sequence[float], flight: int | None = None) -> DutyLimit:
    return DutyLimit.model_validate({"from": start, "max_minutes": minutes, "max_flight_minutes": flight})


# 14 CFR 117, in hours: the flight time of table A, then table B for 1 to 7 or more segments.
_FAR_117: dict[str, tuple[int, list[float]]] = {
    "00:00": (8, [9, 9, 9, 9, 9, 9, 9]),
    "04:00": (8, [10, 10, 10, 10, 9, 9, 9]),
    "05:00": (9, [12, 12, 12, 12, 11.5, 11, 10.5]),
    "06:00": (9, [13, 13, 12, 12, 11.5, 11, 10.5]),
    "07:00": (9, [14, 14, 13, 13, 12.5, 12, 11.5]),
    "12:00": (9, [13, 13, 13, 13, 12.5, 12, 11.5]),
    "13:00": (9, [12, 12, 12, 12, 11.5, 11, 10.5]),
    "17:00": (9, [12, 12, 11, 11, 10, 9, 9]),
    "20:00": (8, [12, 12, 11, 11, 10, 9, 9]),
    "22:00": (8, [11, 11, 10, 10, 9, 9, 9]),
    "23:00": (8, [10, 10, 10, 9, 9, 9, 9]),
}
# ORO.FTL.205(b), in minutes, for 1 or 2 sectors. Each further one takes off 30, down to 9 hours; it stops at 10.
_EASA = {
    **{"05:00": 720, "05:15": 735, "05:30": 750, "05:45": 765, "06:00": 780, "13:30": 765, "14:00": 750},
    **{"14:30": 735, "15:00": 720, "15:30": 705, "16:00": 690, "16:30": 675, "17:00": 660},
}
PRESETS = {
    "far117": tuple(_row(start, [60 * h for h in hours], 60 * flight) for start, (flight, hours) in _FAR_117.items()),
    "easa": tuple(
        _row(start, [most, *(max(540, most - 30 * further) for further in range(9)), 0])
        for start, most in _EASA.items()
    ),
}
_ROWS = TypeAdapter[tuple[DutyLimit, ...]](Annotated[tuple[DutyLimit, ...], at_most(MAX_ROWS)])


def row_at(table: Sequence[DutyLimit], minute: int) -> DutyLimit:
    """The row of a sorted table for a report at this minute of the day. The last row wraps round midnight."""
    return table[bisect_right(table, minute, key=lambda row: row.from_minute) - 1]


def _preset_or_table(value: Any) -> Any:
    if value is None or (isinstance(value, str) and value in PRESETS):
        return value
    if not isinstance(value, list | tuple):
        raise ValueError(f'must be "far117", "easa" or a table, not {show(value)}')
    rows = _ROWS.validate_python(value)
    starts = [row.start for row in rows]
    if again := [k for k, start in enumerate(starts) if start in starts[:k]]:
        raise Faults([Fault((k, "from"), f"{starts[k]} is repeated: an earlier row has the same time") for k in again])
    return rows or None


DutyLimits = Annotated[tuple[DutyLimit, ...] | Literal["far117", "easa"] | None, BeforeValidator(_preset_or_table)]
