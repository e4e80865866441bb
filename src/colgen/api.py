"""The public functions. They recognise the kind of problem and pass the job to its application."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from colgen.bidlines.check.verdict import Verdict as Verdict
from colgen.bidlines.model import Instance as Instance
from colgen.bidlines.solution import Solution as Solution
from colgen.comparison.archive import Archive
from colgen.comparison.records import Comparison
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
    """Reads an instance of any problem, and validates it.

    Args:
        source: The path of a JSON file, an .xlsx workbook or a folder of files, or a dictionary shaped like the JSON.
        rules: For routing's tables, which do not state their rules: "basic" or, by default, "extended".
        dialect: Settles what the files leave ambiguous, such as the order of day and month.

    Returns:
        The frozen `Instance` of the problem that the source turns out to hold.

    Raises:
        InputError: The source cannot be read, is malformed, or has work that the solvers cannot take.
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
    """Solves an instance. The time limit and Ctrl-C end the search, and return the best solution so far.

    Args:
        instance: An `Instance` of any problem, or a source for `read`.
        method: "auto", or one method by itself. Bidlines have "tabu", "cg", "dca", "mpdca" and "bdca", and
            pairings all of those but "tabu"; routing has "mip", "annealing", "destroy-repair", "cg" and "mpdca"; teams
            have "local-search" and "grasp".
        objective: For bidlines: "quadratic", "step", "truncated" or "bids". The default is "bids" if the month has
            any, and otherwise "quadratic".
        time_limit: Seconds for each seed, compilation aside. The default is 60 for "auto" without `iterations`, and
            otherwise no limit.
        seed: The seed of the random choices.
        seeds: Instead of `seed`: solves with each of these, and keeps the best solution.
        iterations: A budget of search that does not depend on the clock, so that a seed gives the same solution again.
        threads: The most threads to use, which local workers share. The default is the cores, up to 8 for a job.
        workers: How many processes solve the seeds and a month's bases side by side. By default, processes are started
            only if these jobs prove long.
        scheduler: The address of a Dask scheduler, such as "tcp://host:8786", whose workers are to run the jobs.
        settings: The engine's `Settings`, or a dictionary or a TOML file of them.
        start: For bidlines, a roster to repair with as few changes as possible. For pairings, a plan for this schedule
            or another month's, to begin the search with. Either is in any form that `check` takes.
        lock: The ids of the crew and pairings whose assignments in `start` must stay.
        rules: As for `read`.
        dialect: As for `read`.
        progress: Is called with each `Progress` of the search, possibly from another thread.

    Returns:
        The best solution and how the run went. Jobs that failed are listed in its `failures`.

    Raises:
        InputError: A file or an argument is bad, or the cluster cannot be used.
        WorkerError: Jobs failed in other processes, and left nothing to return. A job that fails in this process
            raises its own error instead.
        KeyboardInterrupt: Ctrl-C came before any job had begun.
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
    """Solves instances of any problems side by side, each as `solve` would.

    Args:
        instances: Each is an `Instance` or a source for `read`.
        method: As for `solve`. Every problem among the instances must have it.
        objective: As for `solve`. It goes to the instances that take one.
        time_limit: Seconds for each instance and seed, with the default of `solve`.
        seed: As for `solve`.
        seeds: As for `solve`.
        iterations: As for `solve`.
        threads: As for `solve`.
        workers: As for `solve`. The instances are independent jobs too.
        scheduler: As for `solve`.
        settings: As for `solve`.
        rules: As for `read`. It goes to the instances that take it.
        dialect: As for `read`.
        progress: As for `solve`. Each stage's name begins with that of its instance.
        finished: Is called with an instance's name and result as soon as it is solved.

    Returns:
        The results by name. An instance is named after its file, or else by its own `name`. A job that failed is
        listed in its result's `failures`. After Ctrl-C, the instances that had not begun are left out.

    Raises:
        InputError: A file or an argument is bad, or the cluster cannot be used.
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
    with_best: bool = False,
) -> Comparison:
    """Runs several methods on equal terms: once for each instance, seed, objective and method.

    Args:
        instances: Each is an `Instance` or a source for `read`.
        methods: Any methods of `solve`; each goes to the problems that have it. The default is two for each problem.
        objectives: Any objectives of `solve`. None stands for each instance's default.
        seeds: The seeds to run with.
        time_limit: Seconds for each run, with the default of `solve`.
        iterations: The budget of each run; for bidlines, that of the tabu search which all methods start from.
        threads: As for `solve`.
        settings: As for `solve`.
        workers: How many runs go at once. The default is one, so that none slows another; on Dask, one a worker.
        scheduler: As for `solve`.
        out: A .json or .csv file, to which each run is saved as it ends.
        report: An HTML page to write, with charts and tables.
        resume: Whether to skip the runs that `out` already holds.
        rules: As for `read`. It goes to the instances that take it.
        dialect: As for `read`.
        progress: As for `solve`. Each stage's name begins with that of its run.
        with_best: Whether the default methods of rosters and pairings include `bdca`, as those of the command do.

    Returns:
        A record of each run that has finished, also after Ctrl-C.

    Raises:
        InputError: A file or an argument is bad, an output cannot be written, or the cluster cannot be used.
    """
    from colgen.comparison.cases import Terms, plan_cases
    from colgen.comparison.report import write_report
    from colgen.comparison.study import run_study

    check_function("progress", progress)
    by_name = named_instances(instances, dialect, rules)
    terms, archive = Terms(time_limit, iterations, threads, to_settings(settings)), Archive(out)
    if report is not None:
        check_page(report)
    cases = plan_cases(by_name, methods, objectives, seeds, terms, bool(with_best))
    comparison = run_study(cases, archive, resume, Placement(workers, scheduler, threads), progress)
    if report is not None:
        write_report(comparison.runs, report)
    return comparison


