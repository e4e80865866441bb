"""The rows of the chart: one for each pairing, with a lane for each duty, on the clock of its place of report."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from colgen.core.wording import amount, count
from colgen.pairings.check.legality import Assessment, Duty, Segment, assess
from colgen.pairings.clock import DAY, clock_text
from colgen.pairings.model import Instance
from colgen.pairings.solution import Plan

MAX_TICKS = 12


class Bar(NamedTuple):
    """A leg. `start` and `end` are minutes from its lane's midnight, and `details` is its tooltip."""

    style: str
    label: str
    details: str
    start: int
    end: int


class Lane(NamedTuple):
    """A duty, likewise. `rest` is the time from its release to the next report, or empty after the last duty."""

    label: str
    details: str
    start: int
    end: int
    rest: str
    bars: list[Bar]


class PairingRow(NamedTuple):
    name: str
    base: str
    assessment: Assessment
    lanes: list[Lane]
    details: str
    broken: bool


class Axis(NamedTuple):
    """The times of day that the lanes span, in minutes. They may run on into later days."""

    start: int
    end: int
    step: int

    @property
    def labels(self) -> list[str]:
        return [clock_text(minute % DAY) for minute in range(self.start, self.end, self.step)]

    def place(self, item: Bar | Lane) -> str:
        """As CSS. What an illegal duty has beyond the axis is drawn at its edge."""
        left, right = (min(max((at - self.start) / (self.end - self.start), 0), 1) for at in (item.start, item.end))
        return f"left:{left:.2%};width:{max(right - left, 0):.2%}"


def pairing_rows(instance: Instance, plan: Plan) -> Iterator[PairingRow]:
    found = [assess(instance, pairing) for pairing in plan.pairings]
    crews = Counter(segment.leg.id for each in found for segment in each.segments if not segment.deadhead)
    for k, (pairing, each) in enumerate(zip(plan.pairings, found, strict=True)):
        shared = [own.leg.id for own in each.segments if not own.deadhead and crews[own.leg.id] > 1]
        broken = [*map(str, each.broken), *(f"leg {name} is flown {crews[name]} times" for name in shared)]
        lanes = [_lane(instance, each.duties, number) for number in range(len(each.duties))]
        details = [f"Pairing {pairing.name(k)}, base {pairing.base}", _cost(each), *(f"Broken: {t}" for t in broken)]
        yield PairingRow(pairing.name(k), pairing.base, each, lanes, "\n".join(details), bool(broken))


def axis_of(rows: Sequence[PairingRow]) -> Axis:
    """Whole hours around every lane, but at most three days, so that one illegal duty leaves the others readable."""
    lanes = [lane for row in rows for lane in row.lanes]
    start = min((lane.start for lane in lanes), default=0) // 60 * 60
    length = min(max(max((lane.end for lane in lanes), default=DAY) - start, 60), 3 * DAY)
    step = 60 * math.ceil(length / 60 / MAX_TICKS)
    return Axis(start, start + step * math.ceil(length / step), step)


def moment(when: datetime) -> str:
    return f"{when:%a} {when.isoformat(' ', 'minutes')}"


def _lane(instance: Instance, duties: Sequence[Duty], number: int) -> Lane:
    duty = duties[number]
    origin, stop = duty.segments[0].leg.origin, duty.segments[-1].leg.destination
    report, release = instance.local(origin, duty.report), instance.local(stop, duty.release)
    midnight, length = duty.report - 60 * report.hour - report.minute, max(duty.release - duty.report, 0)
    rest = clock_text(duties[number + 1].report - duty.release) if number + 1 < len(duties) else ""
    details = [
        f"Duty {number + 1}: {clock_text(length)} long, with {amount(duty.work)} minutes of work",
        f"Report at {origin}, {moment(report)}",
        f"Release at {stop}, {moment(release)}",
        *([f"Then {rest} of rest"] if rest else []),
    ]
    bars = [_bar(instance, segment, midnight) for segment in duty.segments]
    label = f"{report:%a} {report.day} {report:%b} {origin}"
    return Lane(label, "\n".join(details), duty.report - midnight, duty.release - midnight, rest, bars)


def _bar(instance: Instance, segment: Segment, midnight: int) -> Bar:
    leg, style = segment.leg, "deadhead" if segment.deadhead else "flown"
    details = (
        f"{leg.id}, {style}\n{leg.origin} {moment(instance.local(leg.origin, segment.departure))}\n"
        f"{leg.destination} {moment(instance.local(leg.destination, segment.arrival))}"
    )
    return Bar(style, leg.destination, details, segment.departure - midnight, segment.arrival - midnight)


def _cost(found: Assessment) -> str:
    terms = " + ".join(f"{name} {amount(part)}" for name, part in found.parts._asdict().items() if part)
    return f"{count(len(found.segments), 'leg')}; cost {amount(found.cost)}{' = ' * bool(terms)}{terms}"
