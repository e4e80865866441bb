"""The method `auto`: tabu search for a legal roster, local search for a good one, then the engine."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from colgen.bidlines.arrays.objective import Points
from colgen.bidlines.solve.open_time import cover_what_can_be
from colgen.bidlines.solve.params import AUTO, RUN
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.engine.problem import Method
from colgen.kernels.pacing import on_threads
from colgen.settings import Settings


class Auto:
    """Keeps the run's start and targets if it has any. With `iterations`, no choice depends on the clock."""

    def __init__(self, run: RosterRun) -> None:
        self.run, self.control, self.limit = run, run.control, run.control.remaining
        self.settings, self.iterations = run.options.settings, run.options.iterations
        if self.iterations is not None:
            most = min(self.settings.max_iterations or self.iterations, RUN.engine_budget(self.iterations))
            self.settings = replace(self.settings, max_iterations=most)

    def solve(self) -> None:
        run = self.run
        if run.objective is None and not run.complete:  # Phase I alone: local search beats phase II.
            run.tabu(run.part(RUN.first_roster_share * self.limit), 0)
        if run.bids is None:
            self._for_equity()
        else:
            self._for_bids(run.bids)

    @property
    def root_seconds(self) -> float:
        """Roughly what the root LP takes, at the pace measured in this run."""
        pairings, moves, power = AUTO.root_cost
        return moves * math.pow(len(self.run.month.start) / pairings, power) / self.run.pace

    @property
    def settled(self) -> bool:
        """Whether the time is up, or the gap is too small to work on."""
        run, (least, share) = self.run, AUTO.negligible_gap
        return run.control.expired or (run.complete and run.cost - run.bound <= max(least, share * abs(run.bound)))

    def _for_equity(self) -> None:
        run, control, size = self.run, self.control, len(self.run.month.start)
        small = size <= AUTO.small_month
        reserved = (AUTO.engine_share if small else AUTO.bound_share) * self.limit
        # Under `quadratic`, the fairest roster is also the best one for the target that its own mean sets.
        final = run.objective_name == "quadratic" and run.objective is None and run.days_off_target is None
        if run.objective is None:
            if run.days_off_target is None:
                share = 1.0 if final else AUTO.target_share
                run.local_search(run.part(share * (control.remaining - reserved)))
            run.set_targets()
        if not final and not run.closed:
            run.local_search(run.part(control.remaining - reserved))
        if not self._completed():
            return
        if not self.settled:
            seconds = max(AUTO.bound_share * self.limit, AUTO.bound_share_left * control.remaining)
            with run.stage("bound"):
                run.bound_by_costly_crew(run.part(seconds), self.settings)
        if self.settled or not (small or run.cost - run.bound > AUTO.poor_gap * run.cost):
            return
        if self.root_seconds <= control.remaining if self.iterations is None else size <= AUTO.repeatable_month:
            before, patience = run.cost, max(AUTO.patience[0], AUTO.patience[1] * self.root_seconds)
            self._dive_and_prove(run.part(min(AUTO.engine_share_left * control.remaining, patience)))
            if run.cost < before and not self.settled:
                run.local_search(control)

    def _for_bids(self, bids: Points) -> None:
        """Bids make lines differ, which suits the engine: it gets most of the time, if its LP can use it."""
        run, control = self.run, self.control
        affordable = self.iterations is not None or self.root_seconds <= self.limit
        if not (bids.amount.any() or bids.day_off.any()):  # A base without bids has only equity to care about.
            run.objective = None
            run.local_search(control)
        run.set_targets()
        if not run.closed:
            run.local_search(run.part(AUTO.bid_search_shares[0 if affordable else 1] * self.limit))
        if self._completed() and not self.settled:
            seconds = AUTO.engine_share_left * control.remaining
            with run.stage("branch-and-price"):
                run.accept(run.branch_and_price(run.part(seconds), "bdca", self.settings, run.threads))
            if not self.settled:
                run.local_search(control)

    def _completed(self) -> bool:
        """Where local search has left pairings open or lines short, tries the engine."""
        run = self.run
        if not run.complete and not run.legal and not self.control.expired:
            self._dive_and_prove(run.part(AUTO.engine_share_left * self.control.remaining))
        if not run.complete:
            cover_what_can_be(run, searched=True)
        return run.complete

    def _dive_and_prove(self, control: Control) -> None:
        """DCA looks for a better roster while, on a second core, plain column generation proves a bound."""
        run, settings = self.run, self.settings
        proving = replace(settings, root_only=True, pricing_levels=max(3, settings.pricing_levels))
        with run.stage("branch-and-price"), ThreadPoolExecutor(min(2, run.threads)) as executor:
            jobs: list[tuple[Method, Settings]] = [("bdca", settings), ("cg", proving)]
            for outcome in on_threads(executor, lambda job: run.branch_and_price(control, *job, 1), jobs):
                run.accept(outcome)
