"""The public functions. They recognise the kind of problem and pass the job to its application."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from colgen.bidlines import files
from colgen.bidlines.calendars import calendars
from colgen.bidlines.check import Verdict
from colgen.bidlines.check import check as check_bidlines
from colgen.bidlines.generate import generate as generate_bidlines
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster, Solution
from colgen.comparison.records import Archive, Comparison
from colgen.control import Progress
from colgen.decoding import StrPath
from colgen.errors import InputError
from colgen.fields import show
from colgen.results import Result
from colgen.settings import Settings, to_settings
from colgen.sources import Document, Source, open_source
from colgen.tables.book import Book
from colgen.tables.dialect import Dialect
from colgen.writing import check_page, write_folder

__all__ = [
    "Comparison",
    "Dialect",
    "Instance",
    "Progress",
    "Result",
    "Settings",
    "Solution",
    "Verdict",
    "check",
    "compare",
    "convert",
    "generate",
    "read",
    "report",
    "solve",
    "write",
    "write_calendars",
]

_PLAIN = Dialect()


def read(source: Source, *, dialect: Dialect = _PLAIN) -> Instance:
    """Reads an instance: a JSON file or a dictionary of its shape, an .xlsx workbook, or a folder of CSV files.

    `dialect` settles what the files leave ambiguous. Raises InputError if they are bad.
    """
    return files.parse_solvable(_load(source, "instance", dialect), dialect)


def solve(
    instance: Instance | Source,
    *,
    method: str = "auto",
    objective: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    threads: int | None = None,
    settings: Settings | Source | None = None,
    start: Result | Roster | Source | None = None,
    lock: Sequence[str] = (),
    dialect: Dialect = _PLAIN,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solves an instance, or what `read` makes of a file. The time limit and Ctrl-C return the best roster so far.

    `method` is auto, tabu, cg, dca, mpdca or bdca. `objective` is quadratic, step, truncated or bids: by default
    bids if there are any, and quadratic otherwise.
    `time_limit` is in seconds: by default 60 for auto without `iterations`, and none otherwise. `iterations` is a
    search budget that, with `seed`, makes a run repeatable. `settings` may be a dictionary or a TOML file.
    `start` is a roster to repair with as few changes as possible, and `lock` has the crew ids and pairing ids whose
    assignments must stay. `progress` may be called from another thread.
    """
    if lock and start is None:
        raise InputError("--lock keeps parts of an existing roster; give that roster with --start")
    settings = to_settings(settings)
    if not isinstance(instance, Instance):
        instance = read(instance, dialect=dialect)
    roster = None if start is None else to_roster(start, instance, dialect)
    from colgen.bidlines.solve import solve as solve_bidlines  # Only solving needs numba and HiGHS.

    return solve_bidlines(
        instance,
        method=method,
        objective=objective,
        time_limit=time_limit,
        seed=seed,
        iterations=iterations,
        threads=threads,
        settings=settings,
        roster=roster,
        lock=(lock,) if isinstance(lock, str) else tuple(lock),
        progress=progress,
    )


