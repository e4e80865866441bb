"""Programs that were written against a release, and the files that it wrote, still work."""

import json
import shutil
from pathlib import Path

import pytest
from releases.record import content, interface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))


def stored(release, name):
    return json.loads((release / name).read_text())


def takes(new, old):
    """Whether every call that fitted the old arguments fits the new ones, and means the same."""
    names = [argument.lstrip("*").partition("=")[0] for argument in old]
    by_name = {argument.lstrip("*").partition("=")[0]: argument for argument in new}
    placed = [argument.partition("=")[0] for argument in old if not argument.startswith("*")]
    defaults = [(by_name.get(name, ""), argument.partition("=")[2]) for name, argument in zip(names, old, strict=True)]
    return (
        [argument.partition("=")[0] for argument in new[: len(placed)]] == placed
        and all(now and default in ("", now.partition("=")[2]) for now, default in defaults)
        and all("=" in argument or argument.startswith("**") for name, argument in by_name.items() if name not in names)
    )


@pytest.mark.parametrize("new", [["b=1", "a"], ["a"], ["a", "b=2"], ["a", "b"], ["a", "*b=1"], ["a", "b=1", "*c"]])
def test_a_break_is_noticed(new):
    assert takes(["a=0", "b=1", "*c=2"], ["a", "b=1"]) and not takes(new, ["a", "b=1"])


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_the_interface_is_kept(release):
    now, then = interface(), stored(release, "interface.json")
    assert then.keys() - now.keys() == set()
    assert {name: now[name] for name, old in then.items() if old and not takes(now[name] or [], old)} == {}


def part_of(new, old):
    """The new value without the fields that the old one lacks."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: part_of(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(part_of, new, old))
    return new


@pytest.mark.parametrize(
    ("release", "name"),
    [pytest.param(one, name, id=f"{one.name}-{name}") for one in RELEASES for name in stored(one, "contents.json")],
)
def test_a_stored_file_opens_whole(release, name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(release, tmp_path / "copy"))
    instance, then = stored(release, "contents.json")[name]
    assert then and part_of(content(name, instance), then) == then
