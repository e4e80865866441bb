"""The course of the solve command: read, solve, check, write, summarise."""

import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import ExitStack

import colgen
from colgen import Dialect, InputError, Instance, Progress, Result
from colgen.bidlines.solution import Roster
from colgen.cli.destination import Extras, solution_destination
from colgen.cli.output import Exit, say, warn
from colgen.cli.progress import show_progress
from colgen.cli.summary import shortfall, solve_summary
from colgen.control import Control

Solver = Callable[[Instance, Callable[[Progress], None]], Result]


def run_solve(source: str, dialect: Dialect, out: str | None, extras: Extras, solver: Solver) -> Exit:
    instance = colgen.read(source, dialect=dialect)
    destination = solution_destination(source, out)
    extras.check(source, destination)
    with ExitStack() as finishing:
        with show_progress() as progress:
            result = solver(instance, progress)
            finishing.enter_context(Control().catching_ctrl_c())  # A second Ctrl-C must not lose the roster.
        return deliver(instance, result, destination, extras)


def lock_items(options: Sequence[str], instance: Instance) -> list[str]:
    """Splits at commas, unless the whole option is an id."""
    crew, pairings = [member.id for member in instance.crew], [pairing.id for pairing in instance.pairings]
    whole = {*crew, *pairings, *(f"crew:{name}" for name in crew), *(f"pairing:{name}" for name in pairings)}
    items = ([option] if option in whole else map(str.strip, option.split(",")) for option in options)
    return [item for group in items for item in group if item]


def deliver(instance: Instance, result: Result, destination: str, extras: Extras) -> Exit:
    """Writes the roster if it passes the checker, and says how the run went."""
    if result.solution is None:
        say(*solve_summary(instance, result, None, None))
        warn(*shortfall(result))
        return Exit.INCOMPLETE
    verdict = colgen.check(instance, result)
    if not verdict.legal:
        warn("error: the solver's roster fails the checker, which is a bug in colgen:")
        warn(*(f"  {rule}" for rule in verdict.broken[:10]), _rescue(result))
        return Exit.BROKEN_RULE
    try:
        colgen.write(result, destination, instance=instance)
    except InputError as error:
        raise InputError(f"{error}\n{_rescue(result)}") from None
    say(*solve_summary(instance, result, verdict, destination))
    write_extras(instance, result, extras)
    if not verdict.complete:
        warn(*shortfall(result))
    return Exit.OK if verdict.complete else Exit.INCOMPLETE


def write_extras(instance: Instance, solution: Result | Roster, extras: Extras) -> None:
    if extras.report is not None:
        colgen.report(instance, solution, extras.report)
        say(f"{'Report':<12}{extras.report}")
    if extras.calendars is not None:
        colgen.write_calendars(instance, solution, extras.calendars)
        say(f"{'Calendars':<12}{len(instance.crew):,} in {extras.calendars}")


def _rescue(result: Result) -> str:
    """Keeps a roster that cannot go where it was meant to, and says where."""
    try:
        path = os.path.join(tempfile.mkdtemp(prefix="colgen-"), "roster.json")
        colgen.write(result, path)
    except (OSError, InputError):
        return "the roster could not be kept in the temporary folder either"
    return f"the roster is kept in {path}"
