"""Work that runs into the horizon counts as work, pays its credits, and is followed by a rest."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Annotated

import numpy as np
from pydantic import Field

from colgen.bidlines.rules.forms import DAY, Form, Gap, LineStart, Tasks
from colgen.bidlines.rules.ranges import MAX_PAIRING_DAYS, MAX_REST_DAYS, Credits
from colgen.bidlines.rules.rest import rest_breaches
from colgen.bidlines.rules.rule import Breach, CrewMember, Fixed, Instance, MeasuredLine, Rule, day_after
from colgen.io.fields import Minute, show, whole
from colgen.io.validation import Entry, Fault


class CarryIn(Entry):
    """The end of a trip that began before the horizon.

    Attributes:
        end: The base's local time. It may lie up to 14 days before the horizon, where only its rest counts.
        credits: What it pays in this horizon, in minutes.
        worked_days_before: The days worked in a row up to the day before the horizon.
    """

    end: Minute = Field(description="Local time, such as 2027-01-02T09:00.")
    credits: Credits = Field(description="What it pays in this horizon, in minutes.")
    worked_days_before: Annotated[int, whole(0, 366, "days")] = Field(
        default=0, description="The days worked in a row just before the horizon."
    )


class CarryInRule(Rule):
    def faults(self, instance: Instance) -> Iterator[Fault]:
        origin = datetime.combine(instance.horizon.start, time())
        for index, member in enumerate(instance.crew):
            if member.carry_in is None:
                continue
            end, place = member.carry_in.end, ("crew", index, "carry_in", "end")
            if not -timedelta(days=MAX_REST_DAYS) <= end - origin <= timedelta(days=MAX_PAIRING_DAYS):
                span = f"from {MAX_REST_DAYS} days before the horizon starts to {MAX_PAIRING_DAYS} days after"
                yield Fault(place, f"must be {span}, not {show(end)}")
            for away in member.vacations:
                if away.last_day >= origin.date() and end > max(origin, datetime.combine(away.first_day, time())):
                    yield Fault(place, f"{show(end)} overlaps the vacation from {away.first_day} to {away.last_day}")

    def fixed(self, instance: Instance, member: CrewMember) -> Iterator[Fixed]:
        if (carry := member.carry_in) is not None:
            first = instance.horizon.start.toordinal()
            yield Fixed(carry.credits, worked=range(first - carry.worked_days_before, max(first, day_after(carry.end))))

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        if (carry := line.member.carry_in) is not None and line.flown:
            yield from rest_breaches(instance, "the carry-in", carry.end, line.flown[0].id, line.flown[0].start)

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        rest, carried = instance.rules.min_rest_minutes, (member.carry_in for member in instance.crew)
        rows = [(tasks.minute(c.end), c.credits, c.worked_days_before) if c else (-rest, 0, 0) for c in carried]
        end, credits, worked_before = np.array(rows, np.int64).T
        last_day = np.maximum(-1, (end - 1) // DAY)
        yield LineStart(credits, worked_until=last_day, run=worked_before + last_day + 1)
        yield Gap("a carry-in or its rest", free_from=end + rest)
