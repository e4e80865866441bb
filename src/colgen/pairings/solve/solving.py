"""Builds the pairings with the chosen method."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import cast

from colgen.core.compilation import announcing_compilation
from colgen.core.control import Control, Listener
from colgen.core.options import Options
from colgen.core.results import Result
from colgen.core.run import started
from colgen.engine.problem import Method
from colgen.engine.solving import warm_up as warm_up_engine
from colgen.pairings.check.reasons import explain
from colgen.pairings.check.verdict import check
from colgen.pairings.generate import generate
from colgen.pairings.model import Instance
from colgen.pairings.solution import Pairing, Plan
from colgen.pairings.solve.run import PairingRun

_EXPLAINED = 20


def solve(
    instance: Instance, options: Options, progress: Listener | None = None, start: Sequence[Pairing] = ()
) -> Result[Plan]:
    """The pairings of `start` must be legal together."""
    with announcing_compilation(progress):
        _warm_up()
    with started(options, progress) as control:
        run = PairingRun(instance, control, start)
        with control.surviving():
            _run_method(run, options)
        plan = run.plan()
        return run.result(plan, options.method, _impossible(instance, plan, control))


def _impossible(instance: Instance, plan: Plan, control: Control) -> tuple[str, ...]:
    """The first few legs that no pairing can fly. The report has the reasons for all."""
    if not plan.uncovered or control.interrupted:
        return ()
    reasons = islice(explain(instance, plan, check(instance, plan)), _EXPLAINED)
    return tuple(f"leg {reason.leg}: {reason.text}" for reason in reasons if reason.cause.unflyable)


def _run_method(run: PairingRun, options: Options) -> None:
    with run.stage("greedy"):
        run.offer(run.greedy().build())
        run.offer(run.greedy().complete())
    method = cast(Method, "cg" if options.method == "auto" else options.method)
    settings = replace(options.settings, max_iterations=options.settings.max_iterations or options.iterations)
    with run.stage("branch-and-price" if options.method == "auto" else method):
        run.branch_and_price(method, settings, options.seed, options.cores)


@cache
def _warm_up() -> None:
    warm_up_engine()
    run = PairingRun(generate(seed=0, legs=8, days=1, bases=1), Control(), ())
    run.greedy().build()
