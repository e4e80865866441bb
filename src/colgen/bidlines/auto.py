"""The method `auto`: tabu search for a legal roster, local search for a fair one, then the engine."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from colgen.bidlines.run import Run
from colgen.control import Control
from colgen.settings import Settings

_MOVES_PER_ITERATION = 100
_ENGINE_SHARE, _BOUND_SHARE = 0.35, 0.08  # of the time limit, kept back from local search
_REPEATABLE_ENGINE_SECONDS = 5.0  # Under an iteration budget, the engine takes only months that it solves this fast.
_SMALL_MONTH = 200  # pairings
_POOR_GAP = 0.1
_LEAST_PATIENCE = 5.0  # seconds
_NEGLIGIBLE_GAP = 1e-4  # as much as a deviation of 1.2 credits
_NEGLIGIBLE_SHARE = 1e-3


def run_auto(run: Run, objective: str, settings: Settings, iterations: int | None) -> None:
    """Keeps the run's start and targets if it has any. With `iterations`, no choice depends on the clock."""
    control, limit, needed = run.control, run.control.remaining, _engine_seconds(run)
    moves = None if iterations is None else _MOVES_PER_ITERATION * iterations
    if iterations is not None:
        settings = replace(settings, max_iterations=min(settings.max_iterations or iterations, 20 + iterations // 100))

    def part(seconds: float) -> Control:
        return control.within(seconds) if iterations is None else control

    reserved = (_ENGINE_SHARE if len(run.month.start) <= _SMALL_MONTH else _BOUND_SHARE) * limit
    given_targets = run.objective is not None
    if not given_targets:
        run.tabu(part(0.1 * limit), 0)  # Phase I alone: local search evens a roster out much faster than phase II.
        run.local_search(part((1.0 if objective == "quadratic" else 0.3) * (control.remaining - reserved)), moves)
        run.set_targets(objective, settings.step_levels)
    if (given_targets or objective != "quadratic") and not run.optimal:
        run.local_search(part(control.remaining - reserved), moves)
    if run.complete and not _settled(run):
        with run.stage("bound"):
            run.bound_by_costly_crew(part(max(_BOUND_SHARE * limit, 0.3 * control.remaining)), settings)
    affordable = needed <= (control.remaining if iterations is None else _REPEATABLE_ENGINE_SECONDS)
    if not _settled(run) and (not run.complete or (affordable and _engine_may_help(run))):
        before = run.value
        patience = max(_LEAST_PATIENCE, 1.5 * needed) if run.complete else math.inf
        _run_engine(run, part(min(0.9 * control.remaining, patience)), settings)
        if run.value < before and not _settled(run):
            run.local_search(control, moves)


def _settled(run: Run) -> bool:
    negligible = max(_NEGLIGIBLE_GAP, _NEGLIGIBLE_SHARE * run.bound)
    return run.control.expired or (run.complete and run.value - run.bound <= negligible)


def _engine_may_help(run: Run) -> bool:
    """On a larger month the engine does not beat local search, so it runs only if the bound is still poor."""
    return len(run.month.start) <= _SMALL_MONTH or run.value - run.bound > _POOR_GAP * run.value


def _engine_seconds(run: Run) -> float:
    """Roughly what the root LP takes. It grows a little faster than the square of the rows."""
    return 3.0 * math.pow(len(run.month.start) / 300, 2.2)


def _run_engine(run: Run, control: Control, settings: Settings) -> None:
    """Multi-phase DCA dives for a better roster while, on a second core, plain column generation proves a bound."""
    proving = replace(settings, root_only=True, pricing_levels=max(3, settings.pricing_levels))
    with run.stage("branch-and-price"), ThreadPoolExecutor(min(2, run.threads)) as executor:
        jobs = [
            executor.submit(run.branch_and_price, control, "mpdca", settings, 1),
            executor.submit(run.branch_and_price, control, "cg", proving, 1),
        ]
        for outcome in [job.result() for job in jobs]:
            run.accept(outcome)
