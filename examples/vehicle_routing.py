"""Vehicle routing with time windows, on Solomon's files. Distances are truncated to one decimal.

Usage: python vehicle_routing.py FILE [SECONDS]
"""

import sys
from pathlib import Path

import numpy as np

import spprc
from colgen.engine import CapacityCuts, PathPricer, Problem, solve


def read(path: str | Path) -> tuple[int, np.ndarray]:
    """The capacity, and rows of (x, y, demand, ready, due, service) with the depot first."""
    rows = [line.split() for line in Path(path).read_text().splitlines()[1:]]
    numbers = [list(map(float, row)) for row in rows if row and row[0].isdigit()]
    return int(numbers[0][1]), np.array(numbers[1:])[:, 1:]


def routing_problem(capacity: int, places: np.ndarray, most_visits: float = 1) -> Problem:
    """Row k is customer k + 1, who is visited once or, for the set-covering LP, up to `most_visits` times."""
    x, y, demand, ready, due, service = places.T
    distance = np.floor(10 * np.hypot(x[:, None] - x, y[:, None] - y) + 1e-9) / 10
    duration = service[:, None] + distance
    tails, heads = np.nonzero((ready[:, None] + duration <= due) & ~np.eye(len(places), dtype=bool))
    network = spprc.Network(
        *(tails, heads, distance[tails, heads], np.column_stack((duration[tails, heads], demand[heads]))),
        source=0,
        sink=0,
        earliest=np.column_stack((ready, np.zeros(len(places)))),
        upper=np.column_stack((due, np.full(len(places), capacity))),
        tags=heads - 1,
    )
    limits = {"lower": np.ones(len(places) - 1), "upper": most_visits, "groups": [(0, len(places))]}
    cuts = [CapacityCuts(demand[1:], capacity)]
    return Problem(PathPricer(network, elementary=True), **limits, cuts=cuts, cost_step=0.1)


if __name__ == "__main__":
    outcome = solve(routing_problem(*read(sys.argv[1])), exact=True, time_limit=float((*sys.argv, 120)[2]))
    print(f"{outcome.status}: {outcome.value:.1f}, bound {outcome.bound:.1f}")
    for column in outcome.columns or ():
        print(*(row + 1 for row in column.rows))
