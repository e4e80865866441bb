"""Ruin and recreate: strings of tasks leave some neighbouring routes, and they and the undone tasks near them return
one by one. The ruin follows Christiaens and Vanden Berghe's slack induction by string removals.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.kernels.rng import below, uniform
from colgen.routing.arrays.workload import Workload
from colgen.routing.heuristics.insertion import cheapest_insertion
from colgen.routing.heuristics.neighbours import Nearness
from colgen.routing.heuristics.route_pool import Seen, note
from colgen.routing.heuristics.routes import UNDONE, put, refresh
from colgen.routing.heuristics.state import BEST, CURRENT, Walk, change, keep, touch, undo
from colgen.routing.heuristics.timing import is_task

_LONGEST_STRING = 10
_WHOLE, _SPLIT = 0.03, 0.3  # the shares of strings that are a whole route, and that spare their middle
_MOST_SHIFTS = 32  # that a round looks at, besides those whose homes are near
_BOLD = 0.1  # the share of rounds that ignore the cost of using a shift and insert at a loss
TASKS, SHIFTS = range(2)


class Mood(NamedTuple):
    temperature: float
    removed: int  # tasks in a round, on average
    undone: int  # the most undone tasks that a round tries
    window: float  # the routes of plans this close to the best are noted


class Round(NamedTuple):
    """The tasks around which a round may work, those that it is to insert, and the shifts that may take them."""

    seeds: Ints
    is_free: Flags  # by task
    counts: Ints
    tasks: Ints
    keys: Floats
    shifts: Ints
    has_shift: Flags  # also true for the shifts that no round may change


def new_round(work: Workload) -> Round:
    tasks, shifts = work.able.shape
    return Round(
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
    work: Workload, near: Nearness, walk: Walk, todo: Round, seen: Seen, mood: Mood, rounds: int
) -> None:
    for _ in range(rounds):
        seed = todo.seeds[below(walk.rng, len(todo.seeds))]
        _gather(near, walk, todo, seed, mood)
        lost = _ruin(work, near, walk, todo, seed, mood)
        gained = 0.0
        if lost < np.inf:
            _order(work, walk, todo, seed)
            gained = recreate(work, walk, todo, uniform(walk.rng) < _BOLD)
        added = change(walk) + lost - gained
        if walk.costs[CURRENT] + added < walk.costs[BEST] + mood.window:
            for k in range(walk.touches[0]):
                note(seen, walk.routes, walk.touched[k], walk.costs[CURRENT] + added)
        if added <= allowed_rise(mood.temperature, walk.rng):
            keep(walk, added)
        else:
            undo(work, walk)


@inline
def _gather(near: Nearness, walk: Walk, todo: Round, seed: int, mood: Mood) -> None:
    """Starts a round with the undone tasks and the shifts around the seed."""
    for k in range(todo.counts[SHIFTS]):
        todo.has_shift[todo.shifts[k]] = False
    todo.counts[TASKS] = todo.counts[SHIFTS] = 0
    for shift in range(len(todo.shifts) if len(todo.shifts) <= _MOST_SHIFTS else 0):
        _add_shift(todo, shift)
    wanted = 1 + below(walk.rng, mood.undone)
    for rank in range(near.tasks.shape[1]):
        task = near.tasks[seed, rank]
        shift = walk.routes.shift_of[task]
        if shift != UNDONE:
            if todo.counts[SHIFTS] < _MOST_SHIFTS:
                _add_shift(todo, shift)
        elif todo.counts[TASKS] < wanted:
            if todo.is_free[task]:
                _add_task(todo, task)
        elif todo.counts[SHIFTS] >= min(_MOST_SHIFTS, len(todo.shifts)):
            break
    for rank in range(near.shifts.shape[1]):
        if near.shifts[seed, rank] >= 0:
            _add_shift(todo, near.shifts[seed, rank])


@inline
def _add_task(todo: Round, task: int) -> None:
    todo.tasks[todo.counts[TASKS]] = task
    todo.counts[TASKS] += 1


@inline
def _add_shift(todo: Round, shift: int) -> None:
    if not todo.has_shift[shift]:
        todo.has_shift[shift], todo.shifts[todo.counts[SHIFTS]] = True, shift
        todo.counts[SHIFTS] += 1


@inline
def _ruin(work: Workload, near: Nearness, walk: Walk, todo: Round, seed: int, mood: Mood) -> float:
    """Returns the removed tasks' penalties, or infinity if a route cannot do without them."""
    routes, first, legal = walk.routes, todo.counts[TASKS], True
    wanted = 1 + below(walk.rng, 2 * mood.removed)
    for rank in range(near.tasks.shape[1]):
        task = near.tasks[seed, rank]
        shift = routes.shift_of[task]
        if shift != UNDONE and todo.is_free[task] and not walk.is_touched[shift]:
            touch(walk, shift)
            _add_shift(todo, shift)
            _remove_string(work, walk, todo, task)
            legal &= refresh(work, routes, shift)
            if todo.counts[TASKS] - first >= wanted:
                break
    lost = 0.0
    for k in range(first, todo.counts[TASKS]):
        lost += work.tasks.penalty[todo.tasks[k]]
    return lost if legal else np.inf


