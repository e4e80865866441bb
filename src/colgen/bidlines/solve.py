"""Solves a month with the chosen method."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, cast

import numpy as np

from colgen.bidlines.auto import run_auto
from colgen.bidlines.columns import split_lines
from colgen.bidlines.model import Instance
from colgen.bidlines.month import OPEN, Ints, line_totals, to_month
from colgen.bidlines.run import Run
from colgen.bidlines.screen import impossible
from colgen.bidlines.solution import Line, ObjectiveValue, Result, Solution, Stage, Targets
from colgen.bidlines.warmup import warm_up
from colgen.control import Control, Progress
from colgen.engine.problem import Method
from colgen.options import check_budget, choice, default_threads
from colgen.settings import Settings

METHODS = ("auto", "tabu", "cg", "dca", "mpdca", "bdca")
OBJECTIVES = ("quadratic", "step", "truncated")
_AUTO_SECONDS = 60.0
_PARTIAL_SECONDS = 2.0  # spent on a partial roster when a complete one is proven impossible
_NO_MIX_OF_LINES = "no set of legal lines covers every pairing, as the bounds on the lines prove"


class Start(NamedTuple):
    """A tabu roster for several runs to share, with the time that it took and figures about it."""

    owner: Ints
    seconds: float
    figures: dict[str, Any]


def make_start(
    instance: Instance,
    seed: int,
    iterations: int | None,
    time_limit: float | None,
    progress: Callable[[Progress], None],
) -> Start:
    warm_up(False, lambda: Control(None, progress).report("compile"))
    control, month = Control(time_limit, progress), to_month(instance)
    with control.catching_ctrl_c():
        figures = Run(month, control, seed, 1).tabu(control, iterations)._asdict()
    if control.interrupted:
        raise KeyboardInterrupt
    owner = figures.pop("owner")
    for name, totals in zip(("credits", "days_off"), line_totals(month, owner), strict=True):
        figures |= {f"{name}_min": int(totals.min()), f"{name}_max": int(totals.max()), f"{name}_sd": totals.std()}
    return Start(owner, control.elapsed, figures)


def solve(
    instance: Instance,
    *,
    method: str = "auto",
    objective: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    threads: int | None = None,
    settings: Settings | None = None,
    start: Start | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    objective, settings = "quadratic" if objective is None else objective, settings or Settings()
    choice("method", method, METHODS)
    choice("objective", objective, OBJECTIVES)
    check_budget(time_limit, seed, iterations, threads)
    if time_limit is None and iterations is None and method == "auto":
        time_limit = _AUTO_SECONDS
    warm_up(method != "tabu", lambda: Control(None, progress).report("compile"))
    control = Control(time_limit, progress)
    with control.catching_ctrl_c():
        run = Run(to_month(instance), control, seed, min(threads or default_threads(), 64))
        reasons = tuple(impossible(instance))
        if start is not None:
            control.charge(start.seconds)
            run.owner, run.stages = start.owner, [Stage("tabu", start.seconds, None)]
            run.set_targets(objective, settings.step_levels)
        if reasons:
            _cover_what_can_be(run, iterations)
        elif method == "auto":
            run_auto(run, objective, settings, iterations)
        else:
            _run_unmixed(run, method, objective, settings, iterations)
        if run.objective is None:
            run.set_targets(objective, settings.step_levels)
        return Result(
            solution=_to_solution(instance, run) if run.legal else None,
            method=method,
            seconds=control.elapsed,
            stopped=_why_stopped(run),
            stages=tuple(run.stages),
            impossible=reasons or ((_NO_MIX_OF_LINES,) if run.bound == np.inf and not run.complete else ()),
            statistics=run.statistics,
        )


def _run_unmixed(run: Run, method: str, objective: str, settings: Settings, iterations: int | None) -> None:
    if run.objective is None:
        run.tabu(run.control, iterations)
        run.set_targets(objective, settings.step_levels)
    if method != "tabu" and not run.control.expired:
        with run.stage(method):
            run.accept(run.branch_and_price(run.control, cast(Method, method), settings, run.threads))


def _cover_what_can_be(run: Run, iterations: int | None) -> None:
    if iterations is None:
        run.local_search(run.control.within(_PARTIAL_SECONDS), None)
    else:
        run.local_search(run.control, 100 * iterations)


def _why_stopped(run: Run) -> Literal["finished", "time limit", "interrupted"]:
    if run.control.interrupted:
        return "interrupted"
    # Stages plan their work to end a little before the limit.
    return "time limit" if run.control.remaining < 0.05 * run.control.elapsed and not run.optimal else "finished"


def _to_solution(instance: Instance, run: Run) -> Solution:
    month, objective = run.month, run.objective
    assert objective is not None
    ids = np.array([instance.pairings[p].id for p in month.position], dtype=object)
    value, complete = objective.value(month, run.owner), run.complete
    targets = Targets(credits=objective.credit_target, days_off=objective.days_off_target)
    lines = zip(instance.crew, split_lines(month, run.owner), strict=True)
    return Solution(
        status="optimal" if run.optimal else "feasible" if complete else "partial",
        objective=ObjectiveValue(name=objective.name, value=value, targets=targets),
        bound=min(run.bound, value) if complete else None,
        lines=tuple(Line(crew=member.id, pairings=tuple(ids[pairings])) for member, pairings in lines),
        uncovered=tuple(ids[run.owner == OPEN]),
    )
