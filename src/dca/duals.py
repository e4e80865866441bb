"""Dual disaggregation: from one dual for each cluster to one for each task.

Any split with the right sums keeps the reduced costs of compatible columns. A good one also leaves few of the known
incompatible columns negative, so that the partition is split only where that pays.
"""

from typing import Literal, NamedTuple, get_args

import numpy as np

from dca._inputs import numbers
from dca._kernels import Breaks, Constraints, Floats, Ints, satisfy
from dca._params import DISAGGREGATION
from dca.partition import Partition
from dca.paths import Paths, checked

Disaggregation = Literal["even", "shortest-path", "lp"]


class Split(NamedTuple):
    """The result of `disaggregate`.

    Attributes:
        duals: A dual for each task. Those of a cluster add up to the cluster's dual.
        cycle: For each column, -1 or the number of a negative cycle. The columns of one cycle cannot all have
            non-negative reduced costs, however the duals are split. Only the method `shortest-path` finds cycles.
    """

    duals: Floats
    cycle: Ints


def disaggregate(
    partition: Partition,
    duals: Floats,
    paths: Paths,
    costs: Floats,
    method: Disaggregation = "shortest-path",
    guess: Floats | None = None,
) -> Split:
    """Splits each cluster's dual among its tasks, so that few known columns have a negative reduced cost.

    Args:
        partition: The clusters.
        duals: The dual of each cluster.
        paths: The known columns.
        costs: The cost of each column, net of the duals of all rows other than the clusters'.
        method: `even` takes `guess`, and shares what a cluster's sum lacks equally among its tasks. The others go on
            from there. `shortest-path` makes as many columns non-negative as it can, of those that enter and leave at
            most one cluster midway. `lp` maximises the least reduced cost of all incompatible columns.
        guess: A dual for each task to start from, such as the last ones. By default, zero.

    Returns:
        The tasks' duals, and the negative cycles that were found.

    Raises:
        ValueError: If an argument is bad.
    """
    if not isinstance(method, str) or method not in get_args(Disaggregation):
        raise ValueError(f"unknown disaggregation {method!r}; choose from {', '.join(get_args(Disaggregation))}")
    if not isinstance(partition, Partition):
        raise ValueError(f"partition is {partition!r:.60}, but must be a dca.Partition")
    paths, duals = checked(paths, tasks := len(partition.cluster)), numbers("duals", duals, len(partition))
    costs = numbers("costs", costs, len(paths.first) - 1, infinite=True)
    guess = np.zeros(tasks) if guess is None else numbers("guess", guess, tasks)
    lacking = duals - np.bincount(partition.cluster, guess, len(partition))
    even = guess + (lacking / partition.sizes)[partition.cluster]
    cycle = np.full(len(costs), -1)
    if method == "even" or len(partition) == len(even):
        return Split(even, cycle)
    breaks, reduced = partition._breaks(paths), costs - paths.sums(even)
    tolerance = DISAGGREGATION.tolerance * max(np.abs(even).max(), np.abs(duals).max(), -reduced.min(initial=0))
    if method == "lp":
        transfer = _by_lp(tasks, breaks, reduced, tolerance)
    else:
        transfer, cycle = _by_shortest_paths(tasks, breaks, reduced, tolerance)
    # A transfer on a link moves dual value from its second task to its first.
    return Split(even + transfer - np.where(partition.predecessor >= 0, transfer[partition.predecessor], 0.0), cycle)


def _by_shortest_paths(tasks: int, breaks: Breaks, reduced: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """Returns the transfer on each link, and `Split.cycle`.

    If a column leaves at most one cluster midway and enters at most one, its reduced cost is non-negative under a
    difference constraint on two transfers. The most negative columns get their constraints first.
    """
    start, link, sign = breaks
    degree = np.diff(start)
    column = np.repeat(np.arange(len(degree)), degree)
    usable = np.flatnonzero((degree == 1) | ((degree == 2) & (np.bincount(column, sign, len(degree)) == 0)))
    usable = usable[np.argsort(reduced[usable], kind="stable")]
    end = np.full((2, len(degree)), tasks)
    end[(1 - sign) // 2, column] = link
    system = Constraints(np.ascontiguousarray(end[:, usable]), reduced[usable], np.zeros(tasks + 1))
    cycle = np.full(len(degree), -1)
    cycle[usable] = satisfy(system, tolerance)
    return system.potential[:tasks], cycle


def _by_lp(tasks: int, breaks: Breaks, reduced: Floats, tolerance: float) -> Floats:
    """Maximises the least reduced cost of the incompatible columns, up to zero, and prefers small transfers."""
    from scipy import sparse
    from scipy.optimize import linprog

    start, link, sign = breaks
    rows = np.flatnonzero((np.diff(start) > 0) & (reduced < np.inf))
    transfer = np.zeros(tasks)
    if (unit := -reduced[rows].min(initial=0)) > tolerance:  # In this unit, the LP's own tolerances suit any scale.
        links, column = np.unique(link, return_inverse=True)
        matrix = sparse.csr_array((sign.astype(float), column, start), shape=(len(reduced), len(links)))[rows]
        both_ways = sparse.hstack([matrix, -matrix, np.full((len(rows), 1), -1.0)])
        room = np.minimum(reduced[rows], DISAGGREGATION.largest_ratio * unit) / unit
        objective = np.append(np.full(2 * len(links), DISAGGREGATION.transfer_cost / len(links)), 1.0)
        result = linprog(objective, A_ub=both_ways, b_ub=room)
        if result.success:
            transfer[links] = unit * (result.x[: len(links)] - result.x[len(links) : -1])
    return transfer
