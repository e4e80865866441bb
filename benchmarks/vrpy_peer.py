"""Solves a Solomon file with VRPy: distances truncated to one decimal, and no limit on the fleet."""

import logging
import sys
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from isolation import START_UP, Failure, spawned

GIGABYTES = 16.0
PATIENCE = 3  # VRPy overruns its limit, and is killed after this many times the limit.

Routes = list[list[int]]


class Outcome(NamedTuple):
    routes: Routes | None
    seconds: float


class Problem(NamedTuple):
    """Node 0 is the depot. Distances and times are in tenths, so that they are whole."""

    capacity: int
    distance: list[list[int]]
    demand: list[int]
    ready: list[int]
    due: list[int]
    service: list[int]


def solve(path: Path, seconds: float, strategy: str = "BestEdges1", labelling: bool = True) -> Outcome:
    """The routes, as lists of customer numbers, and the wall time without start-up and imports.

    The routes are None if VRPy is killed, fails or breaks a rule; standard error then says which. Without
    `labelling`, VRPy prices with a MIP instead of cspy.
    """
    problem = _read(path)
    with spawned(_run, problem, seconds, strategy, labelling, gigabytes=GIGABYTES) as receive:
        receive(START_UP)
        start = time.perf_counter()
        try:
            routes = receive(PATIENCE * seconds)
            trouble = "" if _is_legal(problem, routes) else "its routes break a rule"
        except TimeoutError:
            trouble = f"killed after {PATIENCE * seconds:g} s"
        except Failure as failure:
            trouble = str(failure)
        elapsed = time.perf_counter() - start
    if trouble:
        print(f"VRPy on {path}: {trouble}", file=sys.stderr)
    return Outcome(None if trouble else routes, elapsed)


def _read(path: Path) -> Problem:
    numbers = [int(word) for word in Path(path).read_text().split()[1:] if word.lstrip("-").isdecimal()]
    _, x, y, demand, *times = np.array(numbers[2:]).reshape(-1, 7).T
    distance = np.sqrt(100 * ((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)).astype(int)
    return Problem(numbers[1], distance.tolist(), demand.tolist(), *(10 * np.array(times)).tolist())


def _fits(problem: Problem, route: list[int]) -> bool:
    clock = problem.ready[0]
    for tail, head in pairwise([0, *route, 0]):
        clock = max(clock + problem.service[tail] + problem.distance[tail][head], problem.ready[head])
        if clock > problem.due[head]:
            return False
    return sum(problem.demand[customer] for customer in route) <= problem.capacity


def _is_legal(problem: Problem, routes: Routes) -> bool:
    served = sorted(customer for route in routes for customer in route)
    return served == list(range(1, len(problem.demand))) and all(_fits(problem, route) for route in routes)


def _graph(problem: Problem) -> nx.DiGraph:
    """Leaves out the arcs that no route can use, because VRPy is slow to find them."""
    graph, customers = nx.DiGraph(), range(1, len(problem.demand))
    for name, node in [("Source", 0), *zip(customers, customers, strict=True), ("Sink", 0)]:
        window = {"lower": problem.ready[node], "upper": problem.due[node]}
        graph.add_node(name, demand=problem.demand[node], service_time=problem.service[node], **window)
    arcs = [(i, j) for i in customers for j in customers if i != j and _fits(problem, [i, j])]
    for tail, head in [*((0, j) for j in customers), *arcs, *((i, 0) for i in customers)]:
        tenths = problem.distance[tail][head]
        graph.add_edge(tail or "Source", head or "Sink", cost=tenths / 10, time=tenths)
    return graph


def _run(problem: Problem, seconds: float, strategy: str, labelling: bool) -> Iterator[Routes | None]:
    """Yields None when VRPy is imported, and then the routes."""
    from vrpy import VehicleRoutingProblem

    class Punctual(VehicleRoutingProblem):
        """Skips pricing once the time is up. VRPy takes 0 s left for no limit, and would be killed with no answer."""

        def _def_subproblem(self, *arguments: Any, **options: Any) -> Any:
            subproblem = super()._def_subproblem(*arguments, **options)
            if self._get_time_remaining() == 0:
                subproblem.run_subsolve = False
            return subproblem

    logging.disable(logging.WARNING)
    yield None
    model = Punctual(_graph(problem), load_capacity=problem.capacity, time_windows=True)
    model.solve(pricing_strategy=strategy, cspy=labelling, time_limit=seconds)
    yield [route[1:-1] for route in model.best_routes.values() if len(route) > 2]
