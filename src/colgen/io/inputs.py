"""Turns what a caller gives, be it a path, a dictionary or an object, into instances and solutions."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from colgen.core.application import Application
from colgen.core.options import choice
from colgen.core.registry import APPLICATIONS, of_book, of_document, owner
from colgen.core.results import Result
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.io.sources import Document, open_source
from colgen.io.tables.book import Book, folder_book
from colgen.io.tables.dialect import Dialect
from colgen.io.validation import MAX_MESSAGES, mark_valid, revalidated


class _Opened(NamedTuple):
    """An input whose application is known. `content` is a Document, a Book or an instance."""

    application: Application
    content: Any

    @property
    def takes_rules(self) -> bool:
        return bool(self.application.rule_sets) and isinstance(self.content, Book)

    def refuse_rules(self) -> InputError:
        where = f"{self.content.label}: " if isinstance(self.content, Document | Book) else ""
        if self.application.rule_sets:
            return InputError(f"{where}--rules applies to a workbook; this instance states its own rules")
        return InputError(f"{where}--rules does not apply to a {self.application.problem} problem")

    def instance(self, dialect: Dialect, rules: str | None, solvable: bool) -> Any:
        if rules is not None:
            if not self.takes_rules:
                raise self.refuse_rules()
            choice("rules", rules, self.application.rule_sets)
        if isinstance(self.content, Document | Book):
            instance, refuse = self.application.parse(self.content, dialect, rules)
            if solvable and (faults := list(islice(self.application.unsolvable(instance), MAX_MESSAGES + 1))):
                raise refuse(faults)
            return mark_valid(instance)
        return revalidated(self.content, "instance")


def is_source(item: object) -> bool:
    return isinstance(item, str | os.PathLike | Mapping)


def is_instance(item: object) -> bool:
    return not isinstance(item, Result) and isinstance(item, owner(item).model())


def to_instance(source: Any, dialect: Dialect, rules: str | None = None, *, solvable: bool = False) -> Any:
    """A well-formed instance. With `solvable`, a file that the solvers cannot take is refused too."""
    return _open(source, dialect, rules).instance(dialect, rules, solvable)


def named_instances(
    sources: Any, dialect: Dialect, rules: str | None, refuse: Callable[[InputError], None] | None = None
) -> dict[str, Any]:
    """Reads instances, and names each after its file or else by its own name. A name that is taken gets a number.

    `rules` goes to the instances that take it, and at least one must. If `refuse` is given, it gets the error of each
    bad instance, which is then left out.
    """
    sources = [sources] if is_source(sources) or hasattr(sources, "problem") else list(sources)

    def attempt(step: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return step(*arguments)
        except InputError as error:
            if refuse is None:
                raise
            refuse(error)

    opened = [attempt(_open, source, dialect, rules) for source in sources]
    if rules is not None and (good := [one for one in opened if one]) and not any(one.takes_rules for one in good):
        raise good[0].refuse_rules()
    named: dict[str, Any] = {}
    for source, one in zip(sources, opened, strict=True):
        instance = one and attempt(one.instance, dialect, rules if one.takes_rules else None, True)
        own = stem(source) if isinstance(source, str | os.PathLike) else getattr(instance, "name", None)
        name = own or "instance"
        names = (f"{name} ({number})" if number > 1 else name for number in range(1, len(named) + 2))
        named[next(free for free in names if free not in named)] = instance
    return {name: instance for name, instance in named.items() if instance is not None}


def stem(path: StrPath) -> str:
    return Path(os.path.abspath(path)).stem


def to_solution(source: Any, instance: Any, dialect: Dialect) -> Any:
    """A valid solution from a path, a dictionary, a result or a solution. The first two need the instance."""
    if instance is not None and is_source(source):
        return mark_valid(owner(instance).read_solution(source, instance, dialect))
    solution = source.solution if isinstance(source, Result) else source
    if solution is None:
        raise InputError("there is no solution: the solve found no legal one")
    if is_instance(solution):
        raise InputError("this is an instance, but a solution is expected here")
    if instance is not None and solution.problem != instance.problem:
        raise InputError(f"this is a {solution.problem} solution, but the instance is a {instance.problem} problem")
    return revalidated(solution, "solution")


def _open(source: Any, dialect: Dialect, rules: str | None) -> _Opened:
    if not isinstance(dialect, Dialect):
        raise InputError(f"dialect is {dialect!r:.60}, but must be a colgen.Dialect")
    if not is_source(source):
        if not is_instance(source):
            raise InputError("this is a solution, but an instance is expected here")
        return _Opened(owner(source), source)
    try:
        content = open_source(source, "instance", dialect.encoding)
    except InputError:
        if (folder := _folder_around(source)) is None:
            raise
        raise InputError(f"{source}: this is only one of an instance's files; name their folder, {folder}") from None
    found = of_book(content) if isinstance(content, Book) else of_document(content)
    # If nobody knows it, the first reader that fits the options says what it lacks.
    return _Opened(found or next(one for one in APPLICATIONS if rules is None or one.rule_sets), content)


def _folder_around(path: Any) -> str | None:
    """The folder of the instance that this file is a part of, if it is one."""
    folder = os.path.dirname(path) or os.curdir
    with suppress(InputError):
        application = of_book(folder_book(folder, None)) if os.path.isfile(path) else None
        if application and Path(path) in map(Path, application.folder_files(folder)):
            return folder
    return None
