"""Repair, as annealing for bids in which each old assignment is worth a point."""

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Points
from colgen.bidlines.heuristics.bid_scores import to_bid_scores
from colgen.bidlines.heuristics.lines import is_legal, trim
from colgen.bidlines.heuristics.local_search import Effort, run_plan
from colgen.bidlines.heuristics.params import BIDS, REPAIR, BidSettings
from colgen.bidlines.heuristics.plan import Cycle, Stage, Target
from colgen.bidlines.heuristics.points_plan import PointsPlan
from colgen.bidlines.rules.forms import Eligibility


def repair(month: Month, start: Ints, points: Points, effort: Effort, short: bool = False) -> Ints:
    """Makes an old roster legal, if it can, with few changes. `points` gives 1 for each old assignment.

    It minimises, in this order, the credits missing from lines under the minimum, uncovered credits, changed
    assignments, changed lines and inequity. It ends by itself.

    In a month that is `short` of crew, some reshuffle would always cover a few more credits. There, seats that the
    start leaves open are given only to lines that can take them as they are.
    """
    if OPEN not in start and is_legal(month, start):
        return start.copy()
    if not short:
        return run_plan(_RepairPlan(month, start, points, may_cover=True), effort)
    held, half = month._replace(pinned=trim(month, start)), effort.control.within(effort.control.remaining / 2)
    filled = run_plan(_RepairPlan(held, start, points, may_cover=False), effort._replace(control=half))
    if not is_legal(month, filled):  # A line under the minimum may need any seat.
        return run_plan(_RepairPlan(month, filled, points, may_cover=True), effort)
    if not (filled[start != OPEN] == OPEN).any():
        return filled
    stays_open = ((start == OPEN) & (filled == OPEN)).astype(np.int64)
    rest = month.restricted(Eligibility(stays_open, np.tile([True, False], (len(month.group), 1))))
    return run_plan(_RepairPlan(rest, filled, points, may_cover=False), effort)


class _RepairPlan(PointsPlan):
    stage_name = "repair"

    def __init__(self, month: Month, start: Ints, points: Points, may_cover: bool) -> None:
        self._start, self._trimmed, self._may_cover = start, trim(month, start), may_cover
        super().__init__(month, self._trimmed, to_bid_scores(month, points, start), None)
        self._gained = 0

    @property
    def value(self) -> float:
        return float(np.floor(super().value + 1e-9))

    @property
    def length(self) -> int:
        changed = (self.best != self._start) | (self.best == OPEN)
        count, (many, divisor) = np.count_nonzero(changed) + 2, REPAIR.many_changes
        count = min(count, many + (count - many) // divisor)
        return int(REPAIR.moves_per_change * count * REPAIR.growth ** (self.generation - self._gained))

    @property
    def stalled(self) -> bool:
        spent = self.moves > REPAIR.most_moves[0] + REPAIR.most_moves[1] * len(self.best)
        return (spent and self.score.shortfall == 0) or self.generation > self._gained + REPAIR.patience

    @property
    def covers(self) -> bool:
        return self._may_cover and not self.complete and self.generation >= REPAIR.gentle_generations

    def starts(self, count: int) -> list[Ints]:
        """Every other cycle starts again from the old roster."""
        return ([self.best, self._trimmed] * count)[:count]

    def cycle(self, target: Target) -> Cycle:
        self._cycles += 1
        price, hot = (turns[self._cycles % len(turns)] for turns in (REPAIR.prices, REPAIR.hot))
        price, (warm, cold), shares = price / self._typical_credits, REPAIR.cold, REPAIR.shares
        firm = BidSettings(BIDS.forbidding, *REPAIR.penalties, *REPAIR.mix, BIDS.reach)
        stages = (
            Stage(self._energy(2 * price), hot, warm, shares[0], settings=firm._replace(open_weight=price)),
            Stage(self._energy(BIDS.tightening[1] * BIDS.forbidding), hot, cold, shares[1], settings=firm),
        )
        return Cycle(target, (*stages, self._balancing(firm, shares[2])))
