"""The pairings that another plan yields for a schedule: a vendor's plan for the same month, or last month's."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from colgen.pairings.check.legality import assess
from colgen.pairings.clock import DAY, absolute
from colgen.pairings.model import Instance, Leg
from colgen.pairings.solution import Flight, Pairing, Plan


class StartParams(NamedTuple):
    # A leg that keeps its id and airports may be delayed by hours. Half a day tells it from another day's flight.
    same_id_minutes: int = DAY // 2
    # A new month's timetable moves flights by minutes. Beyond half an hour it may be the route's next flight.
    retimed_minutes: int = 30


START = StartParams()

_Dated = Mapping[int, Sequence[str]]  # by a number of days, the ids of the legs that fit, the nearest in time first


class _Pattern(NamedTuple):
    """A pairing that may be moved. Each of its flights has its own day, and the legs that match it on each day."""

    pairing: Pairing
    flights: Sequence[tuple[int, _Dated]]

    def shifts(self) -> set[int]:
        """The numbers of days by which it can move so that every flight finds a leg."""
        return set.intersection(*({day - own for day in legs} for own, legs in self.flights))


def usable_pairings(instance: Instance, plan: Plan) -> list[Pairing]:
    """Legal pairings that fly no leg twice and keep the bases' caps.

    A pairing of the `plan` is taken by its ids if the schedule has those legs and they agree with its `flights`. Any
    other is moved by whole days onto the same flights, as often as it fits, so that a week's plan fills a month.
    """
    selection, timetable, patterns = _Selection(instance), _Timetable(instance), []
    for pairing in plan.pairings:
        flights = {flight.id: flight for flight in pairing.flights}
        if all(_agrees(instance, name, flights.get(name)) for name in pairing.legs):
            selection.offer(Pairing.model_construct(base=pairing.base, legs=pairing.legs, deadheads=pairing.deadheads))
        elif all(name in flights for name in pairing.legs):
            patterns.append(_Pattern(pairing, [timetable.matches(flights[name]) for name in pairing.legs]))
    for shift, pattern in _moves(patterns):
        if (moved := _moved(pattern, shift, selection.flown)) is not None:
            selection.offer(moved)
    return selection.pairings


class _Selection:
    """The pairings taken so far."""

    def __init__(self, instance: Instance) -> None:
        self.pairings, self.flown = list[Pairing](), set[str]()
        self._instance = instance
        self._room = {base.id: base.max_credits for base in instance.bases if base.max_credits is not None}

    def offer(self, pairing: Pairing) -> None:
        flown = set(pairing.legs).difference(pairing.deadheads)
        if not self.flown.isdisjoint(flown) or (found := assess(self._instance, pairing)).broken:
            return
        if pairing.base in self._room:
            if found.credits > self._room[pairing.base] + 1e-7:  # The slack is for the rounding in the sum.
                return
            self._room[pairing.base] -= found.credits
        self.pairings.append(pairing)
        self.flown |= flown


class _Timetable:
    """Finds the legs of a route that leave at about one local time of day."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._routes = defaultdict[tuple[str, str], list[tuple[int, int, str]]](list)
        self._found: dict[tuple[str, str, int], _Dated] = {}
        for leg in instance.legs:
            day, minute = divmod(_local_minute(instance, leg), DAY)
            for wrap in (-1, 0, 1):  # A flight may be retimed across midnight.
                if -START.retimed_minutes <= minute + wrap * DAY < DAY + START.retimed_minutes:
                    self._routes[leg.origin, leg.destination].append((minute + wrap * DAY, day - wrap, leg.id))
        for legs in self._routes.values():
            legs.sort()

    def matches(self, flight: Flight) -> tuple[int, _Dated]:
        """The flight's own day, and the legs like it on each day."""
        day, minute = divmod(_local_minute(self._instance, flight), DAY)
        if (key := (flight.origin, flight.destination, minute)) not in self._found:
            legs, dated = self._routes[flight.origin, flight.destination], defaultdict(list)
            first = bisect_left(legs, minute - START.retimed_minutes, key=lambda leg: leg[0])
            end = bisect_right(legs, minute + START.retimed_minutes, key=lambda leg: leg[0])
            for _, own, name in sorted(legs[first:end], key=lambda leg: abs(leg[0] - minute)):
                dated[own].append(name)
            self._found[key] = dict(dated)
        return day, self._found[key]


def _agrees(instance: Instance, name: str, flight: Flight | None) -> bool:
    if name not in instance.positions or flight is None:
        return name in instance.positions
    leg = instance.legs[instance.positions[name]]
    delay = abs(_local_minute(instance, leg) - _local_minute(instance, flight))
    return (leg.origin, leg.destination) == (flight.origin, flight.destination) and delay < START.same_id_minutes


def _local_minute(instance: Instance, leg: Leg | Flight) -> int:
    """Its departure by the local clock, which a timetable keeps when the clocks change."""
    moment: datetime = leg.departure
    if moment.tzinfo is not None and not moment.utcoffset():
        moment = instance.local(leg.origin, absolute(moment.replace(tzinfo=None), None))
    return absolute(moment.replace(tzinfo=None), None)


def _moves(patterns: Sequence[_Pattern]) -> Iterator[tuple[int, _Pattern]]:
    """Pairings that move together stay disjoint, so the shift that places the most legs goes first, and whole."""
    by_shift, placed = defaultdict[int, list[_Pattern]](list), defaultdict[int, int](int)
    for pattern in patterns:
        for shift in pattern.shifts():
            by_shift[shift].append(pattern)
            placed[shift] += len(pattern.flights)
    for shift in sorted(by_shift, key=lambda shift: (-placed[shift], shift % 7 != 0, abs(shift), shift)):
        yield from ((shift, pattern) for pattern in by_shift[shift])


def _moved(pattern: _Pattern, shift: int, flown: set[str]) -> Pairing | None:
    """None if other pairings fly all the legs that match one of its flights."""
    own, legs, deadheads = pattern.pairing, [], []
    for name, (day, dated) in zip(own.legs, pattern.flights, strict=True):
        ridden = name in own.deadheads
        if (leg := next((leg for leg in dated[day + shift] if ridden or leg not in flown), None)) is None:
            return None
        legs.append(leg)
        deadheads += [leg] * ridden
    return Pairing.model_construct(base=own.base, legs=tuple(legs), deadheads=tuple(deadheads))
