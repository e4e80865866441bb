"""What the engine needs to know of a problem."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

import spprc
from colgen.core.precision import LARGEST_COST, round_up
from colgen.engine.batch import Batch, Columns
from colgen.engine.column import Column
from colgen.engine.cutting.point import Separator
from colgen.engine.cutting.subset_rows import SubsetRowCuts
from colgen.engine.cutting.table import CutTable
from colgen.engine.limits import as_limits, is_limit
from colgen.engine.pricers.ready import ReadyPricer, Scope, Traits
from colgen.engine.request import Priced, Request, pricers_bounds, scaled
from colgen.engine.variables import Variable, Variables
from colgen.engine.view import Names, View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats

Method = Literal["cg", "dca", "mpdca", "bdca"]
RULES = ("arcs", "groups", "pairs", "counts")


class Problem:
    """Choose columns of least total cost, so that each row and each group's number of columns is within its limits.

    Args:
        pricer: A function that finds columns of negative reduced cost, or a `PathPricer` or a `MipPricer`.
        lower: The least total of each row, or one number for all. A row that must be exactly 1 is a task.
        upper: The most, likewise.
        groups: The least and the most columns of each subproblem. A dictionary, like `rows`, names them.
        levels: How many levels of effort the pricer has.
        start: A solution, or any columns to begin with.
        duals: A guess, from which the first-order master and the boxstep method start.
        bound: A promise that no solution is better.
        ceiling: A promise that no solution is worse.
        cost_step: A promise that every solution costs a multiple of this.
        penalty: About what a dual can be worth. It affects speed alone.
        resolution: A gain under this is not worth a heuristic's time.
        lister: Gives every column under the thresholds, or None if they are too many. Among columns with the same rows
            and group, the cheapest will do.
        dual_limits: The least and the most that a dual need be, as one pair or one for each row. They steady the
            duals, and are dropped if the LP cannot keep to them.
        times: When each row takes place, or NaN for one that has no time. It lets the search move a window over them.
        rows: In place of `lower` and `upper`: by name, a row's total, or its least and its most. None is no limit.
        maximise: Whether the columns' costs are gains, of which the most is sought.
        signed: The rows in which a column may have any weight, also a negative one. Such a row is no task.
        variables: By name, the master's ordinary variables.
        branching: The rules that the pricer honours, the best first: "arcs", "groups", "pairs", "counts", or your own
            function. By default it is the first two, on tasks alone.
        hereditary: A promise that a column stays one, and gets no worse, without any of its covering rows. It lets
            "groups" and "pairs" branch on those.
        cuts: Separators: `CapacityCuts`, `SubsetRowCuts`, or your own functions from a `Relaxation` to cuts.

    Raises:
        InputError: If an argument is malformed, or some limits cannot be met.
    """

    def __init__(
        self,
        pricer: Callable[[Request], Priced] | ReadyPricer,
        *,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        groups: ArrayLike | Mapping[Any, Any] = ((0, np.inf),),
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
        rows: Mapping[Any, Any] | None = None,
        maximise: bool = False,
        signed: Iterable[Hashable] = (),
        variables: Mapping[Any, Variable] | None = None,
        branching: Any = None,
        hereditary: bool = False,
        cuts: Any = (),
    ) -> None:
        # All attributes are in the engine's terms: by number, and minimised.
        if not (callable(pricer) or isinstance(pricer, ReadyPricer)) or not (lister is None or callable(lister)):
            hint = "; for a network, give PathPricer(network)" * isinstance(pricer, spprc.Network)
            raise InputError(f"the pricer, and the lister if there is one, must be functions of a Request{hint}")
        _check("levels", levels, isinstance(levels, Integral) and levels >= 1, "a whole number from 1")
        for name, value in (("cost_step", cost_step), ("resolution", resolution), ("penalty", penalty or 0)):
            _check(name, value, isinstance(value, Real) and 0 <= value < LARGEST_COST, "a number from 0 to 1e20")
        _check("penalty", penalty, penalty != 0, "positive")
        for name, value in (("maximise", maximise), ("hereditary", hereditary)):
            _check(name, value, isinstance(value, bool | np.bool_), "true or false")
        variables = {} if variables is None else variables
        _check("variables", variables, isinstance(variables, Mapping), "a dictionary of them by name")
        (limits, row_names), (counts, group_names) = _row_limits(lower, upper, rows), _group_limits(groups)
        view = View(-1 if maximise else 1, row_names, group_names, Names("variable", len(variables), variables))
        self.view, self.rows, self.groups, self.no_cuts = view, len(limits), len(counts), CutTable(view)
        self.variables = Variables.of(variables, view)
        own_signed = [view.rows.number(row, "signed") for row in _listed(signed)]
        traits, may_fall = Traits(levels), np.isin(np.arange(self.rows), own_signed) | self.variables.rows_lowered
        self.ready: Scope | None = None
        if isinstance(pricer, ReadyPricer):
            traits, self.ready = pricer._prepare(view, limits, may_fall)
        self._set_rows(limits, counts, [*own_signed, *traits.signed])
        own_rules = [rule for rule in _listed(branching) if callable(rule)] == list(_listed(branching))
        if traits.branching is not None and (branching is None or own_rules):
            branching = (*(() if branching is None else _listed(branching)), *traits.branching)
        self._set_rules(branching, traits, hereditary, cuts)
        self.bound, self.ceiling = _promises(bound, ceiling, view)
        self.levels, self.cost_step, self.resolution = traits.levels, cost_step, resolution
        self.start = tuple(view.inward(start, "start").columns())
        self.duals, self.times = _duals(duals, limits, view), _times(times, self.rows)
        self.dual_limits = _dual_limits(dual_limits, limits, view)
        sizes = [abs(column.cost) for column in self.start] + np.abs(self.variables.cost).tolist()
        self.penalty = penalty or float(np.mean(sizes or [1.0])) or 1.0
        self.pricer: Callable[[Request], Priced] = self.ready or _turned_pricer(pricer, view)
        self.lister = lister if lister is None or view.plain else _turned_lister(lister, view)
        own = any(not isinstance(one, str | Separator) for one in (*self.branching, *self.separators))
        self.has_costs = True  # In the first phase, the columns' count as zero.
        self.keeps_data = own or self.ready is not None  # whether cuts may tell columns apart by their data

    def _set_rows(self, limits: Floats, counts: Floats, signed: list[int]) -> None:
        """A row with variables, or with weights of any sign, is never used up."""
        self.signed: Flags = np.isin(np.arange(self.rows), signed)
        self.may_fall: Flags = self.signed | self.variables.rows_lowered
        self.stays_open: Flags = self.signed | self.variables.rows_used
        for k in np.flatnonzero((limits[:, 1] < 0) & ~self.may_fall):
            cause = "which nothing can meet unless it is among the signed rows"
            raise InputError(f"{self.view.rows.text(k)} has the limits {limits[k, 0]} and {limits[k, 1]}, {cause}")
        self.limits = np.concatenate((limits, counts))
        self.is_task: Flags = (limits == 1).all(axis=1) & ~self.stays_open

    def _set_rules(self, branching: Any, traits: Traits, hereditary: bool, cuts: Any) -> None:
        self.branching = RULES[:2] if branching is None else _listed(branching)
        for rule in self.branching:
            _check("a rule of branching", rule, callable(rule) or rule in RULES, f"{', '.join(RULES)} or a function")
            if traits.branching is not None and isinstance(rule, str) and rule not in traits.branching:
                raise InputError(f"branching has {rule!r}, which this pricer cannot honour")
        self.separators = (*_listed(cuts), *traits.separators)
        for one in self.separators:
            right = isinstance(one, Separator) or (callable(one) and not isinstance(one, type))
            _check("a separator among the cuts", one, right, "a function, or an object such as SubsetRowCuts()")
            if isinstance(one, Separator):
                if not traits.takes_separators:
                    raise InputError(f"cuts has {type(one).__name__}, whose duals this pricer cannot honour")
                one._check(self.view)
        lower, upper = self.limits[: self.rows].T
        covering = (lower > 0) & (lower <= 1) & (upper > 1) & ~self.stays_open
        on_items = branching is not None and any(rule in ("groups", "pairs") for rule in self.branching)
        on_items |= any(isinstance(one, SubsetRowCuts) for one in self.separators)
        self.is_item: Flags = self.is_task | ((upper == 1) & ~self.may_fall & on_items) | (covering & hereditary)
        if self.branching in (("pairs",), ("groups",)) and traits.branching is None and not hereditary:
            for k in np.flatnonzero(covering)[: 0 if self.is_item.any() else 1]:
                advice = "say hereditary=True if a column can drop any such row and get no worse, or branch on counts"
                raise InputError(
                    f"{self.view.rows.text(k)} may be covered twice, which {self.branching[0]} rule out: {advice}"
                )

    @property
    def general(self) -> bool:
        """Whether it has variables or signed rows, which the first-order master and neighbourhoods do not take."""
        return bool(self.variables.size or self.signed.any())

    def rounded(self, bound: float) -> float:
        """Returns `bound`, moved on to the next cost that a solution can have."""
        return self.view.turned(round_up(self.view.turned(bound), self.cost_step))


def _turned_pricer(pricer: Any, view: View) -> Callable[[Request], Priced]:
    def price(request: Request) -> Priced:
        priced = pricer(scaled(request, view.sign))
        if not isinstance(priced, Priced):
            return priced
        bounds = priced.bounds
        if isinstance(bounds, Mapping):
            known = {view.groups.number(name, "the pricer's bounds"): bound for name, bound in bounds.items()}
            bounds = [known.get(group, -view.sign * np.inf) for group in range(len(view.groups.all))]
        checked = pricers_bounds(Priced((), bounds), len(view.groups.all))
        columns: Any = view.inward(priced.columns, "the pricer")
        return Priced(columns, None if checked is None else view.turned(checked))

    return pricer if view.plain else price


def _turned_lister(lister: Any, view: View) -> Callable[[Request], Any]:
    def turned(request: Request) -> Batch | None:
        columns = lister(scaled(request, view.sign))
        return None if columns is None else view.inward(columns, "the lister")

    return turned


def _listed(values: Any) -> tuple[Any, ...]:
    """One alone may stand for a list."""
    return tuple(values) if isinstance(values, Iterable) and not isinstance(values, str) else (values,)


def _promises(bound: Any, ceiling: Any, view: View) -> tuple[float, float]:
    if view.sign == -1:  # The defaults promise nothing in either sense.
        bound = np.inf if np.array_equal(bound, -np.inf) else bound
        ceiling = -np.inf if np.array_equal(ceiling, np.inf) else ceiling
    _check("bound", bound, isinstance(bound, Real) and bound == bound, "a number")
    right = isinstance(ceiling, Real) and view.turned(bound) <= view.turned(ceiling)
    _check("ceiling", ceiling, right, f"at {'least' if view.sign == 1 else 'most'} the bound, {bound}")
    return view.turned(bound), view.turned(ceiling)


def _check(name: str, value: object, right: bool, wanted: str) -> None:
    if not right:
        raise InputError(f"{name} is {value!r:.60}, but must be {wanted}")


def _row_limits(lower: Any, upper: Any, rows: Any) -> tuple[Floats, Names]:
    if (rows is None) == (lower is None and upper is None):
        raise InputError("a problem needs either lower and upper, or rows")
    if rows is not None:
        _check("rows", rows, isinstance(rows, Mapping), "a dictionary of their limits by name")
        return _by_name("row", rows)
    try:
        limits = _unlimited(np.column_stack(np.broadcast_arrays(lower, upper)), -np.inf)
    except (TypeError, ValueError, OverflowError):
        raise InputError("lower and upper must be numbers, one for each row") from None
    return _checked(limits, Names("row", len(limits)))


def _group_limits(groups: Any) -> tuple[Floats, Names]:
    if isinstance(groups, Mapping):
        return _by_name("group", groups)
    try:
        counts = _unlimited(np.array(groups), 0.0)
    except (TypeError, ValueError, OverflowError):
        raise InputError("groups must be pairs of numbers") from None
    return _checked(counts, Names("group", len(counts) if counts.ndim else 0))


def _unlimited(pairs: Any, least: float) -> Floats:
    """None is no limit."""
    if pairs.dtype == object and pairs.shape[-1:] == (2,):
        pairs = np.where(np.equal(pairs, np.array(None)), [least, np.inf], pairs)
    return pairs.astype(float)


def _by_name(kind: str, given: Mapping[Any, Any]) -> tuple[Floats, Names]:
    names, limits = Names(kind, len(given), given), np.empty((len(given), 2))
    for k, own in enumerate(given.values()):
        pair = (own, own) if isinstance(own, Real) else _listed(own)
        right = len(pair) == 2 and all(map(is_limit, pair))
        _check(names.text(k), own, right and own is not None, "a number, or a pair of the least and the most")
        limits[k] = as_limits(0 if kind == "group" and pair[0] is None else pair[0], pair[1])
    return _checked(limits, names)


def _checked(limits: Floats, names: Names) -> tuple[Floats, Names]:
    if limits.ndim != 2 or limits.shape[1] != 2:
        raise InputError(f"each {names.kind} needs one lower and one upper limit, as in [(0, 3)]")
    given, (least, most), floor = limits.copy(), limits.T, -LARGEST_COST
    if names.kind == "group":
        least[:], most[:], floor = np.ceil(least - 1e-9), np.floor(most + 1e-9), -1
    for k in np.flatnonzero(~((least <= most) & (least < LARGEST_COST) & (most > floor))):
        raise InputError(f"{names.text(k)} has the limits {given[k, 0]} and {given[k, 1]}, which nothing can meet")
    most[most >= LARGEST_COST], least[least <= -LARGEST_COST] = np.inf, -np.inf
    return limits, names


def _duals(duals: ArrayLike, rows: Floats, view: View) -> Floats:
    try:
        given = np.broadcast_to(np.asarray(duals, float), len(rows))
    except (TypeError, ValueError, OverflowError):
        given = np.array([np.nan])
    _check("duals", duals, bool((np.abs(given) < LARGEST_COST).all()), "a number under 1e20, or one for each row")
    return _signed(view.turned(given), rows)


def _signed(duals: Floats, rows: Floats) -> Floats:
    """With the sign that each row allows."""
    return np.clip(duals, np.where(rows[:, 1] < np.inf, -np.inf, 0), np.where(rows[:, 0] > -np.inf, np.inf, 0))


def _dual_limits(limits: ArrayLike, rows: Floats, view: View) -> Floats:
    try:
        given = np.broadcast_to(np.asarray(limits, float), rows.shape)
    except (TypeError, ValueError, OverflowError):
        given = np.full((1, 2), np.nan)
    right = (given[:, 0] <= given[:, 1]) & (given[:, 0] < LARGEST_COST) & (given[:, 1] > -LARGEST_COST)
    _check("dual_limits", limits, bool(right.all()), "a least and a most, or such a pair for each row")
    return np.column_stack(
        [np.where(np.isinf(side), side, _signed(side, rows)) for side in view.turned(given).T[:: view.sign]]
    )


def _times(times: ArrayLike | None, rows: int) -> Floats | None:
    if times is None:
        return None
    try:
        given = np.array(times, float)
    except (TypeError, ValueError, OverflowError):
        given = np.array(np.inf)
    _check("times", times, given.shape == (rows,) and not np.isinf(given).any(), "a number or NaN for each row")
    return None if np.isnan(given).all() else given
