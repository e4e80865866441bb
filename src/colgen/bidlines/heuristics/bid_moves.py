"""The two moves that bring a chosen pairing to a chosen line: an offer, and a trade of whole blocks."""

import math
from typing import NamedTuple

import numpy as np

from cachedjit import inline
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.bid_scores import Wishes
from colgen.bidlines.heuristics.energy import Energy, Tactics
from colgen.bidlines.heuristics.exchange import Blocks, merge_lines, new_blocks, side_after
from colgen.bidlines.heuristics.lines import NONE, Lines, overlap
from colgen.bidlines.heuristics.roster_state import Draft, Ledger, draft_line, short_energy
from colgen.kernels.rng import Rng, below

_BITS = 6  # blocks that may go along with the chosen one
_EXTRA_DROP_ODDS = 4  # one offer in so many drops one pairing more than it plainly must, for the other rules' sake


class Market(NamedTuple):
    """Room for the work on one trade. Gains are those of trading; credits go to the first line."""

    blocks: Blocks
    # By block.
    points: Floats
    credits: Ints
    # By set of bits.
    set_points: Floats
    set_credits: Ints


def new_market(month: Month, lines: Lines) -> Market:
    blocks = new_blocks(month, lines)
    sets = np.zeros(1 << _BITS), np.zeros(1 << _BITS, np.int64)
    return Market(blocks, np.zeros(len(blocks.block)), np.zeros_like(blocks.block), *sets)


@inline
def draft_offer(month: Month, ledger: Ledger, draft: Draft, line: int, pairing: int, rng: Rng) -> None:
    """The line takes the pairing, from its owner if it has one, and opens what stands in the way."""
    lines, size, credits = ledger.lines, 0, month.base_credits[line]
    draft_line(draft, lines, line, pairing, NONE)
    for slot in range(draft.size[0]):
        kept = draft.pairings[0, slot]
        if kept == pairing or not overlap(month, kept, pairing):
            draft.pairings[0, size], size, credits = kept, size + 1, credits + month.credits[kept]
    while size > 1 and (credits > month.max_credits or below(rng, _EXTRA_DROP_ODDS) == 0):
        dropped = below(rng, size - 1)
        dropped += draft.pairings[0, dropped] >= pairing
        size, credits = size - 1, credits - month.credits[draft.pairings[0, dropped]]
        for slot in range(dropped, size):
            draft.pairings[0, slot] = draft.pairings[0, slot + 1]
    draft.size[0] = size
    if ledger.journal.owner[pairing] != OPEN:
        draft_line(draft, lines, ledger.journal.owner[pairing], NONE, pairing)


@inline
def draft_trade(
    month: Month,
    wishes: Wishes,
    energy: Energy,
    tactics: Tactics,
    ledger: Ledger,
    market: Market,
    draft: Draft,
    first: int,
    pairing: int,
    allowed: float,
    rng: Rng,
) -> None:
    """The line and the pairing's owner trade its block, and a random set of others that seems to add little enough."""
    lines, second = ledger.lines, ledger.journal.owner[pairing]
    found = merge_lines(month, lines, market.blocks, first, second)
    size = lines.size[first] + lines.size[second]
    chosen = _value_blocks(month, wishes, market, first, second, size, found, pairing)
    allowed += ledger.burden[first] + ledger.burden[second]
    bits = _sum_sets(market, found, chosen, allowed, rng)
    traded, count = NONE, 0
    for subset in range(0 if bits == NONE else 1 << bits):
        one, other = (
            lines.credits[first] + market.set_credits[subset],
            lines.credits[second] - market.set_credits[subset],
        )
        if market.set_points[subset] + allowed < 0 or max(one, other) > month.max_credits:
            continue
        burden = energy.credit_weight * ((one - energy.credit_target) ** 2 + (other - energy.credit_target) ** 2)
        burden += short_energy(month, energy, tactics, one) + short_energy(month, energy, tactics, other)
        if burden - market.set_points[subset] <= allowed:
            count += 1
            traded = subset if below(rng, count) == 0 else traded
    if traded != NONE:
        _draft_set(market.blocks, draft, first, second, size, traded | 1 << _BITS)


@inline
def _value_blocks(
    month: Month, wishes: Wishes, market: Market, first: int, second: int, size: int, found: int, wanted: int
) -> int:
    """Sums the gains of each block, and returns the block of the wanted pairing."""
    blocks, chosen = market.blocks, 0
    for block in range(found):
        market.points[block], market.credits[block] = 0.0, 0
    for index in range(size):
        pairing, block, sign = blocks.pairing[index], blocks.block[index], 2 * blocks.side[index] - 1
        market.points[block] += sign * (wishes.worth[first, pairing] - wishes.worth[second, pairing])
        market.credits[block] += sign * month.credits[pairing]
        chosen = block if pairing == wanted else chosen
    return chosen


@inline
def _sum_sets(market: Market, found: int, chosen: int, allowed: float, rng: Rng) -> int:
    """Gives bits to the blocks that can go along, and sums their sets. Returns the bits, or NONE if no set will do.

    The chosen block gets bit _BITS, and those that stay get the one above.
    """
    spare = allowed + market.points[chosen]
    for block in range(found):
        spare += max(0.0, market.points[block]) * (block != chosen)
    if spare < 0 or math.isinf(market.points[chosen]):
        return NONE
    market.set_points[0], market.set_credits[0] = market.points[chosen], market.credits[chosen]
    bits, turn = 0, below(rng, found)
    for rank in range(turn, turn + found):
        block = rank - found * (rank >= found)
        market.blocks.bit[block] = _BITS + (block != chosen)
        if block != chosen and bits < _BITS and spare + market.points[block] >= 0:
            for subset in range(1 << bits):
                market.set_points[subset | 1 << bits] = market.set_points[subset] + market.points[block]
                market.set_credits[subset | 1 << bits] = market.set_credits[subset] + market.credits[block]
            market.blocks.bit[block], bits = bits, bits + 1
    return bits


@inline
def _draft_set(blocks: Blocks, draft: Draft, first: int, second: int, size: int, traded: int) -> None:
    draft.entries[0], draft.line[0], draft.line[1], draft.size[0], draft.size[1] = 2, first, second, 0, 0
    for index in range(size):
        side = side_after(blocks, traded, index)
        draft.pairings[side, draft.size[side]] = blocks.pairing[index]
        draft.size[side] += 1
