"""Small random months, and their legal lines and rosters by plain enumeration. Uses the model and nothing else."""

import random
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from typing import NamedTuple

from colgen.bidlines.model import CarryIn, CrewMember, Horizon, Instance, Pairing, Rules, Vacation

ORIGIN = datetime(2027, 1, 1)
DAY = timedelta(days=1)


class TinyLine(NamedTuple):
    pairings: tuple[str, ...]  # in order of start
    credits: int
    days_off: int


def random_instance(seed: int, pairings: int = 8, crew: int = 3, days: int = 10) -> Instance:
    """A varied month. Some have no complete roster, and some have a pairing that nobody can fly."""
    rng = random.Random(seed)
    trips = tuple(_pairing(rng, f"P{k + 1}", days) for k in range(pairings))
    members = tuple(_member(rng, f"C{k + 1}", days) for k in range(crew))
    mean = sum(p.credits for p in trips) / crew
    rules = Rules(
        min_credits=int(mean * rng.choice([0, 0.3, 0.5, 0.8])),
        max_credits=int(mean * rng.choice([1.4, 1.8, 2.5])) + 100,
        min_days_off=rng.randint(0, days // 2),
        max_consecutive_work_days=rng.randint(3, 6),
        min_rest_minutes=rng.choice([0, 0, 60, 360, 720, 720, 1800]),
        vacation_credits_per_day=rng.choice([0, 40, 150]),
    )
    return Instance(horizon=Horizon(start=ORIGIN.date(), days=days), rules=rules, pairings=trips, crew=members)


def legal_lines(instance: Instance, member: CrewMember) -> Iterator[TinyLine]:
    """Every legal line of one crew member, the empty one included if it is legal."""
    for flown in _chains(instance, (), sorted(instance.pairings, key=lambda p: p.start)):
        if (line := _line(instance, member, flown)) is not None:
            yield line


def rosters(instance: Instance) -> Iterator[tuple[TinyLine, ...]]:
    """Every complete legal roster, as a line for each crew member in the instance's order."""
    choices = [list(legal_lines(instance, member)) for member in instance.crew]

    def extend(chosen: tuple[TinyLine, ...], left: frozenset[str]) -> Iterator[tuple[TinyLine, ...]]:
        if len(chosen) == len(choices):
            if not left:
                yield chosen
            return
        for line in choices[len(chosen)]:
            if left.issuperset(line.pairings):
                yield from extend((*chosen, line), left.difference(line.pairings))

    return extend((), frozenset(p.id for p in instance.pairings))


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
    ):
        return TinyLine(tuple(p.id for p in flown), credits, days_off)
    return None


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
