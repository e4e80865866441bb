"""What a ready-made pricer does for the engine, besides pricing."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from colgen.engine.batch import Batch
from colgen.engine.column import Column
from colgen.engine.cutting.cut import Row
from colgen.engine.cutting.point import Point, Separator
from colgen.engine.request import Priced, Request
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats

T = TypeVar("T")


class Traits(NamedTuple):
    """What it brings to a problem's arguments."""

    levels: int
    branching: tuple[str, ...] | None = None
    signed: Sequence[int] = ()
    separators: tuple[Separator, ...] = ()
    takes_separators: bool = True  # the engine's own


class Scope(ABC):
    """A pricer in the engine's terms, for all of a problem's columns or for those that a subtree can still use."""

    listed: Batch | None = None  # all its columns, if they are known
    narrows = False  # whether `narrowed` can leave out any
    strain = 0.0  # its last exact call's work. From 1 on, more cuts that are not robust would make it too slow.

    @abstractmethod
    def __call__(self, request: Request) -> Priced: ...

    @abstractmethod
    def allows(self, batch: Batch) -> Flags:
        """Which of these columns are its own."""

    @abstractmethod
    def quantities(self, point: Point) -> list[tuple[Row, float]]:
        """To branch on, with their fractional values: each is a whole number in every solution."""

    def warm_up(self) -> None:  # noqa: B027
        """Compiles its kernels, so that this is not on a run's clock."""

    def for_one_search(self) -> Scope:
        """One that may learn from call to call, and so serves one thread."""
        return self

    def narrowed(self, request: Request, most: int) -> Scope:
        """For the columns under the request's thresholds. It lists them if they are no more than `most`."""
        return self

    def rest(self) -> None:  # noqa: B027
        """Frees what it keeps for the sake of speed, since its node may wait for long."""

    def blended(self, point: Point) -> list[Column]:
        """A solution that is as good as this fractional one, or nothing."""
        return []


class ReadyPricer(ABC):
    """It keeps no state, so it can serve several problems."""

    @abstractmethod
    def _prepare(self, view: View, limits: Floats, may_fall: Flags) -> tuple[Traits, Scope]:
        """`limits` and `may_fall` are by row. Raises InputError if it does not fit the problem."""


def by_group(given: Any, kind: type[T], view: View, place: str) -> list[T]:
    """From one for all groups, a list, or a dictionary by name."""
    count = len(view.groups.all)
    if isinstance(given, Mapping):
        by_number = {view.groups.number(name, place): own for name, own in given.items()}
        given = [by_number.get(group) for group in range(count)]
    listed = list(given) if isinstance(given, Sequence) and not isinstance(given, str) else [given] * count
    if len(listed) != count:
        raise InputError(f"{place} has {len(listed)} of {kind.__name__}, but the problem has {count} groups")
    for group, own in enumerate(listed):
        if not isinstance(own, kind):
            raise InputError(f"{place} has {own!r:.60} for {view.groups.text(group)}, but needs a {kind.__name__}")
    return listed


def is_fractional(values: Floats) -> Flags:
    return np.abs(values - np.round(values)) > 1e-5
