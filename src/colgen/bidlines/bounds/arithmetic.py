"""Bounds that need no LP: the lines must add up to the month's credits and days off.

The total of days off is fixed, except that a day on which two duties of one line meet is worked only once.
The variance of days off is at least f (1 - f), where f is the fractional part of their mean, so a search does best to
push the mean to a whole number. Such a number is called a *level*.
"""

import numpy as np

from colgen.bidlines.arrays.month import DAY, OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Floats, Objective


def arithmetic_bound(month: Month, objective: Objective) -> float:
    """The least mean cost of any mix of lines with the right mean credits and a mean days off that is in reach."""
    if (points := objective.points) is not None:  # Each seat goes to its highest bidder, and every day off is granted.
        return -float(points.highest(month).sum() + np.maximum(points.day_off, 0).sum())
    table, crew = objective.table, len(month.group)
    fewest, most = total_days_off(month, np.ones(len(month.start), np.bool_))
    excess = np.arange(len(table)) - objective.credit_target
    slopes = [0.0]  # Any price for a credit gives a bound. The best is the cost's slope at the mean.
    around = table[int(objective.credit_target) :][:2].min(axis=1, initial=np.inf)
    if len(around) == 2 and np.isfinite(around).all():
        slopes.append(float(around[1] - around[0]))
    return max(_envelope((table - slope * excess[:, None]).min(axis=0), fewest / crew, most / crew) for slope in slopes)


def _envelope(costs: Floats, low: float, high: float) -> float:
    """The least of the convex envelope of costs[0], costs[1], ... between two points."""
    legal = np.flatnonzero(np.isfinite(costs))
    if not len(legal):
        return np.inf
    point = float(np.clip(costs.argmin(), low, high))
    left, right = legal[legal <= point][:, None], legal[legal >= point][None, :]
    share = (point - left) / np.maximum(right - left, 1)
    return float((costs[left] * (1 - share) + costs[right] * share).min(initial=np.inf))


def level_floors(month: Month, owner: Ints) -> dict[int, float]:
    """For each level in reach, a lower bound on the inequity of the rosters whose mean days off rounds to it.

    The bounds hold for rosters that fly the same pairings as `owner`.
    """
    flown, crew = owner != OPEN, len(month.group)
    fewest, most = total_days_off(month, flown)
    credits = _least_variance(int(month.base_credits.sum() + month.credits[flown].sum()), crew)
    return {
        level: _least_variance(min(max(level * crew, fewest), most), crew) + credits / month.credits_per_day_off**2
        for level in range(max(0, fewest // crew), -(-most // crew) + 1)
        if 2 * fewest - crew <= 2 * level * crew <= 2 * most + crew
    }


def total_days_off(month: Month, flown: np.ndarray) -> tuple[int, int]:
    """No roster that flies these pairings has fewer days off in all, or more."""
    worked = np.minimum(month.last_day[flown], month.days - 1) - month.first_day[flown] + 1
    fewest = int(month.base_days_off.sum() - worked.sum())
    return fewest, fewest + _most_shared_days(month, flown)


def _least_variance(total: int, count: int) -> float:
    """Of `count` whole numbers with this total."""
    return total % count * (-total % count) / count**2


def _most_shared_days(month: Month, flown: np.ndarray) -> int:
    """Day by day, the largest matching of duties that end on the day with pairings that can follow on it."""
    ready = np.concatenate([month.ready[flown], month.free_from])
    last_day = np.concatenate([month.last_day[flown], month.carry_day])
    ready = ready[ready // DAY == last_day]
    starts, shared = month.start[flown], 0
    for day in np.unique(ready // DAY):
        freed, leaving = np.sort(ready[ready // DAY == day]), starts[starts // DAY == day]
        unserved = np.arange(1, len(leaving) + 1) - np.searchsorted(freed, leaving, side="right")
        shared += len(leaving) - int(unserved.max(initial=0))
    return shared
