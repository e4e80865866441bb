"""Where a command writes, settled before it starts to work."""

import os
from itertools import count
from pathlib import Path

from colgen.errors import InputError
from colgen.writing import check_writable

_OTHER_FORMATS = (".csv", ".xls", ".xlsx", ".html", ".ics")


def check_destination(out: str) -> None:
    if out in ("", "-"):
        raise InputError("--out needs the name of a file")
    if (suffix := Path(out).suffix.lower()) in _OTHER_FORMATS:
        raise InputError(f"{out}: writing {suffix} is not supported yet; name a .json file")
    check_writable(out)


def solution_destination(instance: str, out: str | None) -> str:
    """`out`, or else a name in the current folder that no file has yet."""
    if out is None:
        stem = Path(instance).stem
        names = (f"{stem}{f'.{number}' if number > 1 else ''}.solution.json" for number in count(1))
        out = next(name for name in names if not os.path.lexists(name))
    elif os.path.isfile(out) and os.path.samefile(instance, out):
        raise InputError(f"{out}: this is the instance itself; give --out another name")
    check_destination(out)
    return out
