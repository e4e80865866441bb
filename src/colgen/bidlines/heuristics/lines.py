"""A roster held line by line, and the rules of one line. Every search reads the rules from here."""

from typing import NamedTuple, cast

import numpy as np

from cachedjit import helper, inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month

NONE = cast(int, np.int64(-1))
"""In place of a pairing or a line. With a plain int, numba would compile each function that takes it once more."""
_CREDITS_PER_EXCESS_DAY = 120  # so many credits over a rolling limit are as bad as a day over the longest run


class Lines(NamedTuple):
    """Line c flies pairings[c, :size[c]], in order of start."""

    pairings: Ints
    size: Ints
    credits: Ints
    days_off: Ints


class Walk(NamedTuple):
    """A line's calendar after some of its pairings, taken in order of start. They may overlap."""

    worked_until: int
    run: int
    days_off: int
    excess_run: int  # days worked beyond the longest run allowed


@inline
def begin_walk(month: Month, line: int) -> Walk:
    run = month.carry_run[line]
    return Walk(month.carry_day[line], run, month.base_days_off[line], max(0, run - month.max_run))


@inline
def step(month: Month, walk: Walk, pairing: int) -> Walk:
    eve, last = month.first_day[pairing] - 1, month.last_day[pairing]
    counted = max(eve, walk.worked_until)
    added = max(0, last - counted)
    run = added + walk.run * (eve <= walk.worked_until)
    days_off = walk.days_off - max(0, min(last, month.days - 1) - counted)
    excess_run = walk.excess_run + min(added, max(0, run - month.max_run))
    return Walk(max(last, walk.worked_until), run, days_off, excess_run)


@inline
def walk_line(month: Month, lines: Lines, line: int, added: int, dropped: int) -> Walk:
    """The calendar that a line would have with one pairing added and one dropped; either may be NONE."""
    walk = begin_walk(month, line)
    for slot in range(lines.size[line]):
        pairing = lines.pairings[line, slot]
        if 0 <= added < pairing:
            walk, added = step(month, walk, added), NONE
        if pairing != dropped:
            walk = step(month, walk, pairing)
    return walk if added == NONE else step(month, walk, added)


