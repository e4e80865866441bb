"""Where a command writes, settled before it starts to work."""

import os
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from colgen.bidlines.files import instance_format, roster_format
from colgen.bidlines.sheets.layouts import INSTANCE
from colgen.errors import InputError
from colgen.tables.book import folder_book
from colgen.writing import check_page, check_writable, check_writable_folder


@dataclass(frozen=True)
class Extras:
    """What `solve` and `check` write on request."""

    report: str | None = None
    calendars: str | None = None

    def check(self, *taken: str | None) -> None:
        """`taken` are the other files that the command reads or writes."""
        if self.report is not None:
            check_page(self.report)
            _refuse_same(self.report, *taken, self.calendars)
        if self.calendars is not None:
            check_writable_folder(self.calendars)
            _refuse_same(self.calendars, *(path for path in taken if path and not os.path.isdir(path)))


def check_instance_destination(out: str, source: str | None = None) -> None:
    _require_name(out)
    _refuse_same(out, source)
    if instance_format(out) == "folder":
        check_writable_folder(out)
    else:
        check_writable(out)


def solution_destination(instance: str, out: str | None) -> str:
    """`out`, or else a name in the current folder that no file has yet."""
    if out is None:
        stem = Path(os.path.abspath(instance)).stem
        names = (f"{stem}{f'.{number}' if number > 1 else ''}.solution.json" for number in count(1))
        out = next(name for name in names if not os.path.lexists(name))
    _require_name(out)
    if any(_same(out, path) for path in _instance_files(instance)):
        raise InputError(f"{out}: this is the instance itself; give --out another name")
    roster_format(out)
    check_writable(out)
    return out


def _instance_files(instance: str) -> list[str]:
    """For a folder, also the files that it lacks and would read."""
    if not os.path.isdir(instance):
        return [instance]
    sheets = map(folder_book(instance, None).find, INSTANCE)
    usual = [os.path.join(instance, f"{layout.name}.csv") for layout in INSTANCE]
    return [*usual, *(sheet.label for sheet in sheets if sheet)]


def _require_name(out: str) -> None:
    if out in ("", "-"):
        raise InputError("--out needs the name of a file")


def _refuse_same(out: str, *others: str | None) -> None:
    if any(other and _same(out, other) for other in others):
        raise InputError(f"{out}: the command already reads or writes this; give another name")


def _same(a: str, b: str) -> bool:
    if os.path.exists(a) and os.path.exists(b):
        return os.path.samefile(a, b) and (os.path.isfile(a) or os.path.isdir(a))
    return os.path.realpath(a) == os.path.realpath(b)
