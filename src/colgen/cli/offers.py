"""The help texts and options that are built from the list of applications, or that several commands take as a group."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Any

from typer import Option

from colgen.core.application import Application
from colgen.core.registry import APPLICATIONS

PROBLEMS = ", ".join(application.problem for application in APPLICATIONS)
_DIALECT = {
    "encoding": Option(metavar="NAME", help="Of text files without a byte-order mark: cp1250, ..."),
    "date_order": Option(metavar="ORDER", help="Of a table's dates like 03/04/2027: dmy or mdy."),
    "credit_unit": Option(metavar="UNIT", help="Of a table's credits like 14.44: minutes, hours or hours.minutes."),
    "time_zone": Option(metavar="ZONE", help="The base's zone, for a table's times with an offset: Europe/Paris, ..."),
}

Command = Callable[..., None]


def offered(choices: Callable[[Application], Sequence[str]]) -> str:
    """Help that lists each problem's choices."""
    return " ".join(f"For {one.problem}: {', '.join(choices(one))}." for one in APPLICATIONS if choices(one))


def with_sizes(command: Command) -> Command:
    """Replaces a command's **sizes with an option for each size that some generator takes."""
    options = {}
    for name in dict.fromkeys(name for application in APPLICATIONS for name in application.sizes):
        text = " ".join(f"{one.sizes[name]} ({one.problem})." for one in APPLICATIONS if name in one.sizes)
        options[name] = Option(metavar="N", help=text)
    return _with_options(command, int, options)


def with_dialect(command: Command) -> Command:
    """Replaces a command's **dialect with an option for each field of `Dialect`."""
    return _with_options(command, str, _DIALECT)


def _with_options(command: Command, kind: Any, options: Mapping[str, Any]) -> Command:
    signature = inspect.signature(command)
    parameters = [one for one in signature.parameters.values() if one.kind is not one.VAR_KEYWORD]
    for name, option in options.items():
        hint = Annotated[kind | None, option]
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint))
    vars(command)["__signature__"] = signature.replace(parameters=parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command
