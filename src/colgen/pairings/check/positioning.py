"""Finds a legal pairing that flies one given leg and rides all its others, or proves that there is none.

Riding a leg in place of flying it breaks no rule and adds no credits, so a leg that has no such pairing has none at
all. The ways out from a base and the ways home are searched apart, and the checker judges each join of two. A way out
is a way home with time reversed.
"""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from itertools import pairwise, tee
from operator import le
from typing import NamedTuple

from colgen.pairings.check.legality import Assessment, assess
from colgen.pairings.duty_limits import DutyLimit, row_at
from colgen.pairings.model import Instance
from colgen.pairings.solution import Pairing

Rides = tuple[int, ...]  # positions in the schedule, from the flown leg outwards

_NONE = -1  # in place of a next departure
_SLACK = 1e-6  # for the rounding in a sum of credits


class Budget(NamedTuple):
    """The most credits of a pairing, and a cost that it must stay under."""

    credits: float = math.inf
    cost: float = math.inf

    def allows(self, credits: float, cost: float) -> bool:
        return credits <= self.credits + _SLACK and cost < self.cost


UNLIMITED = Budget()


class Trip(NamedTuple):
    pairing: Pairing
    assessment: Assessment


class _Load(NamedTuple):
    """What a duty has used, from its first departure to its last arrival."""

    minutes: int
    legs: int
    work: float


_RESTED = _Load(0, 0, 0.0)


class _Label(NamedTuple):
    """A crew on its way home, after the flown leg. Of each resource, less is better."""

    own: _Load  # the duty of the flown leg, which the other half of the pairing shares
    layovers: int = 0
    paid: float = 0.0  # the credits of the duties between that one and the present one
    duty: _Load = _RESTED  # the present one, after a layover

    def resources(self, rides: int) -> tuple[float, ...]:
        return rides, self.layovers, self.paid, *self.own, *self.duty


class Ways:
    """The chains of deadheads between a leg and a base: after the leg if `homeward`, and otherwise before it."""

    def __init__(self, instance: Instance, homeward: bool) -> None:
        self._instance, self._homeward, self._rules = instance, homeward, instance.rules
        self._briefing = self._rules.report_minutes + self._rules.release_minutes
        self._starts = [departure if homeward else -arrival for departure, arrival in instance.times]
        self._ends = [arrival if homeward else -departure for departure, arrival in instance.times]
        self._stops = [leg.destination if homeward else leg.origin for leg in instance.legs]
        lengths = (arrival - departure for departure, arrival in instance.times)
        rideable = (k for k, minutes in enumerate(lengths) if self._fits(_Load(minutes, 1, minutes / 2)))
        self._order = sorted(rideable, key=self._starts.__getitem__)
        boards = defaultdict[str, list[int]](list)
        for k in self._order:
            boards[instance.legs[k].origin if homeward else instance.legs[k].destination].append(k)
        self._later = {k: later for board in boards.values() for k, later in pairwise([*board, _NONE])}
        self._onward = [self._first_connection(k, boards[stop]) for k, stop in enumerate(self._stops)]
        self._homes: dict[str, list[float]] = {}
        self._table = () if homeward else self._rules.duty_table  # Later rides do not bear on its limits.

    def least_minutes(self, leg: int, base: str) -> float:
        """From the leg to the base, if duties and pairings had no limits. It is infinite if no chain links them."""
        return 0 if self._stops[leg] == base else self._home(base)[self._onward[leg]] - self._ends[leg]

    def search(self, leg: int, base: str, budget: Budget = UNLIMITED, elsewhere: float = 0) -> Iterator[Rides]:
        """The legal ways that no other beats in every resource, the quickest first.

        `elsewhere` is the least minutes that the pairing's other half takes.
        """
        home, minutes = self._home(base), self._ends[leg] - self._starts[leg]
        begin = self._starts[leg] - self._briefing - elsewhere
        fronts, found = defaultdict[tuple[int, str], list[tuple[float, ...]]](list), list[tuple[float, ...]]()
        # An entry is a crew that may take the departure `k` or a later one, or that has reached the base.
        heap: list[tuple[float, int, Rides, int, _Label]] = []

        def wait(rides: Rides, k: int, label: _Label) -> None:
            if k != _NONE:
                heapq.heappush(heap, (home[k], len(rides) + 1, rides, k, label))

        def land(rides: Rides, last: int, label: _Label) -> None:
            if self._stops[last] == base and (label.layovers or self._keeps_table(leg, last)):
                heapq.heappush(heap, (self._ends[last], len(rides), rides, _NONE, label))
            else:
                wait(rides, self._onward[last], label)

        some_row = not self._table or any(
            _allows(row, minutes + self._rules.report_minutes, minutes) for row in self._table
        )
        if self._fits(own := _Load(minutes, 1, minutes)) and some_row:
            land((), leg, _Label(own))
        while heap:
            end, count, rides, k, label = heapq.heappop(heap)
            if end - begin > self._rules.max_pairing_minutes:
                return
            last = rides[-1] if rides else leg
            if k != _NONE and self._must_rest(label, last, k):
                if self._stops[last] == base or not (label.layovers or self._keeps_table(leg, last)):
                    continue
                label = _Label(label.own, label.layovers + 1, label.paid + self._present_credits(label))
            least = count, label.layovers, label.paid + self._present_credits(label), *label.own
            if _beaten(found, least) or not self._affordable(label, count, end - begin, budget):
                continue
            if k == _NONE:
                found.append(least)
                yield rides
            elif not label.layovers or label.duty.legs or _joins(fronts[k, "rested"], label.resources(count)):
                wait(rides, self._later[k], label)
                if (after := self._ride(label, last, k)) is not None:
                    front = fronts[k, "later duty" if after.layovers else "own duty"]
                    if _joins(front, after.resources(count)):
                        land((*rides, k), k, after)

    def _first_connection(self, leg: int, board: list[int]) -> int:
        ready = self._ends[leg] + self._instance.connection_minutes(self._stops[leg])
        place = bisect_left(board, ready, key=self._starts.__getitem__)
        return board[place] if place < len(board) else _NONE

    def _home(self, base: str) -> list[float]:
        """For a crew that can take a departure or a later one, the earliest arrival at the base: a connection scan."""
        if base not in self._homes:
            home = self._homes[base] = [math.inf] * (len(self._stops) + 1)  # The last entry is that of _NONE.
            for k in reversed(self._order):
                home[k] = min(home[self._later[k]], self._ends[k] if self._stops[k] == base else home[self._onward[k]])
        return self._homes[base]

    def _must_rest(self, label: _Label, last: int, k: int) -> bool:
        on_duty = not label.layovers or label.duty.legs > 0
        return on_duty and self._starts[k] - self._ends[last] >= self._rules.layover_gap

    def _ride(self, label: _Label, last: int, k: int) -> _Label | None:
        """None if the duty cannot take the leg."""
        load, minutes = label.duty if label.layovers else label.own, self._ends[k] - self._starts[k]
        longer = self._ends[k] - self._ends[last] if load.legs else minutes
        if not self._fits(load := _Load(load.minutes + longer, load.legs + 1, load.work + minutes / 2)):
            return None
        return _Label(label.own, label.layovers, label.paid, load) if label.layovers else _Label(load)

    def _fits(self, load: _Load) -> bool:
        rules = self._rules
        in_time = load.minutes + self._briefing <= rules.max_duty_minutes
        return in_time and load.legs <= rules.max_duty_legs and load.work <= rules.max_duty_work_minutes

    def _keeps_table(self, leg: int, first: int) -> bool:
        """Whether `duty_limits` lets a duty that begins with `first` fly the leg."""
        if not self._table:
            return True
        (departure, arrival), report = self._instance.times[leg], -self._ends[first] - self._rules.report_minutes
        local = self._instance.local(self._stops[first], report)
        return _allows(row_at(self._table, local.hour * 60 + local.minute), arrival - report, arrival - departure)

    def _present_credits(self, label: _Label) -> float:
        return max(label.duty.work, self._instance.costs.duty_guarantee_minutes) if label.layovers else 0.0

    def _affordable(self, label: _Label, rides: int, away: float, budget: Budget) -> bool:
        """Whether the least that the pairing can come to keeps the budget and the number of duties."""
        costs = self._instance.costs
        by_duty = max(label.own.work, costs.duty_guarantee_minutes) + label.paid + self._present_credits(label)
        credits = max(by_duty, away / costs.away_minutes_per_credit)
        cost = credits + costs.deadhead * rides + costs.layover * label.layovers
        return label.layovers < self._rules.max_duties and budget.allows(credits, cost)


