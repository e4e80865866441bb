"""Nobody flies on vacation, or without a rest before it. A vacation pays credits and grants days off."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from colgen.bidlines.rules.forms import DAY, Absences, Form, LineStart, Tasks
from colgen.bidlines.rules.rest import rest_breaches
from colgen.bidlines.rules.rule import Breach, CrewMember, Fixed, Instance, MeasuredLine, Rule, SheetField
from colgen.io.fields import Day, at_most, whole
from colgen.io.validation import Entry, Fault


class Vacation(Entry):
    """Days away, which may reach outside the horizon.

    Attributes:
        first_day: The first day away.
        last_day: The last day away, which may be the same.
    """

    first_day: Day = Field(description="The first day away.")
    last_day: Day = Field(description="The last day away.")

    def _faults(self) -> Iterator[Fault]:
        if self.last_day < self.first_day:
            yield Fault((), f"its last_day, {self.last_day}, is before its first_day, {self.first_day}")


Vacations = Annotated[tuple[Vacation, ...], at_most(100)]
VacationCredits = Annotated[int, whole(0, 1440, "minutes")]


def overlapping(vacations: Sequence[Vacation]) -> Iterator[Fault]:
    """The faults of one crew member's vacations."""
    for a, b in pairwise(sorted(vacations, key=lambda vacation: vacation.first_day)):
        if b.first_day <= a.last_day:
            yield Fault(("vacations",), f"{a.first_day} to {a.last_day} overlaps {b.first_day} to {b.last_day}")


class VacationsRule(Rule):
    fields = (SheetField("rules", "vacation_credits_per_day", "credits", "What a vacation day pays"),)

    def fixed(self, instance: Instance, member: CrewMember) -> Iterator[Fixed]:
        first, days = instance.horizon.start.toordinal(), instance.horizon.days
        for own in member.vacations:
            away = range(max(first, own.first_day.toordinal()), min(first + days, own.last_day.toordinal() + 1))
            credits = len(away) * instance.rules.vacation_credits_per_day
            yield Fixed(credits, away=away, days_off=math.ceil(len(away) / 3))

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        for own in line.member.vacations:
            name = f"the vacation from {own.first_day} to {own.last_day}"
            start = datetime.combine(own.first_day, time())
            for pairing in line.flown:
                if pairing.end <= start:
                    yield from rest_breaches(instance, pairing.id, pairing.end, name, start)
                elif pairing.start.date() <= own.last_day:
                    yield Breach("vacation", f"{pairing.id} overlaps {name}", "on vacation")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        crew, horizon = instance.crew, range(0, instance.horizon.days * DAY, DAY)
        spans = [[(tasks.minute(v.first_day), tasks.minute(v.last_day) + DAY) for v in c.vacations] for c in crew]
        lengths = [[sum(begin <= day < end for day in horizon) for begin, end in own] for own in spans]
        yield Absences("a vacation", spans)
        yield LineStart(
            credits=[instance.rules.vacation_credits_per_day * sum(own) for own in lengths],
            days_off=[sum((days + 2) // 3 - days for days in own) for own in lengths],
        )
