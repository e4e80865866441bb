"""The state of a local search: its current routes, the best so far, and the move that it is trying.

A move calls `touch` for each shift before it changes that route, and ends with `accept` or `reject`.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.kernels.rng import Rng, new_rng
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics.routes import UNDONE, Routes, Snapshot, copy_route, new_routes, refresh, total_cost
from colgen.routing.heuristics.timing import is_task

CURRENT, BEST = range(2)

Watch = Callable[[float], None]
"""What a search calls with its best cost, after each batch of work."""


class SearchState(NamedTuple):
    routes: Routes
    costs: Floats  # CURRENT and BEST
    best: Snapshot
    stale: Flags  # by shift: whether its route may differ from that in `best`
    # The move: the shifts that it has touched, and their routes and costs before it.
    touched: Ints
    touches: Ints  # one entry: how many of `touched` are in use
    is_touched: Flags
    old: Snapshot
    old_cost: Floats
    rng: Rng


def new_state(work: Workload, generator: np.random.Generator, tours: Tours | None = None) -> SearchState:
    routes = new_routes(work, tours)
    count = len(routes.length)
    state = SearchState(
        routes=routes,
        costs=np.zeros(2),
        best=Snapshot.of(routes),
        stale=np.zeros(count, np.bool_),
        touched=np.zeros(count, np.int32),
        touches=np.zeros(1, np.int32),
        is_touched=np.zeros(count, np.bool_),
        old=Snapshot.of(routes),
        old_cost=np.zeros(count),
        rng=new_rng(generator),
    )
    reset_best(work, state)
    return state


@hot_kernel
def reset_best(work: Workload, state: SearchState) -> None:
    """Forgets the best plan, and takes the current routes in its place."""
    state.costs[CURRENT], state.costs[BEST] = 0.0, np.inf
    state.stale[:] = True
    accept(state, total_cost(work, state.routes))


@inline
def touch(state: SearchState, shift: int) -> None:
    """Saves a route so that the move can be undone. It must come before any change to that route."""
    if not state.is_touched[shift]:
        state.is_touched[shift], state.touched[state.touches[0]] = True, shift
        state.touches[0] += 1
        state.old_cost[shift] = state.routes.cost[shift]
        copy_route(state.routes, state.old, shift)


@inline
def cost_change(state: SearchState) -> float:
    """What the move adds to the routes' costs, penalties aside."""
    cost = 0.0
    for k in range(state.touches[0]):
        shift = state.touched[k]
        cost += state.routes.cost[shift] - state.old_cost[shift]
    return cost


@inline
def accept(state: SearchState, added: float) -> None:
    """Keeps the move, which adds so much to the plan's cost. A new best plan is copied to `best`."""
    for k in range(state.touches[0]):
        state.is_touched[state.touched[k]], state.stale[state.touched[k]] = False, True
    state.touches[0] = 0
    cost = state.costs[CURRENT] = state.costs[CURRENT] + added
    if cost + min(1e-7, 1e-10 * abs(cost)) < state.costs[BEST]:
        state.costs[BEST] = cost
        for shift in range(len(state.stale)):
            if state.stale[shift]:
                copy_route(state.routes, state.best, shift)
                state.stale[shift] = False


@helper
def reject(work: Workload, state: SearchState) -> None:
    """Undoes the move."""
    routes = state.routes
    for k in range(state.touches[0]):
        shift = state.touched[k]
        for position in range(routes.length[shift]):
            stop = routes.stops[shift, position]
            if is_task(work, stop):
                routes.shift_of[stop] = UNDONE
    for k in range(state.touches[0]):
        shift = state.touched[k]
        copy_route(state.old, routes, shift)
        refresh(work, routes, shift)
        state.is_touched[shift] = False
    state.touches[0] = 0
