"""Solves one base with the chosen method, wherever its job runs."""

from dataclasses import replace
from typing import cast

import numpy as np

from colgen.bidlines.arrays.month import OPEN, to_month
from colgen.bidlines.arrays.points import bid_points, regrouped
from colgen.bidlines.heuristics.local_search import Effort
from colgen.bidlines.heuristics.repairing import repair
from colgen.bidlines.pricing.formulation import split_lines
from colgen.bidlines.solution import Targets
from colgen.bidlines.solve.auto import run_auto
from colgen.bidlines.solve.base_job import BaseJob, BaseResult, BaseRoster
from colgen.bidlines.solve.open_time import cover_what_can_be
from colgen.bidlines.solve.params import RUN
from colgen.bidlines.solve.run import RosterRun
from colgen.bidlines.solve.warmup import warm_up
from colgen.core.control import Control, Listener, Progress
from colgen.core.jobs import Turn
from colgen.engine.problem import Method


def solve_base(job: BaseJob, turn: Turn, progress: Listener) -> BaseResult:
    def report(event: Progress) -> None:
        progress(replace(event, detail=", ".join(filter(None, (job.label, event.detail)))))

    repairs = job.repair is not None
    engine, points = job.options.method != "tabu" and not repairs, job.objective == "bids" or repairs
    warm_up(engine, points, progress)
    control = Control(None if turn.seconds is None else turn.spent + turn.seconds, report, turn.threads)
    control.charge(turn.spent)
    with control.catching_ctrl_c():
        run = _new_run(job, control, turn.threads)
        if job.label is not None and job.start is None and not repairs:
            _find_first_roster(run, job.options.iterations)
        with control.surviving():
            _run_method(run, job)
        capped = control.remaining < RUN.late_share * (control.elapsed - turn.spent) and not run.closed
        refuted = run.bound == np.inf and not run.complete
        return BaseResult(
            roster=_roster(run, job) if run.legal else None,
            stopped="interrupted" if control.interrupted else "time limit" if capped else "finished",
            stages=tuple(run.stages),
            uncovered_bound=run.uncovered_bound,
            refuted=bool(refuted),
            statistics=run.statistics,
            scale=1.0 if run.statistics is None else run.scale,
            setbacks=tuple(control.setbacks),
        )


def _new_run(job: BaseJob, control: Control, threads: int) -> RosterRun:
    month = to_month(job.base)
    bids = bid_points(job.base, month) if job.objective == "bids" else None
    month = month if bids is None else regrouped(month, bids)
    run = RosterRun(month, control, job.options.seed, threads, bids, job.base.equity.days_off_target)
    if job.repair is not None:
        run.month, run.best, run.kept = job.repair
    if job.start is not None:
        run.best = job.start.copy()
        run.set_targets(job.objective, job.options.settings.step_levels)
    return run


def _find_first_roster(run: RosterRun, iterations: int | None) -> None:
    """The other bases' rosters are of no use without one for this base, so even Ctrl-C waits a moment for it."""
    control = run.control
    if not control.interrupted:
        run.tabu(control if iterations else control.within(RUN.first_roster_share * control.remaining), 0)
    if control.interrupted and not run.complete:
        run.tabu(Control(RUN.seconds_after_ctrl_c), 0)


def _run_method(run: RosterRun, job: BaseJob) -> None:
    method, settings, iterations = job.options.method, job.options.settings, job.options.iterations
    if run.kept is not None:
        with run.stage("repair"):
            effort = Effort(run.control, run.seed, run.threads, RUN.moves(iterations))
            run.best = repair(run.month, run.best, run.kept, effort, short=job.infeasible)
    elif job.infeasible:
        cover_what_can_be(run, settings, iterations, engine=method != "tabu")
    elif method == "auto":
        run_auto(run, job.objective, settings, iterations)
    else:
        if run.objective is None:
            run.tabu(run.control, iterations)
            run.set_targets(job.objective, settings.step_levels)
        if method != "tabu" and not run.control.expired:
            with run.stage(method):
                run.accept(run.branch_and_price(run.control, cast(Method, method), settings, run.threads))


def _roster(run: RosterRun, job: BaseJob) -> BaseRoster:
    if run.objective is None or not run.complete:
        run.set_targets(job.objective, job.options.settings.step_levels, np.flatnonzero(run.best != OPEN))
    assert run.objective is not None
    ids = np.array([job.base.pairings[p].id for p in run.month.position], dtype=object)
    lines = zip(job.base.crew, split_lines(run.month, run.best), strict=True)
    value = run.objective.value(run.month, run.best)
    return BaseRoster(
        lines={member.id: tuple(ids[own]) for member, own in lines},
        uncovered=tuple(ids[run.best == OPEN]),
        targets=Targets(credits=run.objective.credit_target, days_off=run.objective.days_off_target),
        value=value,
        bound=min(run.bound, value),
        optimal=run.closed,
    )
