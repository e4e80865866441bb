"""Random months after section 5.1 of Nantel's thesis.

The pairings are drawn one legal line at a time and then pooled, so a complete roster exists at every size. A line
is laid out on a circle of 31 days. That spreads the starts evenly, and the pairing that the end of the month cuts
also stands for the one that the month before carries in.
"""

import random
from datetime import datetime, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import MAX_PAIRINGS, CrewMember, Horizon, Instance, Pairing, Rules
from colgen.bidlines.rules.carry_in import CarryIn
from colgen.bidlines.rules.vacations import Vacation
from colgen.bidlines.solution import Line, Roster
from colgen.errors import InputError

ORIGIN = datetime(2027, 1, 1)
DAYS = 31
RULES = Rules(min_credits=3900, max_credits=5100, min_days_off=10, max_consecutive_work_days=6, min_rest_minutes=720)
MEAN_CREDITS = 4500
PAIRINGS_PER_MEMBER = 4.74
LENGTH_SHARES = {1: 8, 2: 14, 3: 24, 4: 36, 5: 18}  # percent of pairings, by calendar days
CREDITS_PER_DAY = 257
MINUTES_PER_CREDIT = 6.65  # of a carry-in
CARRIED_SHARE = 0.68  # of the cut pairings, which gives a quarter of the crew a carry-in
VACATION_LENGTHS = (3, 7, 14)
VACATION_DAYS_A_YEAR = 21


class _Trip(NamedTuple):
    start: datetime
    end: datetime
    credits: int


class _Draft(NamedTuple):
    trips: list[_Trip]
    carry_in: CarryIn | None
    vacations: tuple[Vacation, ...]


def generate(pairings: int | None = None, seed: int = 0) -> Instance:
    if pairings is None:
        raise InputError("generate bidlines needs --pairings")
    return generate_with_roster(pairings, seed)[0]


def generate_with_roster(pairings: int, seed: int = 0) -> tuple[Instance, Roster]:
    """A month, and the roster that it was drawn from: legal and complete, but not fair."""
    if not isinstance(pairings, int) or not 1 <= pairings <= MAX_PAIRINGS:
        raise InputError(f"pairings must be a whole number from 1 to {MAX_PAIRINGS:,}, not {pairings!r}")
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")
    rng = random.Random(seed)
    rules = RULES if pairings >= 4 else RULES.model_copy(update={"min_credits": 0})  # Too few to fill one line.
    away = _vacation_lengths(rng, max(1, round(pairings / PAIRINGS_PER_MEMBER)))
    drafts = [_line(rng, rules, count, days) for count, days in zip(_counts(pairings, away), away, strict=True)]
    trips = sorted((trip, member) for member, draft in enumerate(drafts) for trip in draft.trips)
    pooled = tuple(Pairing(id=f"P{k:04}", **trip._asdict()) for k, (trip, _) in enumerate(trips, 1))
    crew = tuple(CrewMember(id=f"C{k:04}", carry_in=d.carry_in, vacations=d.vacations) for k, d in enumerate(drafts, 1))
    flown = grouped((member, pairing.id) for pairing, (_, member) in zip(pooled, trips, strict=True))
    name, horizon = f"generated-{pairings}-seed-{seed}", Horizon(start=ORIGIN.date(), days=DAYS)
    lines = tuple(Line(crew=member.id, pairings=tuple(flown.get(k, ()))) for k, member in enumerate(crew))
    return Instance(name=name, horizon=horizon, rules=rules, pairings=pooled, crew=crew), Roster(lines=lines)


def _vacation_lengths(rng: random.Random, crew: int) -> list[int]:
    """Each crew member's days of vacation, with equally many blocks of each length."""
    lengths = list(VACATION_LENGTHS) * (crew * VACATION_DAYS_A_YEAR // (12 * sum(VACATION_LENGTHS)))
    return rng.sample(lengths + [0] * (crew - len(lengths)), crew)


def _counts(pairings: int, away: list[int]) -> list[int]:
    """Shares the pairings out in proportion to the credits that each crew member has to fly."""
    marks = list(accumulate((MEAN_CREDITS - RULES.vacation_credits_per_day * days for days in away), initial=0))
    return [b - a for a, b in pairwise(mark * pairings // marks[-1] for mark in marks)]


def _line(rng: random.Random, rules: Rules, count: int, away: int) -> _Draft:
    """Draws lines of `count` pairings and `away` days of vacation until one is legal."""
    most_work = min(DAYS - away - count, DAYS - away + (away + 2) // 3 - rules.min_days_off)
    while True:
        lengths = rng.choices(list(LENGTH_SHARES), list(LENGTH_SHARES.values()), k=count)
        if sum(lengths) > most_work:
            continue
        draft = _lay_out(rng, lengths, away)
        credits = sum(trip.credits for trip in draft.trips) + away * rules.vacation_credits_per_day
        if rules.min_credits <= credits + (draft.carry_in.credits if draft.carry_in else 0) <= rules.max_credits:
            return draft


def _lay_out(rng: random.Random, lengths: list[int], away: int) -> _Draft:
    """Places the vacation, then the pairings after it round the circle, each followed by at least one day off."""
    first = rng.randrange(DAYS - away + 1 if away else DAYS)
    slack = DAYS - away - sum(lengths) - len(lengths)
    waits = sorted(rng.randint(0, slack) for _ in lengths)
    earliest = accumulate((length + 1 for length in lengths[:-1]), initial=first + away)
    trips = [_trip(rng, (day + wait) % DAYS, days) for day, wait, days in zip(earliest, waits, lengths, strict=True)]
    vacations = (Vacation(first_day=_midnight(first), last_day=_midnight(first + away - 1)),) if away else ()
    return _Draft(trips, _carry_in(rng, max(trips).end - timedelta(days=DAYS)), vacations)


def _trip(rng: random.Random, day: int, length: int) -> _Trip:
    start = rng.randrange(5 * 60 + 30, (15 if length == 1 else 19) * 60, 5)
    end = rng.randrange(start + 6 * 60 if length == 1 else 9 * 60, 23 * 60 + 30, 5)
    credits = sum(round(CREDITS_PER_DAY * rng.triangular(0.45, 1.55)) for _ in range(length))
    first_day, last_day = _midnight(day), _midnight(day + length - 1)
    return _Trip(first_day + timedelta(minutes=start), last_day + timedelta(minutes=end), credits)


def _carry_in(rng: random.Random, end: datetime) -> CarryIn | None:
    if end <= ORIGIN or rng.random() >= CARRIED_SHARE:
        return None
    return CarryIn(end=end, credits=round((end - ORIGIN) / timedelta(minutes=MINUTES_PER_CREDIT)))


def _midnight(day: int) -> datetime:
    return ORIGIN + timedelta(days=day)
