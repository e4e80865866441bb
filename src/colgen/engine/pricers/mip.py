"""The ready-made pricer for subproblems that are small MIPs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from colgen.core.control import Control
from colgen.core.precision import power_of_two
from colgen.engine.batch import Batch
from colgen.engine.branching.counts import fractional_counts
from colgen.engine.column import Column, copies
from colgen.engine.cutting.cut import Family, Row
from colgen.engine.cutting.point import Point
from colgen.engine.highs import Status, new_highs, pass_model, run_mip
from colgen.engine.pricers.ready import ReadyPricer, Scope, Traits, by_group, is_fractional
from colgen.engine.pricers.subproblem import Block, Subproblem
from colgen.engine.request import Priced, Request, barred_rows, group_duals
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats

_OPTIONS = {
    **{"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": 1e-9, "presolve": "off"},
    # On a small MIP these take far longer than the search.
    **{f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")},
    **{"mip_detect_symmetry": False, "mip_allow_restart": False, "mip_pscost_minreliable": 0},
    "mip_improving_solution_save": True,
}
_NOISE = 1e-10  # A smaller value is zero. As a weight, it would spoil the scale of its row.
_LARGEST = 2.0**20  # cost, as HiGHS gets it, whose tolerances are absolute


class MipPricer(ReadyPricer):
    """Prices by solving a MIP for each group with HiGHS. A column's `data` are the values of its variables.

    Args:
        subproblems: One for all groups, or a list or a dictionary with one for each.
    """

    def __init__(self, subproblems: Subproblem | Sequence[Subproblem] | Mapping[Any, Subproblem]) -> None:
        self._subproblems = subproblems

    def _prepare(self, view: View, limits: Floats, may_fall: Flags) -> tuple[Traits, Scope]:
        given = by_group(self._subproblems, Subproblem, view, "MipPricer")
        blocks = [
            Block.of(one, view, f"the subproblem of {view.groups.text(group)}") for group, one in enumerate(given)
        ]
        uneven = np.any([block.uneven_rows for block in blocks], axis=0) & (limits[:, 1] == 1)
        signed = uneven | np.any([block.lowered_rows for block in blocks], axis=0)
        rules = ("groups", "pairs") if len(blocks) > 1 else ("pairs", "groups")
        scope = _Mips(view, blocks, np.where(signed | may_fall, np.inf, limits[:, 1]), (limits == 1).all(axis=1))
        return Traits(1, rules, np.flatnonzero(signed).tolist(), takes_separators=False), scope


class _Mips(Scope):
    def __init__(self, view: View, blocks: list[Block], most: Floats, is_task: Flags) -> None:
        """`most` is what one column may have of each row."""
        self._view, self._blocks, self._most, self._order = view, blocks, most, np.argsort(~is_task, kind="stable")

    def allows(self, batch: Batch) -> Flags:
        return _has_values(batch)

    def __call__(self, request: Request) -> Priced:
        for cut, _ in request.cuts.rows():
            plain = type(cut) is Row and not cut.steps and cut.coefficient is None and cut.at_least is None
            if not (plain or cut.optional or isinstance(cut, Reaching)):
                raise InputError(f"cut {cut.name!r:.60}: MipPricer takes cuts on rows and variables alone")
        columns, bounds = [], np.full(len(self._blocks), -np.inf)
        for group in np.flatnonzero(request.wanted > 0).tolist():
            if not request.stop():
                found, bounds[group] = self._solve(request, group)
                columns += [self._column(values, group) for values in found]
        return Priced(columns, bounds)

    def _solve(self, request: Request, group: int) -> tuple[list[Floats], float]:
        """The solutions that were found, and a bound on the net cost."""
        block, links = self._blocks[group], request.links
        model = _Model(block, block.costs - group_duals(request, group) @ block.rows)
        most = np.where(barred_rows(links, group), 0, self._most)
        binding = np.flatnonzero(most < block.most_of_rows)
        model.limit(block.rows[binding], -np.inf, most[binding])
        model.limit(block.rows[links.together[:, 0]] - block.rows[links.together[:, 1]], 0, 0)
        model.limit(block.rows[links.apart[:, 0]] + block.rows[links.apart[:, 1]], -np.inf, 1)
        for cut, dual in request.cuts.rows():
            if isinstance(cut, Reaching) and cut.group == group:
                model.pay_for_reaching(cut.least, -dual)
        values, bound = model.solve(request)
        return values, bound + block.fixed_cost

    def _column(self, values: Floats, group: int) -> Column:
        block = self._blocks[group]
        weights = (block.rows @ values)[self._order]
        used = np.abs(weights) > 1e-9 * (abs(block.rows) @ np.abs(values))[self._order]
        own = None if (weights[used] == 1).all() else tuple(weights[used].tolist())
        cost = float(block.costs @ values + block.fixed_cost)
        return Column(cost, tuple(self._order[used].tolist()), group, own, Values(values.tolist()))

    def _by_group(self, point: Point) -> list[tuple[int, Floats, Floats]]:
        """Each group that is used, with its columns' values and amounts."""
        groups, data = point.columns.group, [column.data for column in point.columns.given]
        own = ((group, np.flatnonzero(groups == group)) for group in np.unique(groups).tolist())
        return [(group, np.array([data[k] for k in places]), point.amounts[places]) for group, places in own]

    def quantities(self, point: Point) -> list[tuple[Row, float]]:
        """Counts of the columns whose whole variables reach some values. Tasks are left to the engine's own rules."""
        found: list[tuple[Row, float]] = []
        if point.once[point.columns.paths.tasks].all():
            return found
        for group, values, amounts in self._by_group(point):
            whole = np.flatnonzero(self._blocks[group].whole)
            for least, total in fractional_counts(values[:, whole], amounts):
                own = tuple(sorted((int(whole[k]), value) for k, value in least.items()))
                found.append((Reaching(("reaching", group, own), group=group, least=own), total))
        return found

    def blended(self, point: Point) -> list[Column]:
        """Columns that agree in their whole variables can be averaged."""
        solution = []
        for group, values, amounts in self._by_group(point):
            whole = self._blocks[group].whole
            kinds, kind = np.unique(values * whole, axis=0, return_inverse=True)
            totals = np.bincount(kind.ravel(), amounts).astype(float)
            if is_fractional(totals).any():
                return []
            means = [amounts[kind.ravel() == k] @ values[kind.ravel() == k] / total for k, total in enumerate(totals)]
            solution += copies([self._column(own, group) for own in np.where(whole, kinds, means)], totals)
        return solution


