"""From makespans to the cost: in whichever order t1, t2 and t3 fall, each comes after all the work of those before."""

from itertools import accumulate, permutations

from colgen.core.control import Control
from colgen.teams.arrays.workload import Order, Workload
from colgen.teams.bounds.budget import shared_budget_bound
from colgen.teams.bounds.makespans import Makespans
from colgen.teams.model import WEIGHTS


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
            shared[order] = shared_budget_bound(work, makespans.earliest, spans[order], weights, control)
    return bound(order)
