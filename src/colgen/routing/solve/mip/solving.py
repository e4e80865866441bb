"""Solves the model from a warm start, and reads the routes off its arcs."""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from colgen.core.control import Control
from colgen.routing.arrays.workload import Stretch, Tours, Workload, stretches_of
from colgen.routing.solve.mip.arcs import EDGE, Arcs, Numbers, find_arcs
from colgen.routing.solve.mip.model import ArcFlow

Report = Callable[[float, float], None]


def solve_mip(
    work: Workload, control: Control, start: Tours | None, seed: int, nodes: int | None, report: Report
) -> tuple[Tours | None, float]:
    """The best complete plan found, as each shift's stops in order, and a proven lower bound on the cost.

    The bound is -inf if there is none, and inf if no complete plan exists. A legal `start` that does every
    compulsory task is the warm start, and comes back if nothing is found. `nodes` is a budget. `report` gets the
    best cost, inf until there is a plan, and the bound. Raises InputError if the model would be too large.
    """
    if start is not None and not set(np.flatnonzero(work.tasks.compulsory)) <= {s for own in start for s in own}:
        start = None
    stretches = [stretch for shift in range(len(work.shifts.start)) for stretch in stretches_of(work, shift)]
    arcs = find_arcs(work, stretches, control)
    if arcs is None:
        return start, -math.inf
    model = ArcFlow(work, stretches, arcs)
    model.add_rows(control)
    unused = None if start is None or control.expired else model.x[~_on_routes(work, arcs, start)]
    answer = model.program.solve(control, seed=seed, nodes=nodes, start_without=unused, report=report)
    if answer.values is None:
        return start, answer.bound
    return _routes(work, stretches, arcs, answer.values[model.x] > 0.5), answer.bound


def _on_routes(work: Workload, arcs: Arcs, routes: Tours) -> Numbers:
    """Which arcs follow these routes, with or without lunch."""
    tasks, stretch, trips = len(work.able), -1, []
    for route in routes:
        for tail, head in pairwise([EDGE, *(stop if stop < tasks else EDGE for stop in route), EDGE]):
            stretch += tail == EDGE
            trips.append((stretch, tail, head))

    def key(stretch: Numbers, tail: Numbers, head: Numbers) -> Numbers:
        return (stretch * (tasks + 1) + tail) * (tasks + 1) + head

    return np.isin(key(arcs.stretch, arcs.tail, arcs.head), key(*np.array(trips, np.int64).reshape(-1, 3).T))


def _routes(work: Workload, stretches: list[Stretch], arcs: Arcs, used: Numbers) -> Tours:
    following = {(arcs.stretch[a], arcs.tail[a]): int(arcs.head[a]) for a in np.flatnonzero(used)}
    routes: list[list[int]] = [[] for _ in work.shifts.start]
    for number, stretch in enumerate(stretches):
        task = EDGE
        while (task := following[number, task]) != EDGE:
            routes[stretch.shift].append(task)
        if not stretch.to_home:
            routes[stretch.shift].append(stretch.away)
    return list(map(tuple, routes))
