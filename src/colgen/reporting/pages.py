"""Writes a report: one HTML page that needs no other file and no network."""

from functools import cache
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from colgen.io.decoding import StrPath
from colgen.io.writing import write_text
from colgen.reporting import charts


def write_page(path: StrPath, package: str, template: str, **values: Any) -> None:
    """Renders a template from the `templates` folder of `package`, which may use the shared templates too.

    Besides `values`, it can call `n`, which writes a number with its thousands marked.
    """
    write_text(path, _environment(package).get_template(template).render(values))


@cache
def _environment(package: str) -> Environment:
    loader = ChoiceLoader([PackageLoader(package), PackageLoader("colgen.reporting")])
    whitespace: dict[str, Any] = {"trim_blocks": True, "lstrip_blocks": True, "keep_trailing_newline": True}
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, **whitespace)
    environment.globals.update(frame=charts, n="{:,}".format)
    return environment
