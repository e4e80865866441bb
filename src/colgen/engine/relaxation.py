"""An LP's solution, as the user sees it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from colgen.core.statistics import Statistics
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.column import Column
from colgen.engine.cutting.cut import Cut, Row
from colgen.engine.cutting.point import Point
from colgen.engine.cutting.table import CutTable
from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Status
from colgen.engine.master.lp import LpSolution
from colgen.engine.mps import write_mps
from colgen.engine.problem import Problem
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.kernels.arrays import Floats


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A solution of the master's LP: what `relax` returns, and what separators and branching rules are given.

    Attributes:
        status: `optimal` if the bound proves the value, `feasible` if not, `infeasible`, or `unknown`.
        value: The LP's; infinitely bad without a solution.
        bound: No solution of the LP is better.
        columns: Those with an amount above zero.
        amounts: Beside them.
        variables: The value of each, by name.
        duals: By row. Each is what one more unit of its row's limit would add to the value.
        group_duals: By group, likewise.
        cuts: Each cut in the LP, as a pair of the `Cut` and its dual.
        statistics: The counts, the times and the log.
    """

    status: Status
    value: float
    bound: float
    columns: tuple[Column, ...]
    amounts: Floats
    variables: dict[Any, float]
    duals: Floats
    group_duals: Floats
    cuts: tuple[tuple[Cut, float], ...] = field(repr=False)
    statistics: Statistics = field(repr=False)
    _problem: Problem = field(repr=False)
    _pool: Batch = field(repr=False)
    _cuts: CutTable = field(repr=False)

    @cached_property
    def pool(self) -> tuple[Column, ...]:
        """The columns that the engine holds, in use or not."""
        return tuple(map(self._problem.view.outward, self._pool.columns()))

    def dual(self, row: Hashable) -> float:
        """Returns the dual of the `row` with this name."""
        return float(self.duals[self._problem.view.rows.number(row, "dual")])

    def write_mps(self, path: StrPath, whole: bool = True) -> None:
        """Writes the master over the pool's columns, with its variables and cuts, as a free MPS file.

        Args:
            path: The file. Column k of the pool is named `column_k` there.
            whole: Whether the columns and the whole variables are marked as integers. If not, the file is the LP.

        Raises:
            InputError: If the file cannot be written.
        """
        write_mps(path, self._problem, self._pool, self._cuts, whole)


class Warm(NamedTuple):
    """An earlier relaxation, in the terms of a problem that may have other limits or further named rows."""

    pool: Batch
    support: Batch
    duals: Floats

    @staticmethod
    def of(relaxation: Any, problem: Problem) -> Warm:
        if not isinstance(relaxation, Relaxation):
            raise InputError(f"warm is {relaxation!r:.60}, but must be a Relaxation, as relax returns")
        view, old, duals = problem.view, relaxation._problem.view, np.zeros(len(problem.limits))
        for first, names, known, own in (
            (0, view.rows, old.rows, relaxation.duals),
            (problem.rows, view.groups, old.groups, relaxation.group_duals),
        ):
            duals[[first + names.number(name, "warm") for name in known.all]] = np.nan_to_num(view.turned(own))
        lower, upper = problem.limits.T
        duals = duals.clip(np.where(upper < np.inf, -np.inf, 0), np.where(lower > -np.inf, np.inf, 0))
        pool, support = (_fitting(view.inward(own, "warm"), problem) for own in (relaxation.pool, relaxation.columns))
        return Warm(pool, support, duals)

    def restart(self, generation: ColumnGeneration, root: Node) -> None:
        generation.pool.add(self.pool)
        generation.restart(root, self.support, self.duals)
        generation.penalty.value = max(generation.penalty.value, 2 * float(np.abs(self.duals).max(initial=0)))
        generation.master.set_penalty(generation.penalty.value)


def _fitting(batch: Batch, problem: Problem) -> Batch:
    """Without the columns that break a limit by themselves, which a pricer need not count in its bounds."""
    most = np.where(problem.may_fall, np.inf, problem.limits[: problem.rows, 1])
    too_much = batch.paths.owner[batch.weights > most[batch.paths.tasks]]
    return batch.take(np.setdiff1d(np.arange(batch.size), too_much))


def point_of(generation: ColumnGeneration, lp: LpSolution, listed: bool = False) -> Point:
    node, problem = generation.node, generation.problem
    columns = generation.pool.batch.take(lp.columns).joined(Batch.listing(node.fixed))
    amounts, (lower, upper) = np.append(lp.amounts, np.ones(len(node.fixed))), problem.limits[: problem.rows].T
    once, needed = problem.is_item & (upper == 1), (lower > 0) & ~problem.stays_open
    return Point(problem.view, columns, amounts, lp.variables, node.cuts, once, needed, listed)


def relaxation_of(generation: ColumnGeneration, lp: LpSolution | None, status: Status, bound: float) -> Relaxation:
    node, problem, view = generation.node, generation.problem, generation.problem.view
    if lp is None or not lp.feasible:
        nothing = np.empty(0, np.int64)
        lp = LpSolution(np.inf, nothing, np.empty(0), 0.0, np.full(len(node.lower), np.nan))
    point, duals = point_of(generation, lp), view.turned(generation.duals(lp) if lp.value < np.inf else lp.duals)
    return Relaxation(
        status,
        view.turned(lp.value),
        view.turned(min(bound, lp.value)),
        tuple(map(view.outward, point.columns.columns())),
        point.amounts,
        dict(zip(view.variables.all, lp.variables.tolist(), strict=False)),
        duals[: node.rows],
        duals[node.groups],
        tuple(zip((cut.outward(view) for cut in node.cuts.cuts), duals[node.groups.stop :].tolist(), strict=True)),
        generation.statistics,
        problem,
        generation.pool.batch,
        node.cuts,
    )


def ask_for_cuts(function: Any, source: str, generation: ColumnGeneration, lp: LpSolution) -> list[Row]:
    """Calls one of the user's separators or branching rules."""
    cuts = function(relaxation_of(generation, lp, "feasible", generation.lp_bound.low))
    if cuts is not None and not isinstance(cuts, Iterable):
        raise InputError(f"{source} returned {cuts!r:.60}, but must return a list of cuts")
    return [Row.of(cut, generation.problem.view, source) for cut in cuts or ()]
