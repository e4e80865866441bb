"""Strict field types for the models. None of them rounds, shifts or guesses a value."""

import json
import re
from collections.abc import Mapping
from datetime import date, datetime, time
from numbers import Integral
from typing import Annotated, Any

from pydantic import BeforeValidator, PlainSerializer

MAX_ID_LENGTH = 200
YEARS = range(1900, 2201)

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d(:?\d\d)?)?)?", re.ASCII)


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


def whole(least: int, most: int, unit: str) -> BeforeValidator:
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

    return BeforeValidator(validate)


def at_most(entries: int) -> BeforeValidator:
    """Refuses a list that is too long before its entries are read."""

    def validate(value: Any) -> Any:
        if isinstance(value, list | tuple) and len(value) > entries:
            raise ValueError(f"has {len(value):,} entries; the limit is {entries:,}")
        return value

    return BeforeValidator(validate)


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


def _day(value: Any) -> date:
    moment = _moment(value, 'a date such as "2027-01-03"', needs_time=False)
    if moment.time() != time():
        raise ValueError(f"must be a date without a time of day, not {show(value)}")
    return moment.date()


def _moment(value: Any, expected: str, needs_time: bool) -> datetime:
    text = value.isoformat() if isinstance(value, date) else value
    match = _MOMENT.fullmatch(text) if isinstance(text, str) else None
    if match is None or (needs_time and not match["time"]):
        raise ValueError(f"must be {expected}, not {show(text)}")
    try:
        moment = datetime.fromisoformat(text)
    except ValueError as error:
        raise ValueError(f"{show(text)} does not exist: {error}") from None
    if moment.tzinfo is not None:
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
Text = Annotated[str, BeforeValidator(_text)]
Id = Annotated[str, BeforeValidator(_id)]
Day = Annotated[date, BeforeValidator(_day)]
Minute = Annotated[datetime, BeforeValidator(_minute), PlainSerializer(_minutes_text, when_used="json")]
