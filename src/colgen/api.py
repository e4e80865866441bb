"""The public functions. They recognise the kind of problem and pass the job to its application."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from colgen.bidlines.check.verdict import Verdict as Verdict
from colgen.bidlines.model import Instance as Instance
from colgen.bidlines.solution import Solution as Solution
from colgen.comparison.records import Archive, Comparison
from colgen.core.control import Progress
from colgen.core.options import Options, check_function
from colgen.core.registry import named, owner
from colgen.core.results import Result
from colgen.errors import InputError
from colgen.io.decoding import StrPath, check_path
from colgen.io.inputs import is_instance, named_instances, to_instance, to_solution
from colgen.io.sources import Source
from colgen.io.tables.dialect import Dialect
from colgen.io.writing import check_page, write_folder
from colgen.parallel.batch import Batch
from colgen.parallel.choosing import Placement
from colgen.parallel.tasks import WorkerError as WorkerError
from colgen.settings import Settings, to_settings

_AUTO = Dialect()  # lets each file show how it is written

InstanceLike = BaseModel | Source
SolutionLike = Result | BaseModel | Source


def read(source: Source, *, rules: str | None = None, dialect: Dialect = _AUTO) -> Any:
    """Reads an instance of any problem: a JSON file or a dictionary of its shape, an .xlsx workbook, or a folder.

    `rules` is basic or extended, for a routing workbook. `dialect` settles what the files leave ambiguous. Raises
    InputError if they are bad.
    """
    return to_instance(source, dialect, rules, solvable=True)


def solve(
    instance: InstanceLike,
    *,
    method: str = "auto",
    objective: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    seeds: Sequence[int] | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    settings: Settings | Source | None = None,
    start: SolutionLike | None = None,
    lock: Sequence[str] = (),
    rules: str | None = None,
    dialect: Dialect = _AUTO,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solves an instance, or what `read` makes of a file. The time limit and Ctrl-C return the best solution so far.

    `method` is auto, cg or mpdca; for bidlines also tabu, dca or bdca; for routing also mip, annealing or
    destroy-repair. For teams it is auto, local-search or grasp. `time_limit` is in seconds: by default 60 for auto
    without `iterations`, and none otherwise. `iterations` is a search budget that, with `seed`, makes a run
    repeatable. `settings` may be a dictionary or a TOML file. `progress` may be called from another thread.

    `seeds` solves with each, for `time_limit` each, and keeps the best. Seeds and bases are independent jobs. They go
    to `workers` local processes, by default as many as pay, or to the Dask cluster whose address is `scheduler`. If
    jobs fail, the result lists them; if that leaves nothing to return, the first one's error is raised.

    For bidlines, `objective` is quadratic, step, truncated or bids: by default bids if there are any, and quadratic
    otherwise. `start` is a roster to repair with as few changes as possible, and `lock` has the crew ids and pairing
    ids whose assignments must stay.
    """
    check_function("progress", progress)
    options = Options(method, objective, time_limit, seed, iterations, threads, to_settings(settings))
    instance = to_instance(instance, dialect, rules, solvable=True)
    application = owner(instance)
    application.refuse_foreign(objective=objective, start=start, lock=lock or None)
    if lock and start is None:
        raise InputError(f"--lock keeps parts of an existing {application.noun}; give that one with --start")
    start = None if start is None else to_solution(start, instance, dialect)
    locked = tuple(lock) if isinstance(lock, Iterable) and not isinstance(lock, str) else (str(lock),) * bool(lock)
    return Batch(options, Placement(workers, scheduler, threads), seeds, start, locked).solve_one(instance, progress)


def solve_many(
    instances: Sequence[InstanceLike],
    *,
    method: str = "auto",
    objective: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    seeds: Sequence[int] | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    settings: Settings | Source | None = None,
    rules: str | None = None,
    dialect: Dialect = _AUTO,
    progress: Callable[[Progress], None] | None = None,
    finished: Callable[[str, Result], None] | None = None,
) -> dict[str, Result]:
    """Solves instances of any problems side by side, each as `solve` would, and returns their results by name.

    An instance is named after its file, or else by its own name. `finished` gets each name and result as soon as it is
    there. A job that fails is listed in its result's `failures`. Ctrl-C leaves out the instances that had not begun.
    """
    check_function("progress", progress)
    options = Options(method, objective, time_limit, seed, iterations, threads, to_settings(settings))
    check_function("finished", finished)
    batch = Batch(options, Placement(workers, scheduler, threads), seeds)
    return batch.solve_many(named_instances(instances, dialect, rules), progress, finished)


