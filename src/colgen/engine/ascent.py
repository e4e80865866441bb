"""Lagrangian ascent by the volume algorithm: good duals, columns and a bound, without solving any LP."""

from collections.abc import Callable

import numpy as np

from colgen.engine.node import Node
from colgen.engine.problem import Column, Floats, Priced
from dca import Paths

_FIRST_STEP, _LEAST_STEP = 0.5, 2e-3
_MEMORY = 0.12  # the weight of the newest subgradient in the direction
_PATIENCE = 6


def ascend(node: Node, price: Callable[[Floats], Priced | None], duals: Floats, ceiling: float, rounds: int) -> Floats:
    """Returns the best row duals found. `price` gives each group's best column, or None to stop.

    `ceiling` is the value of a solution, or a guess at one. The steps are in proportion to the distance from it.
    """
    lower, upper = np.maximum(node.lower, 0)[: node.rows], node.upper[: node.rows]
    floor, cap = np.where(np.isinf(upper), 0, -np.inf), np.where(lower > 0, np.inf, 0)
    best, record, usage, step, failures = duals, -np.inf, None, _FIRST_STEP, 0
    for _ in range(rounds):
        if step < _LEAST_STEP or (priced := price(duals)) is None:
            break
        value, used = _relaxed(node, duals, list(priced.columns))
        usage = used if usage is None else _MEMORY * used + (1 - _MEMORY) * usage
        if value > record:
            best, record, failures, step = duals, value, 0, min(1.1 * step, 2.0)
        elif (failures := failures + 1) == _PATIENCE:
            step, failures = 0.66 * step, 0
        slope = (
            np.where(best > 0, lower, np.where(best < 0, upper, np.clip(usage, lower, upper))) - usage
        ) * node.open[: node.rows]
        if not slope.any() or record >= ceiling:
            break
        duals = np.clip(best + step * (ceiling - record) / (slope @ slope) * slope, floor, cap)
    return best


def _relaxed(node: Node, duals: Floats, columns: list[Column]) -> tuple[float, Floats]:
    """The Lagrangian's value if these columns are the best, and how much of each row its solution uses."""
    paths, group = Paths.of([column.rows for column in columns]), np.array([c.group for c in columns], np.int64)
    weights = np.array([weight for c in columns for weight in c.weights or (1.0,) * len(c.rows)])
    net = np.array([c.cost for c in columns]) - np.bincount(paths.owner, weights * duals[paths.tasks], len(columns))
    ranking = np.argsort(net, kind="stable")
    chosen, amounts = ranking[np.unique(group[ranking], return_index=True)[1]], np.zeros(len(columns))
    rows = node.rows + group[chosen]
    amounts[chosen] = np.where(
        net[chosen] < 0, np.minimum(node.upper[rows], node.rows), np.maximum(node.lower[rows], 0)
    )
    limits = np.where(duals > 0, node.lower[: node.rows], np.where(duals < 0, node.upper[: node.rows], 0))
    used = np.bincount(paths.tasks, weights * amounts[paths.owner], node.rows).astype(float)
    return node.fixed_cost + float(duals @ limits + net @ amounts), used
