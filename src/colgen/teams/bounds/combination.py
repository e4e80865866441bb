"""From makespans to the cost: in whichever order t1, t2 and t3 fall, each comes after all the work of those before."""

import math
from collections.abc import Sequence
from itertools import accumulate, permutations

import numpy as np

from colgen.core.control import Control
from colgen.engine.mip.program import Program
from colgen.kernels.arrays import Longs
from colgen.teams.arrays.workload import Order, Workload
from colgen.teams.bounds.capacity import next_possible_end
from colgen.teams.bounds.makespans import Makespan, Makespans
from colgen.teams.bounds.params import BOUND
from colgen.teams.model import WEIGHTS

_SMALL = 1e-6  # Smaller coefficients of the MIP are rounded to the side that relaxes their row.


def lower_bound(work: Workload, control: Control) -> int:
    """No plan costs less. The order with the least bound is worked on, until that cannot be raised or time is up."""
    if work.price.sum() <= work.budget:
        return 0
    makespans, orders = Makespans(work), [(*ranks, 3) for ranks in permutations(range(3))]
    # A priority with no work left ends at 0, and so comes first.
    spans = {order: [makespans[frozenset(order[: k + 1])] for k in range(4)] for order in orders}
    shared: dict[Order, int] = {}  # the bounds with one budget for all priorities, which are the last to be tried

    def bound(order: Order) -> int:
        times = accumulate((span.time for span in spans[order]), max)
        return max(shared.get(order, 0), sum(WEIGHTS[rank] * time for rank, time in zip(order, times, strict=True)))

    while (order := min(orders, key=bound)) not in shared and not control.expired:
        if not makespans.improve(spans[order], control):
            weights = [WEIGHTS[rank] for rank in order]
            shared[order] = _shared_budget_bound(work, makespans.earliest, spans[order], weights, control)
    return bound(order)


def _shared_budget_bound(
    work: Workload, earliest: Longs, spans: Sequence[Makespan], weights: Sequence[int], control: Control
) -> int:
    """A bound on the weighted sum of the makespans. Their own bounds each assume the whole budget; here they share.

    It is a small MIP over the priorities' ends, with one fractional outsourcing for them all.
    """
    if not any(len(span.scope.optional) for span in spans):
        return 0
    program = Program()
    outsourced = _outsourcing(program, work)
    for span, weight in zip(spans, weights, strict=True):
        _add_makespan(program, outsourced, earliest, span, weight)
    extra = program.bound(control, BOUND.mip_nodes)
    apart = sum(weight * span.time for span, weight in zip(spans, weights, strict=True))
    return apart + (math.ceil(extra * (1 - _SMALL) - 1e-3) if 0 < extra < math.inf else 0)


def _outsourcing(program: Program, work: Workload) -> Longs:
    """A variable by job, under the budget and the rule that successors go too."""
    within = work.price <= work.budget
    outsourced = program.variables(np.zeros(len(within)), within, integer=False)
    share = work.price / max(work.budget, 1)
    counted = within & (share >= _SMALL)
    program.add(program.rows(1, upper=1 + _SMALL), outsourced[counted], share[counted])
    rows = program.rows(len(work.after.job), upper=0)
    program.add(rows, outsourced[work.after.owner])
    program.add(rows, outsourced[work.after.job], -1)
    return outsourced


def _add_makespan(program: Program, outsourced: Longs, earliest: Longs, span: Makespan, weight: int) -> None:
    """Adds a binary variable for each of some times, which is 1 if the makespan reaches it.

    A makespan is given all the capacity up to just before the next of these times, so that leaving some out is safe.
    """
    scope = span.scope
    needs = np.array([each.time_for(each.weight[scope.members].sum()) for each in span.inequalities], np.int64)
    times = _times(span, int(max(earliest[scope.urgent].max(initial=0), needs.max(initial=0))))
    if len(times) == 1:
        return
    reached = program.variables(weight * np.diff(times))
    rows = program.rows(len(reached) - 1, lower=0)
    program.add(rows, reached[:-1])
    program.add(rows, reached[1:], -1)

    late = scope.optional[earliest[scope.optional] >= times[1]]
    rows = program.rows(len(late), lower=1)
    program.add(rows, outsourced[late])
    program.add(rows, reached[np.searchsorted(times[1:], earliest[late], side="right") - 1])

    # Only the inequalities that prove the latest makespans if nothing is outsourced, where that beats the known bound.
    tightest = np.argsort(-needs, kind="stable")[: BOUND.mip_inequalities]
    for inequality in (span.inequalities[k] for k in tightest if needs[k] > span.time):
        total = inequality.weight[scope.members].sum()
        capacity = np.append(np.minimum(inequality.capacity(times[1:] - 1) / total, 1), 1)
        row = program.rows(1, lower=1 - capacity[0] - 10 * _SMALL)
        gains = np.append(np.diff(capacity), scope.savings(inequality.weight) / total)
        variables = np.append(reached, outsourced[scope.optional])
        program.add(row, variables[gains > 0], np.maximum(gains[gains > 0], _SMALL))


def _times(span: Makespan, enough: int) -> Longs:
    """Possible ends from the known bound up to `enough`, thinned out if they are many."""
    times, stride = [span.time], max(1, (enough - span.time) // BOUND.mip_times)
    while times[-1] < enough:
        times.append(next_possible_end(times[-1] + stride, span.ends))
    return np.array(times, np.int64)
