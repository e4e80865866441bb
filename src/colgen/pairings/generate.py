"""Random hub-and-spoke schedules, made of aircraft rotations that repeat daily with weekly exceptions.

A rotation is a series of loops from the aircraft's hub back to it, of which the last may stop for the night on its way.
The hubs are the bases, and each loop is a legal pairing, so a plan that covers every leg always exists.
"""

import math
import random
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from colgen.core.generating import require_count, require_seed
from colgen.errors import InputError
from colgen.pairings.clock import DAY
from colgen.pairings.model import MAX_BASES, MAX_DAYS, MAX_LEGS, Costs, Instance, Rules

FIRST_DAY = datetime(2027, 1, 1)
RULES = Rules(
    min_connection_minutes=30,
    min_rest_minutes=570,
    max_duty_minutes=720,
    max_duty_legs=5,
    max_duty_work_minutes=480,
    max_duties=4,
    max_pairing_minutes=4 * DAY,
)
COSTS = Costs(duty_guarantee_minutes=240, away_minutes_per_credit=4, deadhead=100, layover=60, uncovered=10_000)


class Params(NamedTuple):
    """The shape of the airline. Times are minutes, and a pair is a range."""

    days: int = 31
    daily_legs: int = 32  # by default: one small fleet
    # Both grow with the root of the legs a day, since a larger airline also flies each route more often. Real fleets
    # with 33 and 250 legs a day serve 26 and 54 airports from 3 bases.
    spokes_per_root: float = 3.7
    bases_per_root: float = 0.22
    usual_bases: int = 3
    region: tuple[int, int] = (170, 100)  # its sides in minutes of cruise, small enough for a duty to fly a triangle
    taxi: int = 35  # what a block takes beyond the cruise
    reach: float = 150.0  # A spoke this far from a hub draws a quarter of the flights of one next to it.
    turn: tuple[int, int] = (35, 70)  # on the ground within a loop; never under the least connection
    hub_turn: tuple[int, int] = (40, 100)  # between loops, where an aircraft waits for its passengers' connections
    first_departure: tuple[int, int] = (345, 510)
    last_arrival: int = 1410
    # The stops of a loop, s for a spoke and h for another hub, with weights. "ss" has a point-to-point leg.
    shapes: tuple[tuple[str, int], ...] = (("s", 60), ("h", 10), ("ss", 10), ("sh", 7), ("hs", 7), ("shs", 6))
    night_stops: float = 0.65  # the share of aircraft that sleep away from their hub
    # The weekdays on which a loop does not start, from 0 for Monday, with weights. Saturday is the thinnest.
    days_off: tuple[tuple[tuple[int, ...], int], ...] = (((), 74), ((5,), 12), ((5, 6), 7), ((6,), 4), ((1, 2), 3))
    misfits: int = 3  # An aircraft's day is full once so many loops have not fitted into it.


PARAMS = Params()


class Hop(NamedTuple):
    """A leg, with its times in minutes from a midnight."""

    departure: int
    arrival: int
    origin: str
    destination: str


Loop = list[Hop]


