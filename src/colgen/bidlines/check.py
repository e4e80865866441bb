"""The checker. It works on the model's dates and times, and shares no code with the solvers."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import groupby, pairwise
from statistics import fmean, pstdev
from typing import NamedTuple

from colgen.bidlines.model import CrewMember, Instance, Pairing
from colgen.bidlines.solution import Roster

CREDITS_PER_DAY_OFF = 120
TOLERANCE = 1e-4
"""On stated values, absolute below 1 and relative above, so that a file may round them to four decimals."""

_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class Spread:
    """One figure over all the lines. `sd` is the population deviation."""

    min: int
    max: int
    mean: float
    sd: float


@dataclass(frozen=True)
class Verdict:
    """What `check` returns: the broken rules, and the roster's figures whether it is legal or not."""

    broken: tuple[str, ...]
    pairings: int
    covered: int
    uncovered_credits: int
    credits: Spread
    days_off: Spread

    @property
    def legal(self) -> bool:
        return not self.broken

    @property
    def complete(self) -> bool:
        return self.covered == self.pairings

    @property
    def inequity(self) -> float:
        return (self.credits.sd / CREDITS_PER_DAY_OFF) ** 2 + self.days_off.sd**2


class _Line(NamedTuple):
    member: CrewMember
    flown: list[Pairing]  # in order of start
    worked: set[int]  # as ordinals of dates
    credits: int
    days_off: int


def check(instance: Instance, roster: Roster) -> Verdict:
    pairings = {pairing.id: pairing for pairing in instance.pairings}
    flown: dict[str, list[Pairing]] = {}
    for stated in roster.lines:
        flown.setdefault(stated.crew, []).extend(pairings[p] for p in dict.fromkeys(stated.pairings) if p in pairings)
    lines = [_measure(instance, member, flown.get(member.id, [])) for member in instance.crew]
    covered = {pairing.id for line in lines for pairing in line.flown}
    broken = [*_crew_faults(instance, roster), *_coverage_faults(instance, roster)]
    for line in lines:
        if line.member.id in flown:
            faults = [*_rest_faults(instance, line), *_vacation_faults(instance, line), *_limit_faults(instance, line)]
            broken += [f"{line.member.id}: {fault}" for fault in faults]
    broken += [*_status_faults(roster, len(pairings) - len(covered)), *_value_faults(roster, lines)]
    return Verdict(
        broken=tuple(broken),
        pairings=len(pairings),
        covered=len(covered),
        uncovered_credits=sum(pairing.credits for pairing in instance.pairings if pairing.id not in covered),
        credits=_spread([line.credits for line in lines]),
        days_off=_spread([line.days_off for line in lines]),
    )


def _measure(instance: Instance, member: CrewMember, flown: list[Pairing]) -> _Line:
    first = instance.horizon.start.toordinal()
    horizon = range(first, first + instance.horizon.days)
    worked = {day for p in flown for day in range(p.start.toordinal(), _day_after(p.end))}
    credits = sum(pairing.credits for pairing in flown)
    if member.carry_in is not None:
        worked.update(range(first - member.carry_in.worked_days_before, max(first, _day_after(member.carry_in.end))))
        credits += member.carry_in.credits
    free, granted = set(horizon) - worked, 0
    for vacation in member.vacations:
        away = [day for day in horizon if vacation.first_day.toordinal() <= day <= vacation.last_day.toordinal()]
        free.difference_update(away)
        granted += math.ceil(len(away) / 3)
        credits += len(away) * instance.rules.vacation_credits_per_day
    return _Line(member, sorted(flown, key=lambda pairing: pairing.start), worked, credits, len(free) + granted)


def _day_after(end: datetime) -> int:
    """Work that ends at midnight does not touch the new day."""
    return (end - _MINUTE).toordinal() + 1


def _crew_faults(instance: Instance, roster: Roster) -> Iterator[str]:
    counts = Counter(line.crew for line in roster.lines)
    for member in instance.crew:
        if (count := counts.pop(member.id, 0)) != 1:
            yield f"{member.id}: has {count} lines, but every crew member needs exactly one"
    yield from (f"{name}: has a line, but is not in the instance's crew" for name in counts)


