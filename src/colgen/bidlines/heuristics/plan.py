"""Which annealing cycles to run next, and when to stop. It sees scores and counts of moves, never the clock.

A *cycle* is one annealing from hot to cold, in stages. It draws the lines towards a *target* for days off. We try
several targets, give most cycles to the one that has done best, and drop one once its lower bound (its *floor*) is no
better than the best roster. A *generation* is one turn of the targets, and each has longer cycles than the last.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, line_totals
from colgen.bidlines.arrays.objective import Objective
from colgen.bidlines.bounds.arithmetic import level_floors
from colgen.bidlines.heuristics.anneal import Outcome, Segment, anneal
from colgen.bidlines.heuristics.energy import Energy, Score, better, new_tally, score_of
from colgen.bidlines.heuristics.lines import to_lines
from colgen.bidlines.heuristics.params import COVER, CYCLES, BidSettings
from colgen.kernels.rng import Rng

_ROUNDING = 1e-9


class Target(NamedTuple):
    """The days off that lines are drawn to, and the weight of that pull beside the objective's table."""

    days_off: float
    weight: float


class Stage(NamedTuple):
    energy: Energy
    hot: float
    cold: float
    share: float  # of its cycle's moves
    contenders: int = CYCLES.contenders  # the more there are, the more moves go to the lines with the most energy
    settings: BidSettings = BidSettings()


class Cycle(NamedTuple):
    """One annealing. A cycle with no target covers open pairings."""

    target: Target | None
    stages: tuple[Stage, ...]


