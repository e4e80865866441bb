"""Multi-depot vehicle scheduling (Pepin et al.): cover each trip once, by chains from a depot back to it.

Usage: python depots.py FILE [SECONDS]
"""

import sys
from pathlib import Path

import networkx as nx
import numpy as np

import spprc
from colgen.engine import Columns, Outcome, Priced, Problem, Request, solve


def read(path: str | Path) -> tuple[np.ndarray, np.ndarray]:
    """Each depot's fleet, and the costs between depots and then trips, with -1 for no arc."""
    depots, trips, *numbers = map(int, Path(path).read_text().split())
    return np.array(numbers[:depots]), np.reshape(numbers[depots:], (depots + trips, -1))


def schedule(fleets: np.ndarray, costs: np.ndarray, start=(), **options) -> Outcome:
    depots, trips = len(fleets), len(costs) - len(fleets)
    graph = nx.from_numpy_array(costs[depots:, depots:] >= 0, create_using=nx.DiGraph, edge_attr=None)
    place = np.append(np.zeros(depots, int), 1 + np.argsort(list(nx.topological_sort(graph))))
    tails, heads = np.nonzero(costs >= 0)
    tails, heads = (end[np.maximum(tails, heads) >= depots] for end in (tails, heads))
    depot = np.minimum(tails, heads)
    network = spprc.SegmentNetwork(
        place[tails],
        np.where(heads < depots, trips + 1, place[heads]),
        costs[tails, heads],
        0,
        inside=np.zeros(trips + 2, bool),
        tags=np.maximum(heads - depots, -1),
        allowed=(depot >= depots) | (depot == np.arange(depots)[:, None]),
    )

    def price(request: Request) -> Priced:
        found = network.solve(-request.duals, below=request.thresholds, succession=request.links.succession())
        gross = found.costs + np.diff(np.append(0, request.duals[found.tags].cumsum())[found.first])
        return Priced(Columns(gross.round(), found.first, found.tags, found.variants), found.bounds)

    groups = [(0, fleet) for fleet in fleets]
    return solve(Problem(price, lower=1, upper=np.ones(trips), groups=groups, cost_step=1, start=start), **options)


if __name__ == "__main__":
    outcome = schedule(*read(sys.argv[1]), time_limit=float(sys.argv[2]) if sys.argv[2:] else None)
    print(outcome.status, outcome.value, outcome.bound)
