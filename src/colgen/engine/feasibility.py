"""The first phase, which decides whether a node's LP has any solution when no cutoff can settle that."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from colgen.core.precision import LARGEST_COST, Bound
from colgen.engine.answers import ask_pricer, pricers_bounds
from colgen.engine.batch import Columns
from colgen.engine.column import Column
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.lp import LpSolution
from colgen.engine.problem import Priced, Problem, Request
from colgen.errors import BrokenPromise

_MAGNIFIED = 2.0**120  # Beside duals of this size, any cost is nothing.
_UNMET = 1e-7  # A bound of so much on the artificial columns shows that they cannot be done without.


def solve_or_refute(
    generation: ColumnGeneration, target: float, cutoff: float, exact: bool, insist: bool = False
) -> tuple[LpSolution | None, Bound]:
    """`ColumnGeneration.solve`, and the node's bound, which is infinite if the first phase proves it infeasible."""
    lp = generation.solve(target, cutoff, exact, insist)
    if lp is not None and not lp.feasible and cutoff == np.inf and generation.bound.low < np.inf and (exact or insist):
        if _infeasible(generation):
            return lp, Bound(np.inf, np.inf)
        generation.penalty.unlimited = True
        lp = generation.solve(target, cutoff, exact=True)
    return lp, generation.bound


def _infeasible(generation: ColumnGeneration) -> bool:
    """Farkas pricing: the same loop on the problem without its costs, whose bound is above zero only if infeasible.

    The pricer always counts its costs, so it is given duals that dwarf them. The costs that it reports may then be
    mere rounding, and so these columns are not kept.
    """
    problem = generation.problem

    def price(request: Request) -> Priced:
        thresholds = request.thresholds * _MAGNIFIED
        request = replace(request, duals=request.duals * _MAGNIFIED, thresholds=thresholds)
        priced = ask_pricer(generation.pool, request, magnified=True)
        bounds = pricers_bounds(priced, problem.groups)
        return Priced(_costless(priced.columns), None if bounds is None else (bounds - LARGEST_COST) / _MAGNIFIED)

    rows, groups = np.split(problem.limits, [problem.rows])
    costless = Problem(price, lower=rows[:, 0], upper=rows[:, 1], groups=groups, levels=problem.levels)
    first = ColumnGeneration(costless, "cg", generation.settings, generation.control, lambda lp: None)
    first.statistics = generation.statistics
    first.restart(replace(generation.node, fixed_cost=0.0), _costless(generation.pool.batch.columns()))
    try:
        first.solve(0.0, _UNMET, exact=True)
    except BrokenPromise:  # Such duals may have made the pricer overflow.
        return False
    generation.pricer_failure = generation.pricer_failure or first.pricer_failure
    return first.bound.low > _UNMET / 2


def _costless(columns: Any) -> Any:
    """The same columns at a cost of zero, in a form whose faults are still to be found."""
    if isinstance(columns, Columns):
        return replace(columns, costs=np.zeros(np.size(columns.costs)))
    given = columns if isinstance(columns, Iterable) else [columns]
    return [column._replace(cost=0.0) if isinstance(column, Column) else column for column in given]
