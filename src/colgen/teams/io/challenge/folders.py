"""The folders that hold an instance or a plan."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from colgen.errors import InputError

INSTANCE_FILES = ("instance", "interv_list", "tech_list")
PLAN_FILES = ("interv_dates", "tech_teams")


def holds_any(folder: str, names: Sequence[str]) -> bool:
    return any(os.path.isfile(os.path.join(folder, name)) for name in names)


def misnamed(folder: str, name: str) -> list[str]:
    """The files that have this name but for an extension or capitals."""
    with suppress(OSError):
        return [own for own in sorted(os.listdir(folder)) if own != name and Path(own).stem.lower() == name]
    return []


def paths(folder: str, names: Sequence[str], noun: str) -> list[str]:
    """Raises InputError if any of the files is missing."""
    advice = f"{noun} is a folder with the files {', '.join(names[:-1])} and {names[-1]}"
    missing = [
        f"{os.path.join(folder, name)}: the file is missing; {advice}"
        + "".join(f"; rename {other} if it is this one" for other in misnamed(folder, name)[:1])
        for name in names
        if not os.path.lexists(os.path.join(folder, name))
    ]
    if missing:
        raise InputError("\n".join(missing))
    return [os.path.join(folder, name) for name in names]
