"""The time-space network of some legs, whose paths are the legal pairings and whose segments are their duties.

Each leg has six nodes. A duty begins at START of its first leg, passes ARRIVAL of each leg, and ends at END of its
last. A layover waits along the REST nodes of an airport's departures.

A connection must be shorter than a layover, so it has both a first and a last departure that it can take. Time at each
airport is cut into blocks as long as that interval, which then consists of the end of one block and the beginning of
the next. LATER nodes run through a block's departures forwards, and EARLIER ones backwards: two arcs serve an arrival.

Times enter as potentials: an arc into a wait takes off the time of day, and the arc out of it adds the later one. So
waiting itself costs and consumes nothing.
"""

from typing import Any, NamedTuple

import numpy as np

import spprc
from colgen.kernels.arrays import Longs
from colgen.pairings.arrays.schedule import Schedule

ARRIVAL, END, LATER, EARLIER, REST, START = range(6)  # in their order at equal times
ELAPSED, LEGS, WORK, AWAY, RIDES, FLOWN, FLIGHT = range(7)
_SOURCE, _SINK, _ANYONE = -2, -1, -1


class _Arcs(NamedTuple):
    tails: Longs
    heads: Longs
    costs: Any
    use: Any
    tags: Longs
    only: Longs  # the one base that may take it, or _ANYONE
    never: Longs  # the one that may not


def build(schedule: Schedule, flown: Longs, ridden: Longs, most_rides: int | None) -> spprc.SegmentNetwork:
    """With a variant for each base, and the tags 0, 1, ... for the legs `flown` and then for those `ridden`.

    Both are sorted, and every flown leg can be ridden too. `most_rides` limits the deadheads of a duty.
    """
    rules, layout = schedule.rules, _Layout(schedule, ridden)
    places = np.searchsorted(ridden, flown), np.arange(len(ridden))
    parts = [*layout.flights(places[0], False, 0), *layout.flights(places[1], True, len(flown))]
    arcs = _Arcs(*map(np.concatenate, zip(*parts, *layout.connections(), *layout.rests(), strict=True)))
    arcs.use[:, RIDES] *= most_rides is not None
    arcs.use[:, FLOWN:] *= bool(rules.duty_table)
    order = layout.order()
    number, bases = np.argsort(order), np.arange(len(schedule.bases))[:, None]
    kind = np.append(np.repeat(np.arange(6), len(ridden)), [START, START])[order]
    duty_caps = [rules.max_duty_minutes, rules.max_duty_legs, rules.max_duty_work_minutes]
    rows = np.append(np.tile(schedule.duty_row[ridden], 6), [0, 0])[order]
    return spprc.SegmentNetwork(
        number[arcs.tails],
        number[arcs.heads],
        arcs.costs,
        arcs.use,
        inside=np.isin(kind, (ARRIVAL, LATER, EARLIER)),
        segment_upper=[*duty_caps, np.inf, np.inf if most_rides is None else most_rides, np.inf, np.inf],
        upper=np.where(np.arange(7) == AWAY, rules.max_pairing_minutes, np.inf),
        max_segments=rules.max_duties,
        tags=arcs.tags,
        pay=spprc.Pay(AWAY, WORK, 1 / schedule.costs.away_minutes_per_credit, schedule.costs.duty_guarantee_minutes),
        limits=_duty_limits(schedule, rows),
        allowed=((arcs.only == _ANYONE) | (arcs.only == bases)) & (arcs.never != bases),
    )


def _duty_limits(schedule: Schedule, rows: Longs) -> list[spprc.SegmentLimit]:
    if not (table := schedule.rules.duty_table):
        return []
    periods = [[row.longest(legs + 1) for legs in range(schedule.rules.max_duty_legs)] for row in table]
    flights = [[np.inf if row.max_flight_minutes is None else row.max_flight_minutes] for row in table]
    return [spprc.SegmentLimit(ELAPSED, FLOWN, periods, rows), spprc.SegmentLimit(FLIGHT, FLOWN, flights, rows)]


