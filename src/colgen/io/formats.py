"""Which format a file's name asks for."""

import os
from collections.abc import Sequence
from pathlib import Path

from colgen.errors import InputError
from colgen.io.decoding import StrPath

_FOREIGN = (".xls", ".xlsm", ".xlsb", ".ods", ".tsv", ".html", ".htm", ".ics", ".pdf", ".zip")


def file_format(path: StrPath, offered: Sequence[str], refusal: str, refused: Sequence[str] = ()) -> str:
    """One of the `offered` formats, such as "csv" or "folder", and otherwise "json".

    Raises InputError with the `refusal` for a suffix that promises a format which is not written.
    """
    if "folder" in offered and (os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep))):
        return "folder"
    suffix = Path(path).suffix.lower()
    if suffix[1:] in offered and suffix != ".folder":
        return suffix[1:]
    if suffix in (".csv", ".xlsx", *_FOREIGN, *refused):
        raise InputError(f"{path}: {refusal}")
    return "json"