@inline
def _remove_string(work: Workload, walk: Walk, todo: Round, task: int) -> None:
    """A string that holds the task. At times some stops in its middle stay, and at times it is the whole route."""
    routes, rng, shift = walk.routes, walk.rng, walk.routes.shift_of[task]
    length, position = routes.length[shift], 0
    while routes.stops[shift, position] != task:
        position += 1
    size = length if uniform(rng) < _WHOLE else 1 + below(rng, min(length, _LONGEST_STRING))
    spared = below(rng, length - size + 1) if size > 1 and uniform(rng) < _SPLIT else 0
    least, most = max(0, position - size - spared + 1), min(position, length - size - spared)
    start = least + below(rng, most - least + 1)
    hole, kept = start + 1 + below(rng, size - 1), 0
    for k in range(length):
        stop = routes.stops[shift, kept] = routes.stops[shift, k]
        if start <= k < start + size + spared and not hole <= k < hole + spared and is_task(work, stop):
            routes.shift_of[stop] = UNDONE
            _add_task(todo, stop)
        else:
            kept += 1
    routes.length[shift] = kept


@inline
def _order(work: Workload, walk: Walk, todo: Round, seed: int) -> None:
    """Sorts the tasks by one of several keys, with noise. Those that have no choice of shift come first."""
    rule, centre = uniform(walk.rng), work.stops.place[seed]
    for k in range(todo.counts[TASKS]):
        task, key = todo.tasks[k], uniform(walk.rng)
        penalty, minutes = work.tasks.penalty[task], 1.0 + work.travel[centre, work.stops.place[task]]
        if rule < 0.15:
            key = (0.7 + key) / (penalty + 1e-9)
        elif rule < 0.7:
            key = (0.7 + key) * (work.stops.duration[task] + minutes) / (penalty + 1e-9)
        elif rule < 0.76:
            key = (0.7 + key) / minutes
        elif rule < 0.8:
            key = (0.7 + key) * minutes
        if work.tasks.compulsory[task]:
            key = -(2.0 if work.tasks.fixed[task] >= 0 else 1.0) - 1 / (1 + key)
        at = k
        while at and todo.keys[at - 1] > key:
            todo.tasks[at], todo.keys[at], at = todo.tasks[at - 1], todo.keys[at - 1], at - 1
        todo.tasks[at], todo.keys[at] = task, key


@helper
def recreate(work: Workload, walk: Walk, todo: Round, bold: bool) -> float:
    """Inserts the round's tasks in order, each where it costs least if that is under its penalty. Returns these."""
    gained = 0.0
    for k in range(todo.counts[TASKS]):
        task = todo.tasks[k]
        cost, shift, leg = cheapest_insertion(work, walk, task, todo.shifts, todo.counts[SHIFTS], 0.0 if bold else 1.0)
        if cost < (np.inf if bold else work.tasks.penalty[task]):
            touch(walk, shift)
            put(walk.routes, task, shift, leg)
            refresh(work, walk.routes, shift)
            gained += work.tasks.penalty[task]
    return gained


@hot_kernel
def insert_round(work: Workload, walk: Walk, todo: Round) -> None:
    """For building a first plan."""
    gained = recreate(work, walk, todo, True)
    keep(walk, change(walk) - gained)
