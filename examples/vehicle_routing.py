"""Vehicle routing with time windows, on Solomon's files. Distances are truncated to one decimal.

Usage: python vehicle_routing.py FILE [SECONDS]
"""

import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
from routing_start import anneal

import spprc
from colgen.engine import Column, Priced, Problem, Request, solve

LEVELS = ((8, 1), (25, 2), (None, None))  # The arcs kept out of each customer, and the beam. The last is exact.
STARTS = 8
SETTINGS = {"smoothing": 0, "fixed_share": 0, "backtracks": 2}


def read(path: str | Path) -> tuple[int, np.ndarray]:
    """The capacity, and rows of (x, y, demand, ready, due, service) with the depot first."""
    rows = [line.split() for line in Path(path).read_text().splitlines()[1:]]
    numbers = [list(map(float, row)) for row in rows if row and row[0].isdigit()]
    return int(numbers[0][1]), np.array(numbers[1:])[:, 1:]


def routing_problem(capacity: int, places: np.ndarray, rounds: int = 25_000, most_visits: float = 1) -> Problem:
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
    network.warm_up(elementary=True)

    def route(stops: list[int]) -> Column:
        return Column(round(distance[stops[:-1], stops[1:]].sum(), 1), tuple(stop - 1 for stop in stops[1:-1]))

    def price(request: Request) -> Priced:
        (kept, beam), barred = LEVELS[request.level], np.isinf(request.links.degrees(tails - 1, heads - 1))
        if kept:
            net = np.full(distance.shape, np.inf)
            net[tails, heads] = np.where(barred, np.inf, distance[tails, heads] - np.append(0, request.duals)[heads])
            dearest = np.sort(net)[:, min(kept, len(net)) - 1]
            barred |= (net[tails, heads] > dearest[tails]) & (tails > 0) & (heads > 0)
        result = network.solve(
            forbidden=barred,
            tag_costs=-request.duals,
            elementary=True,
            paths=50,
            below=request.thresholds[0],
            true_best=False,
            beam=beam,
            stop=request.stop,
        )
        return Priced([route(path.nodes) for path in result.paths], [result.bound])

    customers = len(places) - 1
    tours = [anneal(distance, duration, places, capacity, rounds, seed) for seed in range(STARTS)]
    start = [  # The shortest solution comes first, and the others' routes are there to be combined with it.
        route(tour[a : b + 1])
        for tour in sorted(tours, key=lambda tour: distance[tour[:-1], tour[1:]].sum())
        for a, b in pairwise(np.flatnonzero(np.equal(tour, 0)))
        if b > a + 1
    ]
    limits = {"lower": np.ones(customers), "upper": most_visits, "groups": [(0, customers)]}
    return Problem(price, **limits, levels=len(LEVELS), start=start, cost_step=0.1)


if __name__ == "__main__":
    outcome = solve(
        routing_problem(*read(sys.argv[1])), exact=True, settings=SETTINGS, time_limit=float((*sys.argv, 60)[2])
    )
    print(f"{outcome.status}: {outcome.value:.1f}, bound {outcome.bound:.1f}")
    for column in outcome.columns:
        print(*(row + 1 for row in column.rows))
