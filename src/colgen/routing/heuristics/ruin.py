"""The kernel of ruin and recreate, after Christiaens and Vanden Berghe's slack induction by string removals.

A round draws a seed task, and removes strings of consecutive tasks from the routes near it. It then inserts those tasks
and some undone ones nearby, one at a time. Simulated annealing accepts or rejects the result.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.kernels.rng import below, uniform
from colgen.routing.arrays.workload import Workload
from colgen.routing.heuristics.neighbours import Neighbours, insert_sorted
from colgen.routing.heuristics.params import RUIN
from colgen.routing.heuristics.route_pool import RoutePool, add_route
from colgen.routing.heuristics.routes import UNDONE, cheapest_insertion, insert, refresh
from colgen.routing.heuristics.state import BEST, CURRENT, SearchState, accept, cost_change, reject, touch
from colgen.routing.heuristics.timing import is_task

TASKS, SHIFTS = range(2)  # the entries of Workspace.counts


class BatchParams(NamedTuple):
    """The settings of one call of the kernel."""

    rounds: int
    temperature: float
    removed: int  # the tasks that a round removes, on average
    undone: int  # the most undone tasks that a round tries
    pool_window: float  # routes enter the pool if their plan's cost is within this of the best


class Workspace(NamedTuple):
    """Where the search may work, and the lists of the current round."""

    seeds: Ints  # the tasks from which a round draws its seed
    is_free: Flags  # by task: whether a round may pick it, to remove a string around it or to insert it
    counts: Ints  # how many of `tasks` and of `shifts` are in use
    tasks: Ints  # those that this round is to insert
    keys: Floats  # their sort keys
    shifts: Ints  # those that may take them
    has_shift: Flags  # by shift: whether it is in `shifts`. It stays true for one that no round may use.


def new_workspace(work: Workload) -> Workspace:
    tasks, shifts = work.able.shape
    return Workspace(
        np.arange(tasks, dtype=np.int32),
        np.ones(tasks, np.bool_),
        np.zeros(2, np.int32),
        np.zeros(tasks, np.int32),
        np.zeros(tasks),
        np.zeros(shifts, np.int32),
        np.zeros(shifts, np.bool_),
    )


@hot_kernel
def ruin_and_recreate(
    work: Workload, near: Neighbours, state: SearchState, space: Workspace, pool: RoutePool, params: BatchParams
) -> None:
    """Runs a batch of rounds, and adds the routes of good plans to the pool."""
    for _ in range(params.rounds):
        seed = space.seeds[below(state.rng, len(space.seeds))]
        _gather(near, state, space, seed, params)
        lost = _ruin(work, near, state, space, seed, params.removed)
        gained = 0.0
        if lost < np.inf:
            _order(work, state, space, seed)
            gained = recreate(work, state, space, uniform(state.rng) < RUIN.forced)
        added = cost_change(state) + lost - gained
        if state.costs[CURRENT] + added < state.costs[BEST] + params.pool_window:
            for k in range(state.touches[0]):
                add_route(pool, state.routes, state.touched[k], state.costs[CURRENT] + added)
        if added <= allowed_rise(params.temperature, state.rng):
            accept(state, added)
        else:
            reject(work, state)


@inline
def _gather(near: Neighbours, state: SearchState, space: Workspace, seed: int, params: BatchParams) -> None:
    """Starts a round with the undone tasks and the shifts around the seed."""
    for k in range(space.counts[SHIFTS]):
        space.has_shift[space.shifts[k]] = False
    space.counts[TASKS] = space.counts[SHIFTS] = 0
    for shift in range(len(space.shifts) if len(space.shifts) <= RUIN.route_shifts else 0):
        _add_shift(space, shift)
    wanted = 1 + below(state.rng, params.undone)
    for rank in range(near.tasks.shape[1]):
        task = near.tasks[seed, rank]
        shift = state.routes.shift_of[task]
        if shift != UNDONE:
            if space.counts[SHIFTS] < RUIN.route_shifts:
                _add_shift(space, shift)
        elif space.counts[TASKS] < wanted:
            if space.is_free[task]:
                _add_task(space, task)
        elif space.counts[SHIFTS] >= min(RUIN.route_shifts, len(space.shifts)):
            break
    for rank in range(near.shifts.shape[1]):
        if near.shifts[seed, rank] >= 0:
            _add_shift(space, near.shifts[seed, rank])


@inline
def _add_task(space: Workspace, task: int) -> None:
    space.tasks[space.counts[TASKS]] = task
    space.counts[TASKS] += 1


@inline
def _add_shift(space: Workspace, shift: int) -> None:
    if not space.has_shift[shift]:
        space.has_shift[shift], space.shifts[space.counts[SHIFTS]] = True, shift
        space.counts[SHIFTS] += 1


@inline
def _ruin(work: Workload, near: Neighbours, state: SearchState, space: Workspace, seed: int, removed: int) -> float:
    """Removes one string from each route near the seed, until about `removed` tasks are out.

    Returns their penalties, or infinity if a route is illegal without them, as it can be under a travel matrix.
    """
    routes, first, legal = state.routes, space.counts[TASKS], True
    wanted = 1 + below(state.rng, 2 * removed)
    for rank in range(near.tasks.shape[1]):
        task = near.tasks[seed, rank]
        shift = routes.shift_of[task]
        if shift != UNDONE and space.is_free[task] and not state.is_touched[shift]:
            touch(state, shift)
            _add_shift(space, shift)
            _remove_string(work, state, space, task)
            legal &= refresh(work, routes, shift)
            if space.counts[TASKS] - first >= wanted:
                break
    lost = 0.0
    for k in range(first, space.counts[TASKS]):
        lost += work.tasks.penalty[space.tasks[k]]
    return lost if legal else np.inf


@inline
def _remove_string(work: Workload, state: SearchState, space: Workspace, task: int) -> None:
    """Removes consecutive tasks around this one. At times the string's middle stays, or it is the whole route."""
    routes, rng, shift = state.routes, state.rng, state.routes.shift_of[task]
    length, position = routes.length[shift], 0
    while routes.stops[shift, position] != task:
        position += 1
    size = length if uniform(rng) < RUIN.whole_route else 1 + below(rng, min(length, RUIN.longest_string))
    preserved = below(rng, length - size + 1) if size > 1 and uniform(rng) < RUIN.split_string else 0
    least, most = max(0, position - size - preserved + 1), min(position, length - size - preserved)
    start = least + below(rng, most - least + 1)
    hole, kept = start + 1 + below(rng, size - 1), 0
    for k in range(length):
        stop = routes.stops[shift, kept] = routes.stops[shift, k]
        if start <= k < start + size + preserved and not hole <= k < hole + preserved and is_task(work, stop):
            routes.shift_of[stop] = UNDONE
            _add_task(space, stop)
        else:
            kept += 1
    routes.length[shift] = kept


