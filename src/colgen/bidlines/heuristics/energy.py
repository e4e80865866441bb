"""What annealing minimises (a smooth energy), and what rosters are ranked by (a score)."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.journal import Journal
from colgen.bidlines.heuristics.lines import Lines, shortfall

# A *tally* is an array with these running sums over a roster. UNCOVERED sums the open pairings' weights.
SHORTFALL, UNCOVERED, COST, CREDITS, CREDITS_SQUARED, DAYS_OFF, DAYS_OFF_SQUARED = range(7)
_TOLERANCE = 1e-10


class Energy(NamedTuple):
    """A line's energy is its cost in the table, plus weighted squared distances to the targets, plus its shortfall."""

    table: Floats  # by credits and days off; the last row and column stand for all beyond
    table_weight: float = 0.0
    credit_target: float = 0.0
    credit_weight: float = 0.0
    days_off_target: float = 0.0  # NaN to follow the roster's mean
    days_off_weight: float = 0.0
    shortfall_weight: float = 0.0


class Score(NamedTuple):
    """Lower is better, field by field."""

    shortfall: float  # credits missing from lines under the minimum
    uncovered: float
    cost: float  # the mean of the table over lines
    inequity: float


class AnnealState(NamedTuple):
    """The roster that annealing changes, and the energy that it is judged by."""

    lines: Lines
    journal: Journal
    tally: Floats
    energy: Energy


@inline
def line_energy(month: Month, energy: Energy, line: int, credits: int, days_off: int, days_off_target: float) -> float:
    value = energy.credit_weight * (credits - energy.credit_target) ** 2
    value += energy.days_off_weight * (days_off - days_off_target) ** 2
    value += energy.table_weight * _cost(energy.table, credits, days_off)
    return value + energy.shortfall_weight * shortfall(month, line, credits)


@inline
def open_weight(month: Month, pairing: int) -> int:
    """A pairing's credits, but at least 1 so that every pairing is worth covering."""
    return max(1, month.credits[pairing])


@inline
def count_line(month: Month, lines: Lines, table: Floats, tally: Floats, line: int, sign: float) -> None:
    """Adds a line to the tally, or with a `sign` of -1 takes it out."""
    tally[SHORTFALL] += sign * shortfall(month, line, lines.credits[line])
    tally[COST] += sign * _cost(table, lines.credits[line], lines.days_off[line])
    count_totals(lines, tally, line, sign)


@inline
def count_totals(lines: Lines, tally: Floats, line: int, sign: float) -> None:
    """Likewise, for the sums that give the variances alone."""
    credits, days_off = lines.credits[line], lines.days_off[line]
    tally[CREDITS] += sign * credits
    tally[CREDITS_SQUARED] += sign * credits * credits
    tally[DAYS_OFF] += sign * days_off
    tally[DAYS_OFF_SQUARED] += sign * days_off * days_off


@kernel
def new_tally(month: Month, lines: Lines, table: Floats, owner: Ints) -> Floats:
    tally = np.zeros(DAYS_OFF_SQUARED + 1)
    for line in range(len(lines.size)):
        count_line(month, lines, table, tally, line, 1.0)
    for pairing in range(len(owner)):
        if owner[pairing] == OPEN:
            tally[UNCOVERED] += open_weight(month, pairing)
    return tally


@kernel
def score_of(tally: Floats, crew: int, credits_per_day_off: float) -> Score:
    credits = (crew * tally[CREDITS_SQUARED] - tally[CREDITS] ** 2) / credits_per_day_off**2
    days_off = crew * tally[DAYS_OFF_SQUARED] - tally[DAYS_OFF] ** 2
    return Score(tally[SHORTFALL], tally[UNCOVERED], tally[COST] / crew, (credits + days_off) / crew**2)


@inline
def inequity_of(month: Month, tally: Floats, crew: int) -> float:
    """As in `score_of`, but from the means, as the tabu search has it. The two may differ by rounding."""
    credits = tally[CREDITS_SQUARED] / crew - (tally[CREDITS] / crew) ** 2
    days_off = tally[DAYS_OFF_SQUARED] / crew - (tally[DAYS_OFF] / crew) ** 2
    return credits / month.credits_per_day_off**2 + days_off


@kernel
def better(one: Score, other: Score) -> bool:
    """Compares field by field, ignoring differences that come from rounding."""
    for field in range(len(one)):
        if abs(one[field] - other[field]) > _TOLERANCE:
            return one[field] < other[field]
    return False


@inline
def _cost(table: Floats, credits: int, days_off: int) -> float:
    return table[min(credits, table.shape[0] - 1), max(0, min(days_off, table.shape[1] - 1))]