def compare(
    instances: Sequence[InstanceLike],
    *,
    methods: Sequence[str] | None = None,
    objectives: Sequence[str | None] = (None,),
    seeds: Sequence[int] = (0,),
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    settings: Settings | Source | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: StrPath | None = None,
    report: StrPath | None = None,
    resume: bool = True,
    rules: str | None = None,
    dialect: Dialect = _AUTO,
    progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Runs several methods on equal terms, by default each problem's usual ones. `time_limit` is for each run.

    `iterations` is the search budget: for bidlines, that of the tabu start that all methods share. Each finished run
    is saved to `out`, a .json or .csv file, and runs that it already holds are not repeated unless `resume` is false.
    `report` is an HTML page to write. Ctrl-C returns the runs that have finished. The objective None is each
    instance's default. One run goes at a time, unless there are several `workers` or a Dask `scheduler`.
    """
    from colgen.comparison.cases import Terms, plan_cases
    from colgen.comparison.report import write_report
    from colgen.comparison.study import run_study

    check_function("progress", progress)
    by_name = named_instances(instances, dialect, rules)
    terms, archive = Terms(time_limit, iterations, threads, to_settings(settings)), Archive(out)
    if report is not None:
        check_page(report)
    cases = plan_cases(by_name, methods, objectives, seeds, terms)
    comparison = run_study(cases, archive, resume, Placement(workers, scheduler, threads), progress)
    if report is not None:
        write_report(comparison.runs, report)
    return comparison


def check(instance: InstanceLike, solution: SolutionLike, *, rules: str | None = None, dialect: Dialect = _AUTO) -> Any:
    """Checks a solution against every rule. A broken rule goes in the verdict; only a bad file raises InputError."""
    instance = to_instance(instance, dialect, rules)
    return owner(instance).check(instance, to_solution(solution, instance, dialect))


def report(
    instance: InstanceLike, solution: SolutionLike, path: StrPath, *, rules: str | None = None, dialect: Dialect = _AUTO
) -> None:
    """Writes a solution, legal or not, as one self-contained HTML page."""
    check_page(path)
    instance = to_instance(instance, dialect, rules)
    owner(instance).write_report(instance, to_solution(solution, instance, dialect), path, _result(solution))


def write_calendars(
    instance: InstanceLike, solution: SolutionLike, folder: StrPath, *, dialect: Dialect = _AUTO
) -> None:
    """Writes an iCalendar file for each crew member into a folder, which may be new."""
    check_path(folder)
    instance = to_instance(instance, dialect)
    application = owner(instance)
    application.refuse_foreign(calendars=folder)
    write_folder(folder, application.calendars(instance, to_solution(solution, instance, dialect)))


def convert(source: InstanceLike, destination: StrPath, *, rules: str | None = None, dialect: Dialect = _AUTO) -> Any:
    """Writes an instance again in the format that `destination` shows, and returns it.

    It must be well formed, but need not be solvable. A new name without an extension is a folder.
    """
    check_path(destination)
    instance = to_instance(source, dialect, rules)
    is_new_folder = os.fspath(destination) and not Path(destination).suffix and not os.path.lexists(destination)
    owner(instance).write_instance(instance, os.path.join(destination, "") if is_new_folder else destination)
    return instance


def generate(problem: str, *, seed: int = 0, **sizes: int | None) -> Any:
    """Draws an instance that has a complete solution. The same arguments give the same instance.

    Bidlines take `pairings`. Routing takes `technicians`, `tasks` and `days`, or else `size`. Teams take
    `technicians`, `interventions`, `domains` and `levels`.
    """
    application = named(problem, "generate")
    given = {name: size for name, size in sizes.items() if size is not None}
    for name in given:
        if name not in application.sizes:
            own = ", ".join(f"--{size}" for size in application.sizes)
            raise InputError(f"--{name} does not apply to a {problem} problem, which takes {own}")
    return application.generate(seed=seed, **given)


def write(item: BaseModel | Result, path: StrPath, *, instance: InstanceLike | None = None) -> None:
    """Writes an instance or a solution, whole or not at all, in the format that `path` shows.

    Any solution goes to .json. Given its `instance`, a roster also goes to .csv or .xlsx, and a plan of routes to
    .txt, .csv or .geojson. A plan of teams also goes to a folder.
    """
    check_path(path)
    if is_instance(item):
        owner(item).write_instance(to_instance(item, _AUTO), path)
    else:
        instance = None if instance is None else to_instance(instance, _AUTO)
        solution = to_solution(item, instance, _AUTO)
        owner(solution).write_solution(solution, path, instance, _result(item))


def _result(solution: SolutionLike) -> Result | None:
    return solution if isinstance(solution, Result) else None
