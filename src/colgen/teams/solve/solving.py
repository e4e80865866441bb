"""Schedules the teams with the chosen method."""

import math

import numpy as np

from colgen.core.control import Listener
from colgen.core.options import Options
from colgen.core.results import Result
from colgen.core.run import started
from colgen.io.validation import refusal
from colgen.teams.arrays.workload import Schedule, to_workload
from colgen.teams.bounds.screen import faults
from colgen.teams.heuristics.papers.grasp import grasp
from colgen.teams.heuristics.papers.local_search import local_search
from colgen.teams.heuristics.papers.search import Allowance
from colgen.teams.model import Instance
from colgen.teams.solution import Plan
from colgen.teams.solve.auto import run_auto
from colgen.teams.solve.blas import one_blas_thread
from colgen.teams.solve.params import SOLVE
from colgen.teams.solve.plans import to_plan
from colgen.teams.solve.run import TeamsRun
from colgen.teams.solve.warmup import warm_up


def solve(instance: Instance, options: Options, progress: Listener | None = None) -> Result[Plan]:
    """Raises InputError if the budget cannot buy the work that no team can staff. Any other instance gets a plan."""
    if (work := to_workload(instance)).budget < 0:
        raise refusal(faults(instance), instance.model_dump(), "instance")
    warm_up(options.method, progress)
    with one_blas_thread(), started(options, progress) as control:
        run = TeamsRun(work, control)
        with run.stage(options.method):
            _run_method(run, options)
        return run.result(to_plan(instance, work, run.best, int(run.bound)), options.method)


def _run_method(run: TeamsRun, options: Options) -> None:
    work, control, nothing = run.work, run.control, np.zeros(0, np.int32)
    if not len(work.duration):
        run.offer(Schedule(nothing, nothing, nothing.reshape(0, len(work.skill))))
    elif options.method == "auto":
        run_auto(run, options)
    else:
        run.find_bound(None if options.iterations else SOLVE.bound_time)
        method, default = (grasp, SOLVE.constructions) if options.method == "grasp" else (local_search, SOLVE.moves)
        budget = options.iterations or (default if options.time_limit is None else math.inf)
        run.offer(method(work, Allowance(control, budget), options.seed, run.report))
