"""The cycles that annealing runs for points. Each ends by evening out the lines as far as that costs no point."""

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month, line_totals
from colgen.bidlines.heuristics.anneal import Outcome, Segment
from colgen.bidlines.heuristics.anneal_bids import anneal_bids
from colgen.bidlines.heuristics.bid_scores import BidScores
from colgen.bidlines.heuristics.energy import BidSettings, Energy, Score, score_of
from colgen.bidlines.heuristics.plan import Cycle, Plan, Stage, Target
from colgen.bidlines.heuristics.roster_state import new_state
from colgen.kernels.rng import Rng

ANY = Target(0.0, 0.0)
"""Cycles for points do not race targets."""
FORBIDDING = 1e3  # mean bids for each missing or open credit, which no temperature overcomes

_HOT, _WARM, _COOL, _COLD = 0.17, 0.08, 0.05, 0.025  # temperatures, in mean bids
_FEW_LINES = 20  # with fewer lines, moves are scarce and cycles start hotter
_LENIENT = 1.0  # mean bids for a mean pairing's worth of missing credits, at first
_SETTINGS = BidSettings(insertions=0.05, chains=0.4, from_bids=0.4, reach=10)
_EQUITY = 1e-3  # points for a squared day
_EQUITY_HOT, _EQUITY_COLD = 0.3, 1e-4  # in squared days
_BALANCING_GENERATIONS = 4  # after the floor is reached
_ROUNDING = 1e-6


class PointsPlan(Plan):
    """Whole cycles run side by side, because a relay needs all the lines to choose from."""

    divisible = False

    def __init__(self, month: Month, owner: Ints, scores: BidScores, floor: float | None) -> None:
        self._scores = scores
        super().__init__(month, owner, None, floor)
        amounts = np.abs(np.concatenate([scores.points.amount, scores.points.day_off.ravel()]))
        self._bid = max(1.0, float(amounts.sum() / max(1, np.count_nonzero(amounts))))
        self._indifferent = (np.diff(scores.points.first) == 0) & ~scores.points.day_off.any(axis=1)  # by line
        self._cycles = 0
        self._gained = -_BALANCING_GENERATIONS  # the last generation to improve on more than inequity

    @property
    def value(self) -> float:
        return self.score.cost * len(self._month.group)

    @property
    def solved(self) -> bool:
        return self._at_floor and self._generation >= self._gained + _BALANCING_GENERATIONS

    @property
    def stalled(self) -> bool:
        return self._out_of_patience

    @property
    def _at_floor(self) -> bool:
        return self.complete and self._floor is not None and self.value <= self._floor + _ROUNDING

    def rate(self, owner: Ints) -> Score:
        month = self._month
        state = new_state(month, self._scores, self._energy(0.0), BidSettings(), owner)
        return score_of(state.tally, len(month.group), month.credits_per_day_off)

    def anneal(self, owner: Ints, segment: Segment, rng: Rng) -> Outcome:
        """A segment without settings covers, or evens out the lines that have no bids."""
        if segment.settings != BidSettings():
            return anneal_bids(self._month, self._scores, owner, segment, rng)
        crew = segment.crew if segment.covers else segment.crew[self._indifferent[segment.crew]]
        return super().anneal(owner, segment._replace(crew=crew), rng)

    def offer(self, owner: Ints, score: Score, target: Target | None) -> None:
        before = self.score
        super().offer(owner, score, target)
        if self.score[:3] != before[:3]:
            self._gained = self._generation

    def leader(self) -> Target:
        return ANY

    def challengers(self) -> list[Target]:
        return []

    def cycle(self, target: Target) -> Cycle:
        """Most cycles let lines fall under the minimum for a price that rises; some let pairings fall open too.

        While points do not rise, some cycles only even out the lines.
        """
        self._cycles += 1
        turn, bid, firm = self._cycles % 4, self._bid, FORBIDDING * self._bid
        settings = _SETTINGS._replace(open_weight=firm)
        resting = self._generation > self._gained + 1
        if turn == 2 and (self._at_floor or resting) and np.count_nonzero(self._indifferent) > 1:
            return super().cycle(super().leader())
        if self._at_floor or (turn == 0 and resting):
            return Cycle(target, (self._balancing(settings, 1.0),))
        heat = max(1.0, _FEW_LINES / len(self._month.group))
        price = firm if turn == 2 else _LENIENT * bid / self._typical_credits
        loose = settings._replace(open_weight=3 * price, insertions=0.2) if turn == 3 and self.complete else settings
        stages = (
            Stage(self._energy(price), heat * _HOT * bid, _WARM * bid, 0.35, settings=loose),
            Stage(self._energy(5 * price), _WARM * bid, _COOL * bid, 0.3, settings=settings),
            Stage(self._energy(10 * firm), _COOL * bid, _COLD * bid, 0.22, settings=settings),
        )
        return Cycle(target, (*stages, self._balancing(settings, 0.13)))

    def _energy(self, shortfall_weight: float) -> Energy:
        return Energy(self._table, 0.0, 0.0, 0.0, 0.0, 0.0, shortfall_weight)

    def _balancing(self, settings: BidSettings, share: float) -> Stage:
        credits, days_off = (float(totals.mean()) for totals in line_totals(self._month, self.best))
        credit_weight = _EQUITY / self._month.credits_per_day_off**2
        energy = Energy(self._table, 0.0, credits, credit_weight, days_off, _EQUITY, 10 * FORBIDDING * self._bid)
        settings = settings._replace(chains=0.05, from_bids=0.1)
        return Stage(energy, _EQUITY * _EQUITY_HOT, _EQUITY * _EQUITY_COLD, share, settings=settings)
