"""Every public function and class says what its arguments and fields mean."""

import inspect
import re
from importlib import import_module

import pytest
from pydantic import BaseModel

PACKAGES = ["colgen", "colgen.engine", "colgen.pairings", "colgen.routing", "colgen.teams", "spprc", "dca"]


def public():
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            if inspect.isclass(item := getattr(package, name)) or inspect.isfunction(item):
                yield pytest.param(item, id=f"{package.__name__}.{name}")
            for own, member in vars(item).items() if inspect.isclass(item) else ():
                function = getattr(member, "fget", None) or getattr(member, "__func__", member)
                if inspect.isfunction(function) and not own.startswith("_"):
                    yield pytest.param(function, id=f"{package.__name__}.{name}.{own}")


def arguments(item):
    if inspect.isclass(item) and issubclass(item, BaseException):
        return []
    if inspect.isclass(item) and issubclass(item, BaseModel):
        return [name for name, field in item.model_fields.items() if not field.description]
    return [name for name in inspect.signature(item).parameters if name not in ("self", "cls") and name[0] != "_"]


@pytest.mark.parametrize("item", list(public()))
def test_the_docstring_names_every_argument(item):
    text = item.__doc__ or ""
    assert text and not text.startswith(f"{item.__name__}(")  # A dataclass makes up one of that form.
    text += (item.__init__.__doc__ or "") if inspect.isclass(item) else ""
    assert [name for name in arguments(item) if not re.search(rf"`{name}`|^ *\**{name}:", text, re.M)] == []
