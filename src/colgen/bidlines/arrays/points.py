"""Points that lines earn: the crew's bids, or one for each assignment that a repair keeps."""

from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, numbered
from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import Bids, Instance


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


def no_points(month: Month) -> Points:
    crew, nothing = len(month.group), np.empty(0, np.int64)
    return Points(np.zeros(crew + 1, np.int64), nothing, nothing, np.zeros((crew, month.days), np.int64))


def regrouped(month: Month, points: Points) -> Month:
    """The month in which crew are interchangeable only if they also earn the same points."""
    keys = ((group, points.signature(member)) for member, group in enumerate(month.group.tolist()))
    return month._replace(group=numbered(keys))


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
