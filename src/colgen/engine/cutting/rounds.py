"""The work at one node of the exact tree: its LP, rounds of cuts, and narrowing the pricer to what can still gain."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from colgen.core.precision import Bound
from colgen.engine.branching.enumeration import close_listed, narrowed
from colgen.engine.branching.node import Node
from colgen.engine.cutting.cut import Row
from colgen.engine.cutting.point import Separator
from colgen.engine.feasibility import solve_or_refute
from colgen.engine.generation import ColumnGeneration, Rule
from colgen.engine.heuristics.dive import dive
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import CUTTING
from colgen.engine.pricers.ready import is_fractional
from colgen.engine.relaxation import ask_for_cuts, point_of

_BEYOND = 1e-5  # of the ceiling


class Rounds:
    """Robust cuts come first. The others, which make pricing harder, join in once those tail off."""

    def __init__(
        self,
        generation: ColumnGeneration,
        best: Incumbent,
        bound: Bound,
        prove: Callable[[float], None],
        ceiling: float = np.inf,
    ) -> None:
        """Only solutions under the `ceiling` are sought."""
        self._ceiling = ceiling
        self._generation, self._best, self._bound, self._prove = generation, best, bound, prove
        self._problem, self._robust_only, self._tailing = generation.problem, True, 0
        self._unproven = 0  # rounds since the last exact pricing
        self._until: Rule | None = None
        self._hard_rounds = 0  # with cuts that are not robust
        self._narrowed_at = np.inf  # the gap

    @property
    def limit(self) -> float:
        """As in `Incumbent`, but a little beyond the ceiling, so that rounding leaves no doubt."""
        return min(self._best.limit, self._beyond)

    @property
    def _beyond(self) -> float:
        return self._ceiling + (0 if self._generation.pool.step else _BEYOND * abs(self._ceiling))

    @property
    def _cutoff(self) -> float:
        return min(self._best.cutoff, self._beyond - 0.99 * self._generation.pool.step)

    def solve(self, at_root: bool = False, cuts_only: bool = False) -> tuple[LpSolution | None, Bound]:
        """The last LP, or None if the node needs no branching or the budget has ended; and the node's bound."""
        generation, rounds = self._generation, self._generation.settings.cut_rounds
        scope, self._until = generation.node.scope, None if cuts_only else self._near_enough
        generation.to_the_end = (bool(self._problem.separators) and rounds > 0) or bool(scope and scope.narrows)
        lp = self._solve_lp()
        while lp is not None and self._is_open(lp):
            node = generation.node if cuts_only else self._narrowed()
            cuts = self._separate(lp, node) if rounds > 0 else []
            if not cuts and self._unproven:
                lp = self._solve_lp()
                continue
            if at_root and self._wants_dive(lp, bool(cuts)):
                lp, at_root = self._dive(lp), False
                continue
            if self._close(node):
                lp = None
            elif cuts or node.listed > generation.node.listed:
                before, rounds, generation.master.after_cut = lp.value, rounds - 1, True
                generation.descend(node.with_cuts([*self._kept(lp, cuts), *cuts]))
                if (lp := self._solve_quickly() or self._solve_lp()) is not None:
                    self._tailing += lp.value - before < CUTTING.tailing_gain * self._gap(before)
            else:
                generation.node = node
                break
        generation.to_the_end = False
        return lp, self._bound

    def _solve_quickly(self) -> LpSolution | None:
        """Without the last level of pricing, which seldom changes what there is to cut. None if that will not do."""
        generation, levels = self._generation, self._problem.levels - 1
        risky = (
            (scope := generation.node.scope) is None or generation.node.listed or scope.strain > CUTTING.quick_strain
        )
        if not levels or risky or self._unproven >= CUTTING.quick_rounds:
            return None
        lp = generation.solve(-np.inf, self.limit, exact=True, levels=levels)
        self._unproven += 1
        return lp if lp is not None and self._is_open(lp) and lp.value < self._cutoff else None

    def _solve_lp(self) -> LpSolution | None:
        self._unproven = 0
        target = -np.inf if self._generation.to_the_end else self._bound.low
        lp, own = solve_or_refute(self._generation, target, self.limit, exact=True, until=self._until)
        self._bound = max(self._bound, own)
        self._prove(self._bound.low)
        return lp

    def _near_enough(self, lp: LpSolution) -> bool:
        """The last gains of an LP take the longest, and are not needed to cut it or to branch."""
        left = lp.value - self._generation.lp_bound.low
        return bool(lp.feasible and lp.fractional and left < CUTTING.unsolved * self._gap(lp.value))

    def _is_open(self, lp: LpSolution) -> bool:
        fractional = lp.fractional or is_fractional(lp.variables[self._problem.variables.whole]).any()
        return bool(lp.feasible and fractional and self._bound.high < self.limit)

    def _gap(self, value: float) -> float:
        return min(self._cutoff - value, CUTTING.widest_gap * abs(value) or np.inf)

    def _separate(self, lp: LpSolution, node: Node) -> list[Row]:
        generation, scope = self._generation, node.scope
        if self._tailing >= CUTTING.tailing_rounds:
            if not self._robust_only:
                return []
            self._robust_only, self._tailing = False, 0
            if all(getattr(one, "robust", True) for one in self._problem.separators):
                self._tailing = CUTTING.tailing_rounds
                return []
        if not self._problem.separators or (not self._robust_only and scope is not None and scope.strain >= 1):
            return []
        point, cuts = point_of(generation, lp, node.listed), list[Row]()
        for one in self._problem.separators:
            if not isinstance(one, Separator):
                own = ask_for_cuts(one, "the separator", generation, lp)
                own = [cut for cut, by in zip(own, point.violations(own), strict=True) if by > 1e-6]
                self._best.note_cuts(own)
                cuts += own
            elif one.robust or not self._robust_only:
                cuts += one._separate(point)
        if not cuts and self._robust_only:
            self._tailing = CUTTING.tailing_rounds
            return self._separate(lp, node)
        generation.statistics.cuts += len(cuts)
        self._hard_rounds += not self._robust_only
        return cuts

    def _kept(self, lp: LpSolution, new: list[Row]) -> list[Row]:
        """The cuts that branch, and those with a dual that no new one of the engine's own replaces."""
        node, replaced = self._generation.node, {cut.name for cut in new if cut.given is None}
        pairs = zip(node.cuts.cuts, lp.duals[node.groups.stop :], strict=True)
        return [cut for cut, dual in pairs if cut.branches or (dual and (cut.given or cut.name not in replaced))]

    def _wants_dive(self, lp: LpSolution, more_cuts: bool) -> bool:
        """Once the cuts have done most of their work, if the best solution is poor."""
        generation = self._generation
        poor = self._best.value - lp.value > CUTTING.widest_gap * abs(lp.value)
        ripe = not more_cuts or self._hard_rounds > CUTTING.dive_round
        return ripe and len(generation.node.cuts) > 0 and (poor or self._best.columns is None)

    def _dive(self, lp: LpSolution) -> LpSolution | None:
        """The LP with its cuts is a far better guide than the root's first."""
        generation = self._generation
        node, mark, generation.to_the_end = generation.node, generation.bookmark(), False
        dive(generation, self._best, lp)
        generation.resume(node, mark)
        generation.to_the_end = True
        return self._solve_lp()

    def _narrowed(self) -> Node:
        """Each time the gap has shrunk enough."""
        node, proof = self._generation.node, self._generation.proof
        if node.scope is None or proof is None:
            return node
        if not (gap := self._cutoff - proof.bound.low) < CUTTING.narrowing * self._narrowed_at:
            return node
        self._narrowed_at = gap
        return replace(node, scope=narrowed(self._generation, node.scope, proof, gap))

    def _close(self, node: Node) -> bool:
        """Says whether the MIP solver has settled the node."""
        if node.scope is None or node.scope.listed is None or node.scope.listed.size > CUTTING.mip_columns:
            return False
        bound = close_listed(self._generation, self._best, node, node.scope.listed, self._cutoff)
        self._bound = max(self._bound, Bound(bound, bound).rounded(self._generation.pool.step))
        return bound > -np.inf
