"""The solve command for several instances. Each solution is written as soon as it is found."""

from collections.abc import Sequence
from typing import Any

from colgen import Dialect, InputError, Result
from colgen.cli.destination import Extras, folder_destinations
from colgen.cli.output import Exit, complain, gravest, say, warn
from colgen.cli.progress import show_progress
from colgen.cli.solving import deliver
from colgen.core.options import Options
from colgen.core.wording import listed
from colgen.io.inputs import named_instances
from colgen.parallel.batch import Batch
from colgen.parallel.choosing import Placement


def refuse_single(**options: object) -> None:
    for name in (name for name, value in options.items() if value is not None):
        raise InputError(f"--{name} is for one instance at a time")


def run_solve_many(sources: Sequence[str], dialect: Dialect, rules: str | None, out: str | None, **rest: Any) -> Exit:
    """The `rest` are arguments of `colgen.solve_many`. An instance that cannot be read does not stop the others."""
    seeds, placement = rest.pop("seeds"), Placement(rest.pop("workers"), rest.pop("scheduler"), rest["threads"])
    batch = Batch(Options(**rest), placement, seeds)
    codes: list[Exit] = []

    def refuse(error: InputError) -> None:
        complain(error)
        codes.append(Exit.BAD_INPUT)

    def finished(name: str, result: Result) -> None:
        say(f"== {name}")
        try:
            codes.append(deliver(instances[name], result, destinations[name], Extras(), name))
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
