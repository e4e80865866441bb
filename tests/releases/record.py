"""Records a release: its public interface, a file of every format, and what it reads from those files.

Run it with the release's code first on the module path, and commit the new folder. Never change an old one.

    PYTHONPATH=RELEASE/src:tests python tests/releases/record.py tests/releases/COMMIT
"""

import dataclasses
import inspect
import json
import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import samples
import spreadsheets
import typer
import workbooks

import colgen
from colgen.cli.commands import app
from colgen.comparison.archive import Archive
from colgen.io.inputs import to_solution
from spprc.__main__ import _parser

PACKAGES = ["colgen", "colgen.routing", "colgen.teams", "colgen.engine", "spprc", "dca"]
_PLAIN = (bool, int, float, str, tuple, type(None))


def interface():
    """Each public name, member, command and flag, with its arguments if it takes any."""
    found = {}
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            found |= _entries(f"{package.__name__}.{name}", getattr(package, name))
    for name, command in typer.main.get_command(app).commands.items():
        found |= {f"colgen {name} {flag}": None for option in command.params for flag in option.opts}
    return found | {f"spprc {flag}": None for action in _parser()._actions for flag in action.option_strings}


def _entries(name, item):
    if not inspect.isclass(item) or issubclass(item, Exception):
        return {name: _arguments(item) if inspect.isfunction(item) else None}
    own = [kind for kind in item.__mro__ if kind.__module__.partition(".")[0] in PACKAGES]
    members = {member for kind in own for member in (*vars(kind), *vars(kind).get("__annotations__", ()))}
    public = sorted(member for member in members if not member.startswith(("_", "model_")))
    methods = {member: getattr(item, member, None) for member in public}
    found = {f"{name}.{m}": _arguments(method) if inspect.isfunction(method) else None for m, method in methods.items()}
    return {name: _arguments(item)} | found


def _arguments(function):
    """Such as `a`, `b=1`, and `*c=?` for one that is by keyword only and whose default is no plain value."""

    def spelt(one):
        default = "" if one.default is one.empty else f"={one.default!r}" if type(one.default) in _PLAIN else "=?"
        return {one.KEYWORD_ONLY: "*", one.VAR_KEYWORD: "**"}.get(one.kind, "") + one.name + default

    return [spelt(one) for one in inspect.signature(function).parameters.values()]


def content(name, instance=None):
    """All that is read from a stored file, as JSON. A solution needs its instance's file."""
    if name.startswith("study"):
        return [record.model_dump(mode="json") for record in Archive(name).known.values()]
    if instance is None:
        return colgen.read(name).model_dump(mode="json")
    verdict = dataclasses.asdict(colgen.check(instance, name))
    figures = {key: round(value, 6) for key, value in verdict.items() if isinstance(value, int | float)}
    return to_solution(name, colgen.read(instance), colgen.Dialect()).model_dump(mode="json") | {"verdict": figures}


def write_files():
    """Yields each file's name, with its instance's if it is a solution."""
    with TemporaryDirectory() as folder:
        day = colgen.read(workbooks.save_folder(workbooks.sheets(), Path(folder, "day")))
    rosters, routes = (".json", ".csv", ".xlsx"), (".json", ".csv", ".txt")
    for stem, source, forms, solution_forms in [
        ("month", spreadsheets.full_month(), (".json", ".xlsx", "/"), ()),
        ("bases", samples.full_month(), (".json", ".xlsx", "/"), rosters),
        ("even", colgen.generate("bidlines", pairings=12), (".json",), (".json",)),
        ("day", day, (".json", ".xlsx", "/"), routes),
        ("week", colgen.generate("routing", technicians=2, tasks=9, days=2), (".json",), (".json", ".csv")),
        ("teams", colgen.generate("teams", technicians=4, interventions=9), (".json", "/"), (".json", "/")),
    ]:
        for form in forms:
            colgen.convert(source, stem + form)
            yield stem + form, None
        for form in solution_forms:
            colgen.write(
                colgen.solve(source, iterations=20, threads=1), name := f"{stem}-solved{form}", instance=source
            )
            yield name, f"{stem}.json"
    for name in ("study.json", "study-table.csv"):
        colgen.compare(["even.json", "day.json", "teams.json"], iterations=5, threads=1, time_limit=2, out=name)
        yield name, None


def _save(name, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    Path(name).write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    os.makedirs(sys.argv[1])
    os.chdir(sys.argv[1])
    _save("interface.json", interface())
    _save("contents.json", {name: [instance, content(name, instance)] for name, instance in write_files()})
