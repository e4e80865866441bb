"""The move of annealing for equity: it considers every exchange of pairings between two lines, and makes one.

Taken together in order of start, the pairings of two lines fall into blocks that are chained by overlaps. The two
crew members can trade any set of whole blocks, and nothing else: tails, time windows, swaps and single moves are all
such sets. A set is a bit mask. Its credits come from a table of subset sums, which rules out most sets. Bit masks of
worked days give the days off of the rest, and only the set about to be chosen is checked against all the rules.
"""

import math
from typing import NamedTuple

import numpy as np

from cachedjit import inline
from colgen.bidlines.arrays.month import OPEN, Ints, Month, unsigned
from colgen.bidlines.heuristics.energy import DAYS_OFF, AnnealState, Energy, count_line, line_energy
from colgen.bidlines.heuristics.excess import excess, has_limits
from colgen.bidlines.heuristics.journal import Journal, assign
from colgen.bidlines.heuristics.lines import Lines, Walk, barred, begin_walk, rests_enough, step
from colgen.bidlines.heuristics.params import MOVES
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.rng import Rng, below

_BITS = MOVES.exchange_bits  # With more blocks than this, the first few and the last few are traded together.
_MASK_DAYS = 63  # that fit a bit mask; a longer horizon walks the lines to count days off


class Blocks(NamedTuple):
    """Room for the work on one pair of lines. Side 0 is the first line, side 1 the second."""

    worked: Ints  # by pairing of the month: its days as a mask
    group: Ints  # by line: equal for lines that may trade anything
    # By pairing of the two lines, in order of start.
    pairing: Ints
    side: Ints
    block: Ints
    # By block.
    bit: Ints  # the bit that trades it, or _BITS if it must stay
    # By bit, and _BITS for what stays.
    gain: Ints  # the first line's gain in credits
    days: Ints  # [bit, side]
    # By set of bits.
    credits: Ints  # the first line's
    candidates: Ints


class Pair(NamedTuple):
    first: int
    second: int
    size: int  # pairings
    bits: int


def new_blocks(month: Month, lines: Lines) -> Blocks:
    pairing, side, block, bit = np.zeros((4, 2 * lines.pairings.shape[1] + 1), dtype=np.int64)
    credits, candidates = np.zeros((2, 1 << _BITS), dtype=np.int64)
    after = np.minimum(month.last_day + 1, min(month.days, _MASK_DAYS))
    worked = (1 << after) - (1 << np.minimum(month.first_day, after))
    gain, days = np.zeros(_BITS + 1, dtype=np.int64), np.zeros((_BITS + 1, 2), dtype=np.int64)
    group, holders = month.group.copy(), month.pinned[month.pinned != OPEN]
    group[holders] = -1 - holders
    return Blocks(worked, group, pairing, side, block, bit, gain, days, credits, candidates)


@inline
def choose_pair(month: Month, state: AnnealState, crew: Ints, contenders: int, rng: Rng) -> tuple[int, int]:
    """The line with the most energy among a few, and any other."""
    lines, target = state.lines, state.energy.days_off_target
    if np.isnan(target):
        target = state.tally[DAYS_OFF] / len(lines.size)
    chosen, most = 0, -np.inf
    for _ in range(1 + below(rng, contenders)):
        index = below(rng, len(crew))
        line = crew[index]
        value = line_energy(month, state.energy, line, lines.credits[line], lines.days_off[line], target)
        if value > most:
            chosen, most = index, value
    other = below(rng, len(crew) - 1)
    return crew[chosen], crew[other + (other >= chosen)]


