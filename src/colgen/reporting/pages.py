"""Writes a report: one HTML page that needs no other file and no network."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from colgen.io.decoding import StrPath
from colgen.io.writing import write_text
from colgen.reporting import charts


def write_page(path: StrPath, template: str, **values: Any) -> None:
    write_text(path, _environment().get_template(template).render(values))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("colgen"), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.globals["frame"] = charts
    return environment