def generate(seed: int = 0, *, legs: int | None = None, days: int | None = None, bases: int | None = None) -> Instance:
    """Makes a random schedule, on one clock. The same arguments give the same one.

    Args:
        seed: Of the random numbers.
        legs: How many, at least 2 for each base; by default 32 a day.
        days: How many; by default 31, or fewer if a day would have under 32 legs.
        bases: How many; by default 3, and more from about 250 legs a day.

    Returns:
        A schedule that has a plan with no uncovered leg.

    Raises:
        InputError: If the seed or a size is out of range.
    """
    require_seed(seed)
    require_count("legs", legs, MAX_LEGS)
    require_count("days", days, MAX_DAYS)
    require_count("bases", bases, MAX_BASES)
    days = days or (min(PARAMS.days, math.ceil(legs / PARAMS.daily_legs)) if legs else PARAMS.days)
    legs = legs or max(PARAMS.daily_legs * days, 2 * (bases or 0))
    root = math.sqrt(legs / days)
    bases = bases or max(1, min(legs // 2, max(PARAMS.usual_bases, round(PARAMS.bases_per_root * root))))
    if legs < 2 * bases:
        raise InputError(f"legs must be at least {2 * bases}, which is 2 for each base, not {legs}")
    airline = _Airline(random.Random(seed), bases, max(4, round(PARAMS.spokes_per_root * root)))
    quotas = zip(airline.hubs, _shares(legs, bases), strict=True)
    flights = [flight for hub, quota in quotas for flight in airline.flights(hub, quota, days)]
    document = {
        "name": f"generated-{legs}x{days}-seed-{seed}",
        "bases": [{"id": hub} for hub in airline.hubs],
        "rules": RULES,
        "costs": COSTS,
        "legs": [_leg(hop, number) for hop, number in sorted(flights)],
    }
    return Instance.model_validate(document)


def _shares(legs: int, bases: int) -> list[int]:
    """The legs of each hub's aircraft: at least 2, and more at the first hubs."""
    sums = list(accumulate((1 / math.sqrt(rank) for rank in range(1, bases + 1)), initial=0.0))
    return [2 + b - a for a, b in pairwise(round((legs - 2 * bases) * each / sums[-1]) for each in sums)]


def _leg(hop: Hop, number: int) -> dict[str, str]:
    departure, arrival = ((FIRST_DAY + timedelta(minutes=minute)).isoformat() for minute in hop[:2])
    times = {"departure": departure, "arrival": arrival}
    return {"id": f"{number}/{departure[:10]}", "from": hop.origin, "to": hop.destination, **times}


def _shifted(loop: Sequence[Hop], minutes: int) -> Loop:
    return [Hop(hop.departure + minutes, hop.arrival + minutes, hop.origin, hop.destination) for hop in loop]


def _is_duty(hops: Sequence[Hop]) -> bool:
    work, length = sum(hop.arrival - hop.departure for hop in hops), hops[-1].arrival - hops[0].departure
    return work <= RULES.max_duty_work_minutes and length <= RULES.max_duty_minutes


class _Airline:
    """Airports on a map, and the flights drawn between them."""

    def __init__(self, rng: random.Random, hubs: int, spokes: int) -> None:
        self.rng, self.number = rng, 100
        self.hubs, self.spokes = [f"HUB{k + 1}" for k in range(hubs)], [f"S{k + 1:03}" for k in range(spokes)]
        self.places = {name: self._place(0.15) for name in self.hubs} | {name: self._place(0) for name in self.spokes}
        self.sizes = {name: rng.lognormvariate(0, 0.5) for name in self.places}
        self._draws: dict[tuple[str, str], list[float]] = {}  # summed weights, from an airport to hubs or to spokes

    def flights(self, hub: str, legs: int, days: int) -> Iterator[tuple[Hop, int]]:
        """Exactly so many `legs` of this hub's aircraft, each with its flight number."""
        while legs:
            for loop in self._rotation(hub):
                numbers = range(self.number, self.number + len(loop))
                self.number += len(loop)
                for day in self._days(days - loop[-1].arrival // DAY):
                    if legs == len(loop) or legs >= len(loop) + 2:  # No loop could take up a single leg.
                        legs -= len(loop)
                        yield from zip(_shifted(loop, day * DAY), numbers, strict=True)

    def _days(self, days: int) -> list[int]:
        (off,) = self.rng.choices(*zip(*PARAMS.days_off, strict=True))
        return [day for day in range(days) if (FIRST_DAY.weekday() + day) % 7 not in off]

    def _rotation(self, hub: str) -> list[Loop]:
        """One aircraft's daily loops."""
        ready, until, loops, misfits = self._minutes(PARAMS.first_departure), PARAMS.last_arrival, [], 0
        if self.rng.random() < PARAMS.night_stops:
            loops.append(night := self._night_loop(hub, ready))
            ready = night[-1].arrival - DAY + self._minutes(PARAMS.hub_turn)
            until = night[0].departure - PARAMS.hub_turn[0]
        while misfits < PARAMS.misfits:
            loop = _shifted(self._loop(hub), ready)
            if loop[-1].arrival <= until:
                loops.append(loop)
                ready = loop[-1].arrival + self._minutes(PARAMS.hub_turn)
            else:
                misfits += 1
        return loops

    def _night_loop(self, hub: str, morning: int) -> Loop:
        """A loop that stops for a crew's rest, and goes on at this minute of the next day."""
        loop = self._loop(hub)
        cut = self.rng.randrange(1, len(loop))
        landing = min(PARAMS.last_arrival, DAY + morning - RULES.layover_gap) - self._minutes((0, 90))
        evening = _shifted(loop[:cut], landing - loop[cut - 1].arrival)
        return evening + _shifted(loop[cut:], DAY + morning - loop[cut].departure)

    def _loop(self, hub: str) -> Loop:
        """A loop that starts at minute 0, and that one duty can fly."""
        while True:
            (shape,) = self.rng.choices(*zip(*PARAMS.shapes, strict=True))
            stops, loop, ready = [hub], [], 0
            for kind in shape:
                stops.append(self._next_stop(stops, self.hubs if kind == "h" and self.hubs[1:] else self.spokes))
            for origin, destination in pairwise([*stops, hub]):
                block = PARAMS.taxi + 5 * round(self._distance(origin, destination) / 5)
                loop.append(Hop(ready, ready + block, origin, destination))
                ready += block + self._minutes(PARAMS.turn)
            if _is_duty(loop):
                return loop

    def _next_stop(self, stops: Sequence[str], airports: Sequence[str]) -> str:
        """A new airport. Large ones near the last stop are the likeliest."""
        if (key := (stops[-1], airports[0])) not in self._draws:
            pulls = (self.sizes[name] / (1 + self._distance(stops[-1], name) / PARAMS.reach) ** 2 for name in airports)
            self._draws[key] = list(accumulate(pulls))
        while (stop := self.rng.choices(airports, cum_weights=self._draws[key])[0]) in stops:
            pass
        return stop

    def _distance(self, origin: str, destination: str) -> float:
        return math.dist(self.places[origin], self.places[destination])

    def _place(self, margin: float) -> list[float]:
        return [side * self.rng.uniform(margin, 1 - margin) for side in PARAMS.region]

    def _minutes(self, between: tuple[int, int]) -> int:
        return self.rng.randrange(between[0], between[1] + 1, 5)
