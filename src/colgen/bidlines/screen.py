"""Quick proofs that a month has no complete roster. Each is true; finding none proves nothing."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import chain, islice

import numpy as np

from colgen.bidlines.model import Instance
from colgen.bidlines.month import DAY, Ints, Month, to_month
from colgen.bidlines.unflyable import personal_faults, unflyable, vacations

MAX_REASONS = 10


def impossible(instance: Instance) -> list[str]:
    """Why no complete roster exists, in a planner's words; empty if no quick proof is found."""
    month = to_month(instance)
    room = _credit_room(month)
    members = chain(personal_faults(month), _short_of_credits(month, room))
    reasons = chain(
        _total_credits(month, room),
        _peak(instance, month),
        _work_days(instance, month),
        (f"crew member {instance.crew[c].id} has no legal line: {cause}" for c, cause in members),
        (f"no line can hold pairing {instance.pairings[p].id}: {cause}" for p, cause in unflyable(month)),
    )
    return list(islice(reasons, MAX_REASONS))


def _credit_room(month: Month) -> Ints:
    """For each crew member, an upper bound on the credits of their pairings."""
    start, ready = month.start.tolist(), month.ready.tolist()
    starts, best_after = _best_chains(start, ready, month.credits.tolist())
    ends, best_before = _best_chains([-t for t in ready], [-t for t in start], month.credits.tolist())
    room, forever = np.zeros_like(month.base_credits), max(ready, default=0)
    for member, free_from in enumerate(month.free_from.tolist()):
        for first, last in [*vacations(month, member), (forever, forever)]:
            room[member] += min(best_after[bisect_left(starts, free_from)], best_before[bisect_left(ends, -first)])
            free_from = max(free_from, last)
    return np.clip(month.max_credits - month.base_credits, 0, room)


def _best_chains(start: list[int], ready: list[int], credits: list[int]) -> tuple[list[int], list[int]]:
    """The sorted starts, and from each on the most credits of pairings that do not overlap."""
    spans = sorted(zip(start, ready, credits, strict=True))
    starts, best = [span[0] for span in spans], [0] * (len(spans) + 1)
    for k in reversed(range(len(spans))):
        best[k] = max(best[k + 1], spans[k][2] + best[bisect_left(starts, spans[k][1])])
    return starts, best


def _short_of_credits(month: Month, room: Ints) -> Iterator[tuple[int, str]]:
    most = month.base_credits + room
    for member in np.flatnonzero(most < month.min_credits).tolist():
        yield member, f"at most {most[member]:,} credits fit their free days, and min_credits is {month.min_credits:,}"


def _total_credits(month: Month, room: Ints) -> Iterator[str]:
    total, crew, count = int(month.credits.sum()), len(room), len(month.credits)
    need = np.maximum(month.min_credits - month.base_credits, 0)
    if total > room.sum():
        yield (
            f"the pairings total {total:,} credits, but {crew:,} crew can hold at most {room.sum():,} "
            f"within max_credits ({month.max_credits:,}) and their free days"
        )
    elif total < need.sum():
        yield (
            f"the pairings total {total:,} credits, but {crew:,} crew need {need.sum():,} "
            f"for each to reach min_credits ({month.min_credits:,})"
        )
    elif total > 0:
        fewest = np.searchsorted(np.cumsum([0, *np.sort(month.credits)[::-1]]), need).sum()
        most = np.searchsorted(np.cumsum(np.sort(month.credits)), room, side="right").sum()
        if count < fewest:
            yield f"{crew:,} crew need {fewest:,} pairings for each to reach min_credits, but there are {count:,}"
        if count > most:
            yield f"{crew:,} crew can hold at most {most:,} pairings within their credits, but there are {count:,}"


