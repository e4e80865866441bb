"""The tabu search's seven neighbourhoods (3.2.7) and its tabu list (3.2.9). A move gives a pairing to another line.

Neighbourhoods 0 to 4 mend the fault of the same number, and the last two even out credits and days off. A scan samples
its neighbourhood: it pairs a few *focus* lines, which have the fault, with the lines changed last and some random ones.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.bidlines.arrays.month import OPEN, Ints, Month, unsigned
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics import tabu_costs
from colgen.bidlines.heuristics.journal import Journal
from colgen.bidlines.heuristics.lines import NONE, Lines, audit_line, barred, overlaps
from colgen.bidlines.heuristics.params import TABU
from colgen.bidlines.heuristics.tabu_costs import Costs, calendar_change, credit_change
from colgen.kernels.rng import Rng, below

EVEN_CREDITS, EVEN_DAYS_OFF = tabu_costs.FAULTS, tabu_costs.FAULTS + 1


class Memory(NamedTuple):
    """The tabu list, and the lines that were changed last."""

    banned_line: Ints  # [pairing, ban]
    banned_until: Ints
    recent: Ints


class Search(NamedTuple):
    """All that the search changes as it goes."""

    lines: Lines
    costs: Costs
    memory: Memory
    journal: Journal
    tally: Floats
    rng: Rng
    status: NDArray[Any]  # one record of counters


class Context(NamedTuple):
    """What one iteration's moves are judged by."""

    iteration: int
    spread: bool  # phase II
    mean_credits: float
    mean_days_off: float
    aspiration: float  # a tabu move is allowed if its change is below this


class Move(NamedTuple):
    change: float
    pairing: int
    source: int
    target: int


def new_memory(pairings: int) -> Memory:
    banned_line, banned_until = np.zeros((2, pairings, TABU.bans), dtype=np.int64)
    return Memory(banned_line, banned_until, np.zeros(TABU.recent, dtype=np.int64))


@inline
def find_move(month: Month, search: Search, now: Context, kind: int) -> Move:
    """The first improving move of a scan, else its best; the pairing is NONE if the scan allows no move."""
    lines, costs, memory, rng = search.lines, search.costs, search.memory, search.rng
    best = Move(math.inf, NONE, NONE, NONE)
    gives = kind < tabu_costs.UNDER_CREDITS or (kind > tabu_costs.UNDER_CREDITS and below(rng, 2) == 0)
    mends = kind < tabu_costs.FAULTS
    count = costs.violator_count[kind] if mends else 1
    turn = below(rng, count)
    for rank in range(turn, turn + min(count, TABU.violators)):
        focus = costs.violators[kind, rank % count] if mends else _extreme(lines, memory, kind, gives, rng)
        best = _scan(month, search, now, kind, focus, gives, best)
        if best.change < 0:
            break
    return best


@inline
def _scan(month: Month, search: Search, now: Context, kind: int, focus: int, gives: bool, best: Move) -> Move:
    """Tries to beat `best` with a move in which the focus line gives a pairing to a partner, or takes one."""
    lines, costs, memory, rng = search.lines, search.costs, search.memory, search.rng
    crew = len(lines.size)
    narrow = not now.spread and now.iteration % TABU.narrow_every == 0
    recent = TABU.recent if crew > TABU.partners else 0
    partners, offset = recent + min(crew, TABU.partners), below(rng, crew)
    for outer in range(1 if gives else partners):
        source = focus if gives else _partner(memory, recent, offset, crew, outer)
        if not _may_give(month, lines, now, kind, source):
            continue
        size = lines.size[source]
        turn = below(rng, size)
        for slot in range(turn, turn + (min(1, size) if narrow else size)):
            pairing = lines.pairings[source, slot - size * (slot >= size)]
            removal = removal_change(month, lines, costs, now, kind, source, pairing)
            if removal == math.inf:
                continue
            for inner in range(partners if gives else 1):
                target = _partner(memory, recent, offset, crew, inner) if gives else focus
                if not _may_take(lines, costs, kind, source, target):
                    continue
                change = removal + addition_change(month, lines, costs, now, target, pairing, best.change - removal)
                if change < best.change and (change < now.aspiration or not _is_tabu(memory, now, pairing, target)):
                    best = Move(change, pairing, source, target)
                    if change < 0:
                        return best
    return best


