"""Solves the root's LP until it is within a small gap of a proven bound."""

import numpy as np

from colgen.core.control import Control
from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.first_order import FirstOrderMaster
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import ROOT
from colgen.kernels.arrays import Floats


def converge(generation: ColumnGeneration, best: Incumbent, cutoff: float, insist: bool) -> LpSolution | None:
    """Also sets the generation's `precision`. None when out of budget."""
    rule = _GapRule(generation, best)
    generation.master.holding = True
    lp = generation.solve(generation.problem.bound, cutoff, insist=insist, until=rule)
    generation.master.holding = False
    generation.smoothing.follow(0.0)
    if lp is not None and lp.feasible and not rule.met(lp) and not rule.just_proved:
        rule.prove(generation.duals(lp), ROOT.slack * generation.negligible(lp.value))
    return lp


class _GapRule:
    """Watches the gap that the known columns promise. Only when that is small does it pay for a proof.

    When the gap is small or no longer shrinks, it lifts the next restriction on pricing, and with none left it ends.
    """

    def __init__(self, generation: ColumnGeneration, best: Incumbent) -> None:
        self._generation, self._best = generation, best
        self._control = self._share(ROOT.time_share)
        self._gaps: list[float] = []  # the least so far, since pricing last changed
        self._values: list[float] = []  # the last few of this phase
        self._unmet: list[float] = []  # since the LP was last feasible
        self._proved, self.just_proved, self._grace = False, False, ROOT.grace
        self._last_proofs = ROOT.last_proofs

    def _share(self, share: float) -> Control:
        control = self._generation.control
        return control if self._generation.settings.root_only else control.within(share * control.remaining)

    @property
    def _out_of_budget(self) -> bool:
        settings, done = self._generation.settings, self._generation.statistics.iterations
        spent = not settings.root_only and done >= ROOT.iteration_share * (settings.max_iterations or np.inf)
        return spent or self._control.expired

    def met(self, lp: LpSolution) -> bool:
        """A value well under the bound may only be a wild estimate, so all of its error counts."""
        gap = lp.value - max(self._generation.lp_bound.low, self._best.bound)
        tolerance = self._generation.negligible(lp.value)
        return not lp.held and gap + (ROOT.doubt if gap >= -tolerance else 1) * lp.error <= tolerance

    def __call__(self, lp: LpSolution) -> bool:
        generation, self.just_proved = self._generation, False
        generation.precision = self._precision(lp)
        self._unmet = [] if lp.feasible else [*self._unmet, lp.unmet]
        if not lp.feasible:  # A rough LP finds a few columns for ever, so one that stays infeasible is left to HiGHS.
            return lp.rough and _stuck(self._unmet, ROOT.infeasible_patience)
        if self._out_of_budget or self.met(lp):
            return self._out_of_budget or self._ends(lp)
        if (duals := generation.centre) is None:
            return False
        gap = abs(lp.value - generation.most_promising(duals)[0]) + ROOT.doubt * lp.error
        generation.smoothing.follow(gap / abs(lp.value) if lp.value else np.inf)
        self._gaps.append(min([gap, *self._gaps[-1:]]))
        return self._steer(lp, duals, gap)

    def _precision(self, lp: LpSolution) -> float:
        """A solution within the settings' gap of the bound may only have a large constant in its cost."""
        gap = self._best.value - min(lp.value, max(self._best.bound, self._generation.lp_bound.low))
        return min(self._generation.settings.gap * abs(lp.value), ROOT.share_of_gap * gap if gap > 0 else np.inf)

    def _steer(self, lp: LpSolution, duals: Floats, gap: float) -> bool:
        generation, master, top = self._generation, self._generation.master, self._generation.problem.levels - 1
        tolerance, near = generation.negligible(lp.value), gap < ROOT.near * abs(lp.value)
        restricted = generation.strategy.restricted or (lp.rough and generation.level < top - 1)
        small = gap <= (ROOT.restricted_gap if restricted else 1 - 2 * ROOT.slack) * tolerance
        if generation.strategy.restricted:  # Known columns that a phase keeps out would promise a gain for ever.
            self._values = [*self._values[-ROOT.patience :], lp.value]
            small |= len(self._values) > ROOT.patience and self._values[0] - lp.value <= ROOT.restricted_gap * tolerance
        stuck = not small and _stuck(self._gaps, ROOT.patience if lp.rough and near else ROOT.long_patience)
        if isinstance(master, FirstOrderMaster) and (stuck or (near and lp.error > ROOT.error_share * gap)):
            sharper = master.sharpen(much=stuck)
            if stuck and sharper:
                self._gaps.clear()
                return False
        if lp.held and master.holding and (near or small or stuck):
            master.holding = False
            self._gaps.clear()
            return False
        if not small and not stuck:
            if near and not self._proved and not generation.strategy.restricted:
                self.prove(duals, gap)
            return False
        self._gaps.clear()
        if generation.strategy.next_phase():
            self._values.clear()
            return False
        last = generation.level >= top
        generation.level += not last
        if restricted:
            return False
        found = self.prove(duals, ROOT.slack * max(gap, tolerance))
        self._last_proofs -= last
        futile = last and (stuck or not found or self._last_proofs <= 0)  # The pricer's bounds may be loose, or absent.
        return (self.met(lp) or futile) and self._ends(lp)

    def _ends(self, lp: LpSolution) -> bool:
        """HiGHS gets a few more iterations, in which it often reaches the optimum, and that may prove a solution."""
        self._grace -= 1
        return lp.rough or self._grace < 0

    def prove(self, duals: Floats, slack: float) -> bool:
        """Prices at the top level, and lowers the duals for what that finds, until they prove what they promise.

        Says whether it found any column.
        """
        generation, rows, control = self._generation, self._generation.node.rows, self._share(ROOT.proof_time_share)
        self._proved, self.just_proved, at_first = True, True, len(generation.pool)
        for done in range(ROOT.proof_rounds):
            promise, duals = generation.most_promising(duals, ROOT.excess * max(0, done - 1))
            if generation.lp_bound.low >= promise - slack or control.expired:
                break
            known = len(generation.pool)
            generation.price_freely(duals[:rows], duals[rows:], generation.problem.levels - 1)
            if len(generation.pool) == known:
                break
        self._best.prove(generation.bound)
        return len(generation.pool) > at_first


def _stuck(values: list[float], patience: int) -> bool:
    return len(values) > patience and values[-1] > ROOT.progress * values[-1 - patience]