@inline
def exchange(
    month: Month, state: AnnealState, blocks: Blocks, first: int, second: int, temperature: float, rng: Rng
) -> bool:
    """Makes one exchange, drawn evenly from the legal ones under a random ceiling on energy, if there is any."""
    lines, journal, tally, energy = state
    pair = _find_blocks(month, lines, blocks, first, second, rng)
    days_off = lines.days_off[first], lines.days_off[second]
    ceiling = _pair_energy(month, state, pair, lines.credits[first], days_off)
    ceiling += allowed_rise(temperature, rng)
    count = _filter_by_credits(month, lines, blocks, energy, pair, ceiling)
    walks = 0
    while count > 0 and walks < MOVES.exchange_checks:
        drawn = below(rng, count)
        traded = blocks.candidates[drawn]
        count -= 1
        blocks.candidates[drawn] = blocks.candidates[count]
        credits = blocks.credits[traded]
        if month.days <= _MASK_DAYS:
            days_off = _days_off(month, blocks, pair, traded)
            if _pair_energy(month, state, pair, credits, days_off) > ceiling:
                continue
        one, other = _walk(month, blocks, pair, traded)
        days_off = one.days_off, other.days_off
        legal = rests_enough(month, first, one) and rests_enough(month, second, other)
        if legal and has_limits(month):
            legal = _keeps_limits(month, lines.trial, blocks, pair, traded)
        if legal and _pair_energy(month, state, pair, credits, days_off) <= ceiling:
            for line in (first, second):
                count_line(month, lines, energy.table, tally, line, -1.0)
            _trade(lines, blocks, journal, pair, traded, days_off)
            for line in (first, second):
                count_line(month, lines, energy.table, tally, line, 1.0)
            return True
        walks += 1
    return False


@inline
def _find_blocks(month: Month, lines: Lines, blocks: Blocks, first: int, second: int, rng: Rng) -> Pair:
    count = lines.size[first] + lines.size[second]
    found = merge_lines(month, lines, blocks, first, second)
    free = found
    if blocks.group[first] != blocks.group[second]:
        for index in range(count):
            block, taker = blocks.block[index], first if blocks.side[index] else second
            if blocks.bit[block] != _BITS and barred(month, taker, blocks.pairing[index]):
                blocks.bit[block] = _BITS
                free -= 1
    elif found > 0:  # Trading a set or its complement is all the same to interchangeable crew.
        blocks.bit[0] = _BITS
        free -= 1
    bits = min(free, _BITS)
    rank = -below(rng, free - bits + 1)
    for block in range(found):
        if blocks.bit[block] != _BITS:
            blocks.bit[block] = min(max(rank, 0), _BITS - 1)
            rank += 1
    for bit in range(_BITS + 1):
        blocks.gain[bit] = blocks.days[bit, 0] = blocks.days[bit, 1] = 0
    for index in range(count):
        pairing, side, bit = blocks.pairing[index], blocks.side[index], blocks.bit[blocks.block[index]]
        blocks.gain[bit] += (2 * side - 1) * month.credits[pairing]
        blocks.days[bit, side] |= blocks.worked[pairing]
    return Pair(first, second, count, bits)


@inline
def merge_lines(month: Month, lines: Lines, blocks: Blocks, first: int, second: int) -> int:
    """Lists the two lines' pairings in order of start, and returns the number of blocks."""
    sizes, end = (lines.size[first], lines.size[second]), len(month.start)
    lines.pairings[first, sizes[0]] = lines.pairings[second, sizes[1]] = end
    taken, found, busy_until = 0, 0, -1
    for index in range(sizes[0] + sizes[1]):
        one, other = lines.pairings[first, index - taken], lines.pairings[second, taken]
        pairing, side = min(one, other), other < one
        taken += side
        found += month.start[unsigned(pairing)] >= busy_until
        busy_until = max(busy_until, month.ready[unsigned(pairing)])
        blocks.pairing[index], blocks.side[index], blocks.block[index], blocks.bit[index] = pairing, side, found - 1, 0
    return found


