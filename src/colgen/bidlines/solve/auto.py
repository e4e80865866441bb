"""The method `auto`: tabu search for a legal roster, local search for a good one, then the engine."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from colgen.bidlines.solve.open_time import cover_what_can_be
from colgen.bidlines.solve.params import AUTO, BID_ENGINE, RUN
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.engine.problem import Method
from colgen.kernels.pacing import on_threads
from colgen.settings import Settings


def run_auto(run: RosterRun, objective: str, settings: Settings, iterations: int | None) -> None:
    """Keeps the run's start and targets if it has any. With `iterations`, no choice depends on the clock."""
    auto = _Auto(run, settings, iterations)
    if run.objective is None and not run.complete:  # Phase I alone: local search beats phase II.
        run.tabu(auto.part(RUN.first_roster_share * auto.limit), 0)
    if run.bids is None:
        auto.for_equity(objective)
    else:
        auto.for_bids(objective)


class _Auto:
    def __init__(self, run: RosterRun, settings: Settings, iterations: int | None) -> None:
        self.run, self.control, self.limit, self.iterations = run, run.control, run.control.remaining, iterations
        self.settings, self.moves = settings, RUN.moves(iterations)
        if iterations is not None:
            most = min(settings.max_iterations or iterations, RUN.engine_budget(iterations))
            self.settings = replace(settings, max_iterations=most)

    @property
    def root_seconds(self) -> float:
        """Roughly what the root LP takes, at the pace measured in this run."""
        pairings, moves, power = AUTO.root_cost
        return moves * math.pow(len(self.run.month.start) / pairings, power) / self.run.pace

    def part(self, seconds: float) -> Control:
        """The time for one stage. Under a budget of iterations, only the limit of the whole run holds."""
        return self.control.within(seconds) if self.iterations is None else self.control

    @property
    def settled(self) -> bool:
        """Whether the time is up, or the gap is too small to work on."""
        run, (least, share) = self.run, AUTO.negligible_gap
        return run.control.expired or (run.complete and run.cost - run.bound <= max(least, share * abs(run.bound)))

    def for_equity(self, objective: str) -> None:
        run, control, size = self.run, self.control, len(self.run.month.start)
        small = size <= AUTO.small_month
        reserved = (AUTO.engine_share if small else AUTO.bound_share) * self.limit
        # Under `quadratic`, the fairest roster is also the best one for the target that its own mean sets.
        final = objective == "quadratic" and run.objective is None and run.days_off_target is None
        if run.objective is None:
            if run.days_off_target is None:
                share = 1.0 if final else AUTO.target_share
                run.local_search(self.part(share * (control.remaining - reserved)), self.moves)
            run.set_targets(objective, self.settings.step_levels)
        if not final and not run.closed:
            run.local_search(self.part(control.remaining - reserved), self.moves)
        if not self._completed():
            return
        if not self.settled:
            seconds = max(AUTO.bound_share * self.limit, AUTO.bound_share_left * control.remaining)
            with run.stage("bound"):
                run.bound_by_costly_crew(self.part(seconds), self.settings)
        if self.settled or not (small or run.cost - run.bound > AUTO.poor_gap * run.cost):
            return
        if self.root_seconds <= control.remaining if self.iterations is None else size <= AUTO.repeatable_month:
            before, patience = run.cost, max(AUTO.patience[0], AUTO.patience[1] * self.root_seconds)
            self._dive_and_prove(self.part(min(AUTO.engine_share_left * control.remaining, patience)))
            if run.cost < before and not self.settled:
                run.local_search(control, self.moves)

    def for_bids(self, objective: str) -> None:
        """Bids make lines differ, which suits the engine: it gets most of the time, if its LP can use it."""
        run, control = self.run, self.control
        affordable = self.iterations is not None or self.root_seconds <= self.limit
        if not run.has_bids:  # A base without bids has only equity to care about.
            run.objective = None
            run.local_search(control, self.moves)
        run.set_targets(objective)
        if not run.closed:
            run.local_search(self.part(AUTO.bid_search_shares[0 if affordable else 1] * self.limit), self.moves)
        if self._completed() and not self.settled:
            own, default = self.settings, Settings()
            unset = [name for name in BID_ENGINE._fields if getattr(own, name) == getattr(default, name)]
            settings = replace(own, **{name: getattr(BID_ENGINE, name) for name in unset})
            seconds = AUTO.engine_share_left * control.remaining
            with run.stage("branch-and-price"):
                run.accept(run.branch_and_price(self.part(seconds), "cg", settings, run.threads))
            if not self.settled:
                run.local_search(control, self.moves)

    def _completed(self) -> bool:
        """Where local search has left pairings open or lines short, tries the engine."""
        run = self.run
        if not run.complete and not run.legal and not self.control.expired:
            self._dive_and_prove(self.part(AUTO.engine_share_left * self.control.remaining))
        if not run.complete:
            cover_what_can_be(run, self.settings, self.iterations, searched=True)
        return run.complete

    def _dive_and_prove(self, control: Control) -> None:
        """Multi-phase DCA dives for a better roster while, on a second core, plain column generation proves a bound."""
        run, settings = self.run, self.settings
        proving = replace(settings, root_only=True, pricing_levels=max(3, settings.pricing_levels))
        with run.stage("branch-and-price"), ThreadPoolExecutor(min(2, run.threads)) as executor:
            jobs: list[tuple[Method, Settings]] = [("mpdca", settings), ("cg", proving)]
            for outcome in on_threads(executor, lambda job: run.branch_and_price(control, *job, 1), jobs):
                run.accept(outcome)
