"""The days of the week on which a flight operates, as timetables spell them. Monday is 1 and Sunday is 7."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, WithJsonSchema

from colgen.io.fields import show

_WEEK = frozenset(range(1, 8))
_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_NUMBERS = {spelt: n for n, name in enumerate(_NAMES, 1) for spelt in (str(n), *(name[:k] for k in range(2, 10)))}
_GAPS = ".-_ 0"
_EXCEPT = re.compile(r"(?:daily )?(?:except|ex|x) ?(.+)")


def weekdays(value: Any) -> frozenset[int]:
    """From "135", "1.3.5..", "M.W.F..", "Mon-Fri", "daily", "X67" or a list. Raises ValueError with the cause."""
    parts = value if isinstance(value, list | tuple | frozenset) else [value]
    text = ",".join(str(part) if type(part) in (str, int) else "?" for part in parts)
    text = text.casefold().replace("–", "-").replace("…", "...")
    if match := _EXCEPT.fullmatch(text.strip()):
        days = _WEEK - (_read(match[1]) or _WEEK)
    else:
        days = _WEEK if text.strip() == "daily" else _read(text)
    if not days and re.fullmatch("[01]{7}|[yn]{7}", text):
        raise ValueError(
            f'{show(value)} does not say whether its week begins on Monday or Sunday; write "Mon-Fri" or "12345"'
        )
    if not days:
        examples = '"135" or "1.3.5.." with 1 for Monday and 7 for Sunday, "Mon-Fri" or "daily"'
        given = f"[{', '.join(map(show, value[:8]))}]" if isinstance(value, list | tuple) else show(value)
        raise ValueError(f"must be days of the week such as {examples}, not {given}")
    return days


def _read(text: str) -> frozenset[int]:
    """Empty if it is not understood."""
    if text.isdecimal() and "0" in text:  # A spreadsheet drops the leading zeros of 0030507.
        return _by_position(text.zfill(7))
    return _by_position(text) or _listed(text)


def _by_position(text: str) -> frozenset[int]:
    """Seven characters, each a gap or its own day. So the mask 1111100, which may begin on Sunday, is refused."""
    marks = {n: mark for n, mark in enumerate(text, 1) if mark not in _GAPS}
    fits = len(text) == 7 and all(mark in (str(n), _NAMES[n - 1][0]) for n, mark in marks.items())
    return frozenset(marks if fits else ())


def _listed(text: str) -> frozenset[int]:
    days: list[int] = []
    for item in re.findall(r"[^\s,;/._]+", re.sub(r" ?- ?| to ", "-", text)):
        if item.isdecimal():
            days += (_NUMBERS.get(digit, 0) for digit in item)
        elif len(ends := [_NUMBERS.get(end, 0) for end in item.split("-")]) <= 2 and all(ends):
            days += ((ends[0] - 1 + step) % 7 + 1 for step in range((ends[-1] - ends[0]) % 7 + 1))
        else:
            return frozenset()
    return frozenset(days if all(days) and len(set(days)) == len(days) else ())


Weekdays = Annotated[
    frozenset[int],
    BeforeValidator(weekdays),
    WithJsonSchema({"type": ["string", "integer", "array"], "items": {"type": ["string", "integer"]}}),
]
