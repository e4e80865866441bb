"""A roster with the points and the energy of each line. Moves draft new lines; `commit` alone judges and applies."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.bag import Bag, new_bag, set_held
from colgen.bidlines.heuristics.bid_scores import Wishes, is_touched, row_points
from colgen.bidlines.heuristics.energy import (
    COST,
    UNCOVERED,
    Energy,
    Tactics,
    count_line,
    line_energy,
    new_tally,
    open_weight,
)
from colgen.bidlines.heuristics.journal import Journal, assign, new_journal
from colgen.bidlines.heuristics.lines import NONE, Lines, begin_walk, rests_enough, rolling_excess, step, to_lines

MOST_DRAFTED = 32  # lines that one move can change


class Ledger(NamedTuple):
    """The tally's cost is minus the points, plus a fraction of a point for each line that a repair has touched."""

    lines: Lines
    journal: Journal
    tally: Floats
    earned: Ints  # by line
    burden: Floats  # by line: its energy, points apart
    pool: Bag  # the open pairings
    unsettled: Bag  # the lines that are touched or under the minimum


class Draft(NamedTuple):
    """Entry k < entries[0] proposes that line[k] fly pairings[k, :size[k]], none of which overlap or are barred."""

    entries: Ints
    line: Ints
    pairings: Ints
    size: Ints
    # Filled in by `commit`.
    credits: Ints
    days_off: Ints
    earned: Ints
    burden: Floats


def new_ledger(month: Month, wishes: Wishes, energy: Energy, tactics: Tactics, owner: Ints) -> Ledger:
    lines, crew = to_lines(month, owner), len(month.group)
    tally, bags = new_tally(month, lines, energy.table, owner), (new_bag(owner == OPEN), new_bag(np.zeros(crew, bool)))
    ledger = Ledger(lines, new_journal(owner), tally, np.zeros(crew, np.int64), np.zeros(crew), *bags)
    _enter_all(month, wishes, energy, tactics, ledger)
    return ledger


def new_draft(lines: Lines) -> Draft:
    entries, line, size, credits, days_off, earned = np.zeros((6, MOST_DRAFTED), np.int64)
    pairings = np.zeros((MOST_DRAFTED, lines.pairings.shape[1]), np.int64)
    return Draft(entries, line, pairings, size, credits, days_off, earned, np.zeros(MOST_DRAFTED))


@inline
def draft_line(draft: Draft, lines: Lines, line: int, added: int, dropped: int) -> None:
    """Proposes the line with one pairing added and one dropped; either may be NONE."""
    entry, size = draft.entries[0], 0
    for slot in range(lines.size[line]):
        pairing = lines.pairings[line, slot]
        if 0 <= added < pairing:
            draft.pairings[entry, size], size, added = added, size + 1, NONE
        draft.pairings[entry, size] = pairing
        size += pairing != dropped
    if added != NONE:
        draft.pairings[entry, size], size = added, size + 1
    draft.line[entry], draft.size[entry], draft.entries[0] = line, size, entry + 1


@inline
def open_energy(month: Month, tactics: Tactics, pairing: int) -> float:
    return tactics.open_toll + tactics.open_weight * open_weight(month, pairing)


@inline
def short_energy(month: Month, energy: Energy, tactics: Tactics, credits: int) -> float:
    missing = month.min_credits - credits
    return tactics.short_toll + energy.shortfall_weight * missing if missing > 0 else 0.0


@inline
def commit(
    month: Month, wishes: Wishes, energy: Energy, tactics: Tactics, ledger: Ledger, draft: Draft, allowed: float
) -> bool:
    """Applies the draft if it is legal and adds at most `allowed` to the energy. What no line keeps becomes open."""
    lines, change = ledger.lines, 0.0
    opened = missing = unpinned = 0
    for entry in range(draft.entries[0]):
        line = draft.line[entry]
        if not _appraise(month, wishes, energy, tactics, draft, entry):
            return False
        change += draft.burden[entry] - ledger.burden[line] - (draft.earned[entry] - ledger.earned[line])
        opened += lines.size[line] - draft.size[entry]
        for slot in range(lines.size[line]):
            missing += open_weight(month, lines.pairings[line, slot])
            unpinned += month.pinned[lines.pairings[line, slot]] == line
        for slot in range(draft.size[entry]):
            missing -= open_weight(month, draft.pairings[entry, slot])
            unpinned -= month.pinned[draft.pairings[entry, slot]] == line
    if unpinned > 0 or change + tactics.open_toll * opened + tactics.open_weight * missing > allowed:
        return False
    ledger.tally[UNCOVERED] += missing
    for entry in range(draft.entries[0]):
        _withdraw(month, wishes, energy, ledger, draft.line[entry])
    for entry in range(draft.entries[0]):
        _install(month, wishes, energy, ledger, draft, entry)
    return True


