"""The docs' samples run, their links resolve, and they name everything that is public.

A page's samples run in order, in one folder. A block under a line `<!-- not run: the reason -->` is left out, and so is
any command or Python block that speaks of Dask, marked or not.
"""

import dataclasses
import inspect
import json
import re
import shlex
import shutil
import sys
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path

import pytest
import samples
from pydantic import BaseModel

import colgen
from colgen.cli import main
from colgen.core.application import Application
from colgen.core.options import Options
from colgen.parallel.choosing import Placement
from colgen.parallel.executor import InProcess

DOCS = samples.ROOT / "docs"
PAGES = [samples.ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
REFERENCES = {
    "colgen": "api.md",
    "colgen.pairings": "api.md",
    "colgen.routing": "api.md",
    "colgen.teams": "api.md",
    "colgen.engine": "engine.md",
    "spprc": "spprc.md",
    "dca": "dca.md",
}
SECONDS = 0.2  # for each solve

BLOCK = re.compile(r"^(<!-- not run\b[^\n]*-->\n+)?```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
COMMAND = re.compile(r"(?:^|&& )(?:\.venv/bin/)?(?:python -m )?colgen (.*)", re.MULTILINE)
DASK = re.compile(r"dask|distributed|scheduler", re.IGNORECASE)


def text(page):
    return page.read_text(encoding="utf-8")


def prose(page):
    return BLOCK.sub("", text(page))


def steps(page):
    """The Python blocks, and the arguments of each colgen command."""
    for marked, language, code in BLOCK.findall(text(page)):
        found = {"python": [code], "sh": COMMAND.findall(code.replace("\\\n", " "))}.get(language, [])
        yield from ((language, step) for step in found if not marked and not DASK.search(step))


def run_command(line, monkeypatch):
    arguments = shlex.split(line.partition(" > ")[0], comments=True)
    monkeypatch.setattr(sys, "argv", ["colgen", *arguments])
    with pytest.raises(SystemExit) as stop:
        main()
    cut_short = arguments[0] in ("solve", "compare") and stop.value.code == 3
    assert stop.value.code == 0 or cut_short, f"colgen {line}"


def write_workbook(path):
    """A day of the DecisionBrain layout, in place of the reader's own."""
    tables = {
        "Employees": "EmployeeName,Latitude,Longitude,Level,WorkingStartTime,WorkingEndTime\nE1,47,2,1,08:00,18:00",
        "Employees Unavailabilities": "EmployeeName,Latitude,Longitude,Start,End",
        "Tasks": "TaskId,Latitude,Longitude,TaskDuration,Level,OpeningTime,ClosingTime\nT1,47.1,2,60,1,08:00,18:00",
        "Tasks Unavailabilities": "TaskId,Start,End",
    }
    Path("tables").mkdir(exist_ok=True)
    for name, rows in tables.items():
        Path("tables", f"{name}.csv").write_text(rows)
    colgen.convert("tables", path)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A folder with the examples and the files that pages take for granted. Solves are short, and stay in-process."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Options, "seconds", SECONDS)
    monkeypatch.setattr(Placement, "executor", lambda *_, **__: nullcontext(InProcess(1)))
    shutil.copytree(samples.ROOT / "instances", "instances")
    shutil.copy("instances/bidlines.json", "month.json")
    for name in ("day.xlsx", "InstanceSpainV1.xlsx", "InstanceSpainV2.xlsx"):
        write_workbook(name)


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda page: page.name)
def test_the_samples_run(page, clone, monkeypatch):
    names = {"__name__": "__main__"}
    for language, step in steps(page):
        if language == "python":  # One that imports nothing goes on from the one before.
            exec(
                compile(step, page.name, "exec"), names := names if "import " not in step else {"__name__": "__main__"}
            )
        else:
            run_command(step, monkeypatch)
    assert Path("instances/bidlines.json").read_bytes() == (samples.ROOT / "instances/bidlines.json").read_bytes()


def test_marked_samples_and_those_of_dask_are_left_out(tmp_path):
    blocks = [
        "<!-- not run: it is slow -->\n```sh\ncolgen solve a\n```",
        "```sh\ndask scheduler\ncolgen solve b \\\n  --scheduler X\ncd c && .venv/bin/python -m colgen solve c\n```",
        "```python\ncolgen.solve('d', scheduler='X')\n```",
    ]
    (tmp_path / "page.md").write_text("\n\n".join(blocks))
    assert list(steps(tmp_path / "page.md")) == [("sh", "solve c")]


def test_the_documented_solution_is_legal_for_the_documented_instance():
    instance, solution = map(json.loads, re.findall(r"```json\n(.*?)```", text(DOCS / "bidlines.md"), re.DOTALL))
    assert colgen.check(colgen.read(instance), solution).broken == ()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_resolve(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text(PAGES[0])] == []


def quoted(page):
    """The words that a page sets as code, outside its samples."""
    return set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", prose(page)))))


def parts(item):
    """A function's arguments; a class's, and its own methods with theirs. Models and settings have their own pages."""
    if inspect.isfunction(item):
        yield from inspect.signature(item).parameters
    elif inspect.isclass(item) and not issubclass(item, (BaseModel, Exception, colgen.Settings)):
        yield from inspect.signature(item).parameters
        for name in vars(item):
            member = getattr(item, name)
            if (
                not name.startswith("_")
                and inspect.isroutine(member)
                and callable(member)
                and not hasattr(member, "__wrapped__")
            ):
                yield from (name, *inspect.signature(member).parameters)


@pytest.mark.parametrize("package", REFERENCES)
def test_every_public_name_and_argument_is_documented(package):
    module, page = import_module(package), REFERENCES[package]
    assert page == "api.md" or f"]({page}" in text(DOCS / "api.md")
    assert set(module.__all__) - quoted(DOCS / "api.md") == set()
    words = {word for name in module.__all__ for word in (name, *parts(getattr(module, name)))}
    pages = [page, *["modelling.md", "tree.md"] * (page == "engine.md")]
    assert {word for word in words if word[0] != "_"} - {"self"} - set().union(
        *(quoted(DOCS / one) for one in pages)
    ) == set()


def test_the_architecture_page_names_real_files_and_every_abstract_method():
    page = DOCS / "architecture.md"
    folders = [samples.ROOT / part for part in ("", "src", "src/colgen/bidlines")]
    paths = re.findall(r"`([\w./]+(?:\.py|/))`", prose(page))
    assert [path for path in paths if not any((folder / path).exists() for folder in folders)] == []
    assert Application.__abstractmethods__ - quoted(page) == set()


def test_every_setting_is_documented():
    assert {field.name for field in dataclasses.fields(colgen.Settings)} - quoted(DOCS / "engine.md") == set()
