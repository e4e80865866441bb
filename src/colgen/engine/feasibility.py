"""The first phase, which decides whether a node's LP has any solution when no cutoff can settle that."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from colgen.core.precision import LARGEST_COST, Bound
from colgen.engine.answers import ask_pricer
from colgen.engine.batch import Batch, Columns
from colgen.engine.column import Column
from colgen.engine.generation import ColumnGeneration, Rule
from colgen.engine.master.lp import LpSolution
from colgen.engine.request import Priced, Request, pricers_bounds, scaled
from colgen.errors import BrokenPromise

_MAGNIFIED = 2.0**120  # Beside duals of this size, any cost is nothing.
_UNMET = 1e-7  # A bound of so much on the artificial columns shows that they cannot be done without.


def solve_or_refute(
    generation: ColumnGeneration,
    target: float,
    cutoff: float,
    exact: bool,
    insist: bool = False,
    until: Rule | None = None,
) -> tuple[LpSolution | None, Bound]:
    """`ColumnGeneration.solve`, and the node's bound, which is infinite if the first phase proves it infeasible."""
    lp = generation.solve(target, cutoff, exact, insist, until)
    if lp is not None and not lp.feasible and cutoff == np.inf and generation.bound.low < np.inf and (exact or insist):
        if _infeasible(generation):
            return lp, Bound(np.inf, np.inf)
        generation.penalty.unlimited = True
        lp = generation.solve(target, cutoff, exact=True)
    return lp, generation.bound


def _infeasible(generation: ColumnGeneration) -> bool:
    """Farkas pricing: the same loop on the problem without its costs, whose bound is above zero only if infeasible.

    The pricer always counts its costs, so it is given duals that dwarf them. The costs that it reports may then be
    mere rounding, and so these columns are not kept. They are set to zero, unless a user's cut looks at the columns.
    """
    problem, seen = generation.problem, any(cut.coefficient for cut in generation.node.cuts.cuts)
    taken = (lambda columns: columns) if seen else _costless

    def price(request: Request) -> Priced:
        priced = ask_pricer(generation.pool, scaled(request, _MAGNIFIED), generation.node.scope, magnified=True)
        bounds = pricers_bounds(priced, problem.groups)
        return Priced(taken(priced.columns), None if bounds is None else (bounds - LARGEST_COST) / _MAGNIFIED)

    costless = copy(problem)
    costless.pricer, costless.penalty, costless.cost_step, costless.resolution = price, 1.0, 0.0, 0.0
    costless.has_costs = False
    costless.variables = problem.variables._replace(cost=np.zeros(problem.variables.size))
    costless.duals, costless.dual_limits = np.zeros(problem.rows), np.tile([-np.inf, np.inf], (problem.rows, 1))
    first = ColumnGeneration(costless, "cg", generation.settings, generation.control, lambda lp: None)
    first.statistics = generation.statistics
    known = generation.pool.batch.take(np.flatnonzero(generation.allowed))
    first.restart(replace(generation.node, fixed_cost=0.0, scope=None), taken(known))
    try:
        first.solve(0.0, _UNMET, exact=True)
    except BrokenPromise:  # Such duals may have made the pricer overflow.
        return False
    generation.pricer_failure = generation.pricer_failure or first.pricer_failure
    return first.bound.low > _UNMET / 2


def _costless(columns: Any) -> Any:
    """The same columns at a cost of zero, in a form whose faults are still to be found."""
    if isinstance(columns, Batch):
        given = [one._replace(cost=0.0) if isinstance(one, Column) else one for one in columns.given]
        return columns._replace(cost=np.zeros(columns.size), given=np.fromiter(given, object, columns.size))
    if isinstance(columns, Columns):
        return replace(columns, costs=np.zeros(np.size(columns.costs)))
    listed = columns if isinstance(columns, Iterable) else [columns]
    return [column._replace(cost=0.0) if isinstance(column, Column) else column for column in listed]
