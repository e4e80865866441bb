"""The course of the solve and check commands: read, solve, check, write, summarise."""

import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

import colgen
from colgen import Dialect, InputError, Result
from colgen.application import Listener
from colgen.cli.destination import Extras, solution_destination
from colgen.cli.output import Exit, give_up, say, warn
from colgen.cli.progress import show_progress
from colgen.cli.summary import check_summary, shortfall, solve_summary, table
from colgen.control import Control
from colgen.inputs import to_instance, to_solution
from colgen.registry import owner
from colgen.writing import write_folder

Solver = Callable[[Any, Listener], Result]


def run_solve(
    source: str, dialect: Dialect, rules: str | None, out: str | None, extras: Extras, solver: Solver
) -> Exit:
    instance = colgen.read(source, rules=rules, dialect=dialect)
    destination = solution_destination(instance, source, out)
    extras.check(instance, source, destination)
    with ExitStack() as finishing:
        try:
            with show_progress() as progress:
                result = solver(instance, progress)
                finishing.enter_context(Control().catching_ctrl_c())  # A second Ctrl-C must not lose the solution.
        except KeyboardInterrupt:
            return give_up(owner(instance).noun)
        return deliver(instance, result, destination, extras)


def run_check(source: str, path: str, dialect: Dialect, rules: str | None, extras: Extras) -> Exit:
    instance = to_instance(source, dialect, rules)
    extras.check(instance, source, path)
    solution = to_solution(path, instance, dialect)
    verdict = colgen.check(instance, solution)
    say(*check_summary(instance, solution, verdict))
    write_extras(instance, solution, extras)
    return Exit.OK if verdict.legal else Exit.BROKEN_RULE


def lock_items(options: Sequence[str], instance: Any) -> list[str]:
    """Splits at commas, unless the whole option is an id."""
    whole = owner(instance).lockable(instance)
    items = ([option] if option in whole else map(str.strip, option.split(",")) for option in options)
    return [item for group in items for item in group if item]


def deliver(instance: Any, result: Result, destination: str, extras: Extras) -> Exit:
    """Writes the solution if it passes the checker, and says how the run went."""
    noun = owner(instance).noun
    if result.solution is None:
        say(*solve_summary(instance, result, None, None))
        warn(*shortfall(result, noun))
        return Exit.INCOMPLETE
    verdict = colgen.check(instance, result)
    if not verdict.legal:
        warn(f"error: the solver's {noun} fails the checker, which is a bug in colgen:")
        warn(*(f"  {rule}" for rule in verdict.broken[:10]), _rescue(result, noun))
        return Exit.BROKEN_RULE
    try:
        colgen.write(result, destination, instance=instance)
    except InputError as error:
        raise InputError(f"{error}\n{_rescue(result, noun)}") from None
    say(*solve_summary(instance, result, verdict, destination))
    write_extras(instance, result, extras)
    if not verdict.complete:
        warn(*shortfall(result, noun))
    return Exit.OK if verdict.complete else Exit.INCOMPLETE


def write_extras(instance: Any, solution: Any, extras: Extras) -> None:
    if extras.report is not None:
        colgen.report(instance, solution, extras.report)
        say(*table([("Report", extras.report)]))
    if extras.calendars is not None:
        files = owner(instance).calendars(instance, to_solution(solution, instance, Dialect()))
        write_folder(extras.calendars, files)
        say(*table([("Calendars", f"{len(files):,} in {extras.calendars}")]))
    for path in extras.exports:
        colgen.write(solution, path, instance=instance)
        say(*table([("Exported to", path)]))


def _rescue(result: Result, noun: str) -> str:
    """Keeps a solution that cannot go where it was meant to, and says where."""
    try:
        path = os.path.join(tempfile.mkdtemp(prefix="colgen-"), f"{noun}.json")
        colgen.write(result, path)
    except (OSError, InputError):
        return f"the {noun} could not be kept in the temporary folder either"
    return f"the {noun} is kept in {path}"
