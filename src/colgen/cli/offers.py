"""The help texts and options that are built from the list of applications."""

import inspect
from collections.abc import Callable, Sequence
from typing import Annotated

from typer import Option

from colgen.core.application import Application
from colgen.core.registry import APPLICATIONS

PROBLEMS = ", ".join(application.problem for application in APPLICATIONS)


def offered(choices: Callable[[Application], Sequence[str]]) -> str:
    """Help that lists each problem's choices."""
    return " ".join(f"For {one.problem}: {', '.join(choices(one))}." for one in APPLICATIONS if choices(one))


def with_sizes(command: Callable[..., None]) -> Callable[..., None]:
    """Replaces a command's **sizes with an option for each size that some generator takes."""
    signature = inspect.signature(command)
    parameters = [one for one in signature.parameters.values() if one.kind is not one.VAR_KEYWORD]
    for name in dict.fromkeys(name for application in APPLICATIONS for name in application.sizes):
        text = " ".join(f"{one.sizes[name]} ({one.problem})." for one in APPLICATIONS if name in one.sizes)
        option = Annotated[int | None, Option(metavar="N", help=text)]
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option))
    vars(command)["__signature__"] = signature.replace(parameters=parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command
