"""Exact branch-and-price, best bound first."""

import heapq
import math
from collections.abc import Callable
from itertools import count

from colgen.core.precision import Bound
from colgen.engine.branching.node import Node
from colgen.engine.branching.rules import exact_children
from colgen.engine.column import Column
from colgen.engine.feasibility import solve_or_refute
from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Incumbent


def explore(
    generation: ColumnGeneration, best: Incumbent, root: Node, support: list[Column], between: Callable[[int], bool]
) -> None:
    """Runs until the gap closes, the budget ends, or `between`, which gets the count after each node, says no.

    Every node that is dropped leaves its bound in the total: one that rounding keeps a hair under the best solution,
    and one that can be neither closed nor split.
    """
    generation.stop_aggregating()  # A proof has to split nearly every cluster, and would do so again at each node.
    queue = [(best.bound, 0, Bound(best.bound, best.bound), root, support)]
    dropped, order, solved = math.inf, count(1), count(1)
    while queue and not best.closed and not generation.exhausted:
        _, _, bound, node, support = heapq.heappop(queue)
        children, promising = [], bound.high < best.limit
        if promising:
            generation.restart(node, support)
            lp, own = solve_or_refute(generation, bound.low, best.limit, exact=True)
            generation.statistics.nodes += 1
            bound = max(bound, own)
            if lp is not None and bound.high < best.limit:
                children, support = exact_children(generation, lp), generation.support(lp)
        for child in children:  # Among equal bounds the newest goes first, which leads down to solutions.
            heapq.heappush(queue, (bound.low, -next(order), bound, child, support))
        dropped = dropped if children else min(dropped, bound.low)
        least = min(dropped, best.value, queue[0][0] if queue else math.inf)
        best.prove(Bound(least, least))
        if promising and not best.closed and not between(next(solved)):
            break
    if not queue:
        best.conclude(min(dropped, best.value))
