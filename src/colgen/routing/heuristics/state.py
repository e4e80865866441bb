"""The state of a search that changes routes on trial, and remembers the best that it has seen."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.kernels.rng import Rng, new_rng
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics.routes import (
    UNDONE,
    Routes,
    copy_route,
    new_routes,
    refresh,
    set_tours,
    to_tours,
    total_cost,
)
from colgen.routing.heuristics.timing import is_task

CURRENT, BEST = range(2)


class Copy(NamedTuple):
    stops: Ints
    length: Ints


class Walk(NamedTuple):
    routes: Routes
    costs: Floats  # CURRENT and BEST
    best: Copy
    stale: Flags  # by shift: its route may differ from the best
    # The trial: the shifts that it has touched, and what they were.
    touched: Ints
    touches: Ints  # how many
    is_touched: Flags
    old: Copy
    old_cost: Floats
    rng: Rng


def new_walk(work: Workload, generator: np.random.Generator, tours: Tours | None = None) -> Walk:
    routes = new_routes(work)
    count = len(routes.length)
    walk = Walk(
        routes=routes,
        costs=np.zeros(2),
        best=new_copy(routes),
        stale=np.zeros(count, np.bool_),
        touched=np.zeros(count, np.int32),
        touches=np.zeros(1, np.int32),
        is_touched=np.zeros(count, np.bool_),
        old=new_copy(routes),
        old_cost=np.zeros(count),
        rng=new_rng(generator),
    )
    if tours is not None:
        set_tours(work, routes, tours)
    start_here(work, walk)
    return walk


def new_copy(routes: Routes) -> Copy:
    return Copy(routes.stops.copy(), routes.length.copy())


def best_tours(walk: Walk) -> Tours:
    return to_tours(*walk.best)


@hot_kernel
def start_here(work: Workload, walk: Walk) -> None:
    """Makes the current routes the best."""
    walk.costs[BEST] = np.inf
    arrive(walk, total_cost(work, walk.routes), True)


@inline
def arrive(walk: Walk, cost: float, all_changed: bool) -> bool:
    """Notes the cost of the current routes, and says whether they are the best so far."""
    routes, better = walk.routes, cost + min(1e-7, 1e-10 * abs(cost)) < walk.costs[BEST]
    walk.costs[CURRENT] = cost
    for shift in range(len(walk.stale) if all_changed or better else 0):
        walk.stale[shift] |= all_changed
        if better and walk.stale[shift]:
            copy_route(routes.stops, routes.length, walk.best.stops, walk.best.length, shift)
            walk.stale[shift] = False
    walk.costs[BEST] = cost if better else walk.costs[BEST]
    return better


@inline
def touch(walk: Walk, shift: int) -> None:
    """Must come before any change to a route."""
    if not walk.is_touched[shift]:
        routes = walk.routes
        walk.is_touched[shift], walk.touched[walk.touches[0]] = True, shift
        walk.touches[0] += 1
        walk.old_cost[shift] = routes.cost[shift]
        copy_route(routes.stops, routes.length, walk.old.stops, walk.old.length, shift)


@inline
def change(walk: Walk) -> float:
    """What the trial adds to the routes' costs, penalties aside."""
    cost = 0.0
    for k in range(walk.touches[0]):
        shift = walk.touched[k]
        cost += walk.routes.cost[shift] - walk.old_cost[shift]
    return cost


@inline
def keep(walk: Walk, added: float) -> None:
    """Ends the trial, which has added so much to the cost."""
    for k in range(walk.touches[0]):
        walk.is_touched[walk.touched[k]], walk.stale[walk.touched[k]] = False, True
    walk.touches[0] = 0
    arrive(walk, walk.costs[CURRENT] + added, False)


@helper
def undo(work: Workload, walk: Walk) -> None:
    routes = walk.routes
    for k in range(walk.touches[0]):
        shift = walk.touched[k]
        for position in range(routes.length[shift]):
            stop = routes.stops[shift, position]
            if is_task(work, stop):
                routes.shift_of[stop] = UNDONE
    for k in range(walk.touches[0]):
        shift = walk.touched[k]
        copy_route(walk.old.stops, walk.old.length, routes.stops, routes.length, shift)
        refresh(work, routes, shift)
        walk.is_touched[shift] = False
    walk.touches[0] = 0
