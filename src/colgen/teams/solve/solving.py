"""Schedules the teams with the chosen method."""

from collections.abc import Callable
from functools import partial

import numpy as np

from colgen.core.control import Progress
from colgen.core.options import Options
from colgen.core.results import Result
from colgen.core.starting import started
from colgen.io.validation import refusal
from colgen.teams.arrays.workload import Schedule, to_workload
from colgen.teams.bounds.screen import faults
from colgen.teams.heuristics import papers
from colgen.teams.model import Instance
from colgen.teams.solution import Plan
from colgen.teams.solve.auto import run_auto
from colgen.teams.solve.plans import to_plan
from colgen.teams.solve.run import Run
from colgen.teams.solve.warmup import warm_up

_BUDGETS = {"local-search": 50_000_000, "grasp": 1000}  # with no time limit and no iterations
_BOUND_SHARE = 0.05  # of the time limit


def solve(instance: Instance, options: Options, progress: Callable[[Progress], None] | None = None) -> Result[Plan]:
    if (work := to_workload(instance)).budget < 0:
        raise refusal(faults(instance), instance.model_dump(), "instance")
    with started(options, progress, partial(warm_up, options.method)) as control:
        run = Run(work, control, options.method)
        _run_method(run, options)
        assert run.schedule is not None
        stages, plan = run.stages(), to_plan(instance, work, run.schedule, run.bound)
        stopped = control.stopped(finished=run.closed)
        return Result(plan, options.method, control.elapsed, stopped, stages, setbacks=tuple(control.setbacks))


def _run_method(run: Run, options: Options) -> None:
    work, control, nothing = run.work, run.control, np.zeros(0, np.int32)
    if not len(work.duration):
        run.offer(Schedule(nothing, nothing, nothing.reshape(0, len(work.skill))))
    elif options.method == "auto":
        run_auto(run, options)
    else:
        run.prove(control if options.iterations else control.within(_BOUND_SHARE * control.remaining))
        budget = options.iterations or (_BUDGETS[options.method] if options.time_limit is None else None)
        method = papers.grasp if options.method == "grasp" else papers.local_search
        run.offer(method(work, control, options.seed, budget, run.watch))
