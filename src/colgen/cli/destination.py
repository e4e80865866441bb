"""Where a command writes, settled before it starts to work."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from colgen.core.application import Application
from colgen.core.registry import named, owner
from colgen.errors import InputError
from colgen.io.inputs import stem
from colgen.io.writing import check_page, check_writable, check_writable_folder, write_errors


@dataclass(frozen=True)
class Extras:
    """The further files that `solve` and `check` write on request."""

    report: str | None = None
    calendars: str | None = None
    exports: Sequence[str] = ()

    def check(self, instance: Any, source: str, solution: str) -> None:
        """Refuses a path that cannot be written, or that is the `source`, the `solution` or another extra."""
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


def check_month_destination(out: str, *sources: str) -> None:
    """Neither the month nor, if it is a folder, one of its tables may replace a source."""
    bidlines = named("bidlines", "month")
    check_instance_destination(bidlines, out)
    for path in [out, *(bidlines.folder_files(out) if os.path.isdir(out) else ())]:
        _refuse_same(path, *sources)


def solution_destination(instance: Any, source: str, out: str | None) -> str:
    """`out`, or else a name in the current folder that no file has yet."""
    if out is None:
        out = _free_name(stem(source), "solution")
    elif out.endswith(("/", os.sep)) and not _takes_folder(instance, out):  # As for several instances.
        return folder_destinations([stem(source)], [source], out)[stem(source)]
    _check_solution_destination(instance, source, "--out", out)
    return out


def folder_destinations(names: Sequence[str], sources: Sequence[str], folder: str | None) -> dict[str, str]:
    """A file for each name in the folder, which is made if it is new, or else a free one in the current folder."""
    if folder is not None:
        _make_folder(folder)
    paths = {
        name: _free_name(name, "solution") if folder is None else os.path.join(folder, f"{name}.solution.json")
        for name in names
    }
    for path in paths.values():
        _refuse_same(path, *sources)
        check_writable(path)
    return paths


def unfinished_destination(out: str) -> str:
    """A free name beside `out`, for what the other jobs found when one has failed."""
    return _free_name(os.path.splitext(out)[0].removesuffix(".solution"), "unfinished")


def _free_name(start: str, kind: str) -> str:
    names = (f"{start}{f'.{number}' if number > 1 else ''}.{kind}.json" for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _takes_folder(instance: Any, out: str) -> bool:
    try:
        return owner(instance).solution_format(out, instance) == "folder"
    except InputError:
        return False


def _make_folder(folder: str) -> None:
    if folder in ("", "-") or (Path(folder).suffix and not os.path.isdir(folder) and folder[-1] not in ("/", os.sep)):
        raise InputError(f"--out {folder}: several solutions need a folder, as in --out solutions/")
    check_writable_folder(folder)
    with write_errors(folder):
        Path(folder).mkdir(exist_ok=True)


def _check_solution_destination(instance: Any, source: str, option: str, out: str) -> None:
    _require_name(option, out)
    application = owner(instance)
    own = application.folder_files(source) if os.path.isdir(source) else [source]
    if any(_same(out, path) for path in own):
        raise InputError(f"{out}: this is the instance itself; give {option} another name")
    _check_writable(out, application.solution_format(out, instance))


def _check_writable(out: str, kind: str) -> None:
    check = check_writable_folder if kind == "folder" else check_writable
    check(out)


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