def compare(
    instances: Sequence[Instance | Source],
    *,
    methods: Sequence[str] = ("cg", "mpdca"),
    objectives: Sequence[str | None] = (None,),
    seeds: Sequence[int] = (0,),
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    settings: Settings | Source | None = None,
    out: StrPath | None = None,
    report: StrPath | None = None,
    resume: bool = True,
    dialect: Dialect = _PLAIN,
    progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Runs every method from the same tabu start, made with a budget of `iterations`. `time_limit` is for each run.

    Each finished run is saved to `out`, a .json or .csv file, and runs that it already holds are not repeated unless
    `resume` is false. `report` is an HTML page to write. Ctrl-C returns the runs that have finished. The objective
    None is each instance's default.
    """
    sources = [instances] if isinstance(instances, Instance | str | os.PathLike | Mapping) else instances
    named = _named(sources, dialect)
    settings, archive = to_settings(settings), Archive(out)
    if report is not None:
        check_page(report)
    from colgen.comparison.report import write_report
    from colgen.comparison.study import Terms, run_study

    terms = Terms(time_limit, iterations, threads, settings)
    comparison = run_study(named, methods, objectives, seeds, terms, archive, resume, progress)
    if report is not None:
        write_report(comparison.runs, report)
    return comparison


def _named(sources: Sequence[Instance | Source], dialect: Dialect) -> dict[str, Instance]:
    """Calls an instance after its file, or else by its name. A name that is taken gets a number."""
    named: dict[str, Instance] = {}
    for source in sources:
        instance = source if isinstance(source, Instance) else read(source, dialect=dialect)
        own = instance.name if isinstance(source, Instance | Mapping) else Path(os.path.abspath(source)).stem
        name = own or "instance"
        names = (f"{name} ({number})" if number > 1 else name for number in range(1, len(named) + 2))
        named[next(free for free in names if free not in named)] = instance
    return named


def check(instance: Instance | Source, solution: Result | Roster | Source, *, dialect: Dialect = _PLAIN) -> Verdict:
    """Checks a solution against every rule. A broken rule goes in the verdict; only a bad file raises InputError."""
    instance = to_instance(instance, dialect)
    return check_bidlines(instance, to_roster(solution, instance, dialect))


def report(
    instance: Instance | Source, solution: Result | Roster | Source, path: StrPath, *, dialect: Dialect = _PLAIN
) -> None:
    """Writes a roster, legal or not, as one self-contained HTML page."""
    from colgen.bidlines.report import write_report  # Only a report needs Jinja.

    check_page(path)
    instance = to_instance(instance, dialect)
    result = solution if isinstance(solution, Result) else None
    write_report(instance, to_roster(solution, instance, dialect), path, result=result)


def write_calendars(
    instance: Instance | Source, solution: Result | Roster | Source, folder: StrPath, *, dialect: Dialect = _PLAIN
) -> None:
    """Writes an iCalendar file for each crew member into a folder, which may be new."""
    instance = to_instance(instance, dialect)
    write_folder(folder, calendars(instance, to_roster(solution, instance, dialect)))


def convert(source: Source, destination: StrPath, *, dialect: Dialect = _PLAIN) -> Instance:
    """Writes an instance again as .json, as .xlsx, or as CSV files in a folder, and returns it.

    It must be well formed, but need not be solvable. A new name without an extension is a folder.
    """
    instance = to_instance(source, dialect)
    is_new_folder = os.fspath(destination) and not Path(destination).suffix and not os.path.lexists(destination)
    files.write_instance(instance, os.path.join(destination, "") if is_new_folder else destination)
    return instance


def generate(problem: str, *, pairings: int, seed: int = 0) -> Instance:
    """Draws an instance that has a complete solution. The same arguments give the same instance."""
    _require_known(problem, "generate")
    return generate_bidlines(pairings, seed)


def write(item: Instance | Result | Roster, path: StrPath, *, instance: Instance | Source | None = None) -> None:
    """Writes an instance or a solution, whole or not at all, in the format that `path` shows.

    An instance goes to .json, .xlsx or a folder. A solution goes to .json or, given its `instance`, to .csv or .xlsx.
    """
    if isinstance(item, Instance):
        files.write_instance(item, path)
    else:
        month = None if instance is None else to_instance(instance, _PLAIN)
        files.write_roster(_roster(item), path, month, item.changes if isinstance(item, Result) else None)


def to_instance(source: Instance | Source, dialect: Dialect) -> Instance:
    """A well-formed instance, solvable or not."""
    return source if isinstance(source, Instance) else files.parse_instance(_load(source, "instance", dialect), dialect)


def to_roster(source: Result | Roster | Source, instance: Instance, dialect: Dialect) -> Roster:
    if isinstance(source, Result | Roster):
        return _roster(source)
    return files.parse_roster(_load(source, "solution", dialect), instance)


def _load(source: Source, role: str, dialect: Dialect) -> Document | Book:
    opened = open_source(source, role, dialect.encoding)
    if isinstance(opened, Document) and isinstance(opened.content, Mapping):
        _require_known(opened.content.get("problem", "bidlines"), opened.label)
    return opened


def _require_known(problem: object, where: str) -> None:
    if problem != "bidlines":
        raise InputError(f'{where}: the problem {show(problem)} is not supported; the only one so far is "bidlines"')


def _roster(item: Result | Roster) -> Roster:
    roster = item.solution if isinstance(item, Result) else item
    if roster is None:
        raise InputError("there is no solution: the solve found no legal roster")
    return roster