def _coverage_faults(instance: Instance, roster: Roster) -> Iterator[str]:
    places: dict[str, list[str]] = {}
    for holder, names in [*((line.crew, line.pairings) for line in roster.lines), ("uncovered", roster.uncovered)]:
        for name in names:
            places.setdefault(name, []).append(holder)
    for pairing in instance.pairings:
        holders = places.pop(pairing.id, [])
        if not holders:
            yield f"pairing {pairing.id} is in no line, and is not listed as uncovered"
        elif len(holders) > 1:
            yield f"pairing {pairing.id} appears {len(holders)} times: {', '.join(holders)}"
    yield from (f"pairing {name} ({holders[0]}) is not in the instance" for name, holders in places.items())


def _rest_faults(instance: Instance, line: _Line) -> Iterator[str]:
    rest = instance.rules.min_rest_minutes
    gaps = [(a.id, a.end, b) for a, b in pairwise(line.flown)]
    if line.member.carry_in is not None and line.flown:
        gaps.insert(0, ("the carry-in", line.member.carry_in.end, line.flown[0]))
    for name, end, pairing in gaps:
        minutes = (pairing.start - end) // _MINUTE
        if minutes < 0:
            yield f"{pairing.id} overlaps {name}"
        elif minutes < rest:
            yield f"{minutes:,} minutes of rest between {name} and {pairing.id}; min_rest_minutes is {rest:,}"


def _vacation_faults(instance: Instance, line: _Line) -> Iterator[str]:
    rest = instance.rules.min_rest_minutes
    for vacation in line.member.vacations:
        name = f"the vacation from {vacation.first_day} to {vacation.last_day}"
        for pairing in line.flown:
            minutes = (datetime.combine(vacation.first_day, time()) - pairing.end) // _MINUTE
            if minutes < 0 and pairing.start.date() <= vacation.last_day:
                yield f"{pairing.id} overlaps {name}"
            elif 0 <= minutes < rest:
                yield f"{minutes:,} minutes of rest between {pairing.id} and {name}; min_rest_minutes is {rest:,}"


def _limit_faults(instance: Instance, line: _Line) -> Iterator[str]:
    rules = instance.rules
    if line.credits < rules.min_credits:
        yield f"{line.credits:,} credits; min_credits is {rules.min_credits:,}"
    if line.credits > rules.max_credits:
        yield f"{line.credits:,} credits; max_credits is {rules.max_credits:,}"
    if line.days_off < rules.min_days_off:
        yield f"{line.days_off} days off; min_days_off is {rules.min_days_off}"
    for _, numbered in groupby(enumerate(sorted(line.worked)), key=lambda pair: pair[1] - pair[0]):
        run = [day for _, day in numbered]
        if len(run) > rules.max_consecutive_work_days:
            yield (
                f"{len(run)} consecutive work days from {date.fromordinal(run[0])}; "
                f"max_consecutive_work_days is {rules.max_consecutive_work_days}"
            )


def _status_faults(roster: Roster, uncovered: int) -> Iterator[str]:
    if roster.status == "partial" and not uncovered:
        yield 'the status is "partial", but every pairing is covered'
    if roster.status in ("optimal", "feasible") and uncovered:
        yield f'the status is "{roster.status}", but not every pairing is covered'


def _value_faults(roster: Roster, lines: Sequence[_Line]) -> Iterator[str]:
    stated = roster.objective
    if stated is None or stated.value is None:
        return
    if stated.targets is not None and stated.name in ("quadratic", "truncated"):
        floor = 0.0 if stated.name == "truncated" else -math.inf
        value = fmean(
            (max(line.credits - stated.targets.credits, floor) / CREDITS_PER_DAY_OFF) ** 2
            + max(line.days_off - stated.targets.days_off, floor) ** 2
            for line in lines
        )
        if not _close(value, stated.value):
            yield f"the stated {stated.name} value is {stated.value:.6g}, but the lines give {value:.6g}"
    if roster.bound is not None and not _close(roster.bound, stated.value):
        if roster.bound > stated.value:
            yield f"the stated bound, {roster.bound:.6g}, is above the stated value, {stated.value:.6g}"
        elif roster.status == "optimal":
            yield f'the status is "optimal", but the bound, {roster.bound:.6g}, is below the value, {stated.value:.6g}'


def _close(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def _spread(values: Sequence[int]) -> Spread:
    return Spread(min(values), max(values), fmean(values), pstdev(values))
