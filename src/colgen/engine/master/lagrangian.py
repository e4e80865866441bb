"""The Lagrangian bound."""

import math
from typing import NamedTuple

import numpy as np

from colgen.core.precision import NOISE, ROUNDING, Bound
from colgen.engine.branching.node import Node
from colgen.engine.pool import ColumnPool
from colgen.kernels.arrays import Floats

_PRICER_SLACK = 2e-6  # of the cheapest column: what a pricer may take off its bounds, to be safe


class Proof(NamedTuple):
    """`prices` are the rows' duals, each group's least net cost, and the cuts' duals. Together they give the bound."""

    prices: Floats
    bound: Bound


def lagrangian_bound(node: Node, pool: ColumnPool, prices: Floats, tolerance: float) -> Bound:
    """A bound at this node from any prices, as in a `Proof`. Net costs within `tolerance` are equal to the master."""
    is_group = np.zeros(len(prices), np.bool_)
    is_group[node.groups] = True
    lower, upper = np.where(node.may_fall, node.lower, np.maximum(node.lower, 0)), node.upper.copy()
    countable = pool.problem.is_task[node.open[: node.rows]].all()  # Unknown columns may have any other weights.
    allowed = _near(pool, tolerance) if countable else NOISE * _scale(pool, prices)
    if (capped := is_group & (prices < 0) & (prices > -allowed)).any():
        upper[capped] = np.minimum(upper[capped], _most_columns(node, pool))  # Or rounding would give minus infinity.
    low, high = (_terms(np.where(node.open, own, 0.0), lower, upper) for own in (prices, prices + tolerance * is_group))
    if pool.problem.variables.size:
        low, high = (np.append(own, _of_variables(node, pool, prices, tolerance)) for own in (low, high))
    if not np.isfinite(low).all():
        return Bound() if np.isneginf(low).any() else Bound(math.inf, math.inf)
    error = ROUNDING * (np.abs(low).sum() + abs(node.fixed_cost))
    return Bound(math.fsum([node.fixed_cost, *low]) - error, node.fixed_cost + float(high.sum()) + error)


def lowered_duals(node: Node, pool: ColumnPool, proof: Proof, tolerance: float) -> Floats | None:
    """Slightly lower duals to price at, if these give no bound only because of rounding.

    A group with no most number of columns bounds nothing if its least net cost is even a hair under zero.
    """
    duals, least = proof.prices[: node.rows], proof.prices[node.groups]
    missed = -least[node.upper[node.groups] == np.inf].min(initial=0)
    if proof.bound.low > -np.inf or not 0 < missed < _near(pool, tolerance):
        return None
    return duals - 2 * missed / (pool.least_cost or _scale(pool, proof.prices) or 1.0) * np.abs(duals)


def _of_variables(node: Node, pool: ColumnPool, prices: Floats, tolerance: float) -> Floats:
    """Their terms. Towards a side without a limit, a reduced cost that the master takes for zero counts as zero."""
    variables, duals, of_cuts = pool.problem.variables, prices[: node.rows], prices[node.groups.stop :]
    reduced = variables.cost - duals @ variables.matrix - of_cuts @ node.cuts.of_variables
    sizes = (
        np.abs(variables.cost) + np.abs(duals) @ abs(variables.matrix) + np.abs(of_cuts) @ abs(node.cuts.of_variables)
    )
    unlimited = np.isinf(np.where(reduced > 0, *node.variables))
    return _terms(np.where(unlimited & (np.abs(reduced) <= tolerance + NOISE * sizes), 0.0, reduced), *node.variables)


def _near(pool: ColumnPool, tolerance: float) -> float:
    return max(4 * tolerance, _PRICER_SLACK * pool.least_cost)


def _scale(pool: ColumnPool, prices: Floats) -> float:
    rows = pool.problem.rows
    return max(pool.least_cost, float(np.abs(prices[:rows] * pool.row_units[:rows]).max(initial=0)))


def _terms(prices: Floats, lower: Floats, upper: Floats) -> Floats:
    amounts = np.where(prices > 0, lower, upper)
    counted = (amounts != 0) & (prices != 0)
    return prices[counted] * amounts[counted]


def _most_columns(node: Node, pool: ColumnPool) -> float:
    """A limit on the columns of a best solution: each is needed for a lower limit, or held back by an upper one."""
    limits = np.abs(np.where(node.upper < np.inf, node.upper, np.maximum(node.lower, 0)))
    weights = np.append(np.where(pool.least_weight < np.inf, pool.least_weight, 1.0), np.ones(len(limits) - node.rows))
    return max(1.0, float(np.ceil(limits / weights)[node.open].sum()))
