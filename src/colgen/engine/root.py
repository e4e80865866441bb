"""Solves the root's LP until it is within a small gap of a proven bound."""

import numpy as np

from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.first_order import FirstOrderMaster
from colgen.engine.master.lagrangian import lagrangian_bound
from colgen.engine.master.lp import LpSolution
from colgen.engine.master.repair import repaired
from colgen.engine.params import FIRST_ORDER, PROOF
from colgen.kernels.arrays import Floats


def converge(generation: ColumnGeneration, best: Incumbent, cutoff: float, insist: bool) -> LpSolution | None:
    """Also sets the generation's `precision`. None when out of budget."""
    rule = _GapRule(generation, best)
    lp = generation.solve(generation.problem.bound, cutoff, insist=insist, until=rule)
    if lp is not None and lp.feasible and not rule.met(lp) and not rule.just_proved:
        rule.prove(generation.duals(lp), generation.negligible(lp.value))
    return lp


def promised_bound(generation: ColumnGeneration, duals: Floats) -> float:
    """What these duals would prove if no column were better than the known ones. It is no true bound."""
    node, pool, allowed = generation.node, generation.pool, generation.allowed
    least = duals[node.rows :].copy()
    np.minimum.at(least, pool.group[allowed], pool.net_costs(duals[: node.rows])[allowed])
    return lagrangian_bound(node, pool, np.append(duals[: node.rows], least), generation.master.tolerance).low


class _GapRule:
    """Watches the gap that the known columns promise. Only when that is small does it pay for a proof.

    When the gap is small or no longer shrinks, it lifts the next restriction on pricing, and with none left it ends.
    """

    def __init__(self, generation: ColumnGeneration, best: Incumbent) -> None:
        self._generation, self._best, control = generation, best, generation.control
        self._control = (
            control if generation.settings.root_only else control.within(PROOF.time_share * control.remaining)
        )
        self._gaps: list[float] = []  # since pricing last changed
        self._proof_due, self.just_proved, self._grace = np.inf, False, PROOF.grace

    def met(self, lp: LpSolution) -> bool:
        return lp.value - max(self._generation.lp_bound.low, self._best.bound) <= self._generation.negligible(lp.value)

    def __call__(self, lp: LpSolution) -> bool:
        generation, self.just_proved = self._generation, False
        generation.precision = min(generation.settings.gap * abs(lp.value), self._share_of_gap(lp))
        if not lp.feasible or generation.centre is None:
            return self._hopeless(lp)
        if self._control.expired:
            return True
        if self.met(lp):
            return self._ends(lp)
        duals, tolerance = generation.centre, generation.negligible(lp.value)
        gap = lp.value - max(promised_bound(generation, each) for each in (duals, self._repaired(duals)))
        self._gaps.append(min(gap, self._gaps[-1]) if self._gaps else gap)
        small = gap <= (1 - 2 * PROOF.slack) * tolerance
        if not small and not self._stuck():
            if gap < min(self._proof_due, PROOF.first_proof * abs(lp.value)) and not generation.strategy.restricted:
                self.prove(duals, gap)
            return False
        self._gaps.clear()
        if not small and self._refine_master():
            return False
        if generation.strategy.widen(fully=True):
            return False
        last = generation.level >= generation.problem.levels - 1
        self.prove(duals, max(gap, tolerance))
        generation.level += not last
        return (self.met(lp) or (last and (not small or generation.proof is None))) and self._ends(lp)

    def _ends(self, lp: LpSolution) -> bool:
        """HiGHS gets a few more iterations, in which it often reaches the optimum, and that may prove a solution."""
        self._grace -= 1
        return lp.rough or self._grace < 0

    def _share_of_gap(self, lp: LpSolution) -> float:
        """A solution within the settings' gap of the LP may only have a large constant in its cost."""
        gap = self._best.value - min(lp.value, max(self._best.bound, self._generation.lp_bound.low))
        return PROOF.share_of_gap * gap if gap > 0 else np.inf

    def _hopeless(self, lp: LpSolution) -> bool:
        """A rough LP finds a few columns for ever, so one that stays infeasible is left to HiGHS."""
        self._gaps.append(lp.unmet)
        hopeless = lp.rough and len(self._gaps) > PROOF.infeasible_patience and self._stuck()
        if lp.feasible:
            self._gaps.clear()
        return hopeless

    def _stuck(self) -> bool:
        patience = PROOF.patience if self._generation.master.rough else PROOF.simplex_patience
        return len(self._gaps) > patience and self._gaps[-1] > PROOF.progress * self._gaps[-1 - patience]

    def _refine_master(self) -> bool:
        master = self._generation.master
        if not isinstance(master, FirstOrderMaster) or master.restarts >= FIRST_ORDER.most_restarts:
            return False
        master.restarts *= 2
        return True

    def _repaired(self, duals: Floats) -> Floats:
        return repaired(self._generation.node, self._generation.pool, self._generation.allowed, duals)

    def prove(self, duals: Floats, gap: float) -> None:
        """Prices at the highest level, and lowers the duals for what that finds, until they prove what they promise."""
        generation, rows = self._generation, self._generation.node.rows
        self._proof_due, self.just_proved = gap / PROOF.proof_spacing, True
        for _ in range(PROOF.rounds):
            duals = max(duals, self._repaired(duals), key=lambda each: promised_bound(generation, each))
            enough, known = promised_bound(generation, duals) - PROOF.slack * gap, len(generation.pool)
            if generation.lp_bound.low >= enough or generation.control.expired:
                break
            generation.price_freely(duals[:rows], duals[rows:], generation.problem.levels - 1)
            if len(generation.pool) == known:
                break
        self._best.prove(generation.bound)
