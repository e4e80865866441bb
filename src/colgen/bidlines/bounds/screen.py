"""Quick proofs that a month has no complete roster. Each is true; finding none proves nothing."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import chain, islice

import numpy as np

from colgen.bidlines.arrays.limits import LENGTH, SIMPLE, TICK, TOTAL
from colgen.bidlines.arrays.month import DAY, Ints, Month, split_bases, to_month
from colgen.bidlines.bounds.unflyable import personal_faults, unflyable
from colgen.bidlines.model import Instance
from colgen.bidlines.rules import RULES

MAX_REASONS = 10


def impossible(instance: Instance) -> list[str]:
    """Why no complete roster exists, in a planner's words; empty if no quick proof is found."""
    reasons = chain(
        (reason for base, part in split_bases(instance).items() for reason in _of_base(base, part)),
        (f"no line can hold pairing {instance.pairings[p].id}: {cause}" for p, cause in unflyable(instance)),
        _too_many_seats(instance, to_month(instance)),
    )
    return list(islice(reasons, MAX_REASONS))


def _of_base(base: str, instance: Instance) -> Iterator[str]:
    month = to_month(instance)
    room = _credit_room(month)
    members = chain(personal_faults(month), _short_of_credits(month, room))
    reasons = chain(
        _overloads(instance, month, room),
        _too_little_work(instance, month),
        (f"crew member {instance.crew[c].id} has no legal line: {cause}" for c, cause in members),
        _overloaded_parts(instance),
    )
    return (f"base {base}: {reason}" if base else reason for reason in reasons)


def _overloaded_parts(instance: Instance) -> Iterator[str]:
    """Pairings that only some of the crew may fly must fit those crew, whatever else they fly."""
    for label, pairings, crew in (part for rule in RULES for part in rule.parts(instance)):
        if 0 < len(crew) < len(instance.crew):
            part = instance.model_copy(update={"pairings": tuple(pairings), "crew": tuple(crew)})
            month = to_month(part)
            for reason in islice(_overloads(part, month, _credit_room(month)), 1):
                yield f"among the pairings and crew {label}: {reason}"


def _overloads(instance: Instance, month: Month, room: Ints) -> Iterator[str]:
    """Proofs of too much work. They stay true when these crew are given more pairings."""
    yield from _too_many_credits(instance, month, room)
    yield from chain(_peak(instance, month), _work_days(instance, month), _rolling(instance, month, room))


def _too_many_seats(instance: Instance, month: Month) -> Iterator[str]:
    positions, first, seats = np.unique(month.position, return_index=True, return_counts=True)
    crew = month.may_fly.sum(axis=0)[month.kind[first]]
    for k in np.flatnonzero((crew > 0) & (crew < seats)).tolist():
        yield f"pairing {instance.pairings[positions[k]].id} has {seats[k]} seats, but only {crew[k]} crew may fly it"


def _units(instance: Instance) -> str:
    return "seats" if any(pairing.crew_required > 1 for pairing in instance.pairings) else "pairings"


def _shown(limits: Ints) -> str:
    """A limit that may differ between crew members."""
    return " to ".join(f"{limit:,}" for limit in sorted({limits.min(), limits.max()}))


def _credit_windows(month: Month) -> list[tuple[int, Ints]]:
    """The days and the limits by crew of those window limits that count each pairing's credits on its first day."""
    rows = zip(month.windows.shape.tolist(), month.windows.most, month.windows.owners[:, :, TOTAL], strict=True)
    daily = ((shape[LENGTH], most, total) for shape, most, total in rows if shape[SIMPLE] and shape[TICK] == DAY)
    return [(days, most) for days, most, total in daily if np.array_equal(total[: len(month.start)], month.credits)]


