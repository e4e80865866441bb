"""The applications, and which of them an input belongs to."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from colgen.core.application import Application
from colgen.errors import InputError

if TYPE_CHECKING:
    from colgen.io.sources import Document
    from colgen.io.tables.book import Book

APPLICATIONS: tuple[Application, ...] = tuple(
    import_module(f"colgen.{name}.application").APPLICATION for name in ("bidlines", "pairings", "routing", "teams")
)


def named(problem: object, where: str) -> Application:
    """The application of a problem. `where` begins the error message if there is none."""
    for application in APPLICATIONS:
        if application.problem == problem:
            return application
    from colgen.io.fields import show  # It loads pydantic, which --help does without.

    known = ", ".join(application.problem for application in APPLICATIONS)
    raise InputError(f"{where}: the problem {show(problem)} is not supported; choose from {known}")


def owner(item: Any) -> Application:
    """The application of an instance or a solution in memory."""
    if not hasattr(item, "problem"):
        raise InputError(f"expected an instance, a solution or a path, not an object of type {type(item).__name__}")
    return named(item.problem, type(item).__name__)


def of_document(document: Document) -> Application | None:
    """The application of a JSON document, by its field "problem" or else by its other keys."""
    fields = document.content if isinstance(document.content, Mapping) else {}
    if "problem" in fields:
        return named(fields["problem"], document.label)
    likeliest = max(APPLICATIONS, key=lambda application: len(application.keys.intersection(fields)))
    return None if likeliest.keys.isdisjoint(fields) else likeliest


def of_book(book: Book) -> Application | None:
    return next((application for application in APPLICATIONS if application.recognises(book)), None)
