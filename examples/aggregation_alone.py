"""Solves a set-partitioning LP with `dca` and scipy alone, on a master with fewer rows than there are tasks."""

import numpy as np
from scipy.optimize import linprog

from dca import Partition, Paths, disaggregate, should_split


def solve_lp(tasks: int, columns: list[list[int]], costs: np.ndarray, start: list[int]) -> tuple[float, int]:
    """`start` lists the columns of a solution. Returns the LP's value and the rows of its last master."""
    paths, active = Paths.of(columns), np.array(start)
    partition = Partition.from_paths(tasks, paths.take(active))
    while True:
        aggregated = partition.aggregate(paths.take(active))
        matrix = np.zeros((len(partition), len(active)))
        matrix[aggregated.tasks, aggregated.owner] = 1
        master = linprog(costs[active], A_eq=matrix, b_eq=np.ones(len(partition)))
        reduced = costs - paths.sums(disaggregate(partition, master.eqlin.marginals, paths, costs).duals)
        if reduced.min() > -1e-7:
            return master.fun, len(partition)
        if should_split(reduced, partition.degrees(paths), ratio=0.5):
            partition = partition.refined(paths.take(np.array([reduced.argmin()])))
        active = np.union1d(active, np.flatnonzero((reduced < -1e-7) & (partition.degrees(paths) == 0)))


def shifts(tasks: int, seed: int) -> tuple[list[list[int]], np.ndarray, list[int]]:
    """Runs of consecutive tasks with random costs, and a solution made of runs of ten."""
    columns = [list(range(first, first + size)) for size in range(6, 15) for first in range(tasks - size + 1)]
    start = [k for k, column in enumerate(columns) if len(column) == 10 and column[0] % 10 == 0]
    costs = 5 + np.random.default_rng(seed).uniform(1, 1.5, len(columns)) * [len(column) for column in columns]
    costs[start] = 15.5
    return columns, costs, start


if __name__ == "__main__":
    value, rows = solve_lp(200, *shifts(200, seed=0))
    print(f"LP value {value:.3f}, with {rows} rows for 200 tasks")
