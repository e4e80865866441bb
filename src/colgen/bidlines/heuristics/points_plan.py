"""The cycles that annealing runs for points. Each ends by evening out the lines as far as that costs no point."""

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month, line_totals
from colgen.bidlines.heuristics.anneal import Outcome, Segment
from colgen.bidlines.heuristics.anneal_bids import anneal_bids
from colgen.bidlines.heuristics.bid_scores import BidScores
from colgen.bidlines.heuristics.energy import Energy, Score, score_of
from colgen.bidlines.heuristics.params import BIDS, BidSettings
from colgen.bidlines.heuristics.plan import Cycle, Plan, Stage, Target
from colgen.bidlines.heuristics.roster_state import new_state
from colgen.kernels.rng import Rng

ANY = Target(0.0, 0.0)
"""Cycles for points have no target for days off."""

_ROUNDING = 1e-6


class PointsPlan(Plan):
    """Whole cycles run side by side, because an ejection chain needs all the lines to choose from."""

    divisible = False

    def __init__(self, month: Month, owner: Ints, scores: BidScores, floor: float | None) -> None:
        self._scores = scores
        super().__init__(month, owner, None, floor)
        amounts = np.abs(np.concatenate([scores.points.amount, scores.points.day_off.ravel()]))
        self._bid = max(1.0, float(amounts.sum() / max(1, np.count_nonzero(amounts))))
        self._indifferent = (np.diff(scores.points.first) == 0) & ~scores.points.day_off.any(axis=1)  # by line
        self._cycles = 0
        self._gained = -BIDS.balancing_generations  # the last generation to improve on more than inequity

    @property
    def value(self) -> float:
        return self.score.cost * len(self.month.group)

    @property
    def solved(self) -> bool:
        return self._at_floor and self.generation >= self._gained + BIDS.balancing_generations

    @property
    def stalled(self) -> bool:
        return self._out_of_patience

    @property
    def _at_floor(self) -> bool:
        return self.complete and self._floor is not None and self.value <= self._floor + _ROUNDING

    def rate(self, owner: Ints) -> Score:
        state = new_state(self.month, self._scores, self._energy(0.0), BidSettings(), owner)
        return score_of(state.tally, len(self.month.group), self.month.credits_per_day_off)

    def anneal(self, owner: Ints, segment: Segment, rng: Rng) -> Outcome:
        """A segment without settings covers, or evens out the lines that have no bids."""
        if segment.settings != BidSettings():
            return anneal_bids(self.month, self._scores, owner, segment, rng)
        crew = segment.crew if segment.covers else segment.crew[self._indifferent[segment.crew]]
        return super().anneal(owner, segment._replace(crew=crew), rng)

    def offer(self, owner: Ints, score: Score, target: Target | None) -> None:
        before = self.score
        super().offer(owner, score, target)
        if self.score[:3] != before[:3]:
            self._gained = self.generation

    def leader(self) -> Target:
        return ANY

    def challengers(self) -> list[Target]:
        return []

    def cycle(self, target: Target) -> Cycle:
        """Most cycles let lines fall under the minimum for a price that rises; some let pairings fall open too.

        While points do not rise, some cycles only even out the lines.
        """
        self._cycles += 1
        turn, bid, firm = self._cycles % 4, self._bid, BIDS.forbidding * self._bid
        settings = BidSettings(firm, 0.0, 0.0, 0.0, *BIDS.mix, BIDS.reach)
        stagnant = self.generation > self._gained + 1
        if turn == 2 and (self._at_floor or stagnant) and np.count_nonzero(self._indifferent) > 1:
            return super().cycle(super().leader())
        if self._at_floor or (turn == 0 and stagnant):
            return Cycle(target, (self._balancing(settings, 1.0),))
        heat = max(1.0, BIDS.few_lines / len(self.month.group))
        price = firm if turn == 2 else bid / self._typical_credits
        opening = settings._replace(open_weight=BIDS.opening[0] * price, insertions=BIDS.opening[1])
        first = opening if turn == 3 and self.complete else settings
        (hot, warm, cool, cold), shares, (firmer, strict) = BIDS.temperatures, BIDS.shares, BIDS.tightening
        stages = (
            Stage(self._energy(price), heat * hot * bid, warm * bid, shares[0], settings=first),
            Stage(self._energy(firmer * price), warm * bid, cool * bid, shares[1], settings=settings),
            Stage(self._energy(strict * firm), cool * bid, cold * bid, shares[2], settings=settings),
        )
        return Cycle(target, (*stages, self._balancing(settings, shares[3])))

    def _energy(self, shortfall_weight: float) -> Energy:
        return Energy(self._table, shortfall_weight=shortfall_weight)

    def _balancing(self, settings: BidSettings, share: float) -> Stage:
        """A stage that evens out credits and days off, with weights too small to give up a point for them."""
        credits, days_off = (float(totals.mean()) for totals in line_totals(self.month, self.best))
        credit_weight = BIDS.equity / self.month.credits_per_day_off**2
        strict = BIDS.tightening[1] * BIDS.forbidding * self._bid
        energy = Energy(self._table, 0.0, credits, credit_weight, days_off, BIDS.equity, strict)
        settings = settings._replace(chains=BIDS.balancing_mix[0], from_bids=BIDS.balancing_mix[1])
        hot, cold = BIDS.equity_temperatures
        return Stage(energy, BIDS.equity * hot, BIDS.equity * cold, share, settings=settings)
