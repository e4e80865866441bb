"""The objectives.

Those of equity are the mean over lines of a cost that depends on the line's credits and days off. The others sum the
*points* that lines earn: the crew's bids, or one for each assignment that a repair keeps.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, line_totals, numbered
from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import Bids, Instance
from colgen.kernels.arrays import Floats

CREDITS_PER_DAY_OFF = 120.0


class Points(NamedTuple):
    """Crew member c earns amount[k] for flying pairing[k], for k in first[c]:first[c + 1], sorted by pairing."""

    first: Ints
    pairing: Ints
    amount: Ints
    day_off: Ints  # [crew, day]: earned unless a pairing touches the day; zero for the carry-in's days

    def by_line(self, month: Month, owner: Ints) -> Ints:
        crew, flown = np.repeat(np.arange(len(self.day_off)), np.diff(self.first)), np.flatnonzero(owner != OPEN)
        duties = np.zeros((len(self.day_off), month.days + 1), np.int64)
        np.add.at(duties, (owner[flown], month.first_day[flown]), 1)
        np.add.at(duties, (owner[flown], np.minimum(month.last_day[flown] + 1, month.days)), -1)
        earned = (self.day_off * (duties.cumsum(axis=1)[:, :-1] == 0)).sum(axis=1)
        np.add.at(earned, crew, self.amount * (owner[self.pairing] == crew))
        return earned

    def highest(self, month: Month) -> Ints:
        """The most that anyone earns for each pairing, or zero."""
        highest = np.zeros(len(month.start), np.int64)
        np.maximum.at(highest, self.pairing, self.amount)
        return highest

    def signature(self, member: int) -> bytes:
        """Equal for crew members who earn the same."""
        own = slice(*self.first[member : member + 2])
        return np.concatenate((self.day_off[member], self.pairing[own], self.amount[own])).tobytes()

    def regrouped(self, month: Month) -> Month:
        """The month in which crew are interchangeable only if they also earn the same points."""
        keys = ((group, self.signature(member)) for member, group in enumerate(month.group.tolist()))
        return month._replace(group=numbered(keys))


def no_points(month: Month) -> Points:
    crew, nothing = len(month.group), np.empty(0, np.int64)
    return Points(np.zeros(crew + 1, np.int64), nothing, nothing, np.zeros((crew, month.days), np.int64))


def bid_points(instance: Instance, month: Month) -> Points:
    day_off = np.zeros((len(instance.crew), month.days), np.int64)
    bids = [member.bids or Bids() for member in instance.crew]
    for member, own in enumerate(bids):
        for day, amount in own.days_off.items():
            day_off[member, (day - instance.horizon.start).days] = amount
        day_off[member, : month.carry_day[member] + 1] = 0
    return to_points(instance, month, [own.pairings for own in bids], day_off)


def to_points(instance: Instance, month: Month, earned: list[dict[str, int]], day_off: Ints) -> Points:
    """`earned` has each crew member's points by pairing id. Any seat of the pairing earns them."""
    seats = grouped((instance.pairings[position].id, seat) for seat, position in enumerate(month.position.tolist()))
    rows = [sorted((seat, amount) for name, amount in own.items() for seat in seats.get(name, ())) for own in earned]
    table = np.array([entry for row in rows for entry in row], np.int64).reshape(-1, 2)
    return Points(np.cumsum([0, *map(len, rows)]), table[:, 0].copy(), table[:, 1].copy(), day_off)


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


def _level(excess: np.ndarray, widths: Floats) -> Ints:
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
