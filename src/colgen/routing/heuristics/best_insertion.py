"""Bouly et al.'s parallel best insertion, under their criteria (13) to (15). It goes on while any task fits."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Floats, Ints
from colgen.kernels.rng import uniform
from colgen.routing.arrays.workload import NEVER, Workload
from colgen.routing.heuristics.routes import (
    MINUTES,
    SPAN,
    UNDONE,
    Routes,
    earliest_start,
    may_take,
    preference,
    put,
    refresh,
    trips,
)
from colgen.routing.heuristics.state import Walk, touch
from colgen.routing.heuristics.timing import waiting_cost

DETOUR, FILL, COST = range(3)
WAITING, SCORED = range(2)  # the entries of Offers.counts


class Offers(NamedTuple):
    """What each shift offers the waiting tasks. An insertion changes the offers of one shift alone."""

    counts: Ints
    tasks: Ints
    score: Floats  # [shift, place in `tasks`]
    favourite: Ints  # by shift: the place of its lowest score


def new_offers(work: Workload) -> Offers:
    tasks, shifts = work.able.shape
    return Offers(
        np.zeros(2, np.int32), np.zeros(tasks, np.int32), np.empty((shifts, tasks)), np.zeros(shifts, np.int32)
    )


@inline
def begin(routes: Routes, offers: Offers) -> None:
    offers.counts[WAITING] = offers.counts[SCORED] = 0
    for task in range(len(routes.shift_of)):
        if routes.shift_of[task] == UNDONE:
            offers.tasks[offers.counts[WAITING]] = task
            offers.counts[WAITING] += 1


@helper
def step(work: Workload, walk: Walk, offers: Offers, criterion: int) -> bool:
    """Scores one shift, after the best insertion once all are scored. False when nothing more fits."""
    shift = offers.counts[SCORED]
    if shift < len(offers.favourite):
        offers.counts[SCORED] += 1
    else:
        shift = _insert_best(work, walk, offers, criterion)
        if shift < 0:
            return False
    for k in range(offers.counts[WAITING]):
        task = offers.tasks[k]
        score = offers.score[shift, k] = np.inf
        if may_take(work, walk.routes, task, shift):
            score = _best_leg(work, walk, task, shift, criterion)[0]
        if score < np.inf:  # The noise breaks ties.
            offers.score[shift, k] = score + 1e-13 * (abs(score) + 1e-13) * uniform(walk.rng)
    _choose_favourite(offers, shift)
    return True


@inline
def _insert_best(work: Workload, walk: Walk, offers: Offers, criterion: int) -> int:
    """Returns the shift that took a task, or -1."""
    best, chosen = np.inf, -1
    for shift in range(len(offers.favourite) if offers.counts[WAITING] else 0):
        if offers.score[shift, offers.favourite[shift]] < best:
            best, chosen = offers.score[shift, offers.favourite[shift]], shift
    if chosen < 0:
        return -1
    place, last = offers.favourite[chosen], offers.counts[WAITING] - 1
    task = offers.tasks[place]
    touch(walk, chosen)
    put(walk.routes, task, chosen, _best_leg(work, walk, task, chosen, criterion)[1])
    refresh(work, walk.routes, chosen)
    offers.tasks[place], offers.counts[WAITING] = offers.tasks[last], last
    for shift in range(len(offers.favourite)):
        offers.score[shift, place] = offers.score[shift, last]
        if offers.favourite[shift] == place:
            _choose_favourite(offers, shift)
        elif offers.favourite[shift] == last:
            offers.favourite[shift] = place
    return chosen


@inline
def _choose_favourite(offers: Offers, shift: int) -> None:
    best = 0
    for k in range(1, offers.counts[WAITING]):
        best = k if offers.score[shift, k] < offers.score[shift, best] else best
    offers.favourite[shift] = best


@inline
def _best_leg(work: Workload, walk: Walk, task: int, shift: int, criterion: int) -> tuple[float, int]:
    """The paper divides by a preference that is always positive: here 1 + points, or 1 / (1 - points) below zero."""
    routes, penalty, points = walk.routes, work.tasks.penalty[task], -preference(work, task, shift)
    worth = (penalty + 1e-9) * (1 + points if points >= 0 else 1 / (1 - points))
    best, best_leg = np.inf, -1
    for leg in range(routes.length[shift] + 1):
        there, on = trips(work, routes, task, shift, leg)
        start = earliest_start(work, routes, task, shift, leg, there, on)
        if start < NEVER:
            detour = there + on - routes.legs[shift, leg, MINUTES]
            if criterion == COST:
                score = waiting_cost(work, task, start) - points + work.travel_weight * detour - penalty
            else:
                score = (detour if criterion == DETOUR else routes.legs[shift, leg, SPAN]) / worth
            if score < best:
                best, best_leg = score, leg
    return best, best_leg
