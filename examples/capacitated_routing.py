"""Capacitated vehicle routing on a VRPLIB file such as A-n32-k5.vrp, with as many routes as its name says.

Usage: python capacitated_routing.py FILE [SECONDS]
"""

import re
import sys
from pathlib import Path

import numpy as np

import spprc
from colgen.engine import CapacityCuts, PathPricer, Problem, solve


def read(path: str | Path) -> tuple[np.ndarray, np.ndarray, int, int | None]:
    """The distances and the demands, with the depot first; the capacity; and the number of routes, if it is stated."""
    head, places, demands, *_ = re.split(r"[A-Z_]+_SECTION", Path(path).read_text())
    x, y = np.array(places.split(), float).reshape(-1, 3)[:, 1:].T
    routes = re.search(r"(?:-k|trucks:\s*|VEHICLES\s*:\s*)(\d+)", head)
    distance = np.floor(np.hypot(x[:, None] - x, y[:, None] - y) + 0.5)
    capacity = int(re.search(r"CAPACITY\s*:\s*(\d+)", head)[1])
    return distance, np.array(demands.split()[1 : 2 * len(x) : 2], int), capacity, routes and int(routes[1])


def routing_problem(distance: np.ndarray, demand: np.ndarray, capacity: int, routes: int | None) -> Problem:
    """Row k is customer k + 1."""
    tails, heads = np.nonzero(~np.eye(len(demand), dtype=bool))
    network = spprc.Network(
        tails, heads, distance[tails, heads], demand[heads], source=0, sink=0, upper=capacity, tags=heads - 1
    )
    groups, cuts = [(routes or 0, routes or len(demand))], [CapacityCuts(demand[1:], capacity)]
    return Problem(PathPricer(network), lower=1, upper=np.ones(len(demand) - 1), groups=groups, cuts=cuts, cost_step=1)


if __name__ == "__main__":
    outcome = solve(routing_problem(*read(sys.argv[1])), exact=True, time_limit=float((*sys.argv, 120)[2]))
    print(outcome.status, f"{outcome.value:.0f}")
    for column in outcome.columns or ():
        print(*(row + 1 for row in column.rows))
