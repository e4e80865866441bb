"""A roster held line by line, and the rules of one line. Every search reads the forms through here."""

from typing import NamedTuple, cast

import numpy as np

from cachedjit import helper, inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month, unsigned
from colgen.bidlines.heuristics.excess import excess, has_limits
from colgen.bidlines.heuristics.params import TABU

NONE = cast(int, np.int64(-1))
"""In place of a pairing or a line. With a plain int, numba would compile each function that takes it once more."""


class Lines(NamedTuple):
    """Line c flies pairings[c, :size[c]], in order of start."""

    pairings: Ints
    size: Ints
    credits: Ints
    days_off: Ints
    trial: Ints  # room for one line with a change


class Walk(NamedTuple):
    """A line's worked days, counted over its pairings in order of start. In tabu search, those may overlap."""

    worked_until: int  # the last worked day so far
    run: int  # the consecutive worked days that end on it
    days_off: int
    excess_run: int  # days worked beyond the longest run allowed
    max_run: int


@inline
def begin_walk(month: Month, line: int) -> Walk:
    own = unsigned(line)
    run, max_run = month.carry_run[own], month.max_run[own]
    return Walk(month.carry_day[own], run, month.base_days_off[own], max(0, run - max_run), max_run)


@inline
def step(month: Month, walk: Walk, pairing: int) -> Walk:
    eve, last = month.first_day[unsigned(pairing)] - 1, month.last_day[unsigned(pairing)]
    counted = max(eve, walk.worked_until)
    added = max(0, last - counted)
    run = added + walk.run * (eve <= walk.worked_until)
    days_off = walk.days_off - max(0, min(last, month.days - 1) - counted)
    excess_run = walk.excess_run + min(added, max(0, run - walk.max_run))
    return Walk(max(last, walk.worked_until), run, days_off, excess_run, walk.max_run)


@inline
def walk_line(month: Month, lines: Lines, line: int, added: int, dropped: int) -> Walk:
    """The calendar that a line would have with one pairing added and one dropped; either may be NONE."""
    walk = begin_walk(month, line)
    for slot in range(lines.size[unsigned(line)]):
        pairing = lines.pairings[unsigned(line), slot]
        if 0 <= added < pairing:
            walk, added = step(month, walk, added), NONE
        if pairing != dropped:
            walk = step(month, walk, pairing)
    return walk if added == NONE else step(month, walk, added)


@inline
def audit_line(month: Month, lines: Lines, line: int, added: int, dropped: int) -> Walk:
    """Like `walk_line`, but what passes a window limit or a reset limit counts among the excess days too."""
    walk = walk_line(month, lines, line, added, dropped)
    if not has_limits(month):
        return walk
    over = excess(month, line, lines.trial, copy_line(lines, line, added, dropped, lines.trial))
    excess_run = walk.excess_run - (-over // TABU.excess_per_day)
    return Walk(walk.worked_until, walk.run, walk.days_off, excess_run, walk.max_run)


@inline
def copy_line(lines: Lines, line: int, added: int, dropped: int, row: Ints) -> int:
    """Writes the line to `row` with one pairing added and one dropped; either may be NONE. Returns its size."""
    size = 0
    for slot in range(lines.size[unsigned(line)]):
        pairing = lines.pairings[unsigned(line), slot]
        if 0 <= added < pairing:
            row[size], size, added = added, size + 1, NONE
        row[size] = pairing
        size += pairing != dropped
    if added != NONE:
        row[size], size = added, size + 1
    return size


@inline
def rests_enough(month: Month, line: int, walk: Walk) -> bool:
    """Whether the line has no excess days, and enough days off."""
    return walk.excess_run == 0 and walk.days_off >= month.min_days_off[line]


@inline
def barred(month: Month, line: int, pairing: int) -> bool:
    """Whether the crew member cannot fly the pairing, whatever else the line holds."""
    line, pairing = unsigned(line), unsigned(pairing)
    start, ready = month.start[pairing], month.ready[pairing]
    clash = (start < month.free_from[line]) | (not month.may_fly[line, month.kind[pairing]])
    clash |= (month.pinned[pairing] != OPEN) & (month.pinned[pairing] != line)
    for absence in range(month.absence_index[line], month.absence_index[line + 1]):
        clash |= (start < month.absences[absence, 1]) & (ready > month.absences[absence, 0])
    return clash


@inline
def overlap(month: Month, one: int, other: int) -> bool:
    a, b = unsigned(one), unsigned(other)
    return (month.start[a] < month.ready[b]) & (month.start[b] < month.ready[a])


@inline
def overlaps(month: Month, lines: Lines, line: int, pairing: int) -> int:
    """How many of the line's pairings overlap this one, itself included if the line holds it."""
    count = 0
    for slot in range(lines.size[unsigned(line)]):
        count += overlap(month, pairing, lines.pairings[unsigned(line), slot])
    return count


@inline
def shortfall(month: Month, line: int, credits: int) -> int:
    """How far a line with these credits is under its minimum."""
    return max(0, month.min_credits[unsigned(line)] - credits)


@helper
def fits(month: Month, lines: Lines, line: int, pairing: int) -> bool:
    """Whether the line can take the pairing as well."""
    if lines.credits[line] + month.credits[pairing] > month.max_credits[line]:
        return False
    if overlaps(month, lines, line, pairing) > 0 or barred(month, line, pairing):
        return False
    return rests_enough(month, line, audit_line(month, lines, line, pairing, NONE))


@inline
def add(month: Month, lines: Lines, line: int, pairing: int) -> None:
    slot = lines.size[line]
    while slot > 0 and lines.pairings[line, slot - 1] > pairing:
        lines.pairings[line, slot] = lines.pairings[line, slot - 1]
        slot -= 1
    lines.pairings[line, slot] = pairing
    lines.size[line] += 1
    lines.credits[line] += month.credits[pairing]
    lines.days_off[line] = walk_line(month, lines, line, NONE, NONE).days_off


@inline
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
    """Puts pinned pairings in place and opens others, small ones first, until only minimums can be broken."""
    kept, order = with_pinned(month, owner), np.lexsort((-month.credits, month.pinned == OPEN))
    _keep_what_fits(month, _empty_lines(month, _longest_line(month)), kept, order)
    return kept


def is_legal(month: Month, owner: Ints) -> bool:
    """Whether every line obeys every rule. Open pairings break none, unless they are pinned."""
    return np.array_equal(trim(month, owner), owner) and _all_legal(month, to_lines(month, owner))


def _empty_lines(month: Month, width: int) -> Lines:
    crew = len(month.group)
    rows, size, trial = (np.zeros(shape, np.int64) for shape in ((crew, width), crew, width + 1))
    return Lines(rows, size, month.base_credits.copy(), month.base_days_off.copy(), trial)


@kernel
def _all_legal(month: Month, lines: Lines) -> bool:
    legal = True
    for line in range(len(lines.size)):
        legal &= month.min_credits[line] <= lines.credits[line] <= month.max_credits[line]
        legal &= rests_enough(month, line, audit_line(month, lines, line, NONE, NONE))
    return legal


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
