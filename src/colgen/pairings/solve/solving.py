"""Builds the pairings with the chosen method."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import count, islice, takewhile

from colgen.core.compilation import announcing_compilation
from colgen.core.control import Control, Listener
from colgen.core.options import Options
from colgen.core.results import Result
from colgen.core.run import started
from colgen.engine.search import windows_only
from colgen.engine.solving import warm_up as warm_up_engine
from colgen.pairings.check.reasons import explain
from colgen.pairings.check.verdict import check
from colgen.pairings.generate import generate
from colgen.pairings.heuristics.shares import shares_of
from colgen.pairings.model import Instance
from colgen.pairings.solution import Pairing, Plan
from colgen.pairings.solve.params import STAGES
from colgen.pairings.solve.run import PairingRun
from colgen.settings import Settings


def solve(
    instance: Instance, options: Options, progress: Listener | None = None, start: Sequence[Pairing] = ()
) -> Result[Plan]:
    """The pairings of `start` must be legal together."""
    with announcing_compilation(progress):
        _warm_up()
    with started(options, progress) as control:
        run = PairingRun(instance, control, start)
        impossible: tuple[str, ...] = ()
        with control.surviving():
            with run.stage("greedy"):
                run.offer(run.greedy().build())
                run.offer(run.greedy().complete())
                impossible = _impossible(instance, run, control.within(STAGES.explaining_share * control.remaining))
            _improve(run, options)
        return run.result(run.plan(), options.method, impossible)


def _impossible(instance: Instance, run: PairingRun, control: Control) -> tuple[str, ...]:
    """Why no pairing can fly some of the legs that the greedy plan leaves."""
    if run.complete or control.expired:
        return ()
    plan = run.plan()
    reasons = takewhile(lambda _: not control.expired, explain(instance, plan, check(instance, plan)))
    lines = (f"leg {reason.leg}: {reason.text}" for reason in reasons if reason.cause.unflyable)
    return tuple(islice(lines, STAGES.explained_legs))


def _improve(run: PairingRun, options: Options) -> None:
    control = run.control.within((1 - STAGES.completion_share) * run.control.remaining)
    settings = replace(options.settings, max_iterations=options.settings.max_iterations or options.iterations)
    if windows_only(run.schedule.legs, settings):
        with run.stage("windows"):
            _move_windows(run, settings, options, control)
    else:
        with run.stage("branch-and-price" if options.method == "auto" else options.method):
            run.branch_and_price(settings, options, control)
    if not run.complete and not run.closed:
        with run.stage("greedy"):
            run.offer(run.greedy().complete())
    if control.expired:
        run.control.cancel()  # So that the result says that the time limit stopped it.


def _move_windows(run: PairingRun, settings: Settings, options: Options, control: Control) -> None:
    """A window over a thin share is quick, and one over a denser share finds more. So each pass merges some shares."""
    shares, budget, timed = shares_of(run.schedule), settings.max_iterations, control.remaining < math.inf
    for passes in islice(count(), settings.window_passes or (None if timed else len(STAGES.merged_shares))):
        left = None if budget is None else budget - (run.statistics.iterations if run.statistics else 0)
        if control.expired or run.closed or settings.neighbourhoods == 0 or (left is not None and left <= 0):
            break
        merged = shares // STAGES.merged_shares[min(passes, len(STAGES.merged_shares) - 1)]
        own = replace(options, seed=options.seed + passes)
        run.branch_and_price(replace(settings, window_passes=1, max_iterations=left), own, control, merged)


@cache
def _warm_up() -> None:
    warm_up_engine()
    run = PairingRun(generate(seed=0, legs=8, days=1, bases=1), Control(), ())
    run.greedy().build()
