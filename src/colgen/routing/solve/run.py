"""The state of one solve: the best plan and bound so far, and the stages that have run."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, partial

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import ROUNDING
from colgen.core.reported_values import Value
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
from colgen.routing.solution import Plan, Route, Visit
from colgen.routing.solve.mip.solving import solve_mip
from colgen.settings import Settings, for_polishing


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

    def objective_value(self, cost: float) -> float:
        return self.instance.objective_value(cost)

    @cached_property
    def near(self) -> Neighbours:
        return nearest_neighbours(self.work)

    @property
    def infeasible(self) -> bool:
        """Whether it is proven that no plan does every compulsory task."""
        return not self.complete and (self._refuted or self.closed or self.bound > self._ceiling)

    def watch(self, cost: float = np.inf, bound: float = -np.inf, detail: str = "") -> None:
        if self.complete or cost <= self._ceiling:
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
        search = BranchAndPrice(problem, method, for_polishing(settings), budget.control, report)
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

    def solve_arc_flow(self, seed: int, nodes: int | None) -> None:
        """The MIP, from the best plan. Its bound holds only for complete plans, and is infinite if there are none."""
        tours, bound = solve_mip(self.work, self.control, self.best, seed, nodes, self.watch)
        self.offer(tours or self.best)
        self.prove(min(bound, self.cost) if self.complete else -np.inf)
        self._refuted = bound == np.inf

    def plan(self) -> Plan:
        """The best plan, with its times, status, value and bound."""
        instance, evaluator, tasks = self.instance, self._evaluator, self.instance.tasks
        routes, costs = [], []
        for number, ((technician, shift), tour) in enumerate(zip(instance.shifts, self.best, strict=True)):
            if tour:
                starts, lunch = evaluator.times(number, tour)
                visits = (Visit(task=tasks[k].id, start=t) for k, t in zip(tour, starts, strict=True) if k < len(tasks))
                routes.append(Route(technician=technician.id, day=shift.day, visits=tuple(visits), lunch=lunch))
                costs.append(evaluator.route(number, tour))
        done, sign = {stop for tour in self.best for stop in tour}, 1 if instance.objective == "cost" else -1
        # A value is summed over the done tasks, as subtracting the cost from all penalties could cancel every digit.
        counted = (task for k, task in enumerate(tasks) if (k in done) == (sign < 0))
        penalties = (instance.weights.undone * (task.penalty or 0) for task in counted)
        value = math.fsum([*(sign * cost for cost in costs), *penalties])
        bound = value if self.closed else value - sign * (self.cost - self.bound)
        return Plan(
            status="partial" if not self.complete else "optimal" if self.closed else "feasible",
            objective=Value(name=instance.objective, value=_tidy(value)),
            bound=_tidy(bound) if self.complete else None,
            routes=tuple(routes),
            undone=tuple(task.id for k, task in enumerate(tasks) if k not in done),
        )

    def _in_objective_terms(self, statistics: Statistics) -> Statistics:
        """The engine's statistics, with each cost converted to the instance's objective."""
        zero, sign = self.instance.objective_value(0.0), 1 if self.instance.objective == "cost" else -1
        names = ("value", "bound", "incumbent")
        log = [row._replace(**{name: zero + sign * getattr(row, name) for name in names}) for row in statistics.log]
        root = None if statistics.root_value is None else zero + sign * statistics.root_value
        return replace(statistics, log=log, root_value=root)


def _tidy(number: float) -> float:
    """Rounds to six decimals, unless that would change the number by more than its rounding error."""
    return round(number, 6) + 0.0 if abs(round(number, 6) - number) <= min(ROUNDING * abs(number), 1e-9) else number
