"""The objectives. Those of equity are the mean over lines of a cost that depends on the line's credits and days off."""

import math
from dataclasses import dataclass, replace

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month, line_totals
from colgen.bidlines.arrays.points import Points
from colgen.kernels.arrays import Floats

CREDITS_PER_DAY_OFF = 120.0


@dataclass(frozen=True)
class Objective:
    """An objective with its targets settled. `table[credits, days_off]` is a line's cost.

    The cost is infinite where the line would be illegal for every crew member.

    With `points`, the table is zero where it is finite, a line costs minus its points, and the value is the sum.
    """

    credit_target: float
    days_off_target: float
    table: Floats
    points: Points | None = None

    def value(self, month: Month, owner: Ints) -> float:
        return float(self.costs(month, owner).sum()) * self.scale(month)

    def scale(self, month: Month) -> float:
        """What the sum of the lines' costs is multiplied by."""
        return 1 / len(month.group) if self.points is None else 1.0

    def costs(self, month: Month, owner: Ints) -> Floats:
        """Of each line; infinite for one whose credits or days off are outside its limits."""
        credits, days_off = line_totals(month, owner)
        legal = (month.min_credits <= credits) & (credits <= month.max_credits) & (days_off >= month.min_days_off)
        legal &= credits < len(self.table)
        costs = np.where(legal, self.table[credits * legal, days_off * legal], np.inf)
        return costs if self.points is None else costs - self.points.by_line(month, owner)


def inequity(month: Month, owner: Ints) -> float:
    credits, days_off = line_totals(month, owner)
    return float(credits.var() / CREDITS_PER_DAY_OFF**2 + days_off.var())


def make_objective(
    name: str, month: Month, start: Ints | float, levels: int = 5, flown: Ints | None = None
) -> Objective:
    """Takes the days-off target as given, or from the start's mean, which the thesis's objectives round.

    The credit target is the mean when all pairings are flown, or only those listed in `flown`.
    """
    flown_credits = month.credits if flown is None else month.credits[flown]
    credit_target = float(flown_credits.sum() + month.base_credits.sum()) / len(month.group)
    days_off_target = float(line_totals(month, start)[1].mean() if isinstance(start, np.ndarray) else start)
    if name != "quadratic" and isinstance(start, np.ndarray):
        days_off_target = float(math.floor(days_off_target + 0.5))
    credits = np.arange(_most_credits(month) + 1)[:, None]
    days_off = np.arange(month.days + 1)[None, :]
    over_credits, over_days = credits - credit_target, days_off - days_off_target
    min_credits, min_days_off = month.min_credits.min(), month.min_days_off.min()
    if name == "step":
        credit_widths = _widths(credit_target - min_credits, month.max_credits.max() - credit_target, levels)
        day_widths = _widths(days_off_target - min_days_off, _most_days_off(month) - days_off_target, levels)
        level = np.maximum(_level(over_credits, credit_widths), _level(over_days, day_widths))
        table = (_penalties(credit_widths) + _penalties(day_widths))[level]
    else:
        if name == "truncated":
            over_credits, over_days = np.maximum(over_credits, 0), np.maximum(over_days, 0)
        table = (over_credits / month.credits_per_day_off) ** 2 + over_days**2
    legal = (credits >= min_credits) & (days_off >= min_days_off)
    return Objective(credit_target, days_off_target, np.where(legal, table, np.inf))


def points_objective(month: Month, start: Ints, points: Points) -> Objective:
    equity = make_objective("quadratic", month, start)
    return replace(equity, table=np.where(np.isfinite(equity.table), 0.0, np.inf), points=points)


def _widths(below: float, above: float, levels: int) -> Floats:
    """(4.18) to (4.21): how far each flexibility level reaches below (row 0) and above (row 1) the target."""
    below, above, z = max(below, 0.0), max(above, 0.0), np.arange(1, levels)
    lower = np.minimum(np.ceil(z * below / levels), below)
    return np.array([[*lower, below], [*np.floor(z * above / levels), above]])


def _level(excess: Floats, widths: Floats) -> Ints:
    """The tightest level that holds each value; the last level holds all."""
    return np.maximum(np.searchsorted(widths[0, :-1], -excess), np.searchsorted(widths[1, :-1], excess))


def _penalties(widths: Floats) -> Floats:
    """(4.6) for one component, weighted by (4.22) or (4.23) so that the last level costs 1."""
    half_width = widths.max(axis=0)
    return (half_width / half_width[-1]) ** 2 if half_width[-1] > 0 else half_width


def _most_credits(month: Month) -> int:
    """No legal line has more: the rule, or what a line could earn at the best rate a minute if that is less."""
    rate = float((month.credits / (month.ready - month.start)).max(initial=0))
    flown = min(int(month.credits.sum()), math.ceil(rate * month.ready.max(initial=0)))
    return min(int(month.max_credits.max()), int(month.base_credits.max()) + flown)


def _most_days_off(month: Month) -> int:
    """The thesis's MaxCg: what is left of the month after earning the least credits at the best rate a day."""
    rate = float((month.credits / (month.last_day - month.first_day + 1)).max(initial=0))
    return month.days - (math.ceil(month.min_credits.min() / rate) if rate > 0 else 0)
