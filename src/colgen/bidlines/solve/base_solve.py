"""Solves one base with the chosen method, wherever its job runs."""

from dataclasses import replace
from typing import cast

import numpy as np

from colgen.bidlines.arrays.month import OPEN
from colgen.bidlines.heuristics.repairing import repair
from colgen.bidlines.pricing.formulation import split_lines
from colgen.bidlines.solution import Targets
from colgen.bidlines.solve.auto import Auto
from colgen.bidlines.solve.open_time import cover_what_can_be
from colgen.bidlines.solve.params import RUN
from colgen.bidlines.solve.results import BaseJob, BaseResult, BaseRoster
from colgen.bidlines.solve.run import RosterRun
from colgen.bidlines.solve.warmup import warm_up
from colgen.core.control import Control, Listener, Progress
from colgen.core.jobs import Turn
from colgen.engine.problem import Method


def solve_base(job: BaseJob, turn: Turn, progress: Listener) -> BaseResult:
    def report(event: Progress) -> None:
        progress(replace(event, detail=", ".join(filter(None, (job.label, event.detail)))))

    repairs = job.repair is not None
    engine, points = job.options.method != "tabu" and not repairs, job.options.objective == "bids" or repairs
    warm_up(engine, points, progress)
    control = Control(None if turn.seconds is None else turn.spent + turn.seconds, report, turn.threads)
    control.charge(turn.spent)
    with control.catching_ctrl_c():
        run = RosterRun(job.base, control, job.options, turn.threads)
        if job.start is not None:
            run.best = job.start.copy()
            run.set_targets()
        elif job.label is not None and not repairs:
            _find_first_roster(run)
        with control.surviving():
            _run_method(run, job)
        capped = control.remaining < RUN.late_share * (control.elapsed - turn.spent) and not run.closed
        return BaseResult(
            roster=_roster(run, job) if run.legal else None,
            stopped="interrupted" if control.interrupted else "time limit" if capped else "finished",
            stages=tuple(run.stages),
            uncovered_bound=run.uncovered_bound,
            refuted=bool(run.bound == np.inf and not run.complete),
            statistics=run.statistics,
            setbacks=tuple(control.setbacks),
        )


def _find_first_roster(run: RosterRun) -> None:
    """The other bases' rosters are of no use without one for this base, so even Ctrl-C waits a moment for it."""
    control = run.control
    if not control.interrupted:
        run.tabu(run.part(RUN.first_roster_share * control.remaining), 0)
    if control.interrupted and not run.complete:
        run.tabu(Control(RUN.seconds_after_ctrl_c), 0)


def _run_method(run: RosterRun, job: BaseJob) -> None:
    method, control = job.options.method, run.control
    if job.repair is not None:
        run.month, run.best, kept = job.repair
        with run.stage("repair"):
            run.best = repair(run.month, run.best, kept, run.effort(control), short=job.infeasible)
    elif job.infeasible:
        cover_what_can_be(run)
    elif method == "auto":
        Auto(run).solve()
    else:
        if run.objective is None:
            run.tabu(control, job.options.iterations)
            run.set_targets()
        if method != "tabu" and not control.expired:
            with run.stage(method):
                run.accept(run.branch_and_price(control, cast(Method, method), job.options.settings, run.threads))


def _roster(run: RosterRun, job: BaseJob) -> BaseRoster:
    if run.objective is None or not run.complete:
        run.set_targets(flown=np.flatnonzero(run.best != OPEN))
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
