"""Bouly et al.'s iterated destruction and construction.

Each iteration removes d tasks at random, repairs the plan under each of three criteria, and goes on from the best of
the three, even if it is worse than before. After as many idle iterations as there are tasks, d is drawn at random.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import hot_kernel, inline
from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Ints
from colgen.kernels.pacing import batches
from colgen.kernels.rng import below
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics.best_insertion import COST, DETOUR, InsertionScores, begin, new_scores, step
from colgen.routing.heuristics.routes import UNDONE, Snapshot, copy_route, refresh, take_out, total_cost
from colgen.routing.heuristics.state import BEST, CURRENT, SearchState, Watch, accept, new_state, reject, touch

CRITERION, IDLE, ITERATIONS = range(3)  # the entries of _Loop.counts


class _Loop(NamedTuple):
    """Where the loop stands, so that the kernel can resume it."""

    counts: Ints  # the criterion in use (-1 at first), the iterations since the last improvement, and all of them
    repair: Snapshot  # the best repair of this iteration
    repair_cost: Floats


def destroy_repair(
    work: Workload, start: Tours, control: Control, seed: int, iterations: int | None, removed: int, watch: Watch
) -> Tours:
    """Returns the best plan found. `removed` is d.

    The first iteration only repairs `start`. If the time ends within it, the plan is what has been built so far.
    """
    state, scores = new_state(work, np.random.default_rng(seed), start), new_scores(work)
    loop = _Loop(np.array([-1, 0, 0]), Snapshot.of(state.routes), np.full(1, np.inf))
    last = np.iinfo(np.int64).max if iterations is None else iterations
    for size, _ in batches(control, None):
        _advance(work, state, scores, loop, removed, size, last)
        watch(float(state.costs[BEST]))
        if loop.counts[ITERATIONS] >= last:
            break
    if loop.counts[ITERATIONS]:
        return state.best.tours()
    return (loop.repair if loop.repair_cost[0] < np.inf else Snapshot.of(state.routes)).tours()


@hot_kernel
def _advance(
    work: Workload, state: SearchState, scores: InsertionScores, loop: _Loop, removed: int, steps: int, last: int
) -> None:
    """Does so many steps of best insertion, or fewer if iteration number `last` ends."""
    counts, routes = loop.counts, state.routes
    for _ in range(steps):
        if counts[CRITERION] >= DETOUR:
            if step(work, state, scores, counts[CRITERION]):
                continue
            cost = total_cost(work, routes)
            if cost < loop.repair_cost[0]:
                loop.repair_cost[0] = cost
                for shift in range(len(routes.length)):
                    copy_route(routes, loop.repair, shift)
            reject(work, state)
        if counts[CRITERION] == COST:
            _adopt_repair(work, state, loop)
            if counts[ITERATIONS] >= last:
                return
            _destroy(work, state, loop, removed)
        counts[CRITERION] = (counts[CRITERION] + 1) % (COST + 1)
        begin(routes.shift_of, scores)


@inline
def _adopt_repair(work: Workload, state: SearchState, loop: _Loop) -> None:
    """Ends an iteration by moving to the best of its three repairs."""
    routes, best = state.routes, state.costs[BEST]
    for shift in range(len(routes.length)):
        if loop.repair.length[shift] != routes.length[shift]:  # A repair only adds.
            touch(state, shift)
            copy_route(loop.repair, routes, shift)
            refresh(work, routes, shift)
    accept(state, loop.repair_cost[0] - state.costs[CURRENT])
    loop.repair_cost[0] = np.inf
    loop.counts[IDLE] = 0 if state.costs[BEST] < best else loop.counts[IDLE] + 1
    loop.counts[ITERATIONS] += 1


@inline
def _destroy(work: Workload, state: SearchState, loop: _Loop, removed: int) -> None:
    """Removes tasks at random, among those done and not fixed. One stays if its route would be illegal without it."""
    routes, left = state.routes, 0
    for task in range(len(routes.shift_of)):
        left += routes.shift_of[task] != UNDONE and work.tasks.fixed[task] < 0
    if loop.counts[IDLE] >= len(routes.shift_of):
        removed, loop.counts[IDLE] = 1 + below(state.rng, left), 0
    for task in range(len(routes.shift_of)):
        shift = routes.shift_of[task]
        if shift == UNDONE or work.tasks.fixed[task] >= 0:
            continue
        if below(state.rng, left) < removed:
            removed -= 1
            touch(state, shift)
            take_out(routes, task)
            if refresh(work, routes, shift):
                accept(state, routes.cost[shift] - state.old_cost[shift] + work.tasks.penalty[task])
            else:
                reject(work, state)
        left -= 1
