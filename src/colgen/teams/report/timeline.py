"""A plan laid out for the report: a sheet for each day, with a row for each team."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from colgen.core.wording import count, listed
from colgen.teams.check.legality import Visit, breaches, visits_of
from colgen.teams.model import DAY, Instance, Intervention, Technician
from colgen.teams.report.summary import day_and_time
from colgen.teams.solution import Plan

MAX_FAULTS, MAX_LISTED, MAX_GAP = 5, 15, 31

_Staff = Mapping[int, Technician]
_Faults = defaultdict[object, list[str]]  # the breaches' texts by (day, team), and also by an intervention's id


class Bar(NamedTuple):
    intervention: Intervention
    left: int  # its start, moved into the day if it is outside
    lane: int
    details: str
    broken: bool


class Row(NamedTuple):
    team: int
    members: tuple[int, ...]
    bars: list[Bar]
    details: str
    broken: bool

    @property
    def lanes(self) -> int:
        return 1 + max((bar.lane for bar in self.bars), default=0)


class Sheet(NamedTuple):
    day: int
    rows: list[Row]
    idle: list[int]
    off: list[int]
    marks: list[tuple[str, float]]  # the ends that fall on this day, each with the share of it that has passed
    faults: list[str]  # those of no single team

    @property
    def broken(self) -> bool:
        return bool(self.faults) or any(row.broken for row in self.rows)

    @property
    def about(self) -> str:
        return f"{count(len(self.rows), 'team')}, {count(sum(len(row.bars) for row in self.rows), 'intervention')}"


def lay_out(instance: Instance, plan: Plan, ends: Sequence[int]) -> list[Sheet]:
    """A team that is booked but never formed gets a row without members."""
    technicians, days = {each.id: each for each in instance.technicians}, {day.day: day for day in plan.days}
    work = defaultdict[int, dict[int, list[Visit]]](dict)
    for visit in sorted(visits_of(instance, plan).values(), key=lambda visit: visit.start):
        work[visit.day].setdefault(visit.team, []).append(visit)
    faults, marks, sheets = _Faults(list), _marks(ends), []
    for breach in breaches(instance, plan):
        for subject in ((breach.day, breach.team), *breach.interventions):
            faults[subject].append(breach.text)
    for number in _without_short_gaps(days.keys() | work.keys() | marks.keys()):
        teams = dict(enumerate(days[number].teams if number in days else (), 1))
        rows = [
            _row(number, team, teams.get(team, ()), work[number].get(team, []), technicians, faults)
            for team in sorted(teams.keys() | work[number].keys())
        ]
        off = [name for name, each in technicians.items() if number in each.days_off]
        idle = sorted(technicians.keys() - {name for row in rows for name in row.members} - set(off))
        own = [f"{text[0].upper()}{text[1:]}" for text in faults[number, None][:MAX_FAULTS]]
        sheets.append(Sheet(number, rows, idle, sorted(off), marks[number], own))
    return sheets


def needs(intervention: Intervention) -> str:
    """An intervention's needs in words, without those that a higher level implies."""
    domains = []
    for domain, row in enumerate(intervention.needs, 1):
        asked = [f"{need} of level {k}" for k, need in enumerate(row, 1) if need > max(row[k:], default=0)]
        if asked:
            domains.append(f"domain {domain}: {', '.join(asked)}")
    return "; ".join(domains) or "nobody"


def _without_short_gaps(days: set[int]) -> list[int]:
    """The days, with the short gaps between them filled. A long gap stays, since a broken plan may name any day."""
    gaps = (range(before + 1, after) for before, after in pairwise(sorted(days | {0})))
    return sorted(days.union(*(gap for gap in gaps if len(gap) <= MAX_GAP and gap.start > 0)))


def _marks(ends: Sequence[int]) -> defaultdict[int, list[tuple[str, float]]]:
    """By day. Equal ends share a mark."""
    marks = defaultdict[int, list[tuple[str, float]]](list)
    for end in sorted(set(ends) - {0}):
        day, time = day_and_time(end)
        names = [f"t{k}" for k, own in enumerate(ends, 1) if own == end]
        marks[day].append((f"{' = '.join(names)} = {end:,}", time / DAY))
    return marks


def _row(day: int, team: int, members: tuple[int, ...], visits: list[Visit], staff: _Staff, faults: _Faults) -> Row:
    known, own = [staff[name] for name in members if name in staff], faults[day, team]
    details = [
        f"Day {day}, team {team}",
        f"{count(len(visits), 'intervention')}, busy for {sum(v.intervention.duration for v in visits)} of {DAY}",
        *(f"Technician {each.id}: levels {' '.join(map(str, each.levels))}" for each in known[:MAX_LISTED]),
        *[f"and {len(known) - MAX_LISTED} more"] * (len(known) > MAX_LISTED),
        *(f"Broken: {text}" for text in own[:MAX_FAULTS]),
    ]
    bars = list(_bars(visits, faults))
    return Row(team, members, bars, "\n".join(details), bool(own) or any(bar.broken for bar in bars))


def _bars(visits: Sequence[Visit], faults: _Faults) -> Iterator[Bar]:
    """Bars that overlap lie one below the other."""
    free: dict[int, int] = {}
    for visit in visits:
        job, own = visit.intervention, faults[visit.intervention.id]
        left = max(0, min(visit.start, DAY - job.duration))
        lane = next((lane for lane, end in free.items() if end <= left), len(free))
        free[lane] = left + job.duration
        details = [
            f"Intervention {job.id}, priority {job.priority}",
            f"Day {visit.day}, {visit.start} to {visit.finish}, team {visit.team}",
            f"Needs {needs(job)}",
            *[f"After {listed([str(name) for name in job.predecessors], MAX_LISTED)}"] * bool(job.predecessors),
            f"Outsourcing it would cost {job.cost:,}",
            *(f"Broken: {text}" for text in own[:MAX_FAULTS]),
        ]
        yield Bar(job, left, lane, "\n".join(details), bool(own))
