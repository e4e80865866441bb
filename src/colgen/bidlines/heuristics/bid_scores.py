"""Points in the forms that moves need: exact for a whole line, and estimated for one pairing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month, unsigned
from colgen.bidlines.arrays.objective import Points
from colgen.bidlines.heuristics.lines import NONE, barred


class BidScores(NamedTuple):
    points: Points
    days_before: Ints  # [line, day]: the points for having all earlier days off
    # [line, pairing]: its points less those for having its days off, or minus infinity if the line may not fly it.
    # Their sum over a line is exact, unless two pairings share a day.
    worth: NDArray[np.float32]
    # The lines bidders[bidder_index[p]:bidder_index[p + 1]] earn points with pairing p.
    bidder_index: Ints
    bidders: Ints
    old_size: Ints  # by line: its pairings before a repair; NONE if this is no repair
    touch_cost: float  # of a changed line: under one point for all lines, and a power of two for exact sums


def to_bid_scores(month: Month, points: Points, old: Ints | None = None) -> BidScores:
    """`old` is the roster that a repair starts from."""
    crew, pairings = len(month.group), len(month.start)
    days_before = np.zeros((crew, month.days + 1), np.int64)
    np.cumsum(points.day_off, axis=1, out=days_before[:, 1:])
    line = np.repeat(np.arange(crew), np.diff(points.first))
    worth = np.zeros((crew, pairings), np.float32)
    worth[line, points.pairing] = points.amount
    _charge_days(month, days_before, worth)
    wanted = np.flatnonzero((points.amount > 0) & np.isfinite(worth[line, points.pairing]))
    wanted = wanted[np.argsort(points.pairing[wanted], kind="stable")]
    index = np.searchsorted(points.pairing[wanted], np.arange(pairings + 1))
    old_size = np.full(crew, NONE) if old is None else np.bincount(old[old != OPEN], minlength=crew)
    return BidScores(points, days_before, worth, index, line[wanted], old_size, 0.5 ** crew.bit_length())


@inline
def count_bidders(scores: BidScores, pairing: int) -> int:
    return scores.bidder_index[pairing + 1] - scores.bidder_index[pairing]


@inline
def bidder(scores: BidScores, pairing: int, rank: int) -> int:
    return scores.bidders[scores.bidder_index[pairing] + rank]


@inline
def row_points(month: Month, scores: BidScores, line: int, row: Ints, size: int) -> int:
    """What the line earns if it flies row[:size]."""
    earned, counted = scores.days_before[line, month.days], 0
    for slot in range(size):
        pairing = unsigned(row[slot])
        first, counted = max(counted, month.first_day[pairing]), min(month.last_day[pairing] + 1, month.days)
        earned += _bid(scores.points, line, pairing)
        earned -= scores.days_before[line, counted] - scores.days_before[line, first]
    return earned


@inline
def is_touched(scores: BidScores, line: int, size: int, earned: int) -> bool:
    """Whether a repair has changed a line that now has so many pairings and points."""
    return scores.old_size[line] != NONE and not (size == earned == scores.old_size[line])


@inline
def _bid(points: Points, line: int, pairing: int) -> int:
    low, high = points.first[line], points.first[line + 1]
    while low < high:
        middle = unsigned((low + high) // 2)
        if points.pairing[middle] == pairing:
            return points.amount[middle]
        if points.pairing[middle] < pairing:
            low = middle + 1
        else:
            high = middle
    return 0


@kernel
def _charge_days(month: Month, days_before: Ints, worth: NDArray[np.float32]) -> None:
    for line in range(worth.shape[0]):
        for pairing in range(worth.shape[1]):
            after = min(month.last_day[pairing] + 1, month.days)
            lost = days_before[line, after] - days_before[line, month.first_day[pairing]]
            worth[line, pairing] -= np.inf if barred(month, line, pairing) else lost
