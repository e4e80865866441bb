"""Where a command writes, settled before it starts to work."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from colgen.application import Application
from colgen.errors import InputError
from colgen.registry import owner
from colgen.writing import check_page, check_writable, check_writable_folder


@dataclass(frozen=True)
class Extras:
    """What `solve` and `check` write on request."""

    report: str | None = None
    calendars: str | None = None
    exports: Sequence[str] = ()

    def check(self, instance: Any, source: str, solution: str) -> None:
        """`source` and `solution` are the other paths that the command reads or writes."""
        owner(instance).refuse_foreign(calendars=self.calendars)
        for number, path in enumerate(self.exports):
            _check_solution_destination(instance, source, "--export", path)
            _refuse_same(path, solution, self.report, self.calendars, *self.exports[:number])
        if self.report is not None:
            check_page(self.report)
            _refuse_same(self.report, source, solution, self.calendars)
        if self.calendars is not None:
            check_writable_folder(self.calendars)
            _refuse_same(self.calendars, *(path for path in (source, solution) if not os.path.isdir(path)))


def check_instance_destination(application: Application, out: str, source: str | None = None) -> None:
    _require_name("--out", out)
    _refuse_same(out, source)
    _check_writable(out, application.instance_format(out))


def solution_destination(instance: Any, source: str, out: str | None) -> str:
    """`out`, or else a name in the current folder that no file has yet."""
    if out is None:
        stem = Path(os.path.abspath(source)).stem
        names = (f"{stem}{f'.{number}' if number > 1 else ''}.solution.json" for number in count(1))
        out = next(name for name in names if not os.path.lexists(name))
    _check_solution_destination(instance, source, "--out", out)
    return out


def _check_solution_destination(instance: Any, source: str, option: str, out: str) -> None:
    _require_name(option, out)
    application = owner(instance)
    own = application.folder_files(source) if os.path.isdir(source) else [source]
    if any(_same(out, path) for path in own):
        raise InputError(f"{out}: this is the instance itself; give {option} another name")
    _check_writable(out, application.solution_format(out, instance))


def _check_writable(out: str, kind: str) -> None:
    if kind == "folder":
        check_writable_folder(out)
    else:
        check_writable(out)


def _require_name(option: str, out: str) -> None:
    if out in ("", "-"):
        raise InputError(f"{option} needs the name of a file")


def _refuse_same(out: str, *others: str | None) -> None:
    if any(other and _same(out, other) for other in others):
        raise InputError(f"{out}: the command already reads or writes this; give another name")


def _same(a: str, b: str) -> bool:
    if os.path.exists(a) and os.path.exists(b):
        return os.path.samefile(a, b) and (os.path.isfile(a) or os.path.isdir(a))
    return os.path.realpath(a) == os.path.realpath(b)
