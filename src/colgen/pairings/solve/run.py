"""One solve of a schedule."""

import math
from collections.abc import Sequence
from typing import cast

from colgen.core.control import Control
from colgen.core.options import Options
from colgen.core.run import Run, Score
from colgen.core.statistics import Iteration, add_part
from colgen.engine.problem import Method
from colgen.engine.search import BranchAndPrice
from colgen.kernels.arrays import Longs
from colgen.pairings.arrays.chains import Chain, figures, to_chains, to_pairings
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.check.verdict import make_plan
from colgen.pairings.heuristics.greedy import Greedy
from colgen.pairings.model import Instance
from colgen.pairings.pricing.formulation import Formulation, cost_step, least_cost
from colgen.pairings.pricing.pricer import PairingSearch
from colgen.pairings.solution import Pairing, Plan
from colgen.pairings.solve.params import STAGES
from colgen.settings import Settings
from dca import Paths


class PairingRun(Run[Sequence[Chain]]):
    def __init__(self, instance: Instance, control: Control, start: Sequence[Pairing]) -> None:
        super().__init__(control)
        self._instance, self.schedule = instance, Schedule.of(instance)
        self._search, self.step = PairingSearch(self.schedule), cost_step(self.schedule)
        self.offer([])
        self.offer(to_chains(self.schedule, start))
        self.prove(least_cost(self.schedule))

    def evaluate(self, solution: Sequence[Chain]) -> Score:
        schedule, chains = self.schedule, Paths.of(solution)
        uncovered = schedule.legs - int((chains.tasks < schedule.legs).sum())
        cost = math.fsum(figures(schedule, chains).cost) + schedule.costs.uncovered * uncovered
        return Score(cost, cost, not uncovered)

    def greedy(self) -> Greedy:
        """From the best plan."""
        return Greedy(self.schedule, self._search, self.best, self.control)

    def branch_and_price(
        self, settings: Settings, options: Options, control: Control, shares: Longs | None = None
    ) -> None:
        def report(row: Iteration) -> None:
            self.watch(row.incumbent, row.bound, f"node {row.node}, LP {row.value:,.0f}" if row.rows else "")

        problem = Formulation(self.schedule, self._search).problem(self.best, self.bound, shares)
        method = cast(Method, "cg" if options.method == "auto" else options.method)
        search = BranchAndPrice(problem, method, settings, control, report, seed=options.seed, threads=options.cores)
        try:
            outcome = search.run()
        finally:
            self.offer(Formulation.plan(search.solution or ()))
        if outcome.columns is not None:
            self.prove(outcome.bound)
        if not self.closed and (rounded := search.rounded_lp()):  # If a dive was cut short, this is far better.
            late = self.control if self.control.remaining > STAGES.late_seconds else Control(STAGES.late_seconds)
            self.offer(Greedy(self.schedule, self._search, Formulation.plan(rounded), late).complete())
        if self.statistics is None:
            self.statistics = outcome.statistics
        else:
            add_part(self.statistics, outcome.statistics)
            self.statistics.log += outcome.statistics.log

    def plan(self) -> Plan:
        return make_plan(self._instance, to_pairings(self.schedule, self.best), self.bound, self.closed)
