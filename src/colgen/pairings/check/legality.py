"""One pairing's duties, credits and cost, and the rules that it breaks."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from colgen.core.wording import amount, count
from colgen.pairings.duty_limits import row_at
from colgen.pairings.model import Instance, Leg
from colgen.pairings.solution import Pairing


class Segment(NamedTuple):
    """A leg within a pairing. Its times are minutes of the absolute clock."""

    leg: Leg
    departure: int
    arrival: int
    deadhead: bool

    @property
    def minutes(self) -> int:
        return self.arrival - self.departure


class Duty(NamedTuple):
    """The legs between two rests. `report` and `release` are minutes of the absolute clock."""

    segments: tuple[Segment, ...]
    report: int
    release: int
    work: float  # the flown minutes and half of the ridden ones

    @property
    def flown(self) -> list[Segment]:
        return [segment for segment in self.segments if not segment.deadhead]


class Breach(NamedTuple):
    rule: str  # the field that states it, or else "base", "legs", "deadheads", "airport" or "layover"
    text: str

    def __str__(self) -> str:
        return self.text


class CostParts(NamedTuple):
    """A cost by its causes, which add up to it. The first four are the credits.

    Attributes:
        flying: The flown minutes.
        riding: Half of the ridden minutes.
        guarantee: What the guarantee adds to duties with little work.
        away: What the time away adds to the duties' credits.
        deadheads: The charge for each ride.
        layovers: The charge for each layover.
        uncovered: The charge for each leg that nobody flies.
    """

    flying: float = 0.0
    riding: float = 0.0
    guarantee: float = 0.0
    away: float = 0.0
    deadheads: float = 0.0
    layovers: float = 0.0
    uncovered: float = 0.0


class Assessment(NamedTuple):
    """What a pairing comes to, legal or not. Legs that the schedule lacks are left out of the figures."""

    duties: tuple[Duty, ...]
    away: int  # the minutes from the first report to the last release
    credits: float
    cost: float
    parts: CostParts
    broken: tuple[Breach, ...]

    @property
    def segments(self) -> list[Segment]:
        return [segment for duty in self.duties for segment in duty.segments]


def assess(instance: Instance, pairing: Pairing) -> Assessment:
    """Lays a pairing out in duties, prices it, and holds it against every rule that concerns one pairing."""
    legs, times, positions, ridden = instance.legs, instance.times, instance.positions, set(pairing.deadheads)
    known = (positions[name] for name in pairing.legs if name in positions)
    segments = [Segment(legs[k], *times[k], legs[k].id in ridden) for k in known]
    broken = list(_listing_breaches(instance, pairing))
    if not segments:
        return Assessment((), 0, 0.0, 0.0, CostParts(), tuple(broken))
    duties = tuple(_duties(instance, segments))
    away = duties[-1].release - duties[0].report
    if len(segments) == len(pairing.legs):  # A chain with a hole would break rules that the whole one keeps.
        broken += _chain_breaches(instance, pairing.base, segments)
        broken += _length_breaches(instance, len(duties), away)
        for number, duty in enumerate(duties, 1):
            found = *_duty_breaches(instance, duty), *_table_breaches(instance, duty)
            broken += (Breach(rule, f"duty {number} (from {duty.segments[0].leg.id}) {text}") for rule, text in found)
    credits, parts = _price(instance, duties, away)
    return Assessment(duties, away, credits, credits + parts.deadheads + parts.layovers, parts, tuple(broken))


def _duties(instance: Instance, segments: Sequence[Segment]) -> Iterator[Duty]:
    rules, gap = instance.rules, instance.rules.layover_gap
    cuts = [k for k, (a, b) in enumerate(pairwise(segments), 1) if b.departure - a.arrival >= gap]
    for begin, end in pairwise([0, *cuts, len(segments)]):
        own = tuple(segments[begin:end])
        work = sum(each.minutes / (2 if each.deadhead else 1) for each in own)
        yield Duty(own, own[0].departure - rules.report_minutes, own[-1].arrival + rules.release_minutes, work)


def _price(instance: Instance, duties: Sequence[Duty], away: int) -> tuple[float, CostParts]:
    """The credits, and the cost by part."""
    costs, work = instance.costs, sum(duty.work for duty in duties)
    rides = [segment.minutes for duty in duties for segment in duty.segments if segment.deadhead]
    by_duty = sum(max(duty.work, costs.duty_guarantee_minutes) for duty in duties)
    credits, riding = max(by_duty, away / costs.away_minutes_per_credit), sum(rides) / 2
    charges = costs.deadhead * len(rides), costs.layover * (len(duties) - 1)
    return credits, CostParts(work - riding, riding, by_duty - work, credits - by_duty, *charges)


def _listing_breaches(instance: Instance, pairing: Pairing) -> Iterator[Breach]:
    positions, own = instance.positions, set(pairing.legs)
    if all(base.id != pairing.base for base in instance.bases):
        yield Breach("base", f"{pairing.base} is not one of the schedule's bases")
    if not own:
        yield Breach("legs", "has no legs")
    elif own.issubset(pairing.deadheads):
        yield Breach("deadheads", "flies no leg: all are deadheads")
    yield from (Breach("legs", f"leg {name} is not in the schedule") for name in pairing.legs if name not in positions)
    for name in pairing.deadheads:
        if name not in own:
            yield Breach("deadheads", f"the deadhead {name} is not one of its legs")


def _chain_breaches(instance: Instance, base: str, segments: Sequence[Segment]) -> Iterator[Breach]:
    first, last = segments[0].leg, segments[-1].leg
    if first.origin != base:
        yield Breach("base", f"its first leg, {first.id}, leaves from {first.origin}, not from its base {base}")
    if last.destination != base:
        yield Breach("base", f"its last leg, {last.id}, lands at {last.destination}, not at its base {base}")
    for before, after in pairwise(segments):
        a, b, gap = before.leg, after.leg, after.departure - before.arrival
        if a.destination != b.origin:
            yield Breach("airport", f"{a.id} lands at {a.destination}, but {b.id} leaves from {b.origin}")
        if gap < (least := instance.connection_minutes(a.destination)):
            when = f"{count(abs(gap), 'minute')} {'before' if gap < 0 else 'after'} {a.id} lands"
            yield Breach(
                "min_connection_minutes", f"{b.id} leaves {when}; a connection at {a.destination} needs {least}"
            )
        elif gap >= instance.rules.layover_gap and a.destination == base:
            yield Breach("layover", f"has a layover at its own base, between {a.id} and {b.id}")


def _length_breaches(instance: Instance, duties: int, away: int) -> Iterator[Breach]:
    yield from _over(instance, "max_duties", duties, "has {} duties")
    yield from _over(instance, "max_pairing_minutes", away, "is away for {} minutes")


def _duty_breaches(instance: Instance, duty: Duty) -> Iterator[Breach]:
    yield from _over(instance, "max_duty_minutes", duty.release - duty.report, "lasts {} minutes")
    yield from _over(instance, "max_duty_legs", len(duty.segments), "has {} legs")
    yield from _over(instance, "max_duty_work_minutes", duty.work, "has {} minutes of work")


def _over(instance: Instance, rule: str, value: float, text: str) -> Iterator[Breach]:
    if value > (most := getattr(instance.rules, rule)):
        yield Breach(rule, f"{text.format(amount(value))}; {rule} is {most:,}")


def _table_breaches(instance: Instance, duty: Duty) -> Iterator[Breach]:
    if not (table := instance.rules.duty_table) or not (flown := duty.flown):
        return
    report = instance.local(duty.segments[0].leg.origin, duty.report)
    row = row_at(table, report.hour * 60 + report.minute)
    period, longest = flown[-1].arrival - duty.report, row.longest(len(flown))
    opening = f"reports at {report.hour:02}:{report.minute:02} and flies"
    if period > longest:
        limit = f"allows {longest:,}" if longest else "forbids that many legs"
        text = f"{opening} {count(len(flown), 'leg')} in a flight duty period of {period:,} minutes"
        yield Breach("duty_limits", f"{text}; duty_limits {limit}")
    if row.max_flight_minutes is not None and (flight := sum(s.minutes for s in flown)) > row.max_flight_minutes:
        yield Breach("duty_limits", f"{opening} for {flight:,} minutes; duty_limits allows {row.max_flight_minutes:,}")
