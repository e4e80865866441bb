"""Bouly et al.'s parallel best insertion: of all tasks and positions, insert the best, for as long as any task fits.

Their criteria (13) to (15) are DETOUR, the added travel over the task's worth; FILL, the time available on the leg over
that worth; and COST, an estimate of the change in cost.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Floats, Ints
from colgen.kernels.rng import uniform
from colgen.routing.arrays.workload import NEVER, Workload
from colgen.routing.heuristics.routes import MINUTES, SPAN, UNDONE, earliest_start, insert, may_take, preference, trips
from colgen.routing.heuristics.state import SearchState, touch
from colgen.routing.heuristics.timing import waiting_cost

DETOUR, FILL, COST = range(3)
PENDING, SCORED = range(2)  # the entries of InsertionScores.counts


class InsertionScores(NamedTuple):
    """The best score of each pending task in each shift. An insertion changes the scores of one shift alone."""

    counts: Ints  # how many tasks are pending, and how many shifts have been scored
    tasks: Ints  # the pending ones
    score: Floats  # [shift, position in `tasks`]
    best: Ints  # by shift: the position of its lowest score


def new_scores(work: Workload) -> InsertionScores:
    tasks, shifts = work.able.shape
    counts, pending, best = (np.zeros(size, np.int32) for size in (2, tasks, shifts))
    return InsertionScores(counts, pending, np.empty((shifts, tasks)), best)


@inline
def begin(shift_of: Ints, scores: InsertionScores) -> None:
    """Starts a repair, with every undone task pending and no shift scored."""
    scores.counts[PENDING] = scores.counts[SCORED] = 0
    for task in range(len(shift_of)):
        if shift_of[task] == UNDONE:
            scores.tasks[scores.counts[PENDING]] = task
            scores.counts[PENDING] += 1


@helper
def step(work: Workload, state: SearchState, scores: InsertionScores, criterion: int) -> bool:
    """One unit of work, so that the caller can stop in time. Returns False when no more tasks fit.

    It scores the next shift. Once all are scored, it makes the best insertion and scores that shift again.
    """
    shift = scores.counts[SCORED]
    if shift < len(scores.best):
        scores.counts[SCORED] += 1
    else:
        shift = _insert_best(work, state, scores, criterion)
        if shift < 0:
            return False
    for k in range(scores.counts[PENDING]):
        task = scores.tasks[k]
        score = scores.score[shift, k] = np.inf
        if may_take(work, state.routes, task, shift):
            score = _best_leg(work, state, task, shift, criterion)[0]
        if score < np.inf:  # The noise breaks ties.
            scores.score[shift, k] = score + 1e-13 * (abs(score) + 1e-13) * uniform(state.rng)
    _find_best(scores, shift)
    return True


@inline
def _insert_best(work: Workload, state: SearchState, scores: InsertionScores, criterion: int) -> int:
    """Returns the shift that took a task, or -1."""
    best, chosen = np.inf, -1
    for shift in range(len(scores.best) if scores.counts[PENDING] else 0):
        if scores.score[shift, scores.best[shift]] < best:
            best, chosen = scores.score[shift, scores.best[shift]], shift
    if chosen < 0:
        return -1
    place, last = scores.best[chosen], scores.counts[PENDING] - 1
    task = scores.tasks[place]
    touch(state, chosen)
    insert(work, state.routes, task, chosen, _best_leg(work, state, task, chosen, criterion)[1])
    scores.tasks[place], scores.counts[PENDING] = scores.tasks[last], last
    for shift in range(len(scores.best)):
        scores.score[shift, place] = scores.score[shift, last]
        if scores.best[shift] == place:
            _find_best(scores, shift)
        elif scores.best[shift] == last:
            scores.best[shift] = place
    return chosen


@inline
def _find_best(scores: InsertionScores, shift: int) -> None:
    best = 0
    for k in range(1, scores.counts[PENDING]):
        best = k if scores.score[shift, k] < scores.score[shift, best] else best
    scores.best[shift] = best


@inline
def _best_leg(work: Workload, state: SearchState, task: int, shift: int, criterion: int) -> tuple[float, int]:
    """The lowest score of a task in a shift, and its leg.

    The paper divides by a preference that is always positive: here 1 + points, or 1 / (1 - points) below zero.
    """
    routes, penalty, points = state.routes, work.tasks.penalty[task], -preference(work, task, shift)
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
