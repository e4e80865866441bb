"""Strict field types for the models. None of them rounds, shifts or guesses a value."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Annotated, Any

from pydantic import BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler, PlainSerializer, WithJsonSchema

MAX_ID_LENGTH = 200
YEARS = range(1900, 2201)

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d(:?\d\d)?)?)?", re.ASCII)
_DATE_PATTERN = "^[0-9]{4}-[0-9]{2}-[0-9]{2}"
_NO_SECONDS_PATTERN = r"(:00(\.0{1,9})?)?"


@dataclass(frozen=True, eq=False)
class Limit:
    """A check on a raw value, with the keywords that state it in the JSON Schema."""

    validate: Callable[[Any], Any]
    keywords: Mapping[str, Any]

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return BeforeValidator(self.validate).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return {**handler(schema), **self.keywords}


def show(value: object) -> str:
    """A value as a message quotes it: short, and spelt as in JSON."""
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return "a list"
    if isinstance(value, date):
        return _minutes_text(value) if isinstance(value, datetime) else value.isoformat()
    text = json.dumps(value, ensure_ascii=False, default=str).encode(errors="backslashreplace").decode()
    return text if len(text) <= 60 else f"{text[:57]}..."


def whole(least: int, most: int, unit: str) -> Limit:
    """A whole number in a range. 884.0 is one; 14.44, "884" and true are not."""

    def validate(value: Any) -> int:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, bool) or not isinstance(value, Integral):
            hint = "; remove the quotes" if isinstance(value, str) and value.isdecimal() else ""
            raise ValueError(f"must be a whole number of {unit}, not {show(value)}{hint}")
        if not least <= int(value) <= most:
            raise ValueError(f"must be from {least:,} to {most:,} {unit}, not {show(int(value))}")
        return int(value)

    return Limit(validate, {"minimum": least, "maximum": most})


def number(least: float, most: float, unit: str) -> Limit:
    """A number in a range. "1.5", true and NaN are refused."""

    def validate(value: Any) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise ValueError(f"must be a number of {unit}, not {show(value)}")
        if value < least or not value <= most:
            raise ValueError(f"must be from {least:,} to {most:,} {unit}, not {show(value)}")
        return float(value)

    return Limit(validate, {"minimum": least, "maximum": most})


def at_most(entries: int) -> Limit:
    """Refuses a list that is too long before its entries are read."""

    def validate(value: Any) -> Any:
        if isinstance(value, list | tuple) and len(value) > entries:
            raise ValueError(f"has {len(value):,} entries; the limit is {entries:,}")
        return value

    return Limit(validate, {"maxItems": entries})


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError(f"must be text in double quotes, not {show(value)}")
    if _SURROGATE.search(value):
        raise ValueError(f"{show(value)} contains broken Unicode")
    return value


def _id(value: Any) -> str:
    if not _text(value).strip():
        raise ValueError("must not be empty")
    if _CONTROL.search(value):
        raise ValueError(f"{show(value)} contains a control character")
    if len(value) > MAX_ID_LENGTH:
        raise ValueError(f"is longer than {MAX_ID_LENGTH} characters")
    return value


def _minute(value: Any) -> datetime:
    return _moment(value, 'a date and time such as "2027-01-03T06:10"', needs_time=True)


def _offset_minute(value: Any) -> datetime:
    return _moment(value, 'a date and time such as "2027-01-03T06:10"', needs_time=True, takes_offset=True)


def _day(value: Any) -> date:
    moment = _moment(value, 'a date such as "2027-01-03"', needs_time=False)
    if moment.time() != time():
        raise ValueError(f"must be a date without a time of day, not {show(value)}")
    return moment.date()


def _distinct_days(value: Any) -> Any:
    """Refuses two spellings of one day, which would silently become one key."""
    seen: set[str] = set()
    for key in value if isinstance(value, Mapping) else ():
        if (day := str(key)[:10]) in seen:
            raise ValueError(f"has the day {show(day)} twice")
        seen.add(day)
    return value


def _moment(value: Any, expected: str, needs_time: bool, takes_offset: bool = False) -> datetime:
    text = value.isoformat() if isinstance(value, date) else value
    match = _MOMENT.fullmatch(text) if isinstance(text, str) else None
    if match is None or (needs_time and not match["time"]):
        raise ValueError(f"must be {expected}, not {show(text)}")
    try:
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise ValueError(f"{show(text)} does not exist: {error}") from None
    if moment.tzinfo is not None and not takes_offset:
        raise ValueError(f"{show(text)} has a time zone; give local time, without Z or an offset")
    if moment.second or moment.microsecond:
        raise ValueError(f"{show(text)} has seconds; times are whole minutes")
    if moment.year not in YEARS:
        raise ValueError(f"{show(text)} is outside the years {YEARS[0]} to {YEARS[-1]}")
    return moment


def _version(value: Any) -> int:
    if isinstance(value, bool) or value != 1:
        raise ValueError(f"must be 1, the only format version that this release reads, not {show(value)}")
    return 1


def _minutes_text(moment: datetime) -> str:
    return moment.isoformat(timespec="minutes")


FIRST_VERSION = BeforeValidator(_version)
DISTINCT_DAYS = Limit(_distinct_days, {"additionalProperties": False})
Text = Annotated[str, BeforeValidator(_text)]
Id = Annotated[str, Limit(_id, {"minLength": 1, "maxLength": MAX_ID_LENGTH})]
Day = Annotated[
    date,
    BeforeValidator(_day),
    WithJsonSchema({"type": "string", "pattern": f"{_DATE_PATTERN}([T ]00:00{_NO_SECONDS_PATTERN})?$"}),
]
Minute = Annotated[
    datetime,
    BeforeValidator(_minute),
    PlainSerializer(_minutes_text, when_used="json"),
    # The format "date-time" would demand the seconds and the offset that we refuse.
    WithJsonSchema({"type": "string", "pattern": f"{_DATE_PATTERN}[T ][0-9]{{2}}:[0-9]{{2}}{_NO_SECONDS_PATTERN}$"}),
]
OffsetMinute = Annotated[  # It may have a UTC offset.
    datetime,
    BeforeValidator(_offset_minute),
    PlainSerializer(_minutes_text, when_used="json"),
    WithJsonSchema({"type": "string", "pattern": f"{_DATE_PATTERN}[T ][0-9]{{2}}:[0-9]{{2}}"}),
]


def did_you_mean(name: str, known: Iterable[str], cutoff: float = 0.75) -> str:
    """The end of a message, if a known id is so alike, whatever the case."""
    spellings = {each.casefold(): each for each in known}
    close = get_close_matches(name[:200].casefold(), spellings, n=1, cutoff=cutoff)
    return f"; did you mean {show(spellings[close[0]])}?" if close else ""
