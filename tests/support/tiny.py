"""Small random months, and their legal lines and rosters by plain enumeration. Enumeration uses the model alone."""

import random
from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from colgen.bidlines.model import Bids, CrewMember, Horizon, Instance, Pairing, Rules
from colgen.bidlines.rules.carry_in import CarryIn
from colgen.bidlines.rules.rolling_credits import RollingLimit
from colgen.bidlines.rules.vacations import Vacation

ORIGIN = datetime(2027, 1, 1)
DAY = timedelta(days=1)


class TinyLine(NamedTuple):
    pairings: tuple[str, ...]  # in order of start
    credits: int
    days_off: int
    points: int = 0


def random_instance(seed: int, pairings: int = 8, crew: int = 3, days: int = 10, extras: bool = False) -> Instance:
    """A varied month. Some have no complete roster, and some have a pairing that nobody can fly.

    With `extras` it has a random choice of seats, qualifications, rolling limits and bids, all at one base.
    """
    rng = random.Random(seed)
    trips = tuple(_pairing(rng, f"P{k + 1}", days) for k in range(pairings))
    members = tuple(_member(rng, f"C{k + 1}", days) for k in range(crew))
    limits: tuple[RollingLimit, ...] = ()
    if extras:
        trips, members, limits = _extras(random.Random(f"extras {seed}"), trips, members, days)
    mean = sum(p.credits * p.crew_required for p in trips) / crew
    rules = Rules(
        min_credits=int(mean * rng.choice([0, 0.3, 0.5, 0.8])),
        max_credits=int(mean * rng.choice([1.4, 1.8, 2.5])) + 100,
        min_days_off=rng.randint(0, days // 2),
        max_consecutive_work_days=rng.randint(3, 6),
        min_rest_minutes=rng.choice([0, 0, 60, 360, 720, 720, 1800]),
        vacation_credits_per_day=rng.choice([0, 40, 150]),
        rolling_credit_limits=limits,
    )
    return Instance(horizon=Horizon(start=ORIGIN.date(), days=days), rules=rules, pairings=trips, crew=members)


def with_limits(month, **limits):
    """The arrays of a month with these limits for every crew member."""
    return month._replace(**{name: 0 * getattr(month, name) + limit for name, limit in limits.items()})


def legal_lines(instance: Instance, member: CrewMember) -> Iterator[TinyLine]:
    """Every legal line of one crew member, the empty one included if it is legal."""
    allowed = [p for p in instance.pairings if p.base == member.base and set(p.requires) <= set(member.qualifications)]
    for flown in _chains(instance, (), sorted(allowed, key=lambda p: p.start)):
        if (line := _line(instance, member, flown)) is not None:
            yield line


def rosters(instance: Instance) -> Iterator[tuple[TinyLine, ...]]:
    """Every complete legal roster, as a line for each crew member in the instance's order."""
    return _rosters(instance, complete=True)


def partial_rosters(instance: Instance) -> Iterator[tuple[TinyLine, ...]]:
    """Every legal roster, the complete ones and those that leave seats open."""
    return _rosters(instance, complete=False)


def open_credits(instance: Instance, roster: tuple[TinyLine, ...]) -> int:
    """The credits of the seats that a roster leaves open."""
    taken = Counter(name for line in roster for name in line.pairings)
    return sum(p.credits * (p.crew_required - taken[p.id]) for p in instance.pairings)


def _rosters(instance: Instance, complete: bool) -> Iterator[tuple[TinyLine, ...]]:
    choices = [list(legal_lines(instance, member)) for member in instance.crew]

    def extend(chosen: tuple[TinyLine, ...], left: Counter[str]) -> Iterator[tuple[TinyLine, ...]]:
        if len(chosen) == len(choices):
            if not (complete and left):
                yield chosen
            return
        free = set(left)
        for line in choices[len(chosen)]:
            if free.issuperset(line.pairings):
                yield from extend((*chosen, line), left - Counter(line.pairings))

    return extend((), Counter({p.id: p.crew_required for p in instance.pairings}))


def _extras(
    rng: random.Random, trips: tuple[Pairing, ...], members: tuple[CrewMember, ...], days: int
) -> tuple[tuple[Pairing, ...], tuple[CrewMember, ...], tuple[RollingLimit, ...]]:
    if rng.random() < 0.5 and len(members) > 1:
        trips = tuple(p.model_copy(update={"crew_required": rng.choice([1, 1, 1, 2])}) for p in trips)
    if rng.random() < 0.5:
        held = [tuple(name for name in "AB" if rng.random() < 0.6) for _ in members]
        members = tuple(m.model_copy(update={"qualifications": h}) for m, h in zip(members, held, strict=True))
        trips = tuple(p.model_copy(update={"requires": rng.choice(held)}) if rng.random() < 0.4 else p for p in trips)
    if rng.random() < 0.7:
        members = tuple(m.model_copy(update={"bids": _bids(rng, trips, days)}) for m in members)
    most = max((p.credits for p in trips), default=0)
    limits = tuple(
        RollingLimit(days=rng.randint(2, 7), max_credits=most + rng.randint(0, 25) * 10)
        for _ in range(rng.choice([0, 0, 1, 1, 2]))
    )
    return trips, members, limits


def _bids(rng: random.Random, trips: tuple[Pairing, ...], days: int) -> Bids | None:
    if rng.random() < 0.2:
        return None
    return Bids(
        pairings={p.id: rng.randint(-20, 50) for p in trips if rng.random() < 0.4},
        days_off={ORIGIN.date() + k * DAY: rng.randint(-20, 50) for k in range(days) if rng.random() < 0.25},
    )


def _pairing(rng: random.Random, name: str, days: int) -> Pairing:
    start = ORIGIN + timedelta(days=rng.randrange(days), hours=rng.choice([0, 6, 6, 12, 18]))
    end = start + timedelta(hours=rng.choice([3, 6, 6, 12, 18, 24, 30, 48]))
    return Pairing(id=name, start=start, end=end, credits=rng.randint(6, 20) * 10 * ((end - start).days + 1))


def _member(rng: random.Random, name: str, days: int) -> CrewMember:
    carry_in, vacations, free = None, [], -2
    if rng.random() < 0.3:
        end = ORIGIN + timedelta(hours=rng.choice([-6, 0, 9, 24, 33]))
        carry_in = CarryIn(end=end, credits=rng.randint(0, 20) * 10, worked_days_before=rng.choice([0, 0, 1, 2]))
        free = 2
    while rng.random() < 0.25:
        first = free + rng.randint(0, days)
        free = first + rng.randint(1, 4)
        vacations.append(Vacation(first_day=ORIGIN.date() + first * DAY, last_day=ORIGIN.date() + (free - 1) * DAY))
    return CrewMember(id=name, carry_in=carry_in, vacations=tuple(vacations))


def _chains(instance: Instance, flown: tuple[Pairing, ...], later: list[Pairing]) -> Iterator[tuple[Pairing, ...]]:
    yield flown
    for pairing in later:
        ready = pairing.end + timedelta(minutes=instance.rules.min_rest_minutes)
        yield from _chains(instance, (*flown, pairing), [p for p in later if p.start >= ready])


def _line(instance: Instance, member: CrewMember, flown: tuple[Pairing, ...]) -> TinyLine | None:
    rules, rest = instance.rules, timedelta(minutes=instance.rules.min_rest_minutes)
    origin = _midnight(instance.horizon.start)
    month = _dates(origin, origin + instance.horizon.days * DAY)
    credits = sum(p.credits for p in flown)
    worked = set().union(*(_dates(p.start, p.end) for p in flown))
    if member.carry_in is not None:
        if flown and flown[0].start < member.carry_in.end + rest:
            return None
        credits += member.carry_in.credits
        worked |= _dates(origin - member.carry_in.worked_days_before * DAY, max(origin, member.carry_in.end))
    days_off = len(month - worked)
    for vacation in member.vacations:
        first, last = _midnight(vacation.first_day), _midnight(vacation.last_day) + DAY
        if any(p.start < last and p.end + rest > first for p in flown):
            return None
        away = _dates(first, last) & month
        credits += rules.vacation_credits_per_day * len(away)
        days_off += (len(away) + 2) // 3 - len(away - worked)
    if (
        rules.min_credits <= credits <= rules.max_credits
        and days_off >= rules.min_days_off
        and _longest_run(worked) <= rules.max_consecutive_work_days
        and all(_keeps(limit, flown) for limit in rules.rolling_credit_limits)
    ):
        return TinyLine(tuple(p.id for p in flown), credits, days_off, _points(member, flown, worked))
    return None


def _keeps(limit: RollingLimit, flown: tuple[Pairing, ...]) -> bool:
    return all(
        sum(p.credits for p in flown if 0 <= (p.start.date() - first.start.date()).days < limit.days)
        <= limit.max_credits
        for first in flown
    )


def _points(member: CrewMember, flown: tuple[Pairing, ...], worked: set[date]) -> int:
    bids = member.bids or Bids()
    return sum(bids.pairings.get(p.id, 0) for p in flown) + sum(v for d, v in bids.days_off.items() if d not in worked)


def _longest_run(worked: set[date]) -> int:
    longest = run = min(1, len(worked))
    for before, day in pairwise(sorted(worked)):
        run = run + 1 if day - before == DAY else 1
        longest = max(longest, run)
    return longest


def _dates(start: datetime, end: datetime) -> set[date]:
    last = (end - timedelta(minutes=1)).date()
    return {start.date() + k * DAY for k in range((last - start.date()).days + 1)}


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
