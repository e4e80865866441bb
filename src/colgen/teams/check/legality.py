"""The rules that a plan breaks, each with the place where it does."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from colgen.core.wording import count, listed
from colgen.teams.model import DAY, Instance, Intervention, Technician
from colgen.teams.solution import Day, Plan

MAX_NAMES = 10


class Visit(NamedTuple):
    """A booking of a known intervention. `begin` and `end` count from the start of day 1."""

    intervention: Intervention
    day: int
    team: int
    start: int

    @property
    def finish(self) -> int:
        return self.start + self.intervention.duration

    @property
    def begin(self) -> int:
        return (self.day - 1) * DAY + self.start

    @property
    def end(self) -> int:
        return self.begin + self.intervention.duration


class Breach(NamedTuple):
    text: str
    day: int | None = None
    team: int | None = None
    interventions: tuple[int, ...] = ()

    def __str__(self) -> str:
        if self.day is None:
            return self.text
        return f"day {self.day}{'' if self.team is None else f', team {self.team}'}: {self.text}"


def visits_of(instance: Instance, plan: Plan) -> dict[int, Visit]:
    """By intervention. Of several bookings, the last counts."""
    known = {each.id: each for each in instance.interventions}
    return {b.id: Visit(known[b.id], b.day, b.team, b.start) for b in plan.bookings if b.id in known}


def breaches(instance: Instance, plan: Plan) -> Iterator[Breach]:
    technicians, visits = {each.id: each for each in instance.technicians}, visits_of(instance, plan)
    days = {day.day: day for day in plan.days}
    yield from _calendar(plan.days)
    for day in days.values():
        yield from _memberships(day, technicians)
        yield from _days_off(day, technicians)
    yield from _repeated_or_unknown(instance, plan)
    for name, visit in sorted(visits.items(), key=lambda item: item[1][1:]):
        texts = (*_hours(visit), *_staffing(visit, days.get(visit.day), technicians), *_order(visit, visits))
        yield from (Breach(f"intervention {name} {text}", visit.day, visit.team, (name,)) for text in texts)
    yield from _overlaps(visits)


def _calendar(days: Sequence[Day]) -> Iterator[Breach]:
    for day, times in Counter(day.day for day in days).items():
        if day < 1:
            yield Breach("has teams, but days start at 1", day)
        if times > 1:
            yield Breach(f"its teams are given {times} times", day)


def _memberships(day: Day, technicians: Mapping[int, Technician]) -> Iterator[Breach]:
    places = defaultdict[int, list[int]](list)
    for team, members in enumerate((day.idle, *day.teams)):
        for name in members:
            places[name].append(team)
    for name, teams in places.items():
        if name not in technicians:
            yield Breach(f"technician {name} is not in the instance", day.day, teams[0])
        elif len(teams) > 1:
            yield Breach(f"technician {name} appears {len(teams)} times, in teams {_names(teams)}", day.day)
    if absent := [name for name in technicians if name not in places]:
        who = f"technician {absent[0]} is" if len(absent) == 1 else f"technicians {_names(absent)} are"
        yield Breach(f"{who} in no team; those who do not work belong in team 0", day.day)


def _days_off(day: Day, technicians: Mapping[int, Technician]) -> Iterator[Breach]:
    for team, members in enumerate(day.teams, 1):
        for name in dict.fromkeys(members):
            if name in technicians and day.day in technicians[name].days_off:
                yield Breach(f"technician {name} has the day off", day.day, team)


def _repeated_or_unknown(instance: Instance, plan: Plan) -> Iterator[Breach]:
    known, places = {each.id for each in instance.interventions}, defaultdict[int, list[str]](list)
    for booking in plan.bookings:
        places[booking.id].append(f"day {booking.day} at {booking.start} with team {booking.team}")
    for name in plan.outsourced:
        places[name].append("listed as outsourced")
    for name, where in places.items():
        if name not in known:
            yield Breach(f"intervention {name} ({where[0]}) is not in the instance")
        elif len(where) > 1:
            text = f"intervention {name} appears {len(where)} times: {listed(where, MAX_NAMES)}"
            yield Breach(text, interventions=(name,))


def _hours(visit: Visit) -> Iterator[str]:
    if visit.day < 1:
        yield "is before day 1"
    if visit.start < 0 or visit.finish > DAY:
        yield f"runs from {visit.start} to {visit.finish}, but a day runs from 0 to {DAY}"


def _staffing(visit: Visit, day: Day | None, technicians: Mapping[int, Technician]) -> Iterator[str]:
    if day is None:
        yield "has no team: the plan forms none on that day"
    elif visit.team == 0:
        yield "has no team: team 0 holds those who do not work"
    elif not 1 <= visit.team <= len(day.teams):
        yield f"has no team: the day has {count(len(day.teams), 'team')}"
    else:
        members = [technicians[name] for name in set(day.teams[visit.team - 1]) if name in technicians]
        yield from _skills(visit.intervention, members)


def _skills(intervention: Intervention, members: Sequence[Technician]) -> Iterator[str]:
    """For each domain that falls short, the highest level that does."""
    for domain, needs in enumerate(intervention.needs):
        for level, need in reversed(list(enumerate(needs, 1))):
            if need and (held := sum(member.levels[domain] >= level for member in members)) < need:
                skill = f"level {level} or more in domain {domain + 1}"
                yield f"needs {count(need, 'technician')} of {skill}, but the team has {held or 'none'}"
                break


def _order(visit: Visit, visits: Mapping[int, Visit]) -> Iterator[str]:
    for name in dict.fromkeys(visit.intervention.predecessors):
        if (earlier := visits.get(name)) is None:
            yield f"must be outsourced, as its predecessor {name} is"
        elif earlier.end > visit.begin:
            yield f"starts at {visit.start}, but its predecessor {name} ends on day {earlier.day} at {earlier.finish}"


def _overlaps(visits: Mapping[int, Visit]) -> Iterator[Breach]:
    """Each overlapping intervention is reported once, with the earlier one that ends last, and not in every pair."""
    busy: dict[tuple[int, int], Visit] = {}
    for visit in sorted(visits.values(), key=lambda visit: visit[1:]):
        last = busy.get((visit.day, visit.team))
        if last is not None and visit.start < last.finish:
            first, second = (f"{each.intervention.id} ({each.start} to {each.finish})" for each in (last, visit))
            names = last.intervention.id, visit.intervention.id
            yield Breach(f"interventions {first} and {second} overlap", visit.day, visit.team, names)
        if last is None or visit.finish > last.finish:
            busy[visit.day, visit.team] = visit


def _names(numbers: Sequence[int]) -> str:
    return listed([str(number) for number in numbers], MAX_NAMES)
