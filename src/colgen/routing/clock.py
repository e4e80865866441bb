"""Times of a plan: whole minutes after the midnight that starts day 1."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer, WithJsonSchema

from colgen.io.fields import show, whole

DAY = 1440
MAX_DAYS = 62
END = MAX_DAYS * DAY

_CLOCK = re.compile(r"(?:day\s*(\d{1,3}),?\s+)?(\d{1,2})(?:[:h](\d\d)(?::00)?)?\s*(?:([ap])\.?m\.?)?", re.ASCII)
_MINUTES = whole(0, END, "minutes")


def parse_time(value: Any) -> int:
    """Reads a time such as 480, "08:00", "8:00am" or "day 2 08:00". Raises ValueError with the cause."""
    if not isinstance(value, str):
        return int(_MINUTES.validate(value))
    match = _CLOCK.fullmatch(value.strip().lower())
    if match is None or not (match[3] or match[4]):
        raise ValueError(f'must be a time such as "08:00", "8:00am" or "day 2 08:00", not {show(value)}')
    day, hour, minute, half = int(match[1] or 1), int(match[2]), int(match[3] or 0), match[4]
    if minute > 59 or not (1 <= hour <= 12 if half else 60 * hour + minute <= DAY):
        raise ValueError(f"{show(value)} is no time of day")
    if not 1 <= day <= MAX_DAYS:
        raise ValueError(f"{show(value)} is outside the days 1 to {MAX_DAYS}")
    return (day - 1) * DAY + 60 * (hour % 12 + 12 * (half == "p") if half else hour) + minute


def time_text(minutes: int) -> str:
    """The inverse of `parse_time`. Day 1 is not named, and ends at 24:00."""
    day = 0 if minutes <= DAY else min(minutes // DAY, MAX_DAYS - 1)
    hour, minute = divmod(minutes - day * DAY, 60)
    return f"{f'day {day + 1} ' if day else ''}{hour:02}:{minute:02}"


Time = Annotated[
    int,
    BeforeValidator(parse_time),
    PlainSerializer(time_text, when_used="json"),
    WithJsonSchema({"type": ["string", "integer"], "examples": ["08:00", "day 2 13:30", 480]}),
]
