"""Splits the solve of a month into a job for each base."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from colgen.bidlines.arrays.month import split_bases
from colgen.bidlines.bounds.screen import impossible
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster
from colgen.bidlines.solve.params import LENGTH
from colgen.bidlines.solve.results import Assembly, BaseJob, BaseResult, Start
from colgen.core.control import Listener
from colgen.core.jobs import Part, Split, Turn
from colgen.core.options import Options
from colgen.core.results import Result, Stage
from colgen.errors import InputError
from colgen.parallel.lanes import run_here


def solve(instance: Instance, options: Options, progress: Listener | None) -> Result:
    return run_here(split(instance, options), options.cores, progress)


def solve_from(instance: Instance, start: Start, options: Options, progress: Listener) -> Result:
    """The budget of iterations has gone to the start."""
    return run_here(split(instance, replace(options, iterations=None), start), options.cores, progress)


def split_repair(
    instance: Instance, start: Roster, lock: Sequence[str], options: Options, progress: Listener | None
) -> Split[Result]:
    """The client finds the starting points, so that a bad lock in any base is refused before the work begins."""
    from colgen.bidlines.solve.start import starting_points

    if options.method != "auto":
        raise InputError(f"a starting roster is repaired by the method auto, not by {options.method}")
    return split(instance, options, repair=(start, starting_points(instance, start, lock, progress)))


def split(
    instance: Instance, options: Options, start: Start | None = None, repair: tuple[Roster, Mapping] | None = None
) -> Split[Result]:
    """The jobs begin from `start` if there is one. A `repair` is the old roster, and each base's starting point."""
    objective, bases = options.objective or instance.default_objective, split_bases(instance)
    roster, repairs = repair or (None, {})
    began, reasons = time.perf_counter(), tuple(impossible(instance))
    owners = {} if start is None else dict(zip(bases, start.owners, strict=True))
    jobs = {
        name: BaseJob(
            base=base,
            label=None if len(bases) == 1 else f"base {name}" if name else "no base",
            options=replace(options, objective=objective),
            infeasible=bool(reasons) and (len(bases) == 1 or bool(impossible(base))),
            start=owners.get(name),
            repair=repairs.get(name),
        )
        for name, base in bases.items()
    }
    shared = () if start is None else (Stage("tabu", start.seconds, None),)
    crew = {name: len(base.crew) for name, base in bases.items()}
    assembly = Assembly(instance, crew, options.method, objective, reasons, shared, roster)
    parts = [_part(name, job) for name, job in sorted(jobs.items(), key=lambda item: _slowness(item[1]))]
    spent = time.perf_counter() - began + sum(stage.seconds for stage in shared)
    return Split(parts, assembly.join, instance.problem, options.seconds, spent)


def _seats(base: Instance) -> int:
    return sum(pairing.crew_required for pairing in base.pairings)


def _slowness(job: BaseJob) -> tuple[bool, int]:
    """Quick bases go first, and leave what time they do not need to the others."""
    return job.options.objective == job.base.default_objective == "bids", _seats(job.base)


def _part(name: str, job: BaseJob) -> Part:
    options, seats = job.options, _seats(job.base)
    budgeted = options.method == "auto" and options.iterations is not None
    kind = "repair" if job.repair else "tabu" if options.method == "tabu" else "budgeted" if budgeted else "other"
    per_seat, per_iteration = getattr(LENGTH, kind)
    length = min(per_seat * seats + per_iteration * (options.iterations or 0), options.seconds or math.inf)
    return Part(name, job.label or "", partial(_solve_base, job), seats + 1, length)


def _solve_base(job: BaseJob, turn: Turn, progress: Listener) -> BaseResult:
    from colgen.bidlines.solve.base_solve import solve_base  # Only a process that solves loads the kernels.

    return solve_base(job, turn, progress)
