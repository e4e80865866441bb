"""Exact branch-cut-and-price, best bound first."""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from colgen.core.precision import Bound, round_up
from colgen.engine.branching.candidates import candidates, on_a_column
from colgen.engine.branching.node import Node
from colgen.engine.branching.strong import StrongBranching
from colgen.engine.column import Column
from colgen.engine.cutting.rounds import Rounds
from colgen.engine.generation import Bookmark, ColumnGeneration
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import TREE
from colgen.engine.relaxation import point_of


class _Open(NamedTuple):
    """Among equal bounds, the fewest columns refused go first, and then the newest, which leads down to solutions."""

    low: float
    refusals: int
    age: int
    bound: Bound
    node: Node
    mark: Bookmark | None
    ceiling: float = math.inf  # Another open node has the solutions that cost so much or more.


class Tree:
    """Every node that is dropped leaves its bound in the total.

    That is one that rounding keeps a hair under the best solution, or one that can be neither closed nor split.
    """

    def __init__(self, generation: ColumnGeneration, best: Incumbent) -> None:
        self._generation, self._best, self._strong = generation, best, StrongBranching(generation)
        self.queue: list[_Open] = []
        self._dropped, self._order = math.inf, count(1)
        self._gained = math.inf, -math.inf  # the best solution and bound after their last gain
        self._in_vain = 0  # branchings on a column since then

    def explore(self, root: Node, support: list[Column], mark: Bookmark | None, between: Callable[[int], bool]) -> None:
        """Runs until the gap closes, the budget ends, or `between`, which gets the count after each node, says no."""
        generation, best, queue, solved = self._generation, self._best, self.queue, count(1)
        generation.stop_aggregating()  # A proof has to split nearly every cluster, and would do so again at each node.
        root = replace(root, scope=generation.problem.ready and generation.problem.ready.for_one_search())
        queue.append(_Open(best.bound, 0, 0, Bound(best.bound, best.bound), root, mark))
        while queue and not best.closed and not generation.exhausted:
            entry = heapq.heappop(queue)
            if promising := entry.bound.high < best.limit:
                if entry.mark is None:
                    generation.restart(entry.node, support)
                else:
                    generation.resume(entry.node, entry.mark)
                self._solve(entry)
            else:
                self._dropped = min(self._dropped, entry.low)
            self._prove(math.inf)
            if promising and not best.closed and not between(next(solved)):
                break
        if not queue:
            best.conclude(min(self._dropped, best.value))

    def _prove(self, current: float) -> None:
        """`current` is the bound of the node that is being solved."""
        least = min(current, self._dropped, self._best.value, self.queue[0].low if self.queue else math.inf)
        self._best.prove(Bound(least, least))

    def _solve(self, entry: _Open) -> None:
        generation, best = self._generation, self._best
        rounds = Rounds(generation, best, entry.bound, self._prove, entry.ceiling)
        lp, bound = rounds.solve(at_root=not entry.age)
        generation.statistics.nodes += 1
        scope = generation.node.scope
        fractional = lp is not None and lp.feasible and lp.fractional
        if lp and fractional and scope is not None and (blend := scope.blended(point_of(generation, lp))):
            best.offer(Node.root(generation.problem), blend)
        if lp is not None and lp.feasible and generation.region is not None:
            generation.region.learn()
        branched = lp is not None and bound.high < rounds.limit and self._branch(entry, lp, bound)
        if not branched and bound.low < entry.ceiling:
            self._dropped = min(self._dropped, bound.low)
        if scope is not None:
            scope.rest()

    def _branch(self, entry: _Open, lp: LpSolution, bound: Bound) -> bool:
        generation = self._generation
        generation.steady()
        entry, refusals = entry._replace(low=bound.low, bound=bound, mark=generation.bookmark()), [0, 0]
        if (ceiling := self._tentative_ceiling(entry, lp)) is not None:
            self._push(entry._replace(node=generation.node, low=ceiling, bound=Bound(ceiling, ceiling)))
            self._push(entry._replace(node=generation.node, ceiling=ceiling))
            return True
        if found := candidates(generation, lp):
            children = self._strong.choose(found, lp.value, min(self._best.cutoff, entry.ceiling))
        else:
            now = self._best.value, self._best.bound
            self._in_vain, self._gained = 1 + self._in_vain * (now == self._gained), now
            children, refusals = on_a_column(generation, lp) if self._in_vain <= TREE.column_branchings else [], [1, 0]
        for child, refused in zip(children, refusals, strict=False):
            self._push(entry._replace(node=child, refusals=entry.refusals + refused))
        return bool(children)

    def _tentative_ceiling(self, entry: _Open, lp: LpSolution) -> float | None:
        """Splits the root by cost. In the cheap part, the pricer is narrowed as if a good solution were known."""
        node, size = self._generation.node, abs(lp.value)
        if entry.ceiling < math.inf or entry.node.depth or not (lp.feasible and node.scope and node.scope.narrows):
            return None
        if any(cut.branches for cut in node.cuts.cuts) or self._generation.proof is None:
            return None
        gap = max(TREE.first_gap * size, TREE.deepening * (entry.low - lp.value))
        ceiling = round_up(lp.value + gap, self._generation.pool.step)
        wanted = gap <= min(TREE.last_gap * size, TREE.nearer * (self._best.cutoff - lp.value))
        return ceiling if wanted and ceiling > entry.bound.high else None

    def _push(self, entry: _Open) -> None:
        heapq.heappush(self.queue, entry._replace(age=-next(self._order)))
