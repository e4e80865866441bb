"""The moves between lines and open pairings. Their energy is the uncovered credits plus the weighted shortfall."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.heuristics.energy import UNCOVERED, AnnealState, count_line, open_weight
from colgen.bidlines.heuristics.journal import assign
from colgen.bidlines.heuristics.lines import Lines, add, barred, drop, fits, overlap, shortfall
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.rng import Rng, below


class OpenList(NamedTuple):
    """The open pairings are pairings[:size[0]]. A move lists those that it would open just after them."""

    pairings: Ints
    size: Ints


def new_open_list(owner: Ints) -> OpenList:
    return OpenList(np.argsort(owner != OPEN, kind="stable"), np.array([np.count_nonzero(owner == OPEN)]))


@helper
def cover(month: Month, state: AnnealState, open_list: OpenList, line: int, temperature: float, rng: Rng) -> bool:
    """Offers the line a random open pairing, for which it opens whatever stands in the way."""
    lines, journal, tally, energy = state
    drawn = below(rng, open_list.size[0])
    pairing, missing = open_list.pairings[drawn], shortfall(month, line, lines.credits[line])
    if barred(month, line, pairing):
        return False
    count_line(month, lines, energy.table, tally, line, -1.0)
    end = _make_room(month, lines, open_list, line, pairing, rng)
    opened = -open_weight(month, pairing)
    for index in range(open_list.size[0], end):
        opened += open_weight(month, open_list.pairings[index])
    missing = shortfall(month, line, lines.credits[line] + month.credits[pairing]) - missing
    accepted = opened + energy.shortfall_weight * missing <= allowed_rise(temperature, rng)
    accepted = accepted and fits(month, lines, line, pairing)
    for index in range(open_list.size[0], end):
        if accepted:
            assign(journal, open_list.pairings[index], OPEN)
        else:
            add(month, lines, line, open_list.pairings[index])
    if accepted:
        add(month, lines, line, pairing)
        assign(journal, pairing, line)
        open_list.pairings[drawn], open_list.size[0] = open_list.pairings[end - 1], end - 1
        tally[UNCOVERED] += opened
    count_line(month, lines, energy.table, tally, line, 1.0)
    return accepted


@helper
def release(month: Month, state: AnnealState, open_list: OpenList, line: int, rng: Rng) -> bool:
    """Opens a random pairing of the line: a complete roster with a shortfall may have no other way to become legal."""
    lines, journal, tally, energy = state
    if lines.size[line] == 0:
        return False
    pairing = lines.pairings[line, below(rng, lines.size[line])]
    if month.pinned[pairing] != OPEN:
        return False
    count_line(month, lines, energy.table, tally, line, -1.0)
    drop(month, lines, line, pairing)
    count_line(month, lines, energy.table, tally, line, 1.0)
    assign(journal, pairing, OPEN)
    open_list.pairings[open_list.size[0]] = pairing
    open_list.size[0] += 1
    tally[UNCOVERED] += open_weight(month, pairing)
    return True


@inline
def _make_room(month: Month, lines: Lines, open_list: OpenList, line: int, pairing: int, rng: Rng) -> int:
    """Drops what overlaps the pairing, then random pairings until it fits or a pinned one is drawn.

    Returns the end of their list.
    """
    end = open_list.size[0]
    while lines.size[line] > 0 and not fits(month, lines, line, pairing):
        dropped = lines.pairings[line, below(rng, lines.size[line])]
        for slot in range(lines.size[line]):
            if overlap(month, pairing, lines.pairings[line, slot]):
                dropped = lines.pairings[line, slot]
        if month.pinned[dropped] != OPEN:
            break
        drop(month, lines, line, dropped)
        open_list.pairings[end] = dropped
        end += 1
    return end