@inline
def _appraise(month: Month, wishes: Wishes, energy: Energy, tactics: Tactics, draft: Draft, entry: int) -> bool:
    """Fills in the entry's figures, unless it breaks a rule other than the minimum of credits."""
    line, row, size = draft.line[entry], draft.pairings[entry], draft.size[entry]
    walk, credits = begin_walk(month, line), month.base_credits[line]
    for slot in range(size):
        walk, credits = step(month, walk, row[slot]), credits + month.credits[row[slot]]
    if credits > month.max_credits or not rests_enough(month, walk) or rolling_excess(month, row, size, NONE, NONE):
        return False
    earned = row_points(month, wishes, line, row, size)
    draft.credits[entry], draft.days_off[entry], draft.earned[entry] = credits, walk.days_off, earned
    draft.burden[entry] = _burden(
        month, energy, tactics, credits, walk.days_off, is_touched(wishes, line, size, earned)
    )
    return True


@inline
def _burden(month: Month, energy: Energy, tactics: Tactics, credits: int, days_off: int, touched: bool) -> float:
    tolls = tactics.short_toll * (credits < month.min_credits) + tactics.touch_toll * touched
    return tolls + line_energy(month, energy, credits, days_off, energy.days_off_target)


@inline
def _withdraw(month: Month, wishes: Wishes, energy: Energy, ledger: Ledger, line: int) -> None:
    count_line(month, ledger.lines, energy.table, ledger.tally, line, -1.0)
    ledger.tally[COST] -= _cost(wishes, ledger, line)
    for slot in range(ledger.lines.size[line]):
        assign(ledger.journal, ledger.lines.pairings[line, slot], OPEN)
        set_held(ledger.pool, ledger.lines.pairings[line, slot], True)


@inline
def _install(month: Month, wishes: Wishes, energy: Energy, ledger: Ledger, draft: Draft, entry: int) -> None:
    lines, line = ledger.lines, draft.line[entry]
    for slot in range(draft.size[entry]):
        lines.pairings[line, slot] = draft.pairings[entry, slot]
        assign(ledger.journal, draft.pairings[entry, slot], line)
        set_held(ledger.pool, draft.pairings[entry, slot], False)
    lines.size[line], lines.credits[line] = draft.size[entry], draft.credits[entry]
    lines.days_off[line], ledger.earned[line] = draft.days_off[entry], draft.earned[entry]
    ledger.burden[line] = draft.burden[entry]
    count_line(month, lines, energy.table, ledger.tally, line, 1.0)
    _enter(month, wishes, ledger, line)


@inline
def _enter(month: Month, wishes: Wishes, ledger: Ledger, line: int) -> None:
    ledger.tally[COST] += _cost(wishes, ledger, line)
    touched = is_touched(wishes, line, ledger.lines.size[line], ledger.earned[line])
    set_held(ledger.unsettled, line, touched or ledger.lines.credits[line] < month.min_credits)


@inline
def _cost(wishes: Wishes, ledger: Ledger, line: int) -> float:
    touched = is_touched(wishes, line, ledger.lines.size[line], ledger.earned[line])
    return touched * wishes.touch_cost - ledger.earned[line]


@kernel
def _enter_all(month: Month, wishes: Wishes, energy: Energy, tactics: Tactics, ledger: Ledger) -> None:
    lines = ledger.lines
    for line in range(len(lines.size)):
        ledger.earned[line] = row_points(month, wishes, line, lines.pairings[line], lines.size[line])
        touched = is_touched(wishes, line, lines.size[line], ledger.earned[line])
        ledger.burden[line] = _burden(month, energy, tactics, lines.credits[line], lines.days_off[line], touched)
        _enter(month, wishes, ledger, line)
