"""What the engine needs to know of a problem, and what it asks of its pricer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from colgen.control import Control

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

Method = Literal["cg", "dca", "mpdca", "bdca"]
BARRED = -1


class Column(NamedTuple):
    """A column has a 1 for each time it lists a row. It lists its tasks first, in the order in which it does them."""

    cost: float
    rows: tuple[int, ...]
    group: int = 0


@dataclass(frozen=True, eq=False)
class Links:
    """The partition and the branching decisions, as they bear on pricing. All arrays are by row.

    A column may always go from a task straight to its `successor`. To reach a task in any other way adds
    `enter[task]` to its degree of incompatibility, and to go on in any other way adds `leave[task]`, unless these
    are BARRED. Columns of a degree above `max_degree` are not wanted.
    """

    successor: Ints
    enter: Ints
    leave: Ints
    max_degree: int | None


@dataclass(frozen=True, eq=False)
class Request:
    """Asks for columns with cost - sum of duals[rows] < thresholds[group]."""

    duals: Floats
    thresholds: Floats
    wanted: Floats  # by group, how many columns the solution can still take; 0 for a group that is closed
    links: Links
    level: int  # the effort, from 0 to the pricer's `levels` - 1
    control: Control


class Priced(NamedTuple):
    """`bounds[group]`, if given, is at most cost - sum of duals[rows] for every column that the links allow."""

    columns: Sequence[Column]
    bounds: Floats | None = None


class Pricer(Protocol):
    @property
    def levels(self) -> int: ...

    def price(self, request: Request) -> Priced: ...


@dataclass(frozen=True, eq=False)
class Problem:
    """Choose columns of least total cost, so that each row and each group's number of columns is within limits.

    A row that must be exactly 1 is a task. `start` is a solution, or a part of one. `bound` is a known
    lower bound, and `penalty` a first price for a unit of a row that is not met.
    Heuristic stopping rules do not work for a gain smaller than `resolution`.
    """

    lower: Floats
    upper: Floats
    group_lower: Floats
    group_upper: Floats
    pricer: Pricer
    start: Sequence[Column] = ()
    bound: float = -np.inf
    penalty: float = 1.0
    resolution: float = 0.0

    @property
    def is_task(self) -> Flags:
        return (self.lower == 1) & (self.upper == 1)
