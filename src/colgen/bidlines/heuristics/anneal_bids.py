"""A segment of annealing for points, on some lines of a roster."""

import math
from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.heuristics.anneal import Outcome, Segment
from colgen.bidlines.heuristics.bid_moves import TradeSums, draft_insertion, draft_trade, new_trade_sums
from colgen.bidlines.heuristics.bid_scores import BidScores, bidder, count_bidders
from colgen.bidlines.heuristics.ejection_chain import Tree, draft_chain, new_tree
from colgen.bidlines.heuristics.energy import Score, better, score_of
from colgen.bidlines.heuristics.journal import save
from colgen.bidlines.heuristics.lines import NONE
from colgen.bidlines.heuristics.params import MOVES
from colgen.bidlines.heuristics.roster_state import Draft, RosterState, commit, new_draft, new_state
from colgen.bidlines.heuristics.sparse_set import SparseSet, draw, holds, new_sparse_set
from colgen.kernels.annealing import allowed_rise, cooling_factor
from colgen.kernels.rng import Rng, below, uniform


class Workspace(NamedTuple):
    state: RosterState
    crew: SparseSet  # the lines that may change
    draft: Draft
    sums: TradeSums
    tree: Tree


def anneal_bids(month: Month, scores: BidScores, owner: Ints, segment: Segment, rng: Rng) -> Outcome:
    """Like `anneal`, for points.

    Pairings are opened or covered only if the segment has all the lines, so that two threads never take the same one.
    """
    state = new_state(month, scores, segment.energy, segment.settings, owner)
    crew = new_sparse_set(np.bincount(segment.crew, minlength=len(month.group)) > 0)
    work = Workspace(state, crew, new_draft(state.lines), new_trade_sums(month, state.lines), new_tree())
    score = _run(month, work, segment, rng)
    return Outcome(state.journal.owner, state.journal.best, score)


@kernel
def _run(month: Month, work: Workspace, segment: Segment, rng: Rng) -> Score:
    state, draft, crew = work.state, work.draft, len(month.group)
    best = score_of(state.tally, crew, month.credits_per_day_off)
    temperature, cooling = segment.hot, cooling_factor(segment.hot, segment.cold, segment.moves)
    for _ in range(segment.moves):
        temperature *= cooling
        allowed = allowed_rise(temperature, rng)
        draft.entries[0] = 0
        _draft_move(month, work, allowed, rng)
        if draft.entries[0] and commit(month, state, draft, allowed):
            score = score_of(state.tally, crew, month.credits_per_day_off)
            if better(score, best):
                best = score
                save(state.journal)
    return best


@inline
def _draft_move(month: Month, work: Workspace, allowed: float, rng: Rng) -> None:
    state, crew, draft, sums, tree = work
    scores, settings, whole = state.scores, state.settings, crew.size[0] == len(crew.items)
    line, pairing = _choose(work, whole, rng)
    if pairing == NONE:
        return
    owner, kind = state.journal.owner[pairing], uniform(rng)
    if not (whole if owner == OPEN else holds(crew, owner)):
        return
    if kind < settings.chains:
        draft_chain(month, state, crew, tree, draft, pairing, allowed, rng)
    elif owner == line or math.isinf(scores.worth[line, pairing]):
        return
    elif owner == OPEN or (whole and kind < settings.chains + settings.insertions):
        draft_insertion(month, state, draft, line, pairing, rng)
    else:
        draft_trade(month, state, sums, draft, line, pairing, allowed, rng)


@inline
def _choose(work: Workspace, whole: bool, rng: Rng) -> tuple[int, int]:
    """A line, and a pairing for it or NONE. A repair mostly picks what is open, changed or under its minimum."""
    state, scores, from_bids = work.state, work.state.scores, work.state.settings.from_bids
    points, other = scores.points, draw(work.crew, rng)
    if whole and state.uncovered.size[0] > 0 and below(rng, MOVES.open_odds) == 0:
        pairing = draw(state.uncovered, rng)
        bidders = count_bidders(scores, pairing)
        if bidders > 0 and uniform(rng) < from_bids:
            return bidder(scores, pairing, below(rng, bidders)), pairing
        return other, pairing
    if whole and state.unsettled.size[0] > 0 and (scores.old_size[0] != NONE or below(rng, MOVES.unsettled_odds) == 0):
        focus = draw(state.unsettled, rng)
        other = draw(state.unsettled, rng) if below(rng, MOVES.unsettled_odds) == 0 else other
    else:
        focus = draw(work.crew, rng)
    bids = points.first[focus + 1] - points.first[focus]
    if bids > 0 and uniform(rng) < from_bids:
        return focus, points.pairing[points.first[focus] + below(rng, bids)]
    taker, giver = (focus, other) if below(rng, 2) else (other, focus)
    size = state.lines.size[giver]
    return taker, state.lines.pairings[giver, below(rng, size)] if size else NONE
