"""One line as the checker sees it: its figures, its bids and the rules that it breaks."""

import math
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby, pairwise
from typing import NamedTuple

from colgen.bidlines.model import CrewMember, Instance, Pairing, Rules
from colgen.bidlines.solution import Roster

_MINUTE = timedelta(minutes=1)


class MeasuredLine(NamedTuple):
    member: CrewMember
    flown: list[Pairing]  # in order of start
    worked: set[int]  # as ordinals of dates
    credits: int
    days_off: int


class BidOutcome(NamedTuple):
    """A bid for a pairing's id or a day off. One with negative points is granted by not meeting it."""

    subject: str | date
    points: int
    met: bool

    @property
    def earned(self) -> int:
        return self.points if self.met else 0

    @property
    def granted(self) -> bool:
        return self.met == (self.points > 0)


class Breach(NamedTuple):
    """A broken rule. Where the rule is a limit, `reached` is the line's figure and `excess` its distance from it."""

    rule: str
    text: str
    reached: int = 0
    excess: int = 0


def measure_roster(instance: Instance, roster: Roster) -> list[MeasuredLine]:
    """A line for each crew member, in the instance's order. Unknown and repeated ids are left out."""
    pairings = {pairing.id: pairing for pairing in instance.pairings}
    flown: dict[str, dict[str, Pairing]] = {}
    for stated in roster.lines:
        flown.setdefault(stated.crew, {}).update((name, pairings[name]) for name in stated.pairings if name in pairings)
    return [measure(instance, member, list(flown.get(member.id, {}).values())) for member in instance.crew]


def measure(instance: Instance, member: CrewMember, flown: list[Pairing]) -> MeasuredLine:
    first = instance.horizon.start.toordinal()
    horizon = range(first, first + instance.horizon.days)
    worked = {day for pairing in flown for day in work_days(pairing)}
    credits = sum(pairing.credits for pairing in flown)
    if member.carry_in is not None:
        worked.update(range(first - member.carry_in.worked_days_before, max(first, _day_after(member.carry_in.end))))
        credits += member.carry_in.credits
    free, granted = set(horizon) - worked, 0
    for vacation in member.vacations:
        away = range(max(first, vacation.first_day.toordinal()), min(horizon.stop, vacation.last_day.toordinal() + 1))
        free.difference_update(away)
        granted += math.ceil(len(away) / 3)
        credits += len(away) * instance.rules.vacation_credits_per_day
    return MeasuredLine(member, sorted(flown, key=lambda pairing: pairing.start), worked, credits, len(free) + granted)


def work_days(pairing: Pairing) -> range:
    """The days that it touches, as ordinals."""
    return range(pairing.start.toordinal(), _day_after(pairing.end))


def _day_after(end: datetime) -> int:
    """Work that ends at midnight does not touch the new day."""
    return (end - _MINUTE).toordinal() + 1


def bid_outcomes(line: MeasuredLine) -> list[BidOutcome]:
    """The crew member's bids, without those of no points."""
    bids, flown = line.member.bids, {pairing.id for pairing in line.flown}
    if bids is None:
        return []
    return [
        *(BidOutcome(name, points, name in flown) for name, points in bids.pairings.items() if points),
        *(
            BidOutcome(day, points, day.toordinal() not in line.worked)
            for day, points in bids.days_off.items()
            if points
        ),
    ]


def breaches(rules: Rules, line: MeasuredLine) -> Iterator[Breach]:
    yield from _eligibility(line)
    yield from _rests(rules, line)
    yield from _vacations(rules, line)
    yield from _totals(rules, line)
    yield from _rolling_limits(rules, line)
    yield from _runs(rules, line)


def _eligibility(line: MeasuredLine) -> Iterator[Breach]:
    for pairing in line.flown:
        if pairing.base != line.member.base:
            its, own = (f"base {base}" if base else "no base" for base in (pairing.base, line.member.base))
            yield Breach("base", f"{pairing.id} has {its}, but the crew member has {own}")
        if missing := [name for name in pairing.requires if name not in line.member.qualifications]:
            yield Breach("qualifications", f"lacks the qualification {' and '.join(missing)} for {pairing.id}")


def _rests(rules: Rules, line: MeasuredLine) -> Iterator[Breach]:
    gaps = [(a.id, a.end, b) for a, b in pairwise(line.flown)]
    if line.member.carry_in is not None and line.flown:
        gaps.insert(0, ("the carry-in", line.member.carry_in.end, line.flown[0]))
    for name, end, pairing in gaps:
        minutes = (pairing.start - end) // _MINUTE
        if minutes < 0:
            yield Breach("overlap", f"{pairing.id} overlaps {name}")
        elif minutes < rules.min_rest_minutes:
            yield _short_rest(rules, minutes, name, pairing.id)


def _vacations(rules: Rules, line: MeasuredLine) -> Iterator[Breach]:
    for vacation in line.member.vacations:
        name = f"the vacation from {vacation.first_day} to {vacation.last_day}"
        for pairing in line.flown:
            minutes = (datetime.combine(vacation.first_day, time()) - pairing.end) // _MINUTE
            if minutes < 0 and pairing.start.date() <= vacation.last_day:
                yield Breach("vacation", f"{pairing.id} overlaps {name}")
            elif 0 <= minutes < rules.min_rest_minutes:
                yield _short_rest(rules, minutes, pairing.id, name)


def _short_rest(rules: Rules, minutes: int, before: str, after: str) -> Breach:
    what = f"minutes of rest between {before} and {after}"
    return _past("min_rest_minutes", rules.min_rest_minutes, minutes, what)


def _totals(rules: Rules, line: MeasuredLine) -> Iterator[Breach]:
    if line.credits < rules.min_credits:
        yield _past("min_credits", rules.min_credits, line.credits, "credits")
    if line.credits > rules.max_credits:
        yield _past("max_credits", rules.max_credits, line.credits, "credits")
    if line.days_off < rules.min_days_off:
        yield _past("min_days_off", rules.min_days_off, line.days_off, "days off")


def _rolling_limits(rules: Rules, line: MeasuredLine) -> Iterator[Breach]:
    """The worst span for each limit. A span loses nothing by starting on the day of its first pairing."""
    starts = [(pairing.start.date(), pairing.credits) for pairing in line.flown]
    for limit in rules.rolling_credit_limits:
        totals = {first: sum(c for day, c in starts if 0 <= (day - first).days < limit.days) for first, _ in starts}
        if totals and totals[worst := max(totals, key=totals.__getitem__)] > limit.max_credits:
            what = f"credits start in the {limit.days} days from {worst}"
            yield _past(f"the {limit.days}-day rolling limit", limit.max_credits, totals[worst], what)


def _runs(rules: Rules, line: MeasuredLine) -> Iterator[Breach]:
    for _, numbered in groupby(enumerate(sorted(line.worked)), key=lambda pair: pair[1] - pair[0]):
        run = [day for _, day in numbered]
        if len(run) > rules.max_consecutive_work_days:
            what = f"consecutive work days from {date.fromordinal(run[0])}"
            yield _past("max_consecutive_work_days", rules.max_consecutive_work_days, len(run), what)


def _past(rule: str, limit: int, reached: int, what: str) -> Breach:
    return Breach(rule, f"{reached:,} {what}; {rule} is {limit:,}", reached, abs(reached - limit))