@inline
def removal_change(month: Month, lines: Lines, costs: Costs, now: Context, kind: int, line: int, pairing: int) -> float:
    """What taking the pairing off its line adds to the objective; infinite if it is pinned or table 3.1 excludes it."""
    clashes = overlaps(month, lines, line, pairing) - 1 + barred(month, line, pairing)
    walk, credits = audit_line(month, lines, line, NONE, pairing), lines.credits[line]
    if (
        month.pinned[pairing] != OPEN
        or (kind == tabu_costs.OVERLAPS and clashes == 0)
        or (kind == tabu_costs.FEW_DAYS_OFF and walk.days_off == lines.days_off[line])
        or (kind == tabu_costs.LONG_RUNS and walk.excess_run == costs.faults[tabu_costs.LONG_RUNS, line])
    ):
        return math.inf
    change = credit_change(month, costs, line, credits, credits - month.credits[pairing], now.mean_credits, now.spread)
    change += calendar_change(month, lines, costs, line, walk, now.mean_days_off, now.spread)
    return change - costs.weights[tabu_costs.OVERLAPS] * clashes


@inline
def addition_change(
    month: Month, lines: Lines, costs: Costs, now: Context, line: int, pairing: int, cutoff: float
) -> float:
    """What giving the pairing to a line adds to the objective; may be infinite instead of `cutoff` or more."""
    credits, days_off = lines.credits[unsigned(line)], lines.days_off[unsigned(line)]
    change = credit_change(month, costs, line, credits, credits + month.credits[pairing], now.mean_credits, now.spread)
    cutoff += now.spread * costs.weights[-1] * max(0.0, days_off - now.mean_days_off) ** 2
    if change >= cutoff:
        return math.inf
    change += costs.weights[tabu_costs.OVERLAPS] * overlaps(month, lines, line, pairing)
    if change >= cutoff or barred(month, line, pairing) or lines.size[line] == lines.pairings.shape[1]:
        return math.inf
    walk = audit_line(month, lines, line, pairing, NONE)
    return change + calendar_change(month, lines, costs, line, walk, now.mean_days_off, now.spread)


@inline
def remember(memory: Memory, costs: Costs, move: Move, kind: int, iteration: int) -> None:
    """Bans the pairing's return for sqrt|N(s)| iterations.

    |N(s)| is estimated as the lines with the defect, times the mean pairings of a line, times their partners.
    """
    pairings, crew = len(memory.banned_line), costs.faults.shape[1]
    size = costs.violator_count[kind] * pairings if kind < tabu_costs.FAULTS else crew * pairings / 4
    oldest = 0
    for ban in range(TABU.bans):
        if memory.banned_until[move.pairing, ban] < memory.banned_until[move.pairing, oldest]:
            oldest = ban
    memory.banned_line[move.pairing, oldest] = move.source
    memory.banned_until[move.pairing, oldest] = iteration + 1 + int(math.sqrt(size))
    memory.recent[2 * iteration % TABU.recent] = move.source
    memory.recent[(2 * iteration + 1) % TABU.recent] = move.target


@inline
def _is_tabu(memory: Memory, now: Context, pairing: int, line: int) -> bool:
    banned = False
    for ban in range(TABU.bans):
        banned |= (memory.banned_line[pairing, ban] == line) & (memory.banned_until[pairing, ban] > now.iteration)
    return banned


@inline
def _extreme(lines: Lines, memory: Memory, kind: int, gives: bool, rng: Rng) -> int:
    """The busiest of a few lines if it is to give, else the idlest."""
    focus, most = 0, -math.inf
    for rank in range(TABU.recent + TABU.contenders):
        line = memory.recent[rank] if rank < TABU.recent else below(rng, len(lines.size))
        load = lines.credits[line] if kind == EVEN_CREDITS else -lines.days_off[line]
        if (load if gives else -load) >= most:
            focus, most = line, load if gives else -load
    return focus


@inline
def _partner(memory: Memory, recent: int, offset: int, crew: int, rank: int) -> int:
    if rank < recent:
        return memory.recent[rank]
    line = offset + rank - recent
    return line - crew * (line >= crew)


@inline
def _may_give(month: Month, lines: Lines, now: Context, kind: int, line: int) -> bool:
    """Table 3.1's criterion on the source, where being the focus does not imply it."""
    if kind == tabu_costs.UNDER_CREDITS:
        return lines.credits[line] > month.min_credits[line]
    if kind == EVEN_CREDITS:
        return lines.credits[line] > now.mean_credits
    return kind != EVEN_DAYS_OFF or lines.days_off[line] < now.mean_days_off


@inline
def _may_take(lines: Lines, costs: Costs, kind: int, source: int, target: int) -> bool:
    """Table 3.1's criterion on the target, where being the focus does not imply it."""
    if source == target:
        return False
    if kind == tabu_costs.OVER_CREDITS:
        return lines.credits[target] <= lines.credits[source]
    if kind == tabu_costs.FEW_DAYS_OFF:
        return lines.days_off[target] >= lines.days_off[source]
    if kind == tabu_costs.LONG_RUNS:
        return costs.faults[tabu_costs.LONG_RUNS, target] < costs.faults[tabu_costs.LONG_RUNS, source]
    if kind == EVEN_CREDITS:
        return lines.credits[target] < lines.credits[source]
    return kind != EVEN_DAYS_OFF or lines.days_off[target] > lines.days_off[source]