class _Layout:
    """Makes the arcs. A leg is known by its place among those of the network, and a node by its kind and that place."""

    def __init__(self, schedule: Schedule, legs: Longs) -> None:
        self._schedule, self._rules, self._count = schedule, schedule.rules, len(legs)
        self._origin, self._destination = schedule.origin[legs], schedule.destination[legs]
        self._departure, self._arrival = schedule.departure[legs], schedule.arrival[legs]
        self._board = np.argsort(self._origin, kind="stable")  # the departures, by airport and then by time
        self._horizon = int(self._arrival.max()) + 2 * self._rules.layover_gap
        self._keys = (self._origin * self._horizon + self._departure)[self._board]
        sits = self._rules.max_duty_minutes - self._rules.report_minutes - self._rules.release_minutes
        self._blocked = sits - 2 * (self._arrival - self._departure).min() >= self._rules.layover_gap
        self._block = self._block_of(self._origin, self._departure)

    def _block_of(self, airport: Longs, time: Longs) -> Longs:
        """When the block begins. If no duty has room for a wait as long as a layover, one block does."""
        length = self._rules.layover_gap - self._schedule.connection[airport]
        return time // length * length * self._blocked

    def order(self) -> Longs:
        """The nodes, so that every arc leads forwards. The source and the sink are the last two before it."""
        departure, arrival, place = self._departure, self._arrival, np.arange(self._count)
        times = arrival, arrival + self._rules.layover_gap, departure, self._block, departure, departure
        ties = place, place, place, -place, place, place
        order = np.lexsort((np.concatenate(ties), np.repeat(np.arange(6), self._count), np.concatenate(times)))
        return np.concatenate(([6 * self._count], order, [6 * self._count + 1]))

    def _arcs(
        self, tail: tuple[int, Longs], head: tuple[int, Longs], use: dict[int, Any] | None = None, **others: Any
    ) -> _Arcs:
        tails, heads = (kind * self._count + legs if kind >= 0 else 0 * legs + kind for kind, legs in (tail, head))
        consumption = np.zeros((len(tails), 7))
        for resource, amounts in (use or {}).items():
            consumption[:, resource] = amounts
        fields = {"costs": 0.0, "tags": -1, "only": _ANYONE, "never": _ANYONE} | others
        return _Arcs(
            tails, heads, use=consumption, **{name: np.full(len(tails), each) for name, each in fields.items()}
        )

    def flights(self, legs: Longs, ridden: bool, first_tag: int) -> list[_Arcs]:
        arrival, minutes = self._arrival[legs], (self._arrival - self._departure)[legs]
        use = {LEGS: 1, WORK: minutes / 2, RIDES: 1} if ridden else {LEGS: 1, WORK: minutes, FLOWN: 1, FLIGHT: minutes}
        own = {"costs": self._schedule.costs.deadhead * float(ridden), "tags": first_tag + np.arange(len(legs))}
        elapsed = {START: minutes + self._rules.report_minutes, LATER: arrival} | (
            {EARLIER: arrival} if self._blocked else {}
        )
        return [
            self._arcs((kind, legs), (ARRIVAL, legs), use | {ELAPSED: time}, **own) for kind, time in elapsed.items()
        ]

    def _next(self, time: Longs, back: int = 0) -> tuple[Longs, Any]:
        """From each leg's destination, the first departure from this time on, or the one before; and if it exists."""
        place = np.searchsorted(self._keys, self._destination * self._horizon + time) - back
        legs = self._board[place.clip(0, self._count - 1)]
        return legs, (place >= 0) & (place < self._count) & (self._origin[legs] == self._destination)

    def connections(self) -> list[_Arcs]:
        every, before, after = np.arange(self._count), self._board[:-1], self._board[1:]
        linked = (self._origin[before] == self._origin[after]) & (self._block[before] == self._block[after])
        ready = self._arrival + self._schedule.connection[self._destination]
        block, (first, some), (last, more) = (
            self._block_of(self._destination, ready),
            self._next(ready),
            self._next(self._arrival + self._rules.layover_gap, back=1),
        )
        some, more = some & (self._block[first] == block), more & (self._block[last] > block)
        arcs = [
            self._arcs((ARRIVAL, every), (END, every), {ELAPSED: self._rules.release_minutes}),
            self._arcs((ARRIVAL, every[some]), (LATER, first[some]), {ELAPSED: -self._arrival[some]}),
            self._arcs((LATER, before[linked]), (LATER, after[linked])),
            self._arcs((ARRIVAL, every[more]), (EARLIER, last[more]), {ELAPSED: -self._arrival[more]}),
            self._arcs((EARLIER, after[linked]), (EARLIER, before[linked])),
        ]
        return arcs if self._blocked else arcs[:3]

    def rests(self) -> list[_Arcs]:
        rules, every, before, after = self._rules, np.arange(self._count), self._board[:-1], self._board[1:]
        linked, (first, some) = (
            self._origin[before] == self._origin[after],
            self._next(self._arrival + rules.layover_gap),
        )
        leaving, landing = (
            np.flatnonzero(end < len(self._schedule.bases)) for end in (self._origin, self._destination)
        )
        reports, releases = (
            self._departure[leaving] - rules.report_minutes,
            self._arrival[landing] + rules.release_minutes,
        )
        layover = {"costs": float(self._schedule.costs.layover), "never": self._destination[some]}
        return [
            self._arcs((_SOURCE, leaving), (START, leaving), {AWAY: -reports}, only=self._origin[leaving]),
            self._arcs((END, landing), (_SINK, landing), {AWAY: releases}, only=self._destination[landing]),
            self._arcs((END, every[some]), (REST, first[some]), None, **layover),
            self._arcs((REST, before[linked]), (REST, after[linked])),
            self._arcs((REST, every), (START, every)),
        ]
