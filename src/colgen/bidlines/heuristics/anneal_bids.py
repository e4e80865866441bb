"""A stretch of annealing for points, on some lines of a roster."""

import math
from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.heuristics.anneal import Outcome, Stretch
from colgen.bidlines.heuristics.bag import Bag, draw, holds, new_bag
from colgen.bidlines.heuristics.bid_moves import Market, draft_offer, draft_trade, new_market
from colgen.bidlines.heuristics.bid_scores import Wishes, bidder, count_bidders
from colgen.bidlines.heuristics.energy import Score, better, score_of
from colgen.bidlines.heuristics.journal import save
from colgen.bidlines.heuristics.lines import NONE
from colgen.bidlines.heuristics.relay import Tree, draft_relay, new_tree
from colgen.bidlines.heuristics.roster_state import Draft, Ledger, commit, new_draft, new_ledger
from colgen.kernels.annealing import allowed_rise, cooling_factor
from colgen.kernels.rng import Rng, below, uniform

_POOL_ODDS = 3  # one move in so many starts from an open pairing
_UNSETTLED_ODDS = 8  # one line in so many is drawn from the unsettled; in a repair, so is every focus


class Desk(NamedTuple):
    ledger: Ledger
    crew: Bag  # the lines that may change
    draft: Draft
    market: Market
    tree: Tree


def pursue(month: Month, wishes: Wishes, owner: Ints, stretch: Stretch, rng: Rng) -> Outcome:
    """Pairings are opened or covered only if the stretch has all the lines, so that parts never take the same one."""
    ledger = new_ledger(month, wishes, stretch.energy, stretch.tactics, owner)
    crew = new_bag(np.bincount(stretch.crew, minlength=len(month.group)) > 0)
    desk = Desk(ledger, crew, new_draft(ledger.lines), new_market(month, ledger.lines), new_tree())
    score = _run(month, wishes, desk, stretch, rng)
    return Outcome(ledger.journal.owner, ledger.journal.best, score)


@kernel
def _run(month: Month, wishes: Wishes, desk: Desk, stretch: Stretch, rng: Rng) -> Score:
    ledger, draft, crew = desk.ledger, desk.draft, len(month.group)
    best = score_of(ledger.tally, crew, month.credits_per_day_off)
    temperature, cooling = stretch.hot, cooling_factor(stretch.hot, stretch.cold, stretch.moves)
    for _ in range(stretch.moves):
        temperature *= cooling
        allowed = allowed_rise(temperature, rng)
        draft.entries[0] = 0
        _draft_move(month, wishes, desk, stretch, allowed, rng)
        if draft.entries[0] and commit(month, wishes, stretch.energy, stretch.tactics, ledger, draft, allowed):
            score = score_of(ledger.tally, crew, month.credits_per_day_off)
            if better(score, best):
                best = score
                save(ledger.journal)
    return best


@inline
def _draft_move(month: Month, wishes: Wishes, desk: Desk, stretch: Stretch, allowed: float, rng: Rng) -> None:
    ledger, crew, draft, market, tree = desk
    energy, tactics, whole = stretch.energy, stretch.tactics, crew.size[0] == len(crew.items)
    line, pairing = _choose(wishes, desk, tactics.wished, whole, rng)
    if pairing == NONE:
        return
    owner, kind = ledger.journal.owner[pairing], uniform(rng)
    if not (whole if owner == OPEN else holds(crew, owner)):
        return
    if kind < tactics.relays:
        draft_relay(month, wishes, energy, tactics, ledger, crew, tree, draft, pairing, allowed, rng)
    elif owner == line or math.isinf(wishes.worth[line, pairing]):
        return
    elif owner == OPEN or (whole and kind < tactics.relays + tactics.offers):
        draft_offer(month, ledger, draft, line, pairing, rng)
    else:
        draft_trade(month, wishes, energy, tactics, ledger, market, draft, line, pairing, allowed, rng)


@inline
def _choose(wishes: Wishes, desk: Desk, wished: float, whole: bool, rng: Rng) -> tuple[int, int]:
    """A line, and a pairing for it or NONE. A repair dwells on what is open, touched or under the minimum."""
    ledger, points = desk.ledger, wishes.points
    other = draw(desk.crew, rng)
    if whole and ledger.pool.size[0] > 0 and below(rng, _POOL_ODDS) == 0:
        pairing = draw(ledger.pool, rng)
        bidders = count_bidders(wishes, pairing)
        if bidders > 0 and uniform(rng) < wished:
            return bidder(wishes, pairing, below(rng, bidders)), pairing
        return other, pairing
    if whole and ledger.unsettled.size[0] > 0 and (wishes.old_size[0] != NONE or below(rng, _UNSETTLED_ODDS) == 0):
        focus = draw(ledger.unsettled, rng)
        other = draw(ledger.unsettled, rng) if below(rng, _UNSETTLED_ODDS) == 0 else other
    else:
        focus = draw(desk.crew, rng)
    bids = points.first[focus + 1] - points.first[focus]
    if bids > 0 and uniform(rng) < wished:
        return focus, points.pairing[points.first[focus] + below(rng, bids)]
    taker, giver = (focus, other) if below(rng, 2) else (other, focus)
    size = ledger.lines.size[giver]
    return taker, ledger.lines.pairings[giver, below(rng, size)] if size else NONE
