"""The whole suite runs in two processes; a part of it, chosen by path or by -k, runs in one."""

import os
import signal
import sys
from pathlib import Path

import browser
import pytest

from colgen.cli import main
from colgen.core.registry import owner

TESTS = Path(__file__).parent
WORKERS = 2

# Tests that need the same kernels share a process, so that none is compiled twice. A test belongs to the first word
# in its path. The groups start in this order, and then the other files, which find every kernel in the cache.
GROUPS = {
    "paths": ("spprc", "dca", "engine", "examples", "routing"),
    "bidlines": ("bidlines",),
    "teams": ("teams",),
    "files": ("tables", "damage", "writing", "crashes"),
}
_WORDS = [(word, group) for group, words in GROUPS.items() for word in words]


def pytest_xdist_auto_num_workers(config):
    whole = all(Path(argument).resolve() in (TESTS, TESTS.parent) for argument in config.args)
    return WORKERS if whole and not config.option.keyword and (os.cpu_count() or 1) >= WORKERS else 0


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: _place(item)[0])
    for item in items:
        item.add_marker(pytest.mark.xdist_group(_place(item)[1]))


def _place(item):
    """A test's rank and its group."""
    path = item.nodeid.partition("::")[0]
    found = ((rank, group) for rank, (word, group) in enumerate(_WORDS) if word in path)
    return next(found, (len(_WORDS), item.path.stem))


@pytest.fixture(scope="module")
def tab(tmp_path_factory):
    if browser.CHROMIUM is None:
        pytest.skip("chromium is not on PATH")
    with browser.launch(tmp_path_factory.mktemp("profile")) as opened:
        yield opened


@pytest.fixture
def show(tab, tmp_path):
    """Writes a report and opens it. In the end, asserts that the page raised no error and asked for no other file."""
    path = tmp_path / "report.html"

    def open_report(instance, solution, result=None):
        owner(instance).write_report(instance, solution, path, result)
        tab.open(path)
        return tab

    yield open_report
    assert tab.seen("Runtime.exceptionThrown") == []
    requests = {event["request"]["url"] for event in tab.seen("Network.requestWillBeSent")}
    assert {url for url in requests if not url.startswith("data:")} == {path.as_uri()}


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs a command line in this process, and returns its exit code, output and errors."""

    def run(command):
        monkeypatch.setattr(sys, "argv", ["colgen", *command.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code, *capsys.readouterr())

    return run


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts background jobs with SIGINT ignored, and the programs that tests start would inherit that."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)
