"""Simulated annealing as in chapter 3 of Chataigner et al.: one task at a time is added, moved or removed."""

from collections.abc import Callable

import numpy as np

from cachedjit import hot_kernel, inline
from colgen.core.control import Control
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.pacing import batches
from colgen.kernels.rng import below
from colgen.routing.arrays.workload import NEVER, Tours, Workload
from colgen.routing.heuristics.routes import UNDONE, earliest_start, may_take, put, refresh, take_out, trips
from colgen.routing.heuristics.state import BEST, Walk, best_tours, change, keep, new_walk, touch, undo

_HEAT = 0.3  # the first temperature, as a share of what a task is usually worth


def anneal(
    work: Workload, start: Tours, control: Control, seed: int, moves: int | None, watch: Callable[[float], None]
) -> Tours:
    """The temperature falls to zero in equal steps, over the moves or else over the time."""
    walk = new_walk(work, np.random.default_rng(seed), start)
    prizes = work.tasks.penalty[~work.tasks.compulsory]
    trips_from_first = work.travel[work.stops.place[0]]
    worth = np.median(prizes) if len(prizes) else work.travel_weight * trips_from_first[trips_from_first < NEVER].mean()
    for size, spent in batches(control, moves):
        _anneal(work, walk, float(_HEAT * worth * (1 - spent)), size)
        watch(float(walk.costs[BEST]))
    return best_tours(walk)


@hot_kernel
def _anneal(work: Workload, walk: Walk, temperature: float, moves: int) -> None:
    routes = walk.routes
    for _ in range(moves):
        task = below(walk.rng, len(routes.shift_of))
        shift = work.tasks.fixed[task] if work.tasks.fixed[task] >= 0 else below(walk.rng, len(routes.length))
        old, added, legal = routes.shift_of[task], 0.0, True
        if old != UNDONE:
            touch(walk, old)
            take_out(routes, task)
            legal, added = refresh(work, routes, old), work.tasks.penalty[task]
        leg = _random_leg(work, walk, task, shift) if legal else -1
        if leg >= 0:
            touch(walk, shift)
            put(routes, task, shift, leg)
            refresh(work, routes, shift)
            added -= work.tasks.penalty[task]
        added += change(walk)
        if added <= allowed_rise(temperature, walk.rng):
            keep(walk, added)
        else:
            undo(work, walk)


@inline
def _random_leg(work: Workload, walk: Walk, task: int, shift: int) -> int:
    """Any of the legs that the task fits on, or -1."""
    routes, chosen, count = walk.routes, -1, 0
    for leg in range(routes.length[shift] + 1 if may_take(work, routes, task, shift) else 0):
        there, on = trips(work, routes, task, shift, leg)
        if earliest_start(work, routes, task, shift, leg, there, on) < NEVER:
            count += 1
            chosen = leg if below(walk.rng, count) == 0 else chosen
    return chosen
