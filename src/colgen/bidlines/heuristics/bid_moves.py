"""The two moves that bring a chosen pairing to a chosen line: an insertion, and a trade of blocks as in `exchange`."""

import math
from typing import NamedTuple

import numpy as np

from cachedjit import inline
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.bid_scores import BidScores
from colgen.bidlines.heuristics.exchange import Blocks, merge_lines, new_blocks, side_after
from colgen.bidlines.heuristics.lines import NONE, Lines, overlap
from colgen.bidlines.heuristics.params import MOVES
from colgen.bidlines.heuristics.roster_state import Draft, RosterState, draft_line, short_energy
from colgen.kernels.rng import Rng, below

_BITS = MOVES.trade_bits


class TradeSums(NamedTuple):
    """The workspace of a trade: the points that both lines gain, and the credits that the first gains."""

    blocks: Blocks
    # By block.
    points: Floats
    credits: Ints
    # By set of bits.
    set_points: Floats
    set_credits: Ints


def new_trade_sums(month: Month, lines: Lines) -> TradeSums:
    blocks = new_blocks(month, lines)
    sets = np.zeros(1 << _BITS), np.zeros(1 << _BITS, np.int64)
    return TradeSums(blocks, np.zeros(len(blocks.block)), np.zeros_like(blocks.block), *sets)


@inline
def draft_insertion(month: Month, state: RosterState, draft: Draft, line: int, pairing: int, rng: Rng) -> None:
    """The line takes the pairing, from its owner if it has one, and opens what stands in the way."""
    lines, size, credits = state.lines, 0, month.base_credits[line]
    draft_line(draft, lines, line, pairing, NONE)
    for slot in range(draft.size[0]):
        kept = draft.pairings[0, slot]
        if kept == pairing or not overlap(month, kept, pairing):
            draft.pairings[0, size], size, credits = kept, size + 1, credits + month.credits[kept]
    while size > 1 and (credits > month.max_credits[line] or below(rng, MOVES.extra_drop_odds) == 0):
        dropped = below(rng, size - 1)
        dropped += draft.pairings[0, dropped] >= pairing
        size, credits = size - 1, credits - month.credits[draft.pairings[0, dropped]]
        for slot in range(dropped, size):
            draft.pairings[0, slot] = draft.pairings[0, slot + 1]
    draft.size[0] = size
    if state.journal.owner[pairing] != OPEN:
        draft_line(draft, lines, state.journal.owner[pairing], NONE, pairing)


@inline
def draft_trade(
    month: Month, state: RosterState, sums: TradeSums, draft: Draft, first: int, pairing: int, allowed: float, rng: Rng
) -> None:
    """The line and the pairing's owner trade its block, and a random set of other blocks.

    The set is drawn from those that are estimated to add at most `allowed` to the energy.
    ."""
    lines, energy, second = state.lines, state.energy, state.journal.owner[pairing]
    found = merge_lines(month, lines, sums.blocks, first, second)
    size = lines.size[first] + lines.size[second]
    chosen = _value_blocks(month, state.scores, sums, first, second, size, found, pairing)
    allowed += state.penalty[first] + state.penalty[second]
    bits = _sum_sets(sums, found, chosen, allowed, rng)
    traded, count = NONE, 0
    for subset in range(0 if bits == NONE else 1 << bits):
        gain = sums.set_credits[subset]
        one, other = lines.credits[first] + gain, lines.credits[second] - gain
        if sums.set_points[subset] + allowed < 0 or one > month.max_credits[first] or other > month.max_credits[second]:
            continue
        penalty = energy.credit_weight * ((one - energy.credit_target) ** 2 + (other - energy.credit_target) ** 2)
        penalty += short_energy(month, state, first, one) + short_energy(month, state, second, other)
        if penalty - sums.set_points[subset] <= allowed:
            count += 1
            traded = subset if below(rng, count) == 0 else traded
    if traded != NONE:
        _draft_set(sums.blocks, draft, first, second, size, traded | 1 << _BITS)


@inline
def _value_blocks(
    month: Month, scores: BidScores, sums: TradeSums, first: int, second: int, size: int, found: int, wanted: int
) -> int:
    """Sums the gains of each block, and returns the block of the wanted pairing."""
    blocks, chosen = sums.blocks, 0
    for block in range(found):
        sums.points[block], sums.credits[block] = 0.0, 0
    for index in range(size):
        pairing, block, sign = blocks.pairing[index], blocks.block[index], 2 * blocks.side[index] - 1
        sums.points[block] += sign * (scores.worth[first, pairing] - scores.worth[second, pairing])
        sums.credits[block] += sign * month.credits[pairing]
        chosen = block if pairing == wanted else chosen
    return chosen


@inline
def _sum_sets(sums: TradeSums, found: int, chosen: int, allowed: float, rng: Rng) -> int:
    """Gives bits to the blocks that can go along, and sums their sets. Returns the bits, or NONE if no set will do.

    The chosen block gets bit _BITS, and those that stay get the one above.
    """
    spare = allowed + sums.points[chosen]
    for block in range(found):
        spare += max(0.0, sums.points[block]) * (block != chosen)
    if spare < 0 or math.isinf(sums.points[chosen]):
        return NONE
    sums.set_points[0], sums.set_credits[0] = sums.points[chosen], sums.credits[chosen]
    bits, turn = 0, below(rng, found)
    for rank in range(turn, turn + found):
        block = rank - found * (rank >= found)
        sums.blocks.bit[block] = _BITS + (block != chosen)
        if block != chosen and bits < _BITS and spare + sums.points[block] >= 0:
            for subset in range(1 << bits):
                sums.set_points[subset | 1 << bits] = sums.set_points[subset] + sums.points[block]
                sums.set_credits[subset | 1 << bits] = sums.set_credits[subset] + sums.credits[block]
            sums.blocks.bit[block], bits = bits, bits + 1
    return bits


@inline
def _draft_set(blocks: Blocks, draft: Draft, first: int, second: int, size: int, traded: int) -> None:
    draft.entries[0], draft.line[0], draft.line[1], draft.size[0], draft.size[1] = 2, first, second, 0, 0
    for index in range(size):
        side = side_after(blocks, traded, index)
        draft.pairings[side, draft.size[side]] = blocks.pairing[index]
        draft.size[side] += 1
