"""Simulated annealing as in chapter 3 of Chataigner et al.: one task at a time is added, moved or removed."""

import numpy as np

from cachedjit import hot_kernel, inline
from colgen.core.control import Control
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.pacing import batches
from colgen.kernels.rng import below
from colgen.routing.arrays.workload import NEVER, Tours, Workload
from colgen.routing.heuristics.params import BASELINE
from colgen.routing.heuristics.routes import UNDONE, earliest_start, insert, may_take, refresh, take_out, trips
from colgen.routing.heuristics.state import BEST, SearchState, Watch, accept, cost_change, new_state, reject, touch


def anneal(work: Workload, start: Tours, control: Control, seed: int, moves: int | None, watch: Watch) -> Tours:
    """Returns the best plan found. The temperature falls linearly to zero, over the moves or else over the time."""
    state = new_state(work, np.random.default_rng(seed), start)
    prizes = work.tasks.penalty[~work.tasks.compulsory]
    trips_from_first = work.travel[work.stops.place[0]]
    worth = np.median(prizes) if len(prizes) else work.travel_weight * trips_from_first[trips_from_first < NEVER].mean()
    for size, spent in batches(control, moves):
        _anneal(work, state, float(BASELINE.hot * worth * (1 - spent)), size)
        watch(float(state.costs[BEST]))
    return state.best.tours()


@hot_kernel
def _anneal(work: Workload, state: SearchState, temperature: float, moves: int) -> None:
    routes = state.routes
    for _ in range(moves):
        task = below(state.rng, len(routes.shift_of))
        shift = work.tasks.fixed[task] if work.tasks.fixed[task] >= 0 else below(state.rng, len(routes.length))
        old, added, legal = routes.shift_of[task], 0.0, True
        if old != UNDONE:
            touch(state, old)
            take_out(routes, task)
            legal, added = refresh(work, routes, old), work.tasks.penalty[task]
        leg = _random_leg(work, state, task, shift) if legal else -1
        if leg >= 0:
            touch(state, shift)
            insert(work, routes, task, shift, leg)
            added -= work.tasks.penalty[task]
        added += cost_change(state)
        if added <= allowed_rise(temperature, state.rng):
            accept(state, added)
        else:
            reject(work, state)


@inline
def _random_leg(work: Workload, state: SearchState, task: int, shift: int) -> int:
    """A leg drawn uniformly from those that the task fits on, or -1."""
    routes, chosen, count = state.routes, -1, 0
    for leg in range(routes.length[shift] + 1 if may_take(work, routes, task, shift) else 0):
        there, on = trips(work, routes, task, shift, leg)
        if earliest_start(work, routes, task, shift, leg, there, on) < NEVER:
            count += 1
            chosen = leg if below(state.rng, count) == 0 else chosen
    return chosen
