"""Repair: many short cycles for the points of the old assignments, which dwell on the lines that are disturbed."""

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.points import Points
from colgen.bidlines.heuristics.bid_scores import to_bid_scores
from colgen.bidlines.heuristics.energy import BidSettings
from colgen.bidlines.heuristics.lines import is_legal, trim
from colgen.bidlines.heuristics.local_search import run_plan
from colgen.bidlines.heuristics.plan import Cycle, Stage, Target
from colgen.bidlines.heuristics.points_plan import FORBIDDING, PointsPlan
from colgen.bidlines.rules.forms import Eligibility
from colgen.core.control import Control

# Energies are in changed assignments. Successive cycles take successive values.
_HOT, _WARM, _COLD = (0.3, 0.45, 0.6), 0.25, 0.1
_PRICES = (1.0, 2.0, 4.0, 8.0, 32.0)  # for a mean pairing's worth of open or missing credits
_SETTINGS = BidSettings(
    open_penalty=1.5, short_penalty=1.5, touch_penalty=0.25, insertions=0.15, chains=0.1, from_bids=0.3, reach=10
)
_MOVES_PER_DISTURBANCE, _MANY_DISTURBANCES = 5000, 20  # beyond so many, each counts for a fifth
_GROWTH, _PATIENCE = 1.15, 12  # for each generation without a gain, and the most of those
_MOST_MOVES, _MOST_MOVES_PER_PAIRING = 3_000_000, 15_000  # a legal roster that still gains is given up after these
_GENTLE_GENERATIONS = 6  # after so many, what is still open is worth a shake-up of the whole roster


def repair(
    month: Month,
    start: Ints,
    points: Points,
    control: Control,
    seed: int,
    *,
    threads: int = 2,
    moves: int | None = None,
    short: bool = False,
) -> Ints:
    """Makes an old roster legal, if it can, with few changes. `points` gives 1 for each old assignment.

    It minimises, in this order, the credits missing from lines under the minimum, uncovered credits, changed
    assignments, changed lines and inequity. It ends by itself; `threads` and `moves` are as for `improve`.

    In a month that is `short` of crew, some reshuffle would always cover a few more credits. There, seats that the
    start leaves open are given only to lines that can take them as they are.
    """
    if OPEN not in start and is_legal(month, start):
        return start.copy()
    if not short:
        return run_plan(month, _RepairPlan(month, start, points, True), control, seed, threads, moves)
    held = month._replace(pinned=trim(month, start))
    filled = run_plan(
        held, _RepairPlan(held, start, points, False), control.within(control.remaining / 2), seed, threads, moves
    )
    stays_open = ((start == OPEN) & (filled == OPEN)).astype(np.int64)
    rest = month.restricted(Eligibility(stays_open, np.tile([True, False], (len(month.group), 1))))
    if not is_legal(month, filled):  # A line under the minimum may need any seat.
        return run_plan(month, _RepairPlan(month, filled, points, True), control, seed, threads, moves)
    if not (filled[start != OPEN] == OPEN).any():
        return filled
    return run_plan(rest, _RepairPlan(rest, filled, points, False), control, seed, threads, moves)


class _RepairPlan(PointsPlan):
    stage_name = "repair"

    def __init__(self, month: Month, start: Ints, points: Points, may_shake: bool) -> None:
        self._start, self._trimmed, self._may_shake = start, trim(month, start), may_shake
        super().__init__(month, self._trimmed, to_bid_scores(month, points, start), None)
        self._gained = 0

    @property
    def value(self) -> float:
        return float(np.floor(super().value + 1e-9))

    @property
    def length(self) -> int:
        changed = (self.best != self._start) | (self.best == OPEN)
        count = np.count_nonzero(changed) + 2
        count = min(count, _MANY_DISTURBANCES + (count - _MANY_DISTURBANCES) // 5)
        return int(_MOVES_PER_DISTURBANCE * count * _GROWTH ** (self._generation - self._gained))

    @property
    def stalled(self) -> bool:
        spent = self.moves > _MOST_MOVES + _MOST_MOVES_PER_PAIRING * len(self.best)
        return (spent and self.score.shortfall == 0) or self._generation > self._gained + _PATIENCE

    @property
    def covers(self) -> bool:
        return self._may_shake and not self.complete and self._generation >= _GENTLE_GENERATIONS

    def starts(self, count: int) -> list[Ints]:
        """Every other cycle forgets the changes made so far."""
        return ([self.best, self._trimmed] * count)[:count]

    def cycle(self, target: Target) -> Cycle:
        self._cycles += 1
        price, hot = _PRICES[self._cycles % len(_PRICES)] / self._typical_credits, _HOT[self._cycles % len(_HOT)]
        firm = _SETTINGS._replace(open_weight=FORBIDDING)
        stages = (
            Stage(self._energy(2 * price), hot, _WARM, 0.5, settings=_SETTINGS._replace(open_weight=price)),
            Stage(self._energy(10 * FORBIDDING), hot, _COLD, 0.25, settings=firm),
        )
        return Cycle(target, (*stages, self._balancing(firm, 0.25)))
