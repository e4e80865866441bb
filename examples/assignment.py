"""Generalised assignment: give each job to one machine, within the machines' capacities, at the least cost.

Usage: python assignment.py FILE [SECONDS], with a file of the OR-Library
"""

import sys
from pathlib import Path

import numpy as np
from numba import njit

from colgen.engine import BARRED, Column, Priced, Problem, Request, solve


def read(path: str | Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The costs and the weights, by machine and job, and the capacities."""
    machines, jobs, *numbers = map(int, Path(path).read_text().split())
    costs, weights = np.reshape(numbers[:-machines], (2, machines, jobs))
    return costs, weights, np.array(numbers[-machines:])


@njit
def knapsack(gains: np.ndarray, weights: np.ndarray, capacity: int) -> list[int]:
    items = np.flatnonzero(gains > 0)
    best = np.zeros((len(items) + 1, capacity + 1))
    for k, item in enumerate(items):
        for room in range(capacity + 1):
            fits = room >= weights[item]
            best[k + 1, room] = (
                max(best[k, room], best[k, room - weights[item]] + gains[item]) if fits else best[k, room]
            )
    chosen = []
    for k in range(len(items) - 1, -1, -1):
        if best[k + 1, capacity] > best[k, capacity]:
            chosen.append(items[k])
            capacity -= weights[items[k]]
    return chosen[::-1]


def assignment_problem(costs: np.ndarray, weights: np.ndarray, capacities: np.ndarray) -> Problem:
    """A row for each job, and a group for each machine."""

    def price(request: Request) -> Priced:
        gains, (jobs, machines) = request.duals - costs, request.links.excluded.T
        gains[machines, jobs] = gains[:, request.links.enter == BARRED] = 0
        loads = [knapsack(*each) for each in zip(gains, weights, capacities, strict=True)]
        columns = [Column(costs[machine, load].sum(), tuple(load), machine) for machine, load in enumerate(loads)]
        return Priced(columns, [-gains[machine, load].sum() for machine, load in enumerate(loads)])

    groups = [(0, 1)] * len(capacities)
    return Problem(price, lower=1, upper=np.ones(costs.shape[1]), groups=groups, branching="groups", cost_step=1)


if __name__ == "__main__":
    outcome = solve(assignment_problem(*read(sys.argv[1])), exact=True, time_limit=float((*sys.argv, 60)[2]), log=True)
    print(outcome.status, f"{outcome.value:.0f}")
