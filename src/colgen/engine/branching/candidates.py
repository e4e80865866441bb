"""The ways to split a node of the exact tree."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.branching.counts import fractional_counts
from colgen.engine.branching.diving import flows_of, pair_flows
from colgen.engine.branching.node import Node
from colgen.engine.cutting.cut import Family, Row
from colgen.engine.cutting.point import Point
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.lp import LpSolution
from colgen.engine.pricers.ready import is_fractional
from colgen.engine.relaxation import ask_for_cuts, point_of
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Floats


class Candidate(NamedTuple):
    key: Hashable  # the same wherever the same thing is branched on
    fraction: float  # by which the first child lowers that thing; the second raises it by the rest of 1
    children: Callable[[], list[Node]]


def candidates(generation: ColumnGeneration, lp: LpSolution) -> list[Candidate]:
    """Those of the first rule that has any. An LP that is not feasible is only split by barring columns."""
    found = _Finder(generation, lp)
    named = {"arcs": found.arcs, "groups": found.groups, "pairs": found.pairs, "counts": found.counts}
    rules: list[Callable[[], Iterable[Candidate]]] = [
        named[rule] if isinstance(rule, str) else partial(found.own, rule) for rule in generation.problem.branching
    ]
    if lp.feasible:
        own = sum(1 for _ in takewhile(callable, generation.problem.branching))  # These go before a ready pricer's.
        rules = [found.numbers, *rules[:own], found.of_pricer, *rules[own:], found.activities]
    else:
        rules = [rule for rule in rules if rule in (found.arcs, found.groups, found.pairs)]
    return next(filter(None, (list(rule()) for rule in rules)), [])


def on_a_column(generation: ColumnGeneration, lp: LpSolution) -> list[Node]:
    """The last resort, which needs nothing of the pricer: fewer copies of one column, or more.

    A pricer that goes on returning that column cannot raise the first child's bound.
    """
    node, parts = generation.node, np.where(is_fractional(lp.amounts), lp.amounts % 1, 0)
    if not lp.feasible or not parts.any():
        return []
    batch, most = generation.pool.batch.take(lp.columns[[parts.argmax()]]), int(lp.amounts[parts.argmax()])
    with_data, column = generation.problem.keeps_data, batch.column(0)
    key, more = batch.keys(with_data)[0], node.fixing([column] * (most + 1))
    total = most + int((Batch.listing(node.fixed).keys(with_data) == key).sum())
    fewer = OneColumn(("column", column), upper=total, key=key, with_data=with_data, branches=True)
    return [node.with_cuts([*node.cuts.cuts, fewer]), *[more] * (more.depth > node.depth + most)]


@dataclass(frozen=True, eq=False, kw_only=True)
class OneColumn(Row):
    """Counts the copies of a column. Its dual only makes that column dearer, so a pricer may ignore it."""

    key: np.uint64
    with_data: bool
    optional = True

    @staticmethod
    def family(cuts: Sequence[Any], view: View) -> Family:
        return _Copies(cuts, view)


class _Copies(Family):
    def coefficients(self, batch: Batch) -> Floats:
        return np.equal.outer(batch.keys(self.cuts[0].with_data), np.array([cut.key for cut in self.cuts])).astype(
            float
        )


class _Finder:
    """A method for each rule."""

    def __init__(self, generation: ColumnGeneration, lp: LpSolution) -> None:
        self._generation, self._lp, self._node, self._problem = generation, lp, generation.node, generation.problem
        self._support, self._items = generation.pool.batch.take(lp.columns), generation.problem.is_item
        entries = self._support.paths
        has = sparse.csr_array(
            (self._items[entries.tasks], (entries.tasks, entries.owner)), (len(self._items), len(lp.columns))
        )
        self._has = has.astype(float)  # by row and column, for the items
        self._activity = self._has @ lp.amounts

    @cached_property
    def _point(self) -> Point:
        return point_of(self._generation, self._lp)

    def numbers(self) -> Iterator[Candidate]:
        """A group's number of columns, and the whole variables."""
        node, lp = self._node, self._lp
        counts = np.bincount(self._support.group, lp.amounts, self._problem.groups)
        for group in np.flatnonzero(np.abs(counts - counts.round()) >= 1e-4).tolist():
            yield _around(("count", group), counts[group], partial(node.limiting, node.rows + group))
        for variable in np.flatnonzero(self._problem.variables.fractional(lp.variables)).tolist():
            yield _around(("variable", variable), lp.variables[variable], partial(node.bounding, variable))

    def activities(self) -> Iterator[Candidate]:
        """Whether a row that may be left out is used."""
        for row in np.flatnonzero(is_fractional(self._activity) & ~self._problem.stays_open).tolist():
            yield _around(("row", row), self._activity[row], partial(self._node.limiting, row))

    def arcs(self) -> Iterator[Candidate]:
        """Whether two tasks follow each other."""
        node = self._node

        def children(pair: list[int]) -> list[Node]:
            joined = node.joining([pair])
            return [node.forbidding(*pair), *[joined] * (joined.depth > node.depth)]

        for pair, flow in zip(*(part.tolist() for part in pair_flows(self._generation, self._lp)), strict=True):
            yield Candidate(("arc", *pair), flow, partial(children, pair))

    def groups(self) -> Iterator[Candidate]:
        """Whether a row goes to a group."""
        node, has = self._node, self._has.tocoo()

        def children(row: int, group: int) -> list[Node]:
            barred = node.excluded[node.excluded[:, 0] == row, 1].tolist()
            others = [other for other in range(self._problem.groups) if other != group and other not in barred]
            return [node.excluding(row, [group]), node.excluding(row, others)]

        pairs, flows = flows_of(
            has.row.astype(np.int64), self._support.group[has.col], has.data * self._lp.amounts[has.col], np.inf
        )
        for (row, group), share in zip(pairs.tolist(), (flows / self._activity[pairs[:, 0]]).tolist(), strict=True):
            if share < 1 - 1e-6:
                yield Candidate(("group", row, group), share, partial(children, row, group))

    def pairs(self) -> Iterator[Candidate]:
        """Ryan and Foster's: whether two rows share a column."""
        both = sparse.triu((self._has * self._lp.amounts) @ self._has.T, 1, "coo")
        shares = both.data / np.maximum(self._activity[both.row], self._activity[both.col])
        for k in np.flatnonzero((both.data > 1e-6) & (shares < 1 - 1e-6)):
            pair = int(both.row[k]), int(both.col[k])
            yield Candidate(("pair", *pair), shares[k], partial(self._parted_and_paired, pair))

    def _parted_and_paired(self, pair: tuple[int, int]) -> list[Node]:
        return [self._node.pairing(pair, together) for together in (False, True)]

    def counts(self) -> Iterator[Candidate]:
        """How many columns of a group have at least some weights."""
        point = self._point
        for group in np.unique(point.columns.group).tolist():
            own = point.columns.group == group
            for least, total in fractional_counts(point.matrix[:, own].T.toarray(), point.amounts[own]):
                yield self._on_cut(Row(("count", group, *sorted(least.items())), at_least=least, group=group), total)

    def of_pricer(self) -> Iterable[Candidate]:
        scope = self._node.scope
        return [] if scope is None else (self._on_cut(*one) for one in scope.quantities(self._point))

    def own(self, rule: Any) -> Iterator[Candidate]:
        given = ask_for_cuts(rule, "the branching rule", self._generation, self._lp)
        cuts, names = [replace(cut, branches=True) for cut in given], self._problem.view.variables
        for cut, variable, weight in ((one, *term) for one in cuts for term in one.variables.items()):
            if weight % 1 or (weight and not self._problem.variables.whole[variable]):
                cause = "a branching rule needs whole variables, with whole weights"
                raise InputError(f"cut {cut.name!r:.60} has {weight:g} times {names.text(variable)}, but {cause}")
        for cut, total in zip(cuts, self._point.totals(cuts), strict=True):
            if is_fractional(total):
                yield self._on_cut(cut, total)

    def _on_cut(self, cut: Row, total: float) -> Candidate:
        def limited(least: float, most: float) -> Node:
            return self._node.with_cuts([*self._node.cuts.cuts, replace(cut, lower=least, upper=most, branches=True)])

        return _around(("cut", cut.name), total, limited)


def _around(key: Hashable, value: float, limited: Callable[[float, float], Node]) -> Candidate:
    return Candidate(key, value % 1, lambda: [limited(-np.inf, np.floor(value)), limited(np.ceil(value), np.inf)])