@inline
def audit_line(month: Month, lines: Lines, line: int, added: int, dropped: int) -> Walk:
    """Like `walk_line`, but credits over a rolling limit count among the excess days too."""
    walk = walk_line(month, lines, line, added, dropped)
    if len(month.rolling_days) == 0:
        return walk
    excess = rolling_excess(month, lines.pairings[line], lines.size[line], added, dropped)
    return Walk(walk.worked_until, walk.run, walk.days_off, walk.excess_run - (-excess // _CREDITS_PER_EXCESS_DAY))


@inline
def rolling_excess(month: Month, row: Ints, size: int, added: int, dropped: int) -> int:
    """The credits over the rolling limits, summed over the spans that begin with a pairing of row[:size]."""
    excess = 0
    for limit in range(len(month.rolling_days)):
        days, most = month.rolling_days[limit], month.rolling_credits[limit]
        excess += _span_excess(month.first_day, month.credits, days, most, row, size, added, dropped)
    return excess


@helper
def _span_excess(day: Ints, credits: Ints, days: int, most: int, row: Ints, size: int, added: int, dropped: int) -> int:
    excess = 0
    for slot in range(size + (added != NONE)):
        first = row[slot] if slot < size else added
        if first == dropped:
            continue
        total = credits[added] if added >= first and day[added] - day[first] < days else 0
        for later in range(slot if slot < size else 0, size):
            if day[row[later]] - day[first] >= days:
                break
            if row[later] >= first and row[later] != dropped:
                total += credits[row[later]]
        excess += max(0, total - most)
    return excess


@inline
def rests_enough(month: Month, walk: Walk) -> bool:
    return walk.excess_run == 0 and walk.days_off >= month.min_days_off


@inline
def barred(month: Month, line: int, pairing: int) -> bool:
    """Whether the crew member cannot fly the pairing, whatever else the line holds."""
    start, ready = month.start[pairing], month.ready[pairing]
    clash = (start < month.free_from[line]) | (not month.may_fly[line, month.kind[pairing]])
    clash |= (month.pinned[pairing] != OPEN) & (month.pinned[pairing] != line)
    for vacation in range(month.vacation_index[line], month.vacation_index[line + 1]):
        clash |= (start < month.vacation_end[vacation]) & (ready > month.vacation_start[vacation])
    return clash


@inline
def overlap(month: Month, one: int, other: int) -> bool:
    return (month.start[one] < month.ready[other]) & (month.start[other] < month.ready[one])


@inline
def overlaps(month: Month, lines: Lines, line: int, pairing: int) -> int:
    """How many of the line's pairings overlap this one, itself included if the line holds it."""
    count = 0
    for slot in range(lines.size[line]):
        count += overlap(month, pairing, lines.pairings[line, slot])
    return count


@inline
def shortfall(month: Month, credits: int) -> int:
    return max(0, month.min_credits - credits)


@helper
def fits(month: Month, lines: Lines, line: int, pairing: int) -> bool:
    """Whether the line can take the pairing as well."""
    if lines.credits[line] + month.credits[pairing] > month.max_credits:
        return False
    if overlaps(month, lines, line, pairing) > 0 or barred(month, line, pairing):
        return False
    return rests_enough(month, audit_line(month, lines, line, pairing, NONE))


@helper
def add(month: Month, lines: Lines, line: int, pairing: int) -> None:
    slot = lines.size[line]
    while slot > 0 and lines.pairings[line, slot - 1] > pairing:
        lines.pairings[line, slot] = lines.pairings[line, slot - 1]
        slot -= 1
    lines.pairings[line, slot] = pairing
    lines.size[line] += 1
    lines.credits[line] += month.credits[pairing]
    lines.days_off[line] = walk_line(month, lines, line, NONE, NONE).days_off


@helper
def drop(month: Month, lines: Lines, line: int, pairing: int) -> None:
    lines.size[line] -= 1
    for slot in range(lines.size[line]):
        if lines.pairings[line, slot] >= pairing:
            lines.pairings[line, slot] = lines.pairings[line, slot + 1]
    lines.credits[line] -= month.credits[pairing]
    lines.days_off[line] = walk_line(month, lines, line, NONE, NONE).days_off


def to_lines(month: Month, owner: Ints, spare: int = 1) -> Lines:
    """Each row has room for any line without overlaps and for the longest one given, and `spare` slots more."""
    lines = _empty_lines(month, max(_longest_line(month), int(np.bincount(owner + 1)[1:].max(initial=0))) + spare)
    _fill(month, lines, owner)
    return lines


def with_pinned(month: Month, owner: Ints) -> Ints:
    return np.where(month.pinned == OPEN, owner, month.pinned)


def trim(month: Month, owner: Ints) -> Ints:
    """Puts pinned pairings in place and opens others, small ones first, until flying less would mend no rule."""
    kept, order = with_pinned(month, owner), np.lexsort((-month.credits, month.pinned == OPEN))
    _keep_what_fits(month, _empty_lines(month, _longest_line(month)), kept, order)
    return kept


def is_legal(month: Month, owner: Ints) -> bool:
    """Whether every line obeys every rule. Open pairings break none, unless they are pinned."""
    kept = trim(month, owner)
    lines = to_lines(month, kept)
    credits_hold = (month.min_credits <= lines.credits) & (lines.credits <= month.max_credits)
    rest_holds = (lines.days_off >= month.min_days_off) & (month.carry_run <= month.max_run)
    return bool(np.array_equal(kept, owner) and credits_hold.all() and rest_holds.all())


def _empty_lines(month: Month, width: int) -> Lines:
    crew = len(month.group)
    rows = np.zeros((crew, width), dtype=np.int64)
    return Lines(rows, np.zeros(crew, dtype=np.int64), month.base_credits.copy(), month.base_days_off.copy())


@kernel
def _longest_line(month: Month) -> int:
    """The most pairings that do not overlap: from the end, always take the latest start that fits."""
    count, earliest = 0, 0
    for pairing in range(len(month.start) - 1, -1, -1):
        if count == 0 or month.ready[pairing] <= earliest:
            count, earliest = count + 1, month.start[pairing]
    return count


@kernel
def _fill(month: Month, lines: Lines, owner: Ints) -> None:
    for pairing in range(len(owner)):
        if owner[pairing] != OPEN:
            add(month, lines, owner[pairing], pairing)


@kernel
def _keep_what_fits(month: Month, lines: Lines, owner: Ints, order: Ints) -> None:
    for pairing in order:
        if owner[pairing] != OPEN and fits(month, lines, owner[pairing], pairing):
            add(month, lines, owner[pairing], pairing)
        else:
            owner[pairing] = OPEN
