"""The Lagrangian bound."""

import math
from typing import NamedTuple

import numpy as np

from colgen.arrays import Floats
from colgen.engine.node import Node
from colgen.engine.pool import Pool
from colgen.precision import ROUNDING, Bound

_PRICER_SLACK = 2e-6  # of the cheapest column: what a pricer may take off its bounds, to be safe


class Proof(NamedTuple):
    """`prices` are the rows' duals and then each group's least cost net of them. Together they give the bound."""

    prices: Floats
    bound: Bound


def lagrangian_bound(node: Node, pool: Pool, prices: Floats, tolerance: float) -> Bound:
    """A bound at this node from any prices, as in a `Proof`. Net costs within `tolerance` are equal to the master."""
    is_group = np.arange(len(prices)) >= node.rows
    lower, upper = np.maximum(node.lower, 0), node.upper.copy()  # No activity is ever negative.
    near_zero = is_group & (prices < 0) & (prices > -max(4 * tolerance, _PRICER_SLACK * pool.least_cost))
    if near_zero.any():  # Rounding alone must not make an unlimited group worth minus infinity.
        upper[near_zero] = np.minimum(upper[near_zero], _most_columns(node, pool))
    low, high = (_terms(np.where(node.open, own, 0.0), lower, upper) for own in (prices, prices + tolerance * is_group))
    if not np.isfinite(low).all():
        return Bound() if np.isneginf(low).any() else Bound(math.inf, math.inf)
    error = ROUNDING * (np.abs(low).sum() + abs(node.fixed_cost))
    return Bound(math.fsum([node.fixed_cost, *low]) - error, node.fixed_cost + float(high.sum()) + error)


def _terms(prices: Floats, lower: Floats, upper: Floats) -> Floats:
    amounts = np.where(prices > 0, lower, upper)
    counted = (amounts > 0) & (prices != 0)
    return prices[counted] * amounts[counted]


def _most_columns(node: Node, pool: Pool) -> float:
    """Each column of a best solution is needed for a lower limit, or pays and is held back by an upper one."""
    limits = np.where(node.upper < np.inf, node.upper, np.maximum(node.lower, 0))
    weights = np.append(np.where(pool.least_weight < np.inf, pool.least_weight, 1.0), np.ones(len(limits) - node.rows))
    return max(1.0, float(np.ceil(limits / weights)[node.open].sum()))
