"""The method `auto`: tabu search for a legal roster, local search for a good one, then the engine."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from colgen.bidlines.solve.open_time import cover_what_can_be
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.engine.problem import Method
from colgen.kernels.pacing import on_threads
from colgen.settings import Settings

_MOVES_PER_ITERATION = 100
_ENGINE_SHARE, _BOUND_SHARE = 0.35, 0.08  # of the time limit, kept back from local search
_REPEATABLE_ENGINE_SECONDS = 5.0  # Under an iteration budget, the engine takes only months that it solves this fast.
_SMALL_MONTH = 200  # pairings
_POOR_GAP = 0.1
_LEAST_PATIENCE = 5.0  # seconds
_NEGLIGIBLE_GAP = 1e-4  # as much as a deviation of 1.2 credits
_NEGLIGIBLE_SHARE = 2e-3
_BIDS = {"ascent_rounds": 300, "stall_gain": 2e-4, "stall_iterations": 4, "fixed_share": 0.15, "smoothing": 0.5}


def run_auto(run: RosterRun, objective: str, settings: Settings, iterations: int | None) -> None:
    """Keeps the run's start and targets if it has any. With `iterations`, no choice depends on the clock."""
    auto = _Auto(run, settings, iterations)
    if run.objective is None and not run.complete:  # Phase I alone: local search beats phase II.
        run.tabu(auto.part(0.1 * auto.limit), 0)
    if run.bids is None:
        auto.for_equity(objective)
    else:
        auto.for_bids(objective)


class _Auto:
    def __init__(self, run: RosterRun, settings: Settings, iterations: int | None) -> None:
        self.run, self.control, self.limit, self.iterations = run, run.control, run.control.remaining, iterations
        self.moves = None if iterations is None else _MOVES_PER_ITERATION * iterations
        if iterations is not None:
            settings = replace(
                settings, max_iterations=min(settings.max_iterations or iterations, 20 + iterations // 100)
            )
        self.settings = settings
        self.root_seconds = 3.0 * math.pow(len(run.month.start) / 300, 2.2)  # Roughly what the root LP takes.

    def part(self, seconds: float) -> Control:
        return self.control.within(seconds) if self.iterations is None else self.control

    @property
    def settled(self) -> bool:
        run, negligible = self.run, max(_NEGLIGIBLE_GAP, _NEGLIGIBLE_SHARE * abs(self.run.bound))
        return run.control.expired or (run.complete and run.cost - run.bound <= negligible)

    def for_equity(self, objective: str) -> None:
        run, control, small = self.run, self.control, len(self.run.month.start) <= _SMALL_MONTH
        reserved = (_ENGINE_SHARE if small else _BOUND_SHARE) * self.limit
        final = objective == "quadratic" and run.objective is None and run.days_off_target is None
        if run.objective is None:
            if run.days_off_target is None:
                run.local_search(self.part((1.0 if final else 0.3) * (control.remaining - reserved)), self.moves)
            run.set_targets(objective, self.settings.step_levels)
        if not final and not run.closed:
            run.local_search(self.part(control.remaining - reserved), self.moves)
        if not self._completed():
            return
        if not self.settled:
            with run.stage("bound"):
                run.bound_by_costly_crew(
                    self.part(max(_BOUND_SHARE * self.limit, 0.3 * control.remaining)), self.settings
                )
        # On a larger month the engine does not beat local search, so it runs only if the bound is still poor.
        affordable = self.root_seconds <= (control.remaining if self.iterations is None else _REPEATABLE_ENGINE_SECONDS)
        if not self.settled and affordable and (small or run.cost - run.bound > _POOR_GAP * run.cost):
            before = run.cost
            self._dive_and_prove(self.part(min(0.9 * control.remaining, max(_LEAST_PATIENCE, 1.5 * self.root_seconds))))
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
            run.local_search(self.part((0.15 if affordable else 0.5) * self.limit), self.moves)
        if self._completed() and not self.settled:
            default = Settings()
            tuned = {
                name: value for name, value in _BIDS.items() if getattr(self.settings, name) == getattr(default, name)
            }
            settings = replace(self.settings, **tuned)  # type: ignore[arg-type]
            with run.stage("branch-and-price"):
                run.accept(run.branch_and_price(self.part(0.9 * control.remaining), "cg", settings, run.threads))
            if not self.settled:
                run.local_search(control, self.moves)

    def _completed(self) -> bool:
        """Where local search has left pairings open or lines short, the engine has a go."""
        run = self.run
        if not run.complete and not run.legal and not self.control.expired:
            self._dive_and_prove(self.part(0.9 * self.control.remaining))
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
