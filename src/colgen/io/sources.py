"""Opens what a user names as input: a dictionary, a JSON file, a workbook, a CSV file or a folder of them."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from colgen.errors import InputError
from colgen.io.decoding import ZIP, StrPath, decode, parse_json, read_bytes
from colgen.io.tables.book import Book, folder_book
from colgen.io.tables.delimited import SUFFIXES, TextSheet
from colgen.io.tables.table import Layout
from colgen.io.tables.workbook import workbook_book

Source = StrPath | Mapping[str, Any]


class Document(NamedTuple):
    content: Any
    label: str


def open_source(source: Source, role: str, encoding: str | None) -> Document | Book:
    """Messages call a dictionary by its `role`. A workbook is known by its content, and CSV by its extension."""
    if isinstance(source, Mapping):
        return Document(source, role)
    path = os.fspath(source)
    if os.path.isdir(path):
        return folder_book(path, encoding)
    data, suffix = read_bytes(path), Path(path).suffix.lower()
    if data.startswith(ZIP):
        return workbook_book(data, path)
    if suffix in SUFFIXES and b"{" not in data[:8]:
        return Book(path, [TextSheet(path, encoding)], "CSV file")
    if suffix == ".xlsx" and b"{" not in data[:8]:
        raise InputError(f"{path}: this is not an .xlsx workbook, or it has a password; save it again as a plain one")
    return Document(parse_json(decode(data, path, encoding), path), path)


def table_files(folder: str, layouts: Sequence[Layout]) -> list[str]:
    """The CSV files that a folder has for these tables, and those that it lacks and would read."""
    usual = [os.path.join(folder, f"{layout.name}.csv") for layout in layouts]
    return [*usual, *(sheet.label for sheet in map(folder_book(folder, None).find, layouts) if sheet)]
