"""A bound on the objective that needs no LP: the lines must add up to the month's credits and days off."""

import numpy as np

from colgen.bidlines.arrays.month import Month
from colgen.bidlines.arrays.objective import Floats, Objective
from colgen.bidlines.bounds.levels import total_days_off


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