def check(instance: InstanceLike, solution: SolutionLike, *, rules: str | None = None, dialect: Dialect = _AUTO) -> Any:
    """Checks a solution, from any tool, against every rule.

    Args:
        instance: An `Instance` of any problem, or a source for `read`.
        solution: A `Result`, a `Solution` or a `Plan`, the path of one, or a dictionary shaped like its JSON file.
        rules: As for `read`.
        dialect: As for `read`.

    Returns:
        The problem's `Verdict`: whether the solution is legal and complete, each broken rule, and its figures.

    Raises:
        InputError: The instance or the solution is malformed. A broken rule raises nothing.
    """
    instance = to_instance(instance, dialect, rules)
    return owner(instance).check(instance, to_solution(solution, instance, dialect))


def report(
    instance: InstanceLike, solution: SolutionLike, path: StrPath, *, rules: str | None = None, dialect: Dialect = _AUTO
) -> None:
    """Writes a solution, legal or not, as one HTML page that needs no other file.

    Args:
        instance: An `Instance` of any problem, or a source for `read`.
        solution: As for `check`. A `Result` adds the run, its proofs and a repair's changes to the page.
        path: Where to write; the name must end in .html or .htm.
        rules: As for `read`.
        dialect: As for `read`.

    Raises:
        InputError: An input is malformed, or the page cannot be written.
    """
    check_page(path)
    instance = to_instance(instance, dialect, rules)
    owner(instance).write_report(instance, to_solution(solution, instance, dialect), path, _result(solution))


def write_calendars(
    instance: InstanceLike, solution: SolutionLike, folder: StrPath, *, dialect: Dialect = _AUTO
) -> None:
    """Writes a roster as an iCalendar file for each crew member.

    Args:
        instance: A month of bidlines, or a source for `read`.
        solution: The roster, in any form that `check` takes.
        folder: Where the files go. It may be new, and other files in it stay.
        dialect: As for `read`.

    Raises:
        InputError: An input is malformed or of another problem, or the folder cannot be written.
    """
    check_path(folder)
    instance = to_instance(instance, dialect)
    application = owner(instance)
    application.refuse_foreign(calendars=folder)
    write_folder(folder, application.calendars(instance, to_solution(solution, instance, dialect)))


