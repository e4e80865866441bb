"""The state of one solve: the best plan and bound so far, and the stages that have run."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from colgen.core.control import Control
from colgen.core.run import Run, Score
from colgen.engine import Column, Iteration, Statistics
from colgen.engine.heuristics.recombination import recombine
from colgen.engine.problem import Method
from colgen.engine.search import BranchAndPrice
from colgen.routing.arrays.workload import Tours, cost_grain, cost_range, cost_step, to_workload
from colgen.routing.bounds.knapsack import knapsack_bound
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.heuristics.neighbours import Neighbours, nearest_neighbours
from colgen.routing.heuristics.routes import idle_tours
from colgen.routing.model import Instance
from colgen.routing.pricing.formulation import Formulation, Pricing
from colgen.routing.pricing.pricer import PricingBudget, RoutePricer
from colgen.settings import Settings


class RoutingRun(Run[Tours]):
    """`cost` and `bound` count the penalties of undone compulsory tasks, which outweigh everything else."""

    def __init__(self, instance: Instance, control: Control) -> None:
        super().__init__(control)
        self.instance, self.work = instance, to_workload(instance)
        self._evaluator, self._refuted = Evaluator(self.work), False
        self._ceiling, self.step, self.grain = cost_range(self.work), cost_step(self.work), cost_grain(self.work)
        self._formulation = cache(partial(Formulation, self.work))
        self.best = idle_tours(self.work)
        self.offer(self.best)
        self.prove(knapsack_bound(self.work))

    def evaluate(self, solution: Tours) -> Score:
        return self._evaluator.plan(solution)

    def stated(self, cost: float) -> float:
        return self.instance.objective_value(cost)

    @cached_property
    def near(self) -> Neighbours:
        return nearest_neighbours(self.work)

    @property
    def infeasible(self) -> bool:
        """Whether it is proven that no plan does every compulsory task."""
        return not self.complete and (self._refuted or self.closed or self.bound > self._ceiling)

    def prove_of_complete_plans(self, bound: float) -> None:
        """Takes a bound that holds only for plans that do every compulsory task. It is infinite if there are none."""
        self.prove(min(bound, self.cost) if self.complete else -np.inf)
        self._refuted |= bound == np.inf

    def watch(self, cost: float = np.inf, bound: float = -np.inf, detail: str = "") -> None:
        if self.complete:
            super().watch(cost, bound, detail)
        else:
            self.control.report(self._stage, detail="some compulsory tasks are undone")

    def formulation(self) -> Formulation:
        """It may leave compulsory tasks undone for as long as the best plan does."""
        return self._formulation(not self.complete)

    def branch_and_price(
        self, known: Sequence[Column], method: Method, settings: Settings, budget: PricingBudget
    ) -> list[Column]:
        """Runs the engine from the best plan, and returns the routes that it knows in the end."""

        def report(row: Iteration) -> None:
            self.watch(row.incumbent, row.bound, f"node {row.node}, LP {self.instance.objective_value(row.value):.6g}")

        form = self.formulation()
        problem = RoutePricer(form, self.near, budget).problem(self.best, known, self.bound)
        search = BranchAndPrice(problem, method, settings, budget.control, report)
        outcome = search.run()
        if outcome.columns is not None:
            self.offer(form.tours(outcome.columns))
            self.prove(outcome.bound)
        self.statistics = self.statistics or self._in_objective_terms(outcome.statistics)
        return [column for column in search.columns if column.group < len(form.members)]

    def recombine(self, known: Sequence[Column], generator: np.random.Generator, control: Control, parts: int) -> None:
        """Set partitioning over the best plan's routes and these."""
        form = self.formulation()
        problem = form.problem(self.best, known, self.bound, Pricing())
        self.offer(form.tours(recombine(problem, generator, control, parts)))

    def _in_objective_terms(self, statistics: Statistics) -> Statistics:
        """The engine's statistics, with each cost converted to the instance's objective."""
        zero, sign = self.instance.objective_value(0.0), 1 if self.instance.objective == "cost" else -1
        names = ("value", "bound", "incumbent")
        log = [row._replace(**{name: zero + sign * getattr(row, name) for name in names}) for row in statistics.log]
        root = None if statistics.root_value is None else zero + sign * statistics.root_value
        return replace(statistics, log=log, root_value=root)
