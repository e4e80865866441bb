"""The roster that annealing for bids works on.

A move only proposes new lines, in a `Draft`. `commit` checks them against the rules, computes the exact change in
energy, and applies them if it is small enough.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.bid_scores import BidScores, is_touched, row_points
from colgen.bidlines.heuristics.energy import COST, UNCOVERED, Energy, count_line, line_energy, new_tally, open_weight
from colgen.bidlines.heuristics.excess import excess
from colgen.bidlines.heuristics.journal import Journal, assign, new_journal
from colgen.bidlines.heuristics.lines import Lines, begin_walk, copy_line, rests_enough, step, to_lines
from colgen.bidlines.heuristics.params import MOVES, BidSettings
from colgen.bidlines.heuristics.sparse_set import SparseSet, new_sparse_set, set_held


class RosterState(NamedTuple):
    """The tally's COST is minus the points, plus a fraction of a point for each line that a repair has changed."""

    lines: Lines
    journal: Journal
    tally: Floats
    energy: Energy
    settings: BidSettings
    scores: BidScores
    earned: Ints  # by line: its points
    penalty: Floats  # by line: its energy without its points
    uncovered: SparseSet  # the open pairings
    unsettled: SparseSet  # the lines that a repair has changed, or that are under their minimum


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
    penalty: Floats


def new_state(month: Month, scores: BidScores, energy: Energy, settings: BidSettings, owner: Ints) -> RosterState:
    lines, crew = to_lines(month, owner), len(month.group)
    tally, by_line = new_tally(month, lines, energy.table, owner), (np.zeros(crew, np.int64), np.zeros(crew))
    sets = new_sparse_set(owner == OPEN), new_sparse_set(np.zeros(crew, bool))
    state = RosterState(lines, new_journal(owner), tally, energy, settings, scores, *by_line, *sets)
    _count_all(month, state)
    return state


def new_draft(lines: Lines) -> Draft:
    entries, line, size, credits, days_off, earned = np.zeros((6, MOVES.most_drafted), np.int64)
    pairings = np.zeros((MOVES.most_drafted, lines.pairings.shape[1]), np.int64)
    return Draft(entries, line, pairings, size, credits, days_off, earned, np.zeros(MOVES.most_drafted))


@inline
def draft_line(draft: Draft, lines: Lines, line: int, added: int, dropped: int) -> None:
    """Proposes the line with one pairing added and one dropped; either may be NONE."""
    entry = draft.entries[0]
    draft.size[entry] = copy_line(lines, line, added, dropped, draft.pairings[entry])
    draft.line[entry], draft.entries[0] = line, entry + 1


@inline
def short_energy(month: Month, state: RosterState, line: int, credits: int) -> float:
    missing = month.min_credits[line] - credits
    return state.settings.short_penalty + state.energy.shortfall_weight * missing if missing > 0 else 0.0


@inline
def commit(month: Month, state: RosterState, draft: Draft, allowed: float) -> bool:
    """Applies the draft if it is legal and adds at most `allowed` to the energy. What no line keeps becomes open."""
    lines, settings, change = state.lines, state.settings, 0.0
    opened = missing = unpinned = 0
    for entry in range(draft.entries[0]):
        line = draft.line[entry]
        if not _evaluate(month, state, draft, entry):
            return False
        change += draft.penalty[entry] - state.penalty[line] - (draft.earned[entry] - state.earned[line])
        opened += lines.size[line] - draft.size[entry]
        for slot in range(lines.size[line]):
            missing += open_weight(month, lines.pairings[line, slot])
            unpinned += month.pinned[lines.pairings[line, slot]] == line
        for slot in range(draft.size[entry]):
            missing -= open_weight(month, draft.pairings[entry, slot])
            unpinned -= month.pinned[draft.pairings[entry, slot]] == line
    if unpinned > 0 or change + settings.open_penalty * opened + settings.open_weight * missing > allowed:
        return False
    state.tally[UNCOVERED] += missing
    for entry in range(draft.entries[0]):
        _remove_line(month, state, draft.line[entry])
    for entry in range(draft.entries[0]):
        _insert_line(month, state, draft, entry)
    return True


@inline
def _evaluate(month: Month, state: RosterState, draft: Draft, entry: int) -> bool:
    """Fills in the entry's figures, unless it breaks a rule other than the minimum of credits."""
    line, row, size = draft.line[entry], draft.pairings[entry], draft.size[entry]
    walk, credits = begin_walk(month, line), month.base_credits[line]
    for slot in range(size):
        walk, credits = step(month, walk, row[slot]), credits + month.credits[row[slot]]
    if credits > month.max_credits[line] or not rests_enough(month, line, walk) or excess(month, line, row, size):
        return False
    earned = row_points(month, state.scores, line, row, size)
    touched = is_touched(state.scores, line, size, earned)
    draft.credits[entry], draft.days_off[entry], draft.earned[entry] = credits, walk.days_off, earned
    draft.penalty[entry] = _line_penalty(month, state, line, credits, walk.days_off, touched)
    return True


@inline
def _line_penalty(month: Month, state: RosterState, line: int, credits: int, days_off: int, touched: bool) -> float:
    """A line's energy without its points."""
    energy, settings = state.energy, state.settings
    penalties = settings.short_penalty * (credits < month.min_credits[line]) + settings.touch_penalty * touched
    return penalties + line_energy(month, energy, line, credits, days_off, energy.days_off_target)


@inline
def _remove_line(month: Month, state: RosterState, line: int) -> None:
    count_line(month, state.lines, state.energy.table, state.tally, line, -1.0)
    state.tally[COST] -= _cost(state, line)
    for slot in range(state.lines.size[line]):
        assign(state.journal, state.lines.pairings[line, slot], OPEN)
        set_held(state.uncovered, state.lines.pairings[line, slot], True)


@inline
def _insert_line(month: Month, state: RosterState, draft: Draft, entry: int) -> None:
    lines, line = state.lines, draft.line[entry]
    for slot in range(draft.size[entry]):
        lines.pairings[line, slot] = draft.pairings[entry, slot]
        assign(state.journal, draft.pairings[entry, slot], line)
        set_held(state.uncovered, draft.pairings[entry, slot], False)
    lines.size[line], lines.credits[line] = draft.size[entry], draft.credits[entry]
    lines.days_off[line], state.earned[line] = draft.days_off[entry], draft.earned[entry]
    state.penalty[line] = draft.penalty[entry]
    count_line(month, lines, state.energy.table, state.tally, line, 1.0)
    _count_points(month, state, line)


@inline
def _count_points(month: Month, state: RosterState, line: int) -> None:
    state.tally[COST] += _cost(state, line)
    touched = is_touched(state.scores, line, state.lines.size[line], state.earned[line])
    set_held(state.unsettled, line, touched or state.lines.credits[line] < month.min_credits[line])


@inline
def _cost(state: RosterState, line: int) -> float:
    touched = is_touched(state.scores, line, state.lines.size[line], state.earned[line])
    return touched * state.scores.touch_cost - state.earned[line]


@kernel
def _count_all(month: Month, state: RosterState) -> None:
    lines, scores = state.lines, state.scores
    for line in range(len(lines.size)):
        state.earned[line] = row_points(month, scores, line, lines.pairings[line], lines.size[line])
        touched = is_touched(scores, line, lines.size[line], state.earned[line])
        state.penalty[line] = _line_penalty(month, state, line, lines.credits[line], lines.days_off[line], touched)
        _count_points(month, state, line)
