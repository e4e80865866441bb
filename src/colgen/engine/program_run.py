"""Runs HiGHS on a mixed-integer program: here, or in a process of its own that can be ended at any moment."""

import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from colgen.control import Control
from colgen.engine.master import check, new_highs
from colgen.engine.problem import Floats, Ints

_Status = highspy.HighsModelStatus
_STOPS = (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)
_NO_SOLUTION = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # Every variable is bounded.
_LARGEST_INT = 2**31 - 1
_POLL_SECONDS = 0.05

Columns = list[list[NDArray[Any]]]


class Job(NamedTuple):
    """A program as three tables, whose columns come in parts, and how to solve it."""

    variables: Columns  # cost, upper limit, whether integer
    rows: Columns  # lower and upper limit
    entries: Columns  # row, variable, coefficient
    seed: int
    nodes: int | None
    start_without: Ints | None


class Model(NamedTuple):
    """A program as whole arrays."""

    cost: Floats
    upper: Floats
    integer: Ints
    matrix: Any  # stored by column
    least: Floats  # by row
    most: Floats

    @staticmethod
    def of(variables: Columns, rows: Columns, entries: Columns) -> "Model":
        cost, upper, integer = map(np.concatenate, variables)
        least, most = map(np.concatenate, rows)
        row, variable, coefficient = map(np.concatenate, entries)
        matrix = sparse.csc_array((coefficient, (row, variable)), shape=(len(least), len(cost)))
        return Model(cost, upper, integer, matrix, least, most)

    def only(self, keep: Any) -> "Model":
        return Model(self.cost[keep], self.upper[keep], self.integer[keep], self.matrix[:, keep], self.least, self.most)

    def allows_zero(self) -> bool:
        return bool((self.least <= 0).all() and (self.most >= 0).all())

    def load(self, highs: Any) -> None:
        cost, upper, integer, matrix, least, most = self
        status = highs.passModel(
            *(len(cost), len(least), matrix.nnz, highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
            *(cost, np.zeros(len(cost)), upper, least, most),
            *(matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data, integer),
        )
        check(status)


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
    cost, integer = model.cost, model.integer
    if not len(cost):
        hear(Answer(cost, 0.0, 0.0) if model.allows_zero() else Answer(bound=math.inf))
        return

    def load(keep: Any) -> Any:
        highs = new_highs(mip_rel_gap=0.0, random_seed=job.seed % _LARGEST_INT, time_limit=control.remaining)
        model.only(keep).load(highs)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(control.expired))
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
    hear(answer if integer.any() or highs.getModelStatus() != _Status.kOptimal else answer._replace(bound=answer.cost))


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
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _NO_SOLUTION:
        return Answer(bound=math.inf)
    if status not in _STOPS:
        raise RuntimeError(f"HiGHS ended the MIP as: {highs.modelStatusToString(status)}")
    bound = info.mip_dual_bound if info.valid and info.mip_node_count >= 0 else -math.inf
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Answer(bound=bound)
    return Answer(np.array(highs.getSolution().col_value), info.objective_function_value, bound)


def run_apart(job: Job, control: Control, hear: Listener) -> None:
    """`run` in a new process, which is killed when the control expires."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, start_new_session=True
    )
    inbox: queue.SimpleQueue[Answer | None] = queue.SimpleQueue()
    talker = threading.Thread(target=_talk, args=(child, job, inbox), daemon=True)
    talker.start()
    try:
        while not (control.expired and inbox.empty()):
            with suppress(queue.Empty):
                if (news := inbox.get(timeout=_POLL_SECONDS)) is None:
                    if child.wait():
                        raise RuntimeError(f"HiGHS's process failed (code {child.returncode}); memory may have run out")
                    break
                hear(news)
    finally:
        child.kill()
        talker.join()
        with suppress(OSError), child:  # Closes the pipes, and waits.
            pass


def _talk(child: Any, job: Job, inbox: "queue.SimpleQueue[Answer | None]") -> None:
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(job, child.stdin, pickle.HIGHEST_PROTOCOL)
            child.stdin.flush()
            while True:
                inbox.put(pickle.load(child.stdout))
    finally:
        inbox.put(None)


def serve() -> None:
    """The other end of `run_apart`. It ends with its parent."""
    job, answers = pickle.load(sys.stdin.buffer), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints must not mix with the answers.

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    def send(news: Answer) -> None:
        pickle.dump(news, answers)
        answers.flush()

    threading.Thread(target=watch, daemon=True).start()
    run(job, Control(), send)
    os._exit(0)