def convert(source: InstanceLike, destination: StrPath, *, rules: str | None = None, dialect: Dialect = _AUTO) -> Any:
    """Writes an instance in another format. It must be well formed, but need not be solvable.

    Args:
        source: An `Instance` of any problem, or a source for `read`.
        destination: A .json file, an .xlsx workbook or a folder. A new name without an extension is a folder.
        rules: As for `read`.
        dialect: As for `read`.

    Returns:
        The instance.

    Raises:
        InputError: The source is malformed, its problem lacks the format, or the destination cannot be written.
    """
    check_path(destination)
    instance = to_instance(source, dialect, rules)
    is_new_folder = os.fspath(destination) and not Path(destination).suffix and not os.path.lexists(destination)
    owner(instance).write_instance(instance, os.path.join(destination, "") if is_new_folder else destination)
    return instance


def month(schedule: InstanceLike, plan: SolutionLike, crew: Source, *, dialect: Dialect = _AUTO) -> Instance:
    """Turns a plan of pairings and a crew list into a month of bidlines, which `solve` makes a roster of.

    Args:
        schedule: The flights: an `Instance` of pairings, or a source for `read`.
        plan: Its pairings, in any form that `check` takes. They must be legal, but may leave legs uncovered.
        crew: A CSV file of the crew table, or a month without its pairings: a JSON file, a dictionary, a workbook or
            a folder. Its horizon defaults to the schedule's days. A rule that it lacks gets a default and a warning.
        dialect: As for `read`.

    Returns:
        The month. Each pairing has its base, its times from report to release there, and its credits to the minute.

    Raises:
        InputError: An input is malformed, the plan is illegal, or a pairing fits no crew member's line.
    """
    from colgen.bidlines.io.crew_list import Flying, staffed_month
    from colgen.pairings.hand_over import flying_days, trips

    flights = to_instance(schedule, dialect)
    if flights.problem != "pairings":
        cause = f"this is a {flights.problem} problem, but a month is made from a schedule of flights"
        raise InputError(f"{_label(schedule, 'schedule')}: {cause}")
    label, bases = _label(plan, "plan"), [base.id for base in flights.bases]
    pairings = trips(flights, to_solution(plan, flights, dialect), label)
    return staffed_month(Flying(label, flights.name, bases, flying_days(flights), pairings), crew, dialect)


def generate(problem: str, *, seed: int = 0, **sizes: int | None) -> Any:
    """Draws a random instance that has a complete solution. The same arguments give the same instance.

    Args:
        problem: "bidlines", "pairings", "routing" or "teams".
        seed: The seed of the random choices.
        **sizes: How many of each thing; None is the default. Bidlines take `pairings`. Pairings take `legs`, `days`
            and `bases`. Routing takes `technicians`, `tasks` and `days`, or else a `size` from 1 to 10. Teams take
            `technicians`, `interventions`, `domains` and `levels`.

    Returns:
        The problem's `Instance`.

    Raises:
        InputError: The problem is unknown, or a size is out of range or belongs to another problem.
    """
    application = named(problem, "generate")
    given = {name: size for name, size in sizes.items() if size is not None}
    for name in given:
        if name not in application.sizes:
            own = ", ".join(f"--{size}" for size in application.sizes)
            raise InputError(f"--{name} does not apply to a {problem} problem, which takes {own}")
    return application.generate(seed=seed, **given)


def write(item: BaseModel | Result, path: StrPath, *, instance: InstanceLike | None = None) -> None:
    """Writes an instance or a solution, whole or not at all.

    Args:
        item: An `Instance`, a `Result`, a `Solution` or a `Plan`.
        path: Where to write; the name sets the format. Anything goes to .json. A roster or a plan of pairings also
            goes to .csv or .xlsx, a plan of routes to .txt, .csv or .geojson, and a plan of teams to a folder. An
            instance takes the formats of `convert`, but a new folder's name must end in a slash.
        instance: The solution's instance. Any but a plan of teams needs it for every format but JSON.

    Raises:
        InputError: The item is not valid or has no solution, the format does not suit it, or the file cannot be
            written.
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


def _label(source: object, role: str) -> str:
    return os.fspath(source) if isinstance(source, str | os.PathLike) else role
