"""The steps of the solve and check commands: read, solve, check, write, summarise."""

import os
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any

import colgen
from colgen import Dialect, InputError, Result
from colgen.cli.destination import Extras, folder_destinations, solution_destination, unfinished_destination
from colgen.cli.output import Exit, complain, give_up, gravest, say, warn
from colgen.cli.progress import show_progress
from colgen.cli.summary import check_summary, shortfall, solve_summary, table
from colgen.core.control import on_ctrl_c
from colgen.core.options import Options
from colgen.core.registry import owner
from colgen.core.wording import listed
from colgen.io.inputs import named_instances, to_instance, to_solution
from colgen.io.writing import write_folder
from colgen.parallel.batch import Batch
from colgen.parallel.choosing import Placement


def run_solve(source: str, dialect: Dialect, rules: str | None, out: str | None, extras: Extras, **rest: Any) -> Exit:
    """The `rest` are arguments of `colgen.solve`, with `lock` as the command line gave it."""
    instance = colgen.read(source, rules=rules, dialect=dialect)
    destination = solution_destination(instance, source, out)
    extras.check(instance, source, destination)
    rest["lock"] = _lock_items(rest["lock"], instance)
    with ExitStack() as finishing:
        try:
            with show_progress() as progress:
                result = colgen.solve(instance, dialect=dialect, progress=progress, **rest)
                finishing.enter_context(on_ctrl_c(lambda: None))  # A second Ctrl-C must not lose the solution.
        except KeyboardInterrupt:
            return give_up(owner(instance).noun)
        return _deliver(instance, result, destination, extras)


def refuse_single(**options: object) -> None:
    for name in (name for name, value in options.items() if value is not None):
        raise InputError(f"--{name} is for one instance at a time")


def run_solve_many(sources: Sequence[str], dialect: Dialect, rules: str | None, out: str | None, **rest: Any) -> Exit:
    """Writes each solution as soon as it is found. An instance that cannot be read does not stop the others.

    The `rest` are arguments of `colgen.solve_many`.
    """
    seeds, placement = rest.pop("seeds"), Placement(rest.pop("workers"), rest.pop("scheduler"), rest["threads"])
    batch = Batch(Options(**rest), placement, seeds)
    codes: list[Exit] = []

    def refuse(error: InputError) -> None:
        complain(error)
        codes.append(Exit.BAD_INPUT)

    def finished(name: str, result: Result) -> None:
        say(f"== {name}")
        try:
            codes.append(_deliver(instances[name], result, destinations[name], Extras(), name))
        except InputError as error:
            refuse(error)
        say("")

    instances = named_instances(sources, dialect, rules, refuse)
    if not instances:
        return Exit.BAD_INPUT
    destinations = folder_destinations(list(instances), sources, out)
    with show_progress() as progress:
        results = batch.solve_many(instances, progress, finished)
    if left := [name for name in instances if name not in results]:
        warn(f"Interrupted before these had begun: {listed(left, 10)}")
        codes.append(Exit.INCOMPLETE)
    return gravest(codes)


def run_check(source: str, path: str, dialect: Dialect, rules: str | None, extras: Extras) -> Exit:
    instance = to_instance(source, dialect, rules)
    extras.check(instance, source, path)
    solution = to_solution(path, instance, dialect)
    verdict = colgen.check(instance, solution)
    say(*check_summary(instance, solution, verdict))
    _write_extras(instance, solution, extras)
    return Exit.OK if verdict.legal else Exit.BROKEN_RULE


def _lock_items(options: Sequence[str], instance: Any) -> list[str]:
    """Splits at commas, unless the whole option is an id."""
    whole = owner(instance).lockable(instance)
    items = ([option] if option in whole else map(str.strip, option.split(",")) for option in options)
    return [item for group in items for item in group if item]


def _deliver(instance: Any, result: Result, destination: str, extras: Extras, name: str = "") -> Exit:
    """Writes the solution if it passes the checker, and says how the run went. `name` is for one of several."""
    complain(*(f"{name}: {failure}" if name else failure for failure in result.failures))
    warn(*(f"warning: {name}{': ' * bool(name)}{line}; the best result so far is kept" for line in result.setbacks))
    if result.solution is not None:
        code = _deliver_solution(instance, result, destination, extras)
        return Exit.JOB_FAILED if result.failures else code
    say(*solve_summary(instance, result, None, None))
    if not result.failures:
        warn(*shortfall(result, owner(instance).noun))
        return Exit.INCOMPLETE
    if result.unfinished is not None:
        _write(instance, result.unfinished, path := unfinished_destination(destination))
        warn(f"What the other jobs found is kept in {path}. Give it to --start to complete it.")
    return Exit.JOB_FAILED


def _deliver_solution(instance: Any, result: Result, destination: str, extras: Extras) -> Exit:
    noun = owner(instance).noun
    verdict = colgen.check(instance, result)
    if not verdict.legal:
        warn(f"error: the solver's {noun} fails the checker, which is a bug in colgen:")
        warn(*(f"  {rule}" for rule in verdict.broken[:10]), _rescue(result, noun))
        return Exit.BROKEN_RULE
    _write(instance, result, destination)
    say(*solve_summary(instance, result, verdict, destination))
    _write_extras(instance, result, extras)
    if not verdict.complete:
        warn(*shortfall(result, noun))
    return Exit.OK if verdict.complete else Exit.INCOMPLETE


def _write(instance: Any, solution: Any, path: str) -> None:
    try:
        colgen.write(solution, path, instance=instance)
    except InputError as error:
        raise InputError(f"{error}\n{_rescue(solution, owner(instance).noun)}") from None


def _write_extras(instance: Any, solution: Any, extras: Extras) -> None:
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


def _rescue(solution: Any, noun: str) -> str:
    """Saves a solution in the temporary folder, when it cannot go to its destination, and says where."""
    try:
        path = os.path.join(tempfile.mkdtemp(prefix="colgen-"), f"{noun}.json")
        colgen.write(solution, path)
    except (OSError, InputError):
        return f"the {noun} could not be kept in the temporary folder either"
    return f"the {noun} is kept in {path}"
