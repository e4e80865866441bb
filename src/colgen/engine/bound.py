"""The Lagrangian bound."""

import numpy as np

from colgen.engine.node import Node
from colgen.engine.problem import Floats

_ROUNDING = 1e-7


def lagrangian_bound(node: Node, duals: Floats, least_costs: Floats) -> float:
    """A bound at this node from any row duals, given a bound on each group's least cost net of those duals."""
    prices = np.concatenate((duals, least_costs))[node.open]
    lower, upper = node.lower[node.open], node.upper[node.open]
    amounts = np.where(prices > 0, np.maximum(lower, 0), upper)  # No row's activity is ever negative.
    counts = (amounts != 0) & ~(np.isinf(amounts) & (prices > -_ROUNDING))
    terms = prices[counts] * amounts[counts]
    return -np.inf if np.isneginf(terms).any() else node.fixed_cost + float(terms.sum())
