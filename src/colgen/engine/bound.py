"""The Lagrangian bound."""

import numpy as np

from colgen.arrays import Floats
from colgen.engine.node import Node

_ROUNDING = 2e-6


def lagrangian_bound(node: Node, duals: Floats, least_costs: Floats) -> float:
    """A bound at this node from any row duals, given a bound on each group's least cost net of those duals."""
    prices = np.concatenate((duals, least_costs))[node.open]
    lower, upper = np.maximum(node.lower[node.open], 0), node.upper[node.open]  # No activity is ever negative.
    # A price within rounding of zero would make an unlimited row or group worth minus infinity. It counts for as
    # many units as all the finite limits together.
    many = lower.sum() + upper[np.isfinite(upper)].sum()
    amounts = np.where(prices > 0, lower, np.where(np.isinf(upper) & (prices > -_ROUNDING), many, upper))
    terms = prices[amounts > 0] * amounts[amounts > 0]
    return -np.inf if np.isneginf(terms).any() else node.fixed_cost + float(terms.sum())