class Plan:
    """Keeps the best roster and the best result of each target, and makes the cycles."""

    stage_name = "local search"
    divisible = True  # whether threads may share out the lines of one cycle

    def __init__(self, month: Month, owner: Ints, objective: Objective | None, floor: float | None) -> None:
        self.month, self._objective, self._floor = month, objective, floor
        self._table, self._least_cost = np.zeros((1, 1)), 0.0
        if objective is not None and (costs := objective.table[np.isfinite(objective.table)]).size:
            self._least_cost = float(costs.min())
            self._table = np.ascontiguousarray(np.minimum(objective.table, costs.max()) - self._least_cost)
        self._typical_credits = max(1.0, float(month.credits.sum()) / max(1, len(owner)))
        self.best, self.score = owner, self.rate(owner)
        self.moves = self.generation = self._progress_moves = 0
        self._progress_score = self.score
        self._floors = level_floors(month, owner)
        self._results: dict[Target, Score] = {}
        self._runs: Counter[Target] = Counter()

    @property
    def complete(self) -> bool:
        return self.score.shortfall == 0 and self.score.uncovered == 0

    @property
    def covers(self) -> bool:
        """Whether this generation begins with cycles that cover."""
        return not self.complete

    @property
    def value(self) -> float:
        return self.score.inequity if self._objective is None else self.score.cost + self._least_cost

    @property
    def length(self) -> int:
        """The moves of a cycle in this generation."""
        return int(CYCLES.first_moves[0] * (len(self.best) + CYCLES.first_moves[1]) * CYCLES.growth**self.generation)

    @property
    def solved(self) -> bool:
        floor = min(self._floors.values()) if self._objective is None else self._floor
        return self.complete and floor is not None and self.value <= floor + _ROUNDING

    @property
    def stalled(self) -> bool:
        near_floor = self.complete and self._objective is None and self._gap(self.score) < self._negligible
        return near_floor or self._out_of_patience

    @property
    def _out_of_patience(self) -> bool:
        return self.moves - self._progress_moves > max(CYCLES.patience * len(self.best), self._progress_moves)

    @property
    def _negligible(self) -> float:
        return max(CYCLES.negligible[0], CYCLES.negligible[1] * self.value)

    def rate(self, owner: Ints) -> Score:
        tally = new_tally(self.month, to_lines(self.month, owner), self._table, owner)
        return score_of(tally, len(self.month.group), self.month.credits_per_day_off)

    def anneal(self, owner: Ints, segment: Segment, rng: Rng) -> Outcome:
        """Runs a segment of one of its cycles. Safe on any thread."""
        return anneal(self.month, owner, segment, rng)

    def offer(self, owner: Ints, score: Score, target: Target | None) -> None:
        """Takes note of a roster that a cycle with this target has found."""
        if target is not None and (target not in self._results or better(score, self._results[target])):
            self._results[target] = score
        if not better(score, self.score):
            return
        if not np.array_equal(owner == OPEN, self.best == OPEN):
            self._floors, self._results = level_floors(self.month, owner), {}
        self.best, self.score = owner, score
        if self._is_progress(score, self._progress_score):
            self._progress_score, self._progress_moves = score, self.moves

    def starts(self, count: int) -> list[Ints]:
        """For cycles that run side by side."""
        return [self.best] * count

    def cover_cycle(self, stream: int = 0) -> Cycle:
        """Covers open pairings. Exchanges cost nothing in it, so they keep changing where lines have room.

        If some pairings stay open, every other cycle cools on until the lines are packed to the last few credits.
        Most of those reward uneven credits, which gathers the room of many lines in one, where another pairing fits.
        """
        weight = 2.0 ** (1 + self.generation % COVER.doublings) if self.score.shortfall > 0 else 2.0
        energy = Energy(self._table, shortfall_weight=weight)
        typical = self._typical_credits
        packs = self.generation >= COVER.packing_after and self.score.shortfall == 0 and not self.complete
        if not packs or (self.generation + stream) % 2:
            (hot, cold), heat = COVER.temperatures, max(1.0, COVER.scarce_lines / len(self.month.group))
            return Cycle(None, (Stage(energy, hot * heat * typical, cold * typical, 1.0),))
        gathering = COVER.gathering[self.generation // 2 % len(COVER.gathering)] / typical
        mean = float(line_totals(self.month, self.best)[0].mean())
        energy = energy._replace(credit_target=mean, credit_weight=-gathering)
        return Cycle(None, (Stage(energy, COVER.packing[0] * typical, COVER.packing[1] * typical, 1.0, contenders=1),))

    def leader(self) -> Target:
        """The target with the best result; before any result, the most promising."""
        targets = self._targets()
        leader, *tried = [target for target in targets if target in self._results] or targets[:1]
        for target in tried:
            leader = target if better(self._results[target], self._results[leader]) else leader
        return leader

    def challengers(self) -> list[Target]:
        """The other targets that could still win, those that have run least first."""
        leader = self.leader()
        targets = [target for target in self._targets() if target != leader and not self._sits_out(target)]
        return sorted(targets, key=self._runs.__getitem__)

    def cycle(self, target: Target) -> Cycle:
        """Settles days off around the target, then cools on until credits are even."""
        self._runs[target] += 1
        credits, days_off = line_totals(self.month, self.best)
        credit_weight = target.weight / self.month.credits_per_day_off**2
        mean = float(credits.mean()) if self._objective is None else self._objective.credit_target
        settle = Energy(self._table, 1.0, mean, credit_weight, target.days_off, target.weight, CYCLES.forbidding)
        polish = settle._replace(days_off_target=math.nan) if self._objective is None else settle
        hot, cold = max(CYCLES.hot, min(self.score.inequity, CYCLES.span * CYCLES.hot)), CYCLES.frozen
        if target in self._results:
            variance = float(credits.var()) / self.month.credits_per_day_off**2
            cold = min(max(cold, variance / CYCLES.variance_cold), CYCLES.settled / CYCLES.span)
        if self._objective is None and abs(days_off.mean() - target.days_off) <= 0.5:
            hot = min(hot, CYCLES.gap_heat * (self.score.inequity - self._floors.get(int(target.days_off), 0.0)))
        if hot <= CYCLES.settled:  # So little is left to gain that it must be in credits.
            return Cycle(target, (Stage(polish, max(hot, cold), cold, 1.0),))
        share, (most, lines_each) = CYCLES.settling_share, CYCLES.settling_contenders
        settling = [Stage(settle, hot, CYCLES.settled, share, min(most, 2 + len(credits) // lines_each))]
        if self._runs[target] % 2 == 0:
            half = settling[0]._replace(share=share / 2)
            loose = settle._replace(credit_weight=CYCLES.loosened[0] * credit_weight)
            settling = [half._replace(energy=loose), half._replace(hot=min(hot, CYCLES.loosened[1]))]
        return Cycle(target, (*settling, Stage(polish, CYCLES.settled, cold * target.weight, 1 - share)))

    def _sits_out(self, target: Target) -> bool:
        """Whether the target has done so badly that it skips this generation."""
        if self._runs[target] < CYCLES.trials or self.generation % CYCLES.trials == 0 or target not in self._results:
            return False
        result = self._results[target]
        return result.cost > CYCLES.behind * self.score.cost or result.inequity > CYCLES.behind * self.score.inequity

    def _targets(self) -> list[Target]:
        mean = float(line_totals(self.month, self.best)[1].mean())
        levels = sorted(self._floors, key=lambda level: (round(self._floors[level], 6), abs(level - mean)))
        if self._objective is None:
            hopeful = [level for level in levels if self._floors[level] < self.score.inequity]
            return [Target(float(level), 1.0) for level in hopeful or levels[:1]]
        days_off = self._objective.days_off_target
        near = [Target(float(level), CYCLES.pulls[1]) for level in levels if 0 < abs(level - days_off) <= 1]
        return [*(Target(days_off, weight) for weight in CYCLES.pulls), *near]

    def _gap(self, score: Score) -> float:
        return score.inequity - min(self._floors.values())

    def _is_progress(self, new: Score, old: Score) -> bool:
        if new.shortfall < old.shortfall or new.uncovered < old.uncovered:
            return True
        gains = ((old.cost, new.cost), (self._gap(old), self._gap(new)))
        return any(before - after > max(CYCLES.progress * before, self._negligible) for before, after in gains)
