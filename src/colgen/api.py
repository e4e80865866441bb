"""The public functions. They recognise the kind of problem and pass the job to its application."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from colgen.bidlines import files
from colgen.bidlines.check import Verdict
from colgen.bidlines.check import check as check_bidlines
from colgen.bidlines.generate import generate as generate_bidlines
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Result, Roster, Solution
from colgen.comparison.records import Archive, Comparison
from colgen.control import Progress
from colgen.decoding import StrPath, read_json
from colgen.errors import InputError
from colgen.fields import show
from colgen.settings import Settings, to_settings
from colgen.writing import check_writable

__all__ = [
    "Comparison",
    "Instance",
    "Progress",
    "Result",
    "Settings",
    "Solution",
    "Verdict",
    "check",
    "compare",
    "generate",
    "read",
    "solve",
    "write",
]

Source = StrPath | Mapping[str, Any]


def read(source: Source) -> Instance:
    """Reads an instance from a JSON file, or from a dictionary of the same shape. Raises InputError if it is bad."""
    return files.parse_solvable(*_load(source, "instance"))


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
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solves an instance, or what `read` makes of a file. The time limit and Ctrl-C return the best roster so far.

    `method` is auto, tabu, cg, dca, mpdca or bdca, and `objective` is quadratic (the default), step or truncated.
    `time_limit` is in seconds: by default 60 for auto without `iterations`, and none otherwise. `iterations` is a
    search budget that, with `seed`, makes a run repeatable. `settings` may be a dictionary or a TOML file.
    `progress` may be called from another thread.
    """
    if objective == "bids":
        raise InputError('the objective "bids" is not supported yet; choose quadratic, step or truncated')
    settings = to_settings(settings)
    if not isinstance(instance, Instance):
        instance = read(instance)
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
        progress=progress,
    )


def compare(
    instances: Sequence[Instance | Source],
    *,
    methods: Sequence[str] = ("cg", "mpdca"),
    objectives: Sequence[str] = ("quadratic",),
    seeds: Sequence[int] = (0,),
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    settings: Settings | Source | None = None,
    out: StrPath | None = None,
    report: StrPath | None = None,
    resume: bool = True,
    progress: Callable[[Progress], None] | None = None,
) -> Comparison:
    """Runs every method from the same tabu start, made with a budget of `iterations`. `time_limit` is for each run.

    Each finished run is saved to `out`, a .json or .csv file, and runs that it already holds are not repeated unless
    `resume` is false. `report` is an HTML page to write. Ctrl-C returns the runs that have finished.
    """
    named = _named([instances] if isinstance(instances, Instance | str | os.PathLike | Mapping) else instances)
    settings, archive = to_settings(settings), Archive(out)
    if report is not None:
        if Path(report).suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{report}: a report is an HTML page; give it a name that ends in .html")
        check_writable(report)
    from colgen.comparison.report import write_report
    from colgen.comparison.study import Terms, run_study

    terms = Terms(time_limit, iterations, threads, settings)
    comparison = run_study(named, methods, objectives, seeds, terms, archive, resume, progress)
    if report is not None:
        write_report(comparison.runs, report)
    return comparison


def _named(sources: Sequence[Instance | Source]) -> dict[str, Instance]:
    """Calls an instance after its file, or else by its name. A name that is taken gets a number."""
    named: dict[str, Instance] = {}
    for source in sources:
        instance = source if isinstance(source, Instance) else read(source)
        name = (instance.name or "instance") if isinstance(source, Instance | Mapping) else Path(source).stem
        names = (f"{name} ({number})" if number > 1 else name for number in range(1, len(named) + 2))
        named[next(free for free in names if free not in named)] = instance
    return named


def check(instance: Instance | Source, solution: Result | Roster | Source) -> Verdict:
    """Checks a solution against every rule. A broken rule goes in the verdict; only a bad file raises InputError."""
    if not isinstance(instance, Instance):
        instance = files.parse_instance(*_load(instance, "instance"))
    if not isinstance(solution, Result | Roster):
        solution = files.parse_roster(*_load(solution, "solution"))
    return check_bidlines(instance, _roster(solution))


def generate(problem: str, *, pairings: int, seed: int = 0) -> Instance:
    """Draws an instance that has a complete solution. The same arguments give the same instance."""
    _require_known(problem, "generate")
    return generate_bidlines(pairings, seed)


def write(item: Instance | Result | Roster, path: StrPath) -> None:
    """Writes an instance or a solution as JSON, whole or not at all. Raises InputError if it cannot."""
    if isinstance(item, Instance):
        files.write_instance(item, path)
    else:
        files.write_roster(_roster(item), path)


def _load(source: Source, role: str) -> tuple[Any, str]:
    """The document, and the name that messages give it."""
    document, name = (source, role) if isinstance(source, Mapping) else (read_json(os.fspath(source)), str(source))
    if isinstance(document, Mapping):
        _require_known(document.get("problem", "bidlines"), name)
    return document, name


def _require_known(problem: object, where: str) -> None:
    if problem != "bidlines":
        raise InputError(f'{where}: the problem {show(problem)} is not supported; the only one so far is "bidlines"')


def _roster(item: Result | Roster) -> Roster:
    roster = item.solution if isinstance(item, Result) else item
    if roster is None:
        raise InputError("there is no solution: the solve found no legal roster")
    return roster