class Values(tuple[float, ...]):
    """The `data` of a column that this pricer has made."""


def _has_values(batch: Batch) -> Flags:
    return np.array([type(getattr(one, "data", None)) is Values for one in batch.given], np.bool_)


class _Model:
    """A subproblem with what branching adds to it. The variables that this takes follow its own."""

    def __init__(self, block: Block, costs: Floats) -> None:
        self._block, self._costs = block, costs.tolist()
        self._rows, self._limits = [block.constraints], [block.limits]

    def limit(self, rows: Any, lower: ArrayLike, upper: ArrayLike) -> None:
        self._rows.append(sparse.csr_array(rows))
        self._limits.append(np.column_stack([np.full(rows.shape[0], side, float) for side in (lower, upper)]))

    def pay_for_reaching(self, least: tuple[tuple[int, float], ...], cost: float) -> None:
        """A binary variable tells whether each value is reached, and one more whether all are."""
        first, count = len(self._costs), len(least)
        self._costs += [0.0] * count + [cost]
        rows = np.zeros((2 * count + 1, len(self._costs)))
        lower, upper = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
        for k, (variable, value) in enumerate(least):
            floor, ceiling = self._block.ranges[:, variable]
            rows[2 * k, [variable, first + k]], lower[2 * k] = (1, floor - value), floor
            rows[2 * k + 1, [variable, first + k]], upper[2 * k + 1] = (1, value - 1 - ceiling), value - 1
        rows[-1, first:], lower[-1], upper[-1] = [1] * count + [-count if cost < 0 else -1], 0, count - 1
        self.limit(rows, lower, upper)

    def solve(self, request: Request) -> tuple[list[Floats], float]:
        block, costs = self._block, np.array(self._costs)
        added, limits = len(costs) - len(block.costs), np.vstack(self._limits)
        parts = [
            sparse.csr_array((one.data, one.indices, one.indptr), (one.shape[0], len(costs))) for one in self._rows
        ]
        ranges, whole = (
            np.hstack((block.ranges, np.tile([[0], [1]], added))),
            np.append(block.whole, [True] * added) != 0,
        )
        highs, unit = new_highs(Control(), **_OPTIONS), power_of_two(np.abs(costs).max(initial=0) / _LARGEST)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(request.stop()))
        matrix, (lower, upper), (least, most) = sparse.vstack(parts, format="csc"), limits.T, ranges
        pass_model(highs, costs / unit, matrix, lower, upper, whole, most, least)
        if (status := run_mip(highs)) != Status.kOptimal:
            return [], np.inf if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible) else -np.inf
        found = np.array([one.col_value for one in (*highs.getSavedMipSolutions()[:-1], highs.getSolution())])
        found = np.where(whole | (np.abs(found) < _NOISE), found.round(), found).clip(least, most) + 0.0
        return list(found[:, : len(block.costs)]), float(costs @ found[-1])


@dataclass(frozen=True, eq=False, kw_only=True)
class Reaching(Row):
    """Counts its group's columns in which each of some variables has at least a value."""

    least: tuple[tuple[int, float], ...]

    @staticmethod
    def family(cuts: Sequence[Any], view: View) -> Family:
        return _Reached(cuts, view)


class _Reached(Family):
    def coefficients(self, batch: Batch) -> Floats:
        result = np.zeros((batch.size, len(self.cuts)))
        own = _has_values(batch)
        for group in {cut.group for cut in self.cuts}:
            if len(places := np.flatnonzero(own & (batch.group == group))):
                values = np.array([column.data for column in batch.given[places]])
                for k, cut in enumerate(self.cuts):
                    if cut.group == group:
                        result[places, k] = np.all([values[:, j] >= value for j, value in cut.least], axis=0)
        return result
