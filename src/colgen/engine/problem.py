"""What the engine needs to know of a problem, and what it asks of its pricer."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from colgen.arrays import Flags, Floats, Longs
from colgen.errors import InputError

Method = Literal["cg", "dca", "mpdca", "bdca"]
BARRED = -1


def no_pairs() -> Longs:
    return np.empty((0, 2), np.int64)


class Column(NamedTuple):
    """A column lists its tasks first, in the order in which it does them, and then its other rows.

    Each entry of `rows` adds 1 to that row, or its entry of `weights`, which is positive. `data` is the user's own.
    """

    cost: float
    rows: tuple[int, ...]
    group: int = 0
    weights: tuple[float, ...] | None = None
    data: Hashable = None


@dataclass(frozen=True, eq=False)
class Links:
    """The partition and the branching decisions, as they bear on pricing.

    A column may always go from a task straight to its `successor`. To reach a task in any other way adds
    `enter[task]` to its degree of incompatibility, and to go on in any other way adds `leave[task]`, unless these
    are BARRED. Columns of a degree above `max_degree` are not wanted. Each row of `forbidden` is two tasks that must
    not follow each other, and each row of `excluded` a task and a group that must not cover it.
    """

    successor: Longs
    enter: Longs
    leave: Longs
    max_degree: int | None
    forbidden: Longs = field(default_factory=no_pairs)
    excluded: Longs = field(default_factory=no_pairs)

    def degrees(self, before: ArrayLike, after: ArrayLike, group: int = 0) -> Floats:
        """What each step from a row to the next adds to the degree; infinite if barred. -1 is either end."""
        before, after = np.asarray(before), np.asarray(after)
        leave, enter = (np.append(np.where(part == BARRED, np.inf, part), 0.0) for part in (self.leave, self.enter))
        straight = (after >= 0) & (np.append(self.successor, -1)[before] == after)
        degrees = np.where(straight, 0.0, leave[before] + enter[after])
        for first, second in self.forbidden:
            degrees[(before == first) & (after == second)] = np.inf
        degrees[np.isin(after, self.excluded[self.excluded[:, 1] == group, 0])] = np.inf
        return degrees


@dataclass(frozen=True, eq=False)
class Request:
    """Asks for columns whose net cost, which is their cost less the duals of their rows, is under their threshold."""

    duals: Floats
    thresholds: Floats  # by group
    wanted: Floats  # by group, how many columns the solution can still take; 0 for a group that is closed
    links: Links
    level: int  # the effort, from 0 to the problem's `levels` - 1
    stop: Callable[[], bool]  # true once the time is up or the user has interrupted


class Priced(NamedTuple):
    """`bounds[group]`, if given, is at most the net cost of every column of the group that the links allow."""

    columns: Sequence[Column]
    bounds: ArrayLike | None = None


class Problem:
    """Choose columns of least total cost, so that each row and each group's number of columns is within its limits.

    A row that must be exactly 1 is a task. `groups` has the least and the most columns of each group. `start` is a
    solution, or any columns to begin with. The others are optional knowledge: `duals` start the ascent, no solution
    costs less than `bound` or more than `ceiling`, every solution costs a multiple of `cost_step`, `penalty` is about
    what a dual can be worth, and a gain under `resolution` is not worth a heuristic's time. `lister` gives every column
    under the thresholds, or just the cheapest of those that have the same rows and group, or None if they are too many.
    """

    def __init__(
        self,
        pricer: Callable[[Request], Priced],
        *,
        lower: ArrayLike,
        upper: ArrayLike,
        groups: ArrayLike = ((0, np.inf),),
        levels: int = 1,
        start: Sequence[Column] = (),
        duals: ArrayLike = 0.0,
        bound: float = -np.inf,
        ceiling: float = np.inf,
        cost_step: float = 0.0,
        penalty: float | None = None,
        resolution: float = 0.0,
        lister: Callable[[Request], Sequence[Column] | None] | None = None,
    ) -> None:
        try:
            rows, counts = np.column_stack(np.broadcast_arrays(lower, upper)).astype(float), np.array(groups, float)
        except (TypeError, ValueError):
            raise InputError("lower and upper must be numbers, one for each row, and groups pairs of numbers") from None
        for name, limits in (("row", rows), ("group", counts)):
            if limits.ndim != 2 or limits.shape[1] != 2:
                raise InputError(f"each {name} needs one lower and one upper limit")
            for k in np.flatnonzero(~((limits[:, 0] <= limits[:, 1]) & (limits[:, 0] < np.inf) & (limits[:, 1] >= 0))):
                raise InputError(f"{name} {k} has the limits {limits[k, 0]} and {limits[k, 1]}, which nothing can meet")
        if levels < 1 or cost_step < 0 or not (penalty is None or 0 < penalty < np.inf) or not bound <= ceiling:
            raise InputError("levels and penalty must be positive, cost_step not negative, and bound at most ceiling")
        self.pricer, self.lister, self.levels, self.start = pricer, lister, levels, tuple(start)
        self.rows, self.groups = len(rows), len(counts)
        self.duals: Floats = np.clip(
            duals, np.where(rows[:, 1] < np.inf, -np.inf, 0), np.where(rows[:, 0] > -np.inf, np.inf, 0)
        )
        self.limits = np.concatenate((rows, counts))
        self.is_task: Flags = (rows == 1).all(axis=1)
        self.bound, self.ceiling, self.cost_step, self.resolution = bound, ceiling, cost_step, resolution
        self.penalty = penalty or float(np.mean([abs(column.cost) for column in start] or [1.0])) or 1.0

    def rounded(self, bound: float) -> float:
        """The bound, raised to the next cost that a solution can have."""
        return float(np.ceil(bound / self.cost_step - 1e-3) * self.cost_step) if self.cost_step else bound
