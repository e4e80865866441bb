"""What the engine needs to know of a problem, and what it asks of its pricer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import spprc
from colgen.core.precision import LARGEST_COST, round_up
from colgen.engine.batch import Batch, Columns
from colgen.engine.column import Column, frozen
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats, Longs

Method = Literal["cg", "dca", "mpdca", "bdca"]
BARRED = -1


def no_pairs() -> Longs:
    return np.empty((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class Links:
    """The partition and the branching decisions, as they bear on pricing. `degrees` puts them together.

    Attributes:
        successor: By task, the next one in its cluster, or -1. A column may always go straight on to that.
        enter: By task, what it adds to a column's degree of incompatibility to reach it in any other way, or BARRED.
            Any row that fixed columns have used up is BARRED here and in `leave`.
        leave: Likewise, to go on from it in any other way.
        max_degree: Columns of a higher degree are not wanted. None if there is no limit.
        forbidden: A row for each two tasks that must not follow each other.
        excluded: A row for each task and group that must not cover it.
    """

    successor: Longs
    enter: Longs
    leave: Longs
    max_degree: int | None
    forbidden: Longs = field(default_factory=no_pairs)
    excluded: Longs = field(default_factory=no_pairs)

    def degrees(self, before: ArrayLike, after: ArrayLike, group: int = 0) -> Floats:
        """What steps from one row to the next add to a column's degree of incompatibility.

        Args:
            before: The row at which each step starts, or -1 for the column's start.
            after: The row at which it ends, or -1 for the column's end.
            group: The column's group.

        Returns:
            A number for each step, which is infinite if branching bars it.
        """
        before, after = np.asarray(before), np.asarray(after)
        leave, enter = (np.append(np.where(part == BARRED, np.inf, part), 0.0) for part in (self.leave, self.enter))
        straight = (after >= 0) & (np.append(self.successor, -1)[before] == after)
        degrees = np.where(straight, 0.0, leave[before] + enter[after])
        for first, second in self.forbidden:
            degrees[(before == first) & (after == second)] = np.inf
        degrees[np.isin(after, self.excluded[self.excluded[:, 1] == group, 0])] = np.inf
        return degrees

    def succession(self) -> spprc.Succession:
        """The same rules for an `spprc.SegmentNetwork` whose first tags are the rows. It leaves out `excluded`.

        Returns:
            What its `solve` takes as `succession`.
        """
        enter, leave = (np.where(part == BARRED, np.inf, part) for part in (self.enter, self.leave))
        return spprc.Succession(self.successor, enter, leave, self.max_degree, self.forbidden)


@dataclass(frozen=True, eq=False)
class Request:
    """What a pricer is asked: columns whose net cost, their cost less the duals of their rows, is under a threshold.

    Attributes:
        duals: By row.
        thresholds: By group. A column whose net cost is under it has a negative reduced cost.
        wanted: By group, how many columns the solution can still take; 0 for a group that is closed.
        links: The partition and the branching decisions.
        level: The effort, from 0 to the problem's `levels` - 1.
        stop: Returns true once the time is up or the user has interrupted.
    """

    duals: Floats
    thresholds: Floats
    wanted: Floats
    links: Links
    level: int
    stop: Callable[[], bool]


class Priced(NamedTuple):
    """A pricer's answer.

    Attributes:
        columns: Any number, in any order, as a list or as `Columns`. The engine drops those that are of no use.
        bounds: By group, at most the net cost of every column that the links allow. A heuristic leaves it out.
    """

    columns: Sequence[Column] | Columns
    bounds: ArrayLike | None = None


class Problem:
    """Choose columns of least total cost, so that each row and each group's number of columns is within its limits.

    Args:
        pricer: Finds columns of negative reduced cost.
        lower: The least total of each row, or one number for all. A row that must be exactly 1 is a task.
        upper: The most, likewise.
        groups: The least and the most columns of each subproblem.
        levels: How many levels of effort the pricer has.
        start: A solution, or any columns to begin with.
        duals: A guess, from which the first-order master and the boxstep method start.
        bound: A promise that no solution costs less.
        ceiling: A promise that no solution costs more.
        cost_step: A promise that every solution costs a multiple of this.
        penalty: About what a dual can be worth. It affects speed alone.
        resolution: A gain under this is not worth a heuristic's time.
        lister: Gives every column under the thresholds, or None if they are too many. Among columns with the same rows
            and group, the cheapest will do.
        dual_limits: The least and the most that a dual need be, as one pair or one for each row. They steady the
            duals, and are dropped if the LP cannot keep to them.
        times: When each row takes place, or NaN for one that has no time. It lets the search move a window over them.

    Raises:
        InputError: If an argument is malformed, or some limits cannot be met.
    """

    def __init__(
        self,
        pricer: Callable[[Request], Priced],
        *,
        lower: ArrayLike,
        upper: ArrayLike,
        groups: ArrayLike = ((0, np.inf),),
        levels: int = 1,
        start: Sequence[Column] | Columns = (),
        duals: ArrayLike = 0.0,
        bound: float = -np.inf,
        ceiling: float = np.inf,
        cost_step: float = 0.0,
        penalty: float | None = None,
        resolution: float = 0.0,
        lister: Callable[[Request], Sequence[Column] | Columns | None] | None = None,
        dual_limits: ArrayLike = (-np.inf, np.inf),
        times: ArrayLike | None = None,
    ) -> None:
        rows, counts = _limits(lower, upper, groups)
        if not callable(pricer) or not (lister is None or callable(lister)):
            raise InputError("the pricer, and the lister if there is one, must be functions of a Request")
        _check("levels", levels, isinstance(levels, Integral) and levels >= 1, "a whole number from 1")
        for name, value in (("cost_step", cost_step), ("resolution", resolution), ("penalty", penalty or 0)):
            _check(name, value, isinstance(value, Real) and 0 <= value < LARGEST_COST, "a number from 0 to 1e20")
        _check("penalty", penalty, penalty != 0, "positive")
        _check("bound", bound, isinstance(bound, Real) and bound == bound, "a number")
        _check("ceiling", ceiling, isinstance(ceiling, Real) and bound <= ceiling, f"at least the bound, {bound}")
        self.pricer, self.lister, self.levels = pricer, lister, levels
        self.start = tuple(Batch.of(start, "start").columns() if isinstance(start, Columns) else frozen(start, "start"))
        self.dual_limits, self.times = _dual_limits(dual_limits, rows), _times(times, len(rows))
        self.rows, self.groups, self.duals = len(rows), len(counts), _duals(duals, rows)
        self.limits = np.concatenate((rows, counts))
        self.is_task: Flags = (rows == 1).all(axis=1)
        self.bound, self.ceiling, self.cost_step, self.resolution = bound, ceiling, cost_step, resolution
        self.penalty = penalty or float(np.mean([abs(column.cost) for column in self.start] or [1.0])) or 1.0

    def rounded(self, bound: float) -> float:
        """Returns `bound`, raised to the next cost that a solution can have."""
        return round_up(bound, self.cost_step)


def _check(name: str, value: object, right: bool, wanted: str) -> None:
    if not right:
        raise InputError(f"{name} is {value!r:.60}, but must be {wanted}")


def _limits(lower: ArrayLike, upper: ArrayLike, groups: ArrayLike) -> tuple[Floats, Floats]:
    """Of the rows and of the groups, as pairs."""
    try:
        rows, counts = np.column_stack(np.broadcast_arrays(lower, upper)).astype(float), np.array(groups, float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("lower and upper must be numbers, one for each row, and groups pairs of numbers") from None
    for name, limits in (("row", rows), ("group", counts)):
        if limits.ndim != 2 or limits.shape[1] != 2:
            raise InputError(f"each {name} needs one lower and one upper limit")
        given, (least, most) = limits.copy(), limits.T
        if limits is counts:
            least[:], most[:] = np.ceil(least - 1e-9), np.floor(most + 1e-9)
        for k in np.flatnonzero(~((least <= most) & (least < LARGEST_COST) & (most >= 0))):
            raise InputError(f"{name} {k} has the limits {given[k, 0]} and {given[k, 1]}, which nothing can meet")
        most[most >= LARGEST_COST] = np.inf
    return rows, counts


def _duals(duals: ArrayLike, rows: Floats) -> Floats:
    try:
        given = np.broadcast_to(np.asarray(duals, float), len(rows))
    except (TypeError, ValueError, OverflowError):
        given = np.array([np.nan])
    _check("duals", duals, bool((np.abs(given) < LARGEST_COST).all()), "a number under 1e20, or one for each row")
    return _signed(given, rows)


def _signed(duals: Floats, rows: Floats) -> Floats:
    """With the sign that each row allows."""
    return np.clip(duals, np.where(rows[:, 1] < np.inf, -np.inf, 0), np.where(rows[:, 0] > -np.inf, np.inf, 0))


def _dual_limits(limits: ArrayLike, rows: Floats) -> Floats:
    try:
        given = np.broadcast_to(np.asarray(limits, float), rows.shape)
    except (TypeError, ValueError, OverflowError):
        given = np.full((1, 2), np.nan)
    right = (given[:, 0] <= given[:, 1]) & (given[:, 0] < LARGEST_COST) & (given[:, 1] > -LARGEST_COST)
    _check("dual_limits", limits, bool(right.all()), "a least and a most, or such a pair for each row")
    return np.column_stack([np.where(np.isinf(side), side, _signed(side, rows)) for side in given.T])


def _times(times: ArrayLike | None, rows: int) -> Floats | None:
    if times is None:
        return None
    try:
        given = np.array(times, float)
    except (TypeError, ValueError, OverflowError):
        given = np.array(np.inf)
    _check("times", times, given.shape == (rows,) and not np.isinf(given).any(), "a number or NaN for each row")
    return None if np.isnan(given).all() else given
