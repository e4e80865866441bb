"""The tabu search's objective (3.2.5), kept up to date line by line (3.2.6), and its self-tuning weights."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline, kernel
from colgen.bidlines.arrays.month import Ints, Month, unsigned
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.lines import NONE, Lines, Walk, audit_line, barred, overlap, shortfall
from colgen.bidlines.heuristics.params import TABU

# What a line can do wrong. The thesis's F2 is OVER_CREDITS plus UNDER_CREDITS. LONG_RUNS includes
# window limits and reset limits.
OVERLAPS, OVER_CREDITS, FEW_DAYS_OFF, LONG_RUNS, UNDER_CREDITS = range(5)
FAULTS = 5
# Weights 0 to 3 are those of the first four faults; the last two weigh the squared deviations, both in days off.
CREDIT_SPREAD, DAYS_OFF_SPREAD = 4, 5


class Costs(NamedTuple):
    weights: Floats
    faults: Ints  # [fault, line]
    total: Ints  # by fault
    # The lines with fault f are violators[f, :violator_count[f]]; place[f, line] is a line's index there.
    violators: Ints
    violator_count: Ints
    place: Ints


def new_costs(month: Month, lines: Lines) -> Costs:
    faults, violators, place = np.zeros((3, FAULTS, len(lines.size)), dtype=np.int64)
    total, count = np.zeros((2, FAULTS), dtype=np.int64)
    costs = Costs(np.array(TABU.weights), faults, total, violators, count, place)
    _assess_all(month, lines, costs)
    return costs


@inline
def assess(month: Month, lines: Lines, costs: Costs, line: int) -> None:
    """Brings the faults up to date after a change to one line."""
    clashes = 0
    for slot in range(lines.size[line]):
        pairing = lines.pairings[line, slot]
        clashes += barred(month, line, pairing)
        for earlier in range(slot):
            clashes += overlap(month, pairing, lines.pairings[line, earlier])
    walk, credits = audit_line(month, lines, line, NONE, NONE), lines.credits[line]
    over, few_days_off = max(0, credits - month.max_credits[line]), max(0, month.min_days_off[line] - walk.days_off)
    amounts = (clashes, over, few_days_off, walk.excess_run, shortfall(month, line, credits))
    for fault in range(FAULTS):
        _set_fault(costs, fault, line, amounts[fault])


@inline
def violation(costs: Costs) -> float:
    """The weighted distance to legality: F1 to F4."""
    weighted = costs.weights[OVER_CREDITS] * costs.total[UNDER_CREDITS]
    for fault in range(UNDER_CREDITS):
        weighted += costs.weights[fault] * costs.total[fault]
    return weighted


@inline
def credit_change(month: Month, costs: Costs, line: int, before: int, after: int, mean: float, spread: bool) -> float:
    """What F2, and F5 if `spread`, gain when a line's credits change."""
    most = month.max_credits[unsigned(line)]
    outside = max(0, after - most) + shortfall(month, line, after)
    outside -= max(0, before - most) + shortfall(month, line, before)
    squares = (after - before) * (after + before - 2 * mean) * (1 / month.credits_per_day_off**2)
    return costs.weights[OVER_CREDITS] * outside + spread * costs.weights[CREDIT_SPREAD] * squares


@inline
def calendar_change(
    month: Month, lines: Lines, costs: Costs, line: int, walk: Walk, mean: float, spread: bool
) -> float:
    """What F3 and F4, and F6 if `spread`, gain when a line's calendar becomes `walk`."""
    before, after = lines.days_off[line], walk.days_off
    missing = max(0, month.min_days_off[line] - after)
    change = costs.weights[FEW_DAYS_OFF] * (missing - costs.faults[FEW_DAYS_OFF, line])
    change += costs.weights[LONG_RUNS] * (walk.excess_run - costs.faults[LONG_RUNS, line])
    return change + spread * costs.weights[DAYS_OFF_SPREAD] * (after - before) * (after + before - 2 * mean)


@helper
def adjust_weights(weights: Floats, legal: int, seen: int) -> None:
    """Algorithm 3.2, after a period with `legal` legal rosters. Bit j of `seen` says that weight j's rule broke."""
    share, margin = TABU.legal_share
    if legal < (share - margin) * TABU.period:
        for rule in range(CREDIT_SPREAD):
            weights[rule] *= TABU.factor if seen >> rule & 1 else 1 / TABU.factor
    elif legal > (share + margin) * TABU.period:
        weights[CREDIT_SPREAD] *= TABU.factor
        weights[DAYS_OFF_SPREAD] *= TABU.factor
    # Only ratios matter. Rescaling after any period, with a floor, keeps them finite on runs of any length.
    largest = 0.0
    for weight in weights:
        largest = max(largest, weight)
    scale = 1 / TABU.factor if largest > TABU.ceiling else 1.0
    for term in range(len(weights)):
        weights[term] = max(weights[term] * scale, TABU.weights[term] / TABU.ceiling)


@inline
def _set_fault(costs: Costs, fault: int, line: int, amount: int) -> None:
    before = costs.faults[fault, line]
    costs.faults[fault, line] = amount
    costs.total[fault] += amount - before
    if before == 0 and amount > 0:
        costs.place[fault, line] = costs.violator_count[fault]
        costs.violators[fault, costs.violator_count[fault]] = line
        costs.violator_count[fault] += 1
    elif before > 0 and amount == 0:
        costs.violator_count[fault] -= 1
        last = costs.violators[fault, costs.violator_count[fault]]
        costs.violators[fault, costs.place[fault, line]] = last
        costs.place[fault, last] = costs.place[fault, line]


@kernel
def _assess_all(month: Month, lines: Lines, costs: Costs) -> None:
    for line in range(len(lines.size)):
        assess(month, lines, costs, line)
