"""The course of the solve command: read, solve, check, write, summarise."""

import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack

import colgen
from colgen import InputError, Instance, Progress, Result
from colgen.cli.destination import solution_destination
from colgen.cli.output import Exit, say, warn
from colgen.cli.progress import show_progress
from colgen.cli.summary import shortfall, solve_summary
from colgen.control import Control

Solver = Callable[[Instance, Callable[[Progress], None]], Result]


def run_solve(source: str, out: str | None, solver: Solver) -> Exit:
    instance = colgen.read(source)
    destination = solution_destination(source, out)
    with ExitStack() as finishing:
        with show_progress() as progress:
            result = solver(instance, progress)
            finishing.enter_context(Control().catching_ctrl_c())  # A second Ctrl-C must not lose the roster.
        return deliver(instance, result, destination)


def deliver(instance: Instance, result: Result, destination: str) -> Exit:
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
        colgen.write(result, destination)
    except InputError as error:
        raise InputError(f"{error}\n{_rescue(result)}") from None
    say(*solve_summary(instance, result, verdict, destination))
    if not verdict.complete:
        warn(*shortfall(result))
    return Exit.OK if verdict.complete else Exit.INCOMPLETE


def _rescue(result: Result) -> str:
    """Keeps a roster that cannot go where it was meant to, and says where."""
    try:
        path = os.path.join(tempfile.mkdtemp(prefix="colgen-"), "roster.json")
        colgen.write(result, path)
    except (OSError, InputError):
        return "the roster could not be kept in the temporary folder either"
    return f"the roster is kept in {path}"
