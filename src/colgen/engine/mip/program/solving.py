"""Runs HiGHS on a program, and passes on its solutions and bounds as they come."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from colgen.core.control import Control
from colgen.engine.highs import MipScale, Status, check, new_highs, run_mip, stop_on
from colgen.engine.mip.program.model import Columns, Model
from colgen.kernels.arrays import Floats, Longs

_NO_SOLUTION = (Status.kInfeasible, Status.kUnboundedOrInfeasible)  # Every variable is bounded.
_LARGEST_INT = 2**31 - 1


class Job(NamedTuple):
    """A program as three tables, whose columns come in parts, and how to solve it."""

    variables: Columns  # cost, upper limit, whether integer
    rows: Columns  # lower and upper limit
    entries: Columns  # row, variable, coefficient
    seed: int
    nodes: int | None
    start_without: Longs | None


class Answer(NamedTuple):
    """The best solution, if there is one, and a proven lower bound, which is infinite if there can be none."""

    values: Floats | None = None
    cost: float = math.inf
    bound: float = -math.inf

    def updated(self, news: "Answer") -> "Answer":
        best = news if news.cost < self.cost else self
        return Answer(best.values, best.cost, min(best.cost, max(self.bound, news.bound)))


Listener = Callable[[Answer], None]


def run(job: Job, control: Control, hear: Listener) -> None:
    """Passes on each better solution and bound as it comes."""
    model = Model.of(job.variables, job.rows, job.entries)
    if not len(model.cost):
        hear(Answer(model.cost, 0.0, 0.0) if model.allows_zero() else Answer(bound=math.inf))
        return
    scale = MipScale.of(model.cost)

    def hear_unscaled(news: Answer) -> None:
        hear(Answer(news.values, news.cost * scale.unit, scale.bound(news.bound)))

    run_unscaled(model._replace(cost=model.cost / scale.unit), job, control, hear_unscaled)


def run_unscaled(model: Model, job: Job, control: Control, hear: Listener) -> None:
    """`run` with the costs as they are, so that the bounds hold only up to HiGHS's absolute tolerances."""
    cost, integer = model.cost, model.integer

    def load(keep: Any) -> Any:
        highs = new_highs(control, mip_rel_gap=0.0, random_seed=job.seed % _LARGEST_INT, time_limit=control.remaining)
        model.only(keep).load(highs)
        stop_on(control, highs.cbMipInterrupt)
        return highs

    start = Answer()
    if job.start_without is not None and len(keep := np.delete(np.arange(len(cost)), job.start_without)):
        start = _finish(load(keep))
        if start.values is not None:
            values = np.zeros(len(cost))
            values[keep] = start.values
            hear(start := Answer(values, start.cost))
    highs = load(slice(None))
    if start.values is not None:
        check(highs.setSolution(len(cost), np.arange(len(cost), dtype=np.int32), start.values))
    if job.nodes is not None:
        check(highs.setOptionValue("mip_max_nodes", min(job.nodes, _LARGEST_INT)))
    _follow(highs, hear)
    answer = _finish(highs)
    hear(answer if integer.any() or highs.getModelStatus() != Status.kOptimal else answer._replace(bound=answer.cost))


def _follow(highs: Any, hear: Listener) -> None:
    bound = -math.inf

    def on_solution(event: Any) -> None:
        hear(Answer(np.array(event.data_out.mip_solution), event.data_out.objective_function_value))

    def on_poll(event: Any) -> None:
        nonlocal bound
        if bound < event.data_out.mip_dual_bound < math.inf:
            hear(Answer(bound=(bound := event.data_out.mip_dual_bound)))

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_poll)


def _finish(highs: Any) -> Answer:
    status, info = run_mip(highs), highs.getInfo()
    if status in _NO_SOLUTION:
        return Answer(bound=math.inf)
    bound = info.mip_dual_bound if info.valid and info.mip_node_count >= 0 else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer(bound=bound)
    return Answer(np.array(highs.getSolution().col_value), info.objective_function_value, bound)
