"""The state of one solve: the best plan and bound so far, and the stages that have run."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import ROUNDING, is_optimal, round_up
from colgen.core.results import Stage
from colgen.engine import Column, Iteration, Statistics
from colgen.engine.heuristics.recombination import recombine
from colgen.engine.problem import Method
from colgen.engine.search import BranchAndPrice
from colgen.routing.arrays.workload import Tours, cost_grain, cost_range, cost_step, to_workload
from colgen.routing.bounds.shift_time import knapsack_bound
from colgen.routing.heuristics.costing import Costing
from colgen.routing.heuristics.nearness import Nearness, nearness
from colgen.routing.heuristics.routes import idle_tours
from colgen.routing.model import Instance
from colgen.routing.pricing.formulation import Formulation
from colgen.routing.pricing.pricer import Effort
from colgen.settings import Settings


class Run:
    """`cost` and `bound` count the penalties of undone compulsory tasks, which outweigh everything else."""

    def __init__(self, instance: Instance, control: Control) -> None:
        self.instance, self.control, self.work = instance, control, to_workload(instance)
        self._costing, self._lock, self._stage = Costing(self.work), threading.Lock(), ""
        self._ceiling, self._step, self._grain = cost_range(self.work), cost_step(self.work), cost_grain(self.work)
        self.tours, self.cost, self.bound, self.complete = idle_tours(self.work), np.inf, -np.inf, False
        self._refuted, self._size = False, 0.0
        self.offer(self.tours)
        self.prove(knapsack_bound(self.work))
        self.stages: dict[str, Stage] = {}
        self.statistics: Statistics | None = None

    @cached_property
    def near(self) -> Nearness:
        return nearness(self.work)

    @property
    def closed(self) -> bool:
        return is_optimal(self.cost, self.bound, self._size, self._grain, self._step)

    @property
    def hopeless(self) -> bool:
        """Whether it is proven that no plan does every compulsory task."""
        return not self.complete and (self._refuted or self.closed or self.bound > self._ceiling)

    def offer(self, tours: Tours) -> None:
        """Safe from any thread."""
        with self._lock:
            if (cost := self._costing.plan(tours)) < self.cost - ROUNDING / 8 * self._size:
                self.tours, self.cost, self.complete = tours, cost, self._costing.complete
                self._size = self._costing.size

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, round_up(bound, self._step))

    def prove_of_complete_plans(self, bound: float) -> None:
        """Takes a bound that knows nothing of the plans that leave a compulsory task undone."""
        self.prove(min(bound, self.cost) if self.complete else -np.inf)
        self._refuted |= bound == np.inf

    def watch(self, cost: float = np.inf, bound: float = -np.inf, detail: str = "") -> None:
        """Reports progress, with a cost or a bound that has not been offered yet."""
        cost, bound, stated = min(cost, self.cost), max(bound, self.bound), self.instance.stated
        if self.complete:
            self.control.report(self._stage, stated(cost), stated(min(bound, cost)), detail)
        else:
            self.control.report(self._stage, detail="some compulsory tasks are undone")

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """The times of stages of one name add up. The first stage includes the set-up before it."""
        self._stage, started = name, self.control.elapsed if self.stages else 0.0
        self.watch()
        yield
        seconds = self.control.elapsed - started + (self.stages[name].seconds if name in self.stages else 0.0)
        value = self.instance.stated(self.cost) if self.complete else None
        self.stages[name] = Stage(name, seconds, value=value)

    def formulation(self) -> Formulation:
        return Formulation(self.work, partial=not self.complete)

    def branch_and_price(
        self, form: Formulation, known: Iterable[Column], method: Method, settings: Settings, effort: Effort
    ) -> list[Column]:
        """Runs the engine from the best plan, and returns the routes that it knows in the end."""

        def report(row: Iteration) -> None:
            self.watch(row.incumbent, row.bound, f"node {row.node}, LP {self.instance.stated(row.value):.6g}")

        problem = form.problem(self.tours, known, self.bound, self.near, effort)
        search = BranchAndPrice(problem, method, settings, effort.control, report)
        outcome = search.run()
        if outcome.columns is not None:
            self.offer(form.tours(outcome.columns))
            self.prove(outcome.bound)
        self.statistics = self.statistics or self._stated(outcome.statistics)
        return [column for column in search.columns if column.group < len(form.members)]

    def recombine(
        self, form: Formulation, known: Iterable[Column], generator: np.random.Generator, control: Control, parts: int
    ) -> None:
        """Set partitioning over the best plan's routes and these."""
        problem = form.problem(self.tours, known, self.bound, self.near, Effort(control, control))
        self.offer(form.tours(recombine(problem, generator, control, parts)))

    def _stated(self, statistics: Statistics) -> Statistics:
        zero, sign = self.instance.stated(0.0), 1 if self.instance.objective == "cost" else -1
        names = ("value", "bound", "incumbent")
        log = [row._replace(**{name: zero + sign * getattr(row, name) for name in names}) for row in statistics.log]
        root = None if statistics.root_value is None else zero + sign * statistics.root_value
        return replace(statistics, log=log, root_value=root)
