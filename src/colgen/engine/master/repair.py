"""Lowers duals until no known column has a negative reduced cost.

Near an optimum a few columns are a little negative. The Lagrangian bound charges the worst of them for every column of
a solution, whereas lowering the duals of their own rows costs only about what they lack.
"""

import numpy as np

from cachedjit import kernel
from colgen.engine.branching.node import Node
from colgen.engine.master.lagrangian import lagrangian_bound
from colgen.engine.params import ROOT
from colgen.engine.pool import ColumnPool
from colgen.kernels.arrays import Flags, Floats, Longs


def repaired(node: Node, pool: ColumnPool, allowed: Flags, duals: Floats, excess: float = 0.0) -> Floats:
    """`duals` and the result are by row and then by group. Those of the groups stay.

    An `excess` lowers them by that share more than the known columns need, for their unknown relatives.
    """
    reduced, rows = pool.reduced_costs(duals), node.rows
    negative = np.flatnonzero(allowed & (reduced < 0))
    negative = negative[np.argsort(reduced[negative], kind="stable")]
    # Lowering a dual costs its row's limit, so rows with a low one give most.
    limits = np.where(duals[:rows] > 0, node.lower[:rows], node.upper[:rows])
    ease = np.divide(1.0, limits, out=np.zeros(rows), where=limits > 0)
    floor, lowered = np.where(node.upper[:rows] < np.inf, -np.inf, 0.0), duals.copy()
    room = pool.cost - duals[rows + pool.group]
    for share in ROOT.repair_shares:
        _lower(room, *pool.paths, pool.batch.weights, negative, ease, floor, share, lowered)
    lowered[:rows] = np.maximum(floor, lowered[:rows] - excess * (duals - lowered)[:rows])
    return lowered


def promised_bound(node: Node, pool: ColumnPool, allowed: Flags, duals: Floats, tolerance: float) -> float:
    """What these duals would prove if no column were better than the known ones. It is no true bound."""
    prices = duals.copy()
    np.minimum.at(prices, node.rows + pool.group[allowed], pool.net_costs(duals[: node.rows])[allowed])
    return lagrangian_bound(node, pool, prices, tolerance).low


@kernel
def _lower(
    room: Floats,
    first: Longs,
    rows: Longs,
    weights: Floats,
    columns: Longs,
    ease: Floats,
    floor: Floats,
    share: float,
    duals: Floats,
) -> None:
    """Takes this share of what each of the `columns` has over its `room` off the duals of its rows."""
    for column in columns:
        excess, spread = -room[column], 0.0
        for k in range(first[column], first[column + 1]):
            excess += weights[k] * duals[rows[k]]
            spread += weights[k] ** 2 * ease[rows[k]] if duals[rows[k]] > floor[rows[k]] else 0.0
        if excess > 0 and spread > 0:
            for k in range(first[column], first[column + 1]):
                lowered = duals[rows[k]] - share * excess * weights[k] * ease[rows[k]] / spread
                duals[rows[k]] = max(floor[rows[k]], lowered)