@inline
def _filter_by_credits(month: Month, lines: Lines, blocks: Blocks, energy: Energy, pair: Pair, ceiling: float) -> int:
    """Lists as candidates the sets whose credits alone keep within the maximum and under the ceiling."""
    total = lines.credits[pair.first] + lines.credits[pair.second]
    most = total
    if energy.credit_weight > 0:
        room = ceiling / (2 * energy.credit_weight) - (total / 2 - energy.credit_target) ** 2
        most = int(min(most, total / 2 + math.sqrt(max(room, 0.0)) + 1e-6))
    low, high = total - min(most, month.max_credits[pair.second]), min(most, month.max_credits[pair.first])
    blocks.credits[0] = lines.credits[pair.first]
    count = 0
    for bit in range(pair.bits):
        for subset in range(1 << bit):
            credits = blocks.credits[unsigned(subset)] + blocks.gain[bit]
            blocks.credits[unsigned(subset | 1 << bit)] = credits
            blocks.candidates[unsigned(count)] = subset | 1 << bit
            count += (low <= credits) & (credits <= high)
    return count


@inline
def _days_off(month: Month, blocks: Blocks, pair: Pair, traded: int) -> tuple[int, int]:
    one, other = blocks.days[_BITS, 0], blocks.days[_BITS, 1]
    for bit in range(_BITS):
        swapped = (blocks.days[bit, 0] ^ blocks.days[bit, 1]) & -(traded >> bit & 1)
        one |= blocks.days[bit, 0] ^ swapped
        other |= blocks.days[bit, 1] ^ swapped
    return _days_left(month, pair.first, one), _days_left(month, pair.second, other)


@inline
def _days_left(month: Month, line: int, worked: int) -> int:
    """The days off of a line whose pairings touch the days of a mask."""
    bits = worked >> min(month.carry_day[line] + 1, _MASK_DAYS)
    bits -= bits >> 1 & 0x5555555555555555
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333)
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F
    return month.base_days_off[line] - (bits % 255)


@inline
def _walk(month: Month, blocks: Blocks, pair: Pair, traded: int) -> tuple[Walk, Walk]:
    one, other = begin_walk(month, pair.first), begin_walk(month, pair.second)
    for index in range(pair.size):
        if side_after(blocks, traded, index):
            other = step(month, other, blocks.pairing[index])
        else:
            one = step(month, one, blocks.pairing[index])
    return one, other


@inline
def _keeps_limits(month: Month, row: Ints, blocks: Blocks, pair: Pair, traded: int) -> bool:
    for side in range(2):
        size = 0
        for index in range(pair.size):
            row[size] = blocks.pairing[index]
            size += side_after(blocks, traded, index) == side
        if excess(month, pair.second if side else pair.first, row, size) > 0:
            return False
    return True


@inline
def side_after(blocks: Blocks, traded: int, index: int) -> int:
    return blocks.side[index] ^ (traded >> blocks.bit[blocks.block[index]] & 1)


@inline
def _pair_energy(month: Month, state: AnnealState, pair: Pair, credits: int, days_off: tuple[int, int]) -> float:
    """The two lines' energy if the first had `credits`. Around a moving mean, the mean's shift counts too."""
    lines, _, tally, energy = state
    target, value, crew = energy.days_off_target, 0.0, len(lines.size)
    if math.isnan(target):
        shift = days_off[0] + days_off[1] - lines.days_off[pair.first] - lines.days_off[pair.second]
        target, value = tally[DAYS_OFF] / crew, -energy.days_off_weight * shift * shift / crew
    rest = lines.credits[pair.first] + lines.credits[pair.second] - credits
    value += line_energy(month, energy, pair.first, credits, days_off[0], target)
    return value + line_energy(month, energy, pair.second, rest, days_off[1], target)


@inline
def _trade(lines: Lines, blocks: Blocks, journal: Journal, pair: Pair, traded: int, days_off: tuple[int, int]) -> None:
    lines.size[pair.first] = lines.size[pair.second] = 0
    for index in range(pair.size):
        line = pair.second if side_after(blocks, traded, index) else pair.first
        lines.pairings[line, lines.size[line]] = blocks.pairing[index]
        lines.size[line] += 1
        assign(journal, blocks.pairing[index], line)
    lines.credits[pair.second] -= blocks.credits[traded] - lines.credits[pair.first]
    lines.credits[pair.first] = blocks.credits[traded]
    lines.days_off[pair.first], lines.days_off[pair.second] = days_off
