"""The method `auto`: tabu search for a legal roster, local search for a fair one, then the engine."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from colgen.bidlines.run import Run
from colgen.engine.settings import Settings

_TABU_ITERATIONS_PER_PAIRING = 5  # Local search evens a roster out much faster, so tabu only has to make it legal.
_MOVES_PER_ITERATION = 100
_ENGINE_SHARE = 0.35  # of the time limit, at most
_REPEATABLE_ENGINE_SECONDS = 15.0  # Under an iteration budget, the engine takes only months that it solves this fast.


def run_auto(run: Run, objective: str, settings: Settings, iterations: int | None) -> None:
    """With `iterations`, no choice depends on the clock."""
    control, timed = run.control, iterations is None
    moves = None if iterations is None else _MOVES_PER_ITERATION * iterations
    needed, limit = _engine_seconds(run), control.remaining
    tabu_budget = _TABU_ITERATIONS_PER_PAIRING * len(run.month.start)
    run.tabu(control.within(0.1 * limit) if timed else control, min(tabu_budget, iterations or tabu_budget))
    reserved = _ENGINE_SHARE * limit if timed and needed <= _ENGINE_SHARE * limit else 0.0
    share = 1.0 if objective == "quadratic" else 0.3
    run.local_search(control.within(share * (control.remaining - reserved)) if timed else control, moves)
    run.set_targets(objective)
    if objective != "quadratic" and not run.optimal:
        run.local_search(control.within(control.remaining - reserved) if timed else control, moves)
    affordable = needed <= (control.remaining if timed else _REPEATABLE_ENGINE_SECONDS)
    if run.optimal or control.expired or (run.complete and not affordable):
        return
    before = run.value
    _run_engine(run, settings if iterations is None else replace(settings, max_iterations=1 + iterations // 100), timed)
    if run.value < before and not run.optimal and not control.expired:
        run.local_search(control, moves)


def _engine_seconds(run: Run) -> float:
    """Roughly what the root LP takes. It grows a little faster than the square of the rows."""
    return 3.0 * math.pow(len(run.month.start) / 300, 2.2)


def _run_engine(run: Run, settings: Settings, timed: bool) -> None:
    """Multi-phase DCA dives for a better roster on one core, while plain column generation proves a bound on the other."""
    control = run.control.within(0.9 * run.control.remaining) if timed else run.control
    proving = replace(settings, root_only=True, levels=3)
    with run.stage("branch-and-price"), ThreadPoolExecutor(min(2, run.threads)) as executor:
        jobs = [
            executor.submit(run.branch_and_price, control, "mpdca", settings, 1),
            executor.submit(run.branch_and_price, control, "cg", proving, 1),
        ]
        for outcome in [job.result() for job in jobs]:
            run.accept(outcome)
