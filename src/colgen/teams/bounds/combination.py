"""From makespans to the cost: in whichever order t1, t2 and t3 fall, each comes after all the work of those before."""

from itertools import accumulate, permutations

from colgen.core.control import Control
from colgen.teams.arrays.workload import Workload
from colgen.teams.bounds.budget import shared_budget_bound
from colgen.teams.bounds.makespans import Makespan, Makespans
from colgen.teams.model import WEIGHTS


def lower_bound(work: Workload, control: Control) -> int:
    """No plan costs less. The order with the least bound is worked on, until that cannot be raised or time is up."""
    if not len(work.duration) or work.price.sum() <= work.budget:
        return 0
    makespans = Makespans(work)
    orders = [_Order(makespans, (*ranks, 3)) for ranks in permutations(range(3))]
    while True:
        order = min(orders, key=_Order.bound)
        if control.expired or order.shared is not None:
            return order.bound()
        if not makespans.improve(order.spans, control):
            order.shared = shared_budget_bound(work, makespans.earliest, order.spans, order.weights, control)


class _Order:
    """The plans whose priorities end in one order. A priority with no work left ends at 0, and so comes first."""

    def __init__(self, makespans: Makespans, ranks: tuple[int, ...]) -> None:
        self.spans: list[Makespan] = [makespans[frozenset(ranks[: k + 1])] for k in range(len(ranks))]
        self.weights = [WEIGHTS[rank] for rank in ranks]
        self.shared: int | None = None  # the bound with one budget for all priorities, which is the last to be tried

    def bound(self) -> int:
        times = accumulate((span.time for span in self.spans), max)
        return max(self.shared or 0, sum(weight * time for weight, time in zip(self.weights, times, strict=True)))
