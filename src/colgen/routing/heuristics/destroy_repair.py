"""Bouly et al.'s iterated destruction and construction.

Each iteration removes d tasks at random, repairs the plan under each of three criteria, and goes on from the best of
the three, even if it is worse than before. After as many idle iterations as there are tasks, d is drawn at random.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cachedjit import hot_kernel, inline
from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Ints
from colgen.kernels.pacing import batches
from colgen.kernels.rng import below
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics.best_insertion import COST, DETOUR, Offers, begin, new_offers, step
from colgen.routing.heuristics.routes import UNDONE, copy_route, refresh, take_out, to_tours, total_cost
from colgen.routing.heuristics.state import BEST, CURRENT, Copy, Walk, best_tours, keep, new_copy, new_walk, touch, undo

CRITERION, IDLE, ITERATIONS = range(3)


class _State(NamedTuple):
    counts: Ints
    winner: Copy  # the best repair of this iteration
    winner_cost: Floats


def destroy_repair(
    work: Workload,
    start: Tours,
    control: Control,
    seed: int,
    iterations: int | None,
    removed: int,
    watch: Callable[[float], None],
) -> Tours:
    """The first iteration only repairs `start`. If the time ends within it, the plan is what it has built so far."""
    walk, offers = new_walk(work, np.random.default_rng(seed), start), new_offers(work)
    state = _State(np.array([-1, 0, 0]), new_copy(walk.routes), np.full(1, np.inf))
    last = np.iinfo(np.int64).max if iterations is None else iterations
    for size, _ in batches(control, None):
        _advance(work, walk, offers, state, removed, size, last)
        watch(float(walk.costs[BEST]))
        if state.counts[ITERATIONS] >= last:
            break
    if state.counts[ITERATIONS]:
        return best_tours(walk)
    return to_tours(*(state.winner if state.winner_cost[0] < np.inf else (walk.routes.stops, walk.routes.length)))


@hot_kernel
def _advance(work: Workload, walk: Walk, offers: Offers, state: _State, removed: int, steps: int, last: int) -> None:
    counts, routes = state.counts, walk.routes
    for _ in range(steps):
        if counts[CRITERION] >= DETOUR:
            if step(work, walk, offers, counts[CRITERION]):
                continue
            cost = total_cost(work, routes)
            if cost < state.winner_cost[0]:
                state.winner_cost[0] = cost
                for shift in range(len(routes.length)):
                    copy_route(routes.stops, routes.length, state.winner.stops, state.winner.length, shift)
            undo(work, walk)
        if counts[CRITERION] == COST:
            _adopt_winner(work, walk, state)
            if counts[ITERATIONS] >= last:
                return
            _destroy(work, walk, state, removed)
        counts[CRITERION] = (counts[CRITERION] + 1) % (COST + 1)
        begin(routes, offers)


@inline
def _adopt_winner(work: Workload, walk: Walk, state: _State) -> None:
    routes, best = walk.routes, walk.costs[BEST]
    for shift in range(len(routes.length)):
        if state.winner.length[shift] != routes.length[shift]:  # A repair only adds.
            touch(walk, shift)
            copy_route(state.winner.stops, state.winner.length, routes.stops, routes.length, shift)
            refresh(work, routes, shift)
    keep(walk, state.winner_cost[0] - walk.costs[CURRENT])
    state.winner_cost[0] = np.inf
    state.counts[IDLE] = 0 if walk.costs[BEST] < best else state.counts[IDLE] + 1
    state.counts[ITERATIONS] += 1


@inline
def _destroy(work: Workload, walk: Walk, state: _State, removed: int) -> None:
    """Draws evenly among the tasks that are done and not fixed. One that its route cannot do without stays."""
    routes, left = walk.routes, 0
    for task in range(len(routes.shift_of)):
        left += routes.shift_of[task] != UNDONE and work.tasks.fixed[task] < 0
    if state.counts[IDLE] >= len(routes.shift_of):
        removed, state.counts[IDLE] = 1 + below(walk.rng, left), 0
    for task in range(len(routes.shift_of)):
        shift = routes.shift_of[task]
        if shift == UNDONE or work.tasks.fixed[task] >= 0:
            continue
        if below(walk.rng, left) < removed:
            removed -= 1
            touch(walk, shift)
            take_out(routes, task)
            if refresh(work, routes, shift):
                keep(walk, routes.cost[shift] - walk.old_cost[shift] + work.tasks.penalty[task])
            else:
                undo(work, walk)
        left -= 1