class Positioning:
    """A leg is given by its position in the schedule."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self.out, self.home = Ways(instance, homeward=False), Ways(instance, homeward=True)

    def find(self, leg: int, base: str, budget: Budget = UNLIMITED) -> Trip | None:
        """A legal pairing within the budget, if there is one. It is a quick one, but need not be the cheapest."""
        before, after = self.out.least_minutes(leg, base), self.home.least_minutes(leg, base)
        if before + after > self._instance.rules.max_pairing_minutes:
            return None
        (ways_home,) = tee(self.home.search(leg, base, budget, before), 1)  # Its copies share one search.
        if next(copy(ways_home), None) is None:
            return None
        ways_out = self.out.search(leg, base, budget, after)
        trips = (self.join(base, out, leg, home) for out in ways_out for home in copy(ways_home))
        legal = (trip for trip in trips if not trip.assessment.broken)
        return next((trip for trip in legal if budget.allows(trip.assessment.credits, trip.assessment.cost)), None)

    def join(self, base: str, out: Rides, leg: int, home: Rides) -> Trip:
        legs = tuple(self._instance.legs[k].id for k in (*reversed(out), leg, *home))
        pairing = Pairing(base=base, legs=legs, deadheads=legs[: len(out)] + legs[len(out) + 1 :])
        return Trip(pairing, assess(self._instance, pairing))


def _allows(row: DutyLimit, period: int, flight: int) -> bool:
    return period <= row.longest(1) and (row.max_flight_minutes is None or flight <= row.max_flight_minutes)


def _beaten(front: list[tuple[float, ...]], resources: tuple[float, ...]) -> bool:
    return any(all(map(le, other, resources)) for other in front)


def _joins(front: list[tuple[float, ...]], resources: tuple[float, ...]) -> bool:
    """Adds the resources to the front, unless it has some that are no greater."""
    if _beaten(front, resources):
        return False
    front.append(resources)
    return True
