"""A bound on a mixed-integer program from a few warm LPs, where HiGHS would spend seconds on cuts and heuristics."""

import heapq
import math
from itertools import count

import numpy as np

from colgen.core.control import Control
from colgen.engine.highs import Status, check, new_highs, run, stop_on
from colgen.engine.mip.program.model import Model
from colgen.errors import SolverError
from colgen.kernels.arrays import Floats

_WHOLE = 1e-6


def best_first_bound(model: Model, nodes: int, control: Control) -> float:
    """Solves the open node with the least bound, at most so many times. Infinite if there is no solution."""
    if not len(model.cost):
        return 0.0 if model.allows_zero() else math.inf
    highs = new_highs(control, presolve="off", solver="simplex")
    stop_on(control, highs.cbSimplexInterrupt)
    model._replace(integer=np.zeros_like(model.integer)).load(highs)
    integers, ages = np.flatnonzero(model.integer).astype(np.int32), count()
    queue: list[tuple[float, int, Floats, Floats]]
    queue = [(-math.inf, next(ages), np.zeros(len(integers)), np.floor(model.upper[integers]))]
    for _ in range(nodes):
        if not queue or control.expired:
            break
        _, _, lower, upper = queue[0]
        check(highs.changeColsBounds(len(integers), integers, lower, upper))
        if (status := run(highs)) == Status.kInfeasible:
            heapq.heappop(queue)
            continue
        if status == Status.kSolveError:
            control.note(SolverError("HiGHS failed on an LP"))
        if status != Status.kOptimal:
            break
        value, values = highs.getObjectiveValue(), np.array(highs.getSolution().col_value)[integers]
        heapq.heappop(queue)
        children = _children(lower, upper, values, model.cost[integers])
        if not children and (not queue or value <= queue[0][0]):
            return float(value)
        for child in children or [(lower, upper)]:  # A solution waits until it is the least.
            heapq.heappush(queue, (value, next(ages), *child))
    return float(queue[0][0]) if queue else math.inf


def _children(lower: Floats, upper: Floats, values: Floats, cost: Floats) -> list[tuple[Floats, Floats]]:
    """Splits on the variable whose rounding costs most; among equals, on the middle one."""
    distance = np.abs(values - np.round(values))
    if distance.max(initial=0) < _WHOLE:
        return []
    score = np.where(distance < _WHOLE, 0, distance * (1 + np.abs(cost)))
    best = np.flatnonzero(score >= score.max() * (1 - _WHOLE))
    chosen = np.arange(len(values)) == best[len(best) // 2]
    return [(lower, np.where(chosen, np.floor(values), upper)), (np.where(chosen, np.ceil(values), lower), upper)]
