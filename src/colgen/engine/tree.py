"""Exact branch-and-price, best bound first."""

import heapq
from collections.abc import Callable
from itertools import count

import numpy as np

from colgen.engine.branching import exact_children
from colgen.engine.generation import Generation
from colgen.engine.incumbent import Incumbent
from colgen.engine.node import Node
from colgen.engine.problem import Column


def explore(
    generation: Generation, best: Incumbent, root: Node, support: list[Column], heuristic: Callable[[], None]
) -> None:
    """Runs until the gap closes or the budget ends, and calls the heuristic ever more rarely.

    Only proven bounds close a node. One that can be neither closed nor split keeps its bound in the total.
    """
    problem, order = generation.problem, count()
    generation.stop_aggregating()  # A proof has to split nearly every cluster, and would do so again at each node.
    queue = [(best.bound, 0, root, support)]
    stuck, solved, due = np.inf, 0, 10
    while queue and not best.closed and not generation.exhausted and queue[0][0] < best.cutoff:
        bound, _, node, support = heapq.heappop(queue)
        generation.restart(node, support)
        lp = generation.solve(bound, best.cutoff, exact=True)
        generation.statistics.nodes += 1
        bound = max(bound, problem.rounded(generation.bound))
        if bound < best.cutoff:
            children = [] if lp is None else exact_children(generation, lp)
            stuck = stuck if children else min(stuck, bound)
            for child in children:  # Among equal bounds the newest goes first, which leads down to solutions.
                assert lp is not None
                heapq.heappush(queue, (bound, -next(order), child, generation.support(lp)))
        best.prove(min(stuck, best.value, queue[0][0] if queue else np.inf))
        solved += 1
        if solved == due and not best.closed:
            heuristic()
            due *= 3