@inline
def _order(work: Workload, state: SearchState, space: Workspace, seed: int) -> None:
    """Sorts the round's tasks by a rule drawn at random. Fixed tasks come first, and then other compulsory ones."""
    by_penalty, by_rate, far_first, near_first = RUIN.orders
    rule, centre = uniform(state.rng), work.stops.place[seed]
    for k in range(space.counts[TASKS]):
        task, key = space.tasks[k], uniform(state.rng)
        penalty, minutes = work.tasks.penalty[task], 1.0 + work.travel[centre, work.stops.place[task]]
        if rule < by_penalty:
            key = (RUIN.key_noise + key) / (penalty + 1e-9)
        elif rule < by_rate:
            key = (RUIN.key_noise + key) * (work.stops.duration[task] + minutes) / (penalty + 1e-9)
        elif rule < far_first:
            key = (RUIN.key_noise + key) / minutes
        elif rule < near_first:
            key = (RUIN.key_noise + key) * minutes
        if work.tasks.compulsory[task]:
            key = -(2.0 if work.tasks.fixed[task] >= 0 else 1.0) - 1 / (1 + key)
        insert_sorted(space.tasks, space.keys, k, task, key)


@helper
def recreate(work: Workload, state: SearchState, space: Workspace, forced: bool) -> float:
    """Inserts the round's tasks in order, each where it costs least, and returns the penalties that this saves.

    A task that would cost more than its penalty stays undone, unless the round is `forced`.
    """
    routes, gained = state.routes, 0.0
    for k in range(space.counts[TASKS]):
        task = space.tasks[k]
        cost, shift, leg = cheapest_insertion(work, routes, state.rng, task, space.shifts, space.counts[SHIFTS], forced)
        if cost < (np.inf if forced else work.tasks.penalty[task]):
            touch(state, shift)
            insert(work, routes, task, shift, leg)
            gained += work.tasks.penalty[task]
    return gained


@hot_kernel
def insert_all(work: Workload, state: SearchState, space: Workspace) -> None:
    """Inserts each of the workspace's tasks that fits, at any cost. This builds the first plan."""
    gained = recreate(work, state, space, True)
    accept(state, cost_change(state) - gained)