def _credit_room(month: Month) -> Ints:
    """For each crew member, an upper bound on the credits of their pairings."""
    start, ready = month.start.tolist(), month.ready.tolist()
    starts, best_after = _best_chains(start, ready, month.credits.tolist())
    ends, best_before = _best_chains([-t for t in ready], [-t for t in start], month.credits.tolist())
    room, forever = np.zeros_like(month.base_credits), max(ready, default=0)
    for member, free_from in enumerate(month.free_from.tolist()):
        for first, last in [*month.absences_of(member), (forever, forever)]:
            room[member] += min(best_after[bisect_left(starts, free_from)], best_before[bisect_left(ends, -first)])
            free_from = max(free_from, last)
    one_seat = np.unique(month.position, return_index=True)[1]
    by_kind = np.bincount(month.kind[one_seat], month.credits[one_seat], month.may_fly.shape[1]).astype(np.int64)
    room = np.minimum(room, month.may_fly @ by_kind)
    for days, most in _credit_windows(month):
        room = np.minimum(room, -(-month.days // days) * most)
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
        cause = f"at most {most[member]:,} credits fit their free days{_other_limits(month)}"
        yield member, f"{cause}, and min_credits is {month.min_credits[member]:,}"


def _other_limits(month: Month) -> str:
    """What else `_credit_room` has counted."""
    rolling = " and the rolling limits" if _credit_windows(month) else ""
    return rolling if month.may_fly.all() else f" and qualifications{rolling}"


def _too_many_credits(instance: Instance, month: Month, room: Ints) -> Iterator[str]:
    total, crew, count = int(month.credits.sum()), len(room), len(month.credits)
    units = _units(instance)
    most = np.searchsorted(np.cumsum(np.sort(month.credits)), room, side="right").sum()
    if total > room.sum():
        yield (
            f"the {units} total {total:,} credits, but {crew:,} crew can hold at most {room.sum():,} "
            f"within max_credits ({_shown(month.max_credits)}) and their free days{_other_limits(month)}"
        )
    elif count > most:
        yield f"{crew:,} crew can hold at most {most:,} {units} within their credits, but there are {count:,}"


def _too_little_work(instance: Instance, month: Month) -> Iterator[str]:
    total, crew, count = int(month.credits.sum()), len(month.group), len(month.credits)
    need = np.maximum(month.min_credits - month.base_credits, 0)
    fewest = np.searchsorted(np.cumsum([0, *np.sort(month.credits)[::-1]]), need).sum()
    if total < need.sum():
        yield (
            f"the {_units(instance)} total {total:,} credits, but {crew:,} crew need {need.sum():,} "
            f"for each to reach min_credits ({_shown(month.min_credits)})"
        )
    elif count < fewest:
        yield f"{crew:,} crew need {fewest:,} {_units(instance)} for each to reach min_credits, but there are {count:,}"


def _rolling(instance: Instance, month: Month, room: Ints) -> Iterator[str]:
    """For each rolling limit, the span in which the pairings that start most exceed what the crew may take."""
    before = np.cumsum([0, *np.bincount(month.first_day, month.credits, month.days).astype(np.int64)])
    for length, most in _credit_windows(month):
        days = min(length, month.days)
        totals = before[days:] - before[:-days]
        crew_room = [np.minimum(room, most)[_present(month, k, k + days)].sum() for k in range(len(totals))]
        first = int(np.argmax(totals - crew_room))
        if totals[first] > crew_room[first]:
            yield (
                f"the {_units(instance)} that start from {_moment(instance, first * DAY).date()} to "
                f"{_moment(instance, (first + days - 1) * DAY).date()} total {totals[first]:,} credits, but the crew "
                f"can take at most {crew_room[first]:,} under the rolling limit of {_shown(most)} in {length} days"
            )


def _present(month: Month, first: int, end: int) -> Ints:
    """The crew whom no single absence or carry-in keeps away for all the days of range(first, end)."""
    owner = np.repeat(np.arange(len(month.group)), np.diff(month.absence_index))
    away = owner[(month.absences[:, 0] <= first * DAY) & (month.absences[:, 1] >= end * DAY)]
    return np.setdiff1d(np.flatnonzero(month.free_from < end * DAY), away)


def _peak(instance: Instance, month: Month) -> Iterator[str]:
    """Pairings that are under way or in their rest at one moment need a free crew member each."""
    absences = [span for member in range(len(month.group)) for span in _absences(month, member)]
    first, last = np.array(absences, dtype=np.int64).reshape(-1, 2).T
    moments = np.concatenate([month.start, first])
    busy, free = _active(month.start, month.ready, moments), len(month.group) - _active(first, last, moments)
    if (busy > free).any():
        k = int(np.argmax(busy - free))
        yield (
            f"at the peak, {_moment(instance, int(moments[k])):%Y-%m-%d %H:%M}, {busy[k]:,} simultaneous "
            f"{_units(instance)} are under way or in their rest, but only {free[k]:,} of "
            f"{len(month.group):,} crew are available"
        )


def _absences(month: Month, member: int) -> Iterator[tuple[int, int]]:
    """The disjoint spans in which a crew member can neither fly a pairing nor rest from one."""
    counted = 0
    for first, last in [(0, int(month.free_from[member])), *month.absences_of(member)]:
        if last > counted:
            yield max(first, counted), last
            counted = last


def _active(start: Ints, end: Ints, moments: Ints) -> Ints:
    """How many of the spans [start, end) hold each moment."""
    return np.searchsorted(np.sort(start), moments, "right") - np.searchsorted(np.sort(end), moments, "right")


def _work_days(instance: Instance, month: Month) -> Iterator[str]:
    """The days that must be worked, against what days off and the longest run leave to the crew."""
    needed, max_run = _crew_needed(month), int(month.max_run.max())
    away = [_days_away(month, member, len(needed)) for member in range(len(month.group))]
    calendars = Counter(away)
    longest = {days: _most_work(days, 0, month.days, max_run) for days in calendars}
    spare = np.maximum(month.base_days_off - month.min_days_off, 0) + np.minimum(month.carry_day + 1, month.days)
    total, most = sum(needed[: month.days]), np.minimum(spare, [longest[days] for days in away]).sum()
    if total > most:
        yield (
            f"the month needs at least {total:,} days of work, but {len(away):,} crew can work at most {most:,} with "
            f"{_shown(month.min_days_off)} days off each and no more than {max_run} consecutive work days"
        )
    for first in range(len(needed) - max_run):
        last = first + max_run
        total = sum(needed[first : last + 1])
        most = sum(crew * _most_work(days, first, last + 1, max_run) for days, crew in calendars.items())
        if total > most:
            yield (
                f"{_moment(instance, first * DAY).date()} to {_moment(instance, last * DAY).date()} needs at least "
                f"{total:,} days of work, but the crew can work at most {most:,} then, given vacations and no more "
                f"than {max_run} consecutive work days"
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


def _days_away(month: Month, member: int, days: int) -> tuple[int, ...]:
    """Those of range(days) that lie wholly within an absence."""
    spans = (range(max(-(-first // DAY), 0), min(last // DAY, days)) for first, last in month.absences_of(member))
    return tuple(sorted(set(chain.from_iterable(spans))))


def _most_work(away: tuple[int, ...], first: int, end: int, max_run: int) -> int:
    """The most days of range(first, end) that can be worked around the sorted days `away`."""
    most = 0
    for stop in (*away[bisect_left(away, first) : bisect_right(away, end - 1)], end):
        most += stop - first - (stop - first) // (max_run + 1)
        first = stop + 1
    return most


def _moment(instance: Instance, minute: int) -> datetime:
    return datetime.combine(instance.horizon.start, time()) + timedelta(minutes=minute)
