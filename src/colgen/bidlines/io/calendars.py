"""An iCalendar file (RFC 5545) for each crew member."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple

from colgen.bidlines.check.legality import measure_roster
from colgen.bidlines.model import Horizon, Instance
from colgen.bidlines.rules.rule import MeasuredLine
from colgen.bidlines.solution import Roster

_LINE_BYTES = 75
_EPOCH = 1_700_000_000  # Seconds since then fit the 32 bits of a SEQUENCE.
_NAME_LETTERS = 50
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt).", re.I)  # Names that Windows keeps for itself.
_DAY = timedelta(days=1)


class _Event(NamedTuple):
    identity: tuple[str | int, ...]  # within a person's month. It has no time, so that a retimed event is the same one.
    summary: str
    start: date  # a plain date for whole days
    end: date
    description: str = ""
    busy: bool = True


def calendars(instance: Instance, roster: Roster) -> dict[str, bytes]:
    """The files, by name."""
    stamp, names = datetime.now(UTC), file_names([member.id for member in instance.crew])
    return {
        name: b"".join(map(_folded, _calendar(instance, line, stamp)))
        for name, line in zip(names, measure_roster(instance, roster), strict=True)
    }


def file_names(ids: Sequence[str]) -> list[str]:
    """An id that is no safe name, or that differs from another only in case, is tidied and given a digest."""
    stems = [re.sub(r"[^\w-]+", "_", name)[:_NAME_LETTERS].strip("-_") or "crew" for name in ids]
    keys = [unicodedata.normalize("NFKC", name).upper().casefold() for name in ids]
    counts = Counter(keys)
    return [
        f"{stem}.ics"
        if stem == name and counts[key] == 1 and not _DEVICE.fullmatch(stem)
        else f"{stem}~{_digest(name)[:12]}.ics"
        for name, stem, key in zip(ids, stems, keys, strict=True)
    ]


def _calendar(instance: Instance, line: MeasuredLine, stamp: datetime) -> Iterator[str]:
    title = ", ".join(filter(None, (line.member.id, instance.name)))
    yield from ("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//colgen//bidlines//EN", f"X-WR-CALNAME:{_text(title)}")
    horizon = instance.horizon
    nothing = _Event(("empty",), "No pairings", horizon.start, horizon.start + horizon.days * _DAY, busy=False)
    seen: Counter[object] = Counter()
    for event in list(_events(horizon, line)) or [nothing]:  # The standard demands at least one.
        seen[event.identity] += 1
        uid = _digest(repr((line.member.id, horizon.start.isoformat(), event.identity, seen[event.identity])))
        yield from _event_lines(event, uid, stamp)
    yield "END:VCALENDAR"


def _events(horizon: Horizon, line: MeasuredLine) -> Iterator[_Event]:
    origin, carry = datetime.combine(horizon.start, time()), line.member.carry_in
    if carry is not None and carry.end > origin:
        yield _Event(("carry-in",), "Carry-in", origin, carry.end, _credits(carry.credits))
    for pairing in line.flown:
        yield _Event(("pairing", pairing.id), pairing.id, pairing.start, pairing.end, _credits(pairing.credits))
    for away in line.member.vacations:
        yield _Event(("vacation",), "Vacation", away.first_day, away.last_day + _DAY)


def _event_lines(event: _Event, uid: str, stamp: datetime) -> Iterator[str]:
    yield "BEGIN:VEVENT"
    yield f"UID:{uid}@colgen"
    yield f"SEQUENCE:{int(stamp.timestamp()) - _EPOCH}"  # Calendars update an event only if this has grown.
    yield f"DTSTAMP:{stamp:%Y%m%dT%H%M%SZ}"
    yield from (f"DTSTART{_when(event.start)}", f"DTEND{_when(event.end)}", f"SUMMARY:{_text(event.summary)}")
    if event.description:
        yield f"DESCRIPTION:{_text(event.description)}"
    if not event.busy:
        yield "TRANSP:TRANSPARENT"
    yield "END:VEVENT"


def _credits(minutes: int) -> str:
    return f"Credits {minutes // 60}:{minutes % 60:02}. Times are local to the base."


def _when(moment: date) -> str:
    return f":{moment:%Y%m%dT%H%M%S}" if isinstance(moment, datetime) else f";VALUE=DATE:{moment:%Y%m%d}"


def _text(text: str) -> str:
    escaped = "\\n".join(re.sub(r"[\\;,]", r"\\\g<0>", text).splitlines())
    return re.sub(r"[\x00-\x1f\x7f]", " ", escaped)


def _folded(line: str) -> bytes:
    """Breaks between characters, never within one."""
    parts = [b""]
    for letter in map(str.encode, line):
        if len(parts[-1]) + len(letter) > _LINE_BYTES:
            parts.append(b" ")
        parts[-1] += letter
    return b"".join(part + b"\r\n" for part in parts)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]
