"""Schedules the teams with the chosen method."""

from collections.abc import Callable
from functools import cache

import numpy as np

from colgen.compilation import announcing_compilation
from colgen.control import Control, Progress
from colgen.errors import InputError
from colgen.options import Options, choice
from colgen.results import Result, Stage
from colgen.teams import papers
from colgen.teams.application import METHODS
from colgen.teams.auto import run_auto
from colgen.teams.generate import generate
from colgen.teams.model import Instance
from colgen.teams.plans import to_plan
from colgen.teams.run import Run
from colgen.teams.screen import faults
from colgen.teams.solution import Plan
from colgen.teams.workload import Schedule, to_workload
from colgen.validation import refusal
from dca._kernels import warm_up as warm_up_dca

_BUDGETS = {"local-search": 50_000_000, "grasp": 1000}  # with no time limit and no iterations
_BOUND_SHARE = 0.05  # of the time limit


def solve(instance: Instance, options: Options, progress: Callable[[Progress], None] | None = None) -> Result[Plan]:
    choice("method", options.method, METHODS)
    if options.objective is not None:
        raise InputError("--objective does not apply to a teams problem")
    if (work := to_workload(instance)).budget < 0:
        raise refusal(faults(instance), instance.model_dump(), "instance")
    with announcing_compilation(lambda: Control(None, progress).report("compile")):
        _warm_up(options.method)
    control = Control(options.seconds, progress)
    with control.catching_ctrl_c():
        run = Run(work, control, options.method)
        _run_method(run, options)
        assert run.schedule is not None
        stages = (*run.stages, Stage(options.method, control.elapsed, value=float(run.cost)))
        plan, stopped = to_plan(instance, work, run.schedule, run.bound), control.stopped(finished=run.closed)
        return Result(plan, options.method, control.elapsed, stopped, stages)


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


@cache
def _warm_up(method: str) -> None:
    if method == "auto":
        work = to_workload(generate(0, technicians=3, interventions=6))
        run_auto(Run(work, Control(), method), Options(iterations=1, threads=1))
        warm_up_dca()
    else:
        papers.warm_up(method)