def _peak(instance: Instance, month: Month) -> Iterator[str]:
    """Pairings that are under way or in their rest at one moment need a free crew member each."""
    absences = [span for member in range(len(month.group)) for span in _absences(month, member)]
    first, last = np.array(absences, dtype=np.int64).reshape(-1, 2).T
    moments = np.concatenate([month.start, first])
    busy, free = _active(month.start, month.ready, moments), len(month.group) - _active(first, last, moments)
    if (busy > free).any():
        k = int(np.argmax(busy - free))
        yield (
            f"at the peak, {_moment(instance, int(moments[k])):%Y-%m-%d %H:%M}, {busy[k]:,} simultaneous pairings "
            f"are under way or in their rest, but only {free[k]:,} of {len(month.group):,} crew are available"
        )


def _absences(month: Month, member: int) -> Iterator[tuple[int, int]]:
    """The disjoint spans in which a crew member can neither fly a pairing nor rest from one."""
    free_from = int(month.free_from[member])
    if free_from > 0:
        yield 0, free_from
    yield from ((max(first, free_from), last) for first, last in vacations(month, member) if last > free_from)


def _active(start: Ints, end: Ints, moments: Ints) -> Ints:
    """How many of the spans [start, end) hold each moment."""
    return np.searchsorted(np.sort(start), moments, "right") - np.searchsorted(np.sort(end), moments, "right")


def _work_days(instance: Instance, month: Month) -> Iterator[str]:
    """The days that must be worked, against what days off and the longest run leave to the crew."""
    needed = _crew_needed(month)
    away = [_vacation_days(month, member, len(needed)) for member in range(len(month.group))]
    calendars = Counter(away)
    longest = {days: _most_work(days, 0, month.days, month.max_run) for days in calendars}
    spare = np.maximum(month.base_days_off - month.min_days_off, 0) + np.minimum(month.carry_day + 1, month.days)
    total, most = sum(needed[: month.days]), np.minimum(spare, [longest[days] for days in away]).sum()
    if total > most:
        yield (
            f"the month needs at least {total:,} days of work, but {len(away):,} crew can work at most {most:,} with "
            f"{month.min_days_off} days off each and no more than {month.max_run} consecutive work days"
        )
    for first in range(len(needed) - month.max_run):
        last = first + month.max_run
        total = sum(needed[first : last + 1])
        most = sum(crew * _most_work(days, first, last + 1, month.max_run) for days, crew in calendars.items())
        if total > most:
            yield (
                f"{_moment(instance, first * DAY).date()} to {_moment(instance, last * DAY).date()} needs at least "
                f"{total:,} days of work, but the crew can work at most {most:,} then, given vacations and no more "
                f"than {month.max_run} consecutive work days"
            )
            return


def _crew_needed(month: Month) -> list[int]:
    """For each day, how many people must work: the most pairings and carry-ins touching it that all conflict."""
    needed = []
    for day in range(max(month.days, int(month.last_day.max(initial=0)) + 1)):
        touching, carried = (month.first_day <= day) & (day <= month.last_day), month.free_from[month.carry_day >= day]
        start = np.concatenate([month.start[touching], np.zeros_like(carried)])
        needed.append(int(_active(start, np.concatenate([month.ready[touching], carried]), start).max(initial=0)))
    return needed


def _vacation_days(month: Month, member: int, days: int) -> tuple[int, ...]:
    spans = (range(max(first // DAY, 0), min(last // DAY, days)) for first, last in vacations(month, member))
    return tuple(chain.from_iterable(spans))


def _most_work(away: tuple[int, ...], first: int, end: int, max_run: int) -> int:
    """The most days of range(first, end) that can be worked around the sorted days `away`."""
    most = 0
    for stop in (*away[bisect_left(away, first) : bisect_right(away, end - 1)], end):
        most += stop - first - (stop - first) // (max_run + 1)
        first = stop + 1
    return most


def _moment(instance: Instance, minute: int) -> datetime:
    return datetime.combine(instance.horizon.start, time()) + timedelta(minutes=minute)
