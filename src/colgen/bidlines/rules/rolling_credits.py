"""The pairings of a line that start within any span of so many calendar days have a most credits."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from colgen.bidlines.rules.forms import DAY, Form, Tasks, WindowLimit
from colgen.bidlines.rules.ranges import CreditLimit
from colgen.bidlines.rules.rule import Breach, Instance, MeasuredLine, Pairing, Rule, SheetField, past_limit
from colgen.io.fields import at_most, whole
from colgen.io.validation import Entry


class RollingLimit(Entry):
    """A cap on the credits of a line's pairings that start within any span of calendar days.

    Attributes:
        days: The length of the span.
        max_credits: The cap, in minutes. Carry-ins and vacations do not count towards it.
    """

    days: Annotated[int, whole(1, 366, "days")] = Field(description="The length of the span.")
    max_credits: CreditLimit = Field(description="The cap, in minutes.")


RollingLimits = Annotated[tuple[RollingLimit, ...], at_most(10)]
_MEANING = "Optional: a cap on any span of so many days; add a row for each span"


class RollingCreditsRule(Rule):
    fields = (SheetField("rules", "rolling_credit_limits", "credits", _MEANING, series=("max_credits", "days", 7)),)

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        """The worst span for each limit. A span loses nothing by starting on the day of its first pairing."""
        starts = [(pairing.start.date(), pairing.credits) for pairing in line.flown]
        for limit in instance.rules.rolling_credit_limits:
            totals = {first: sum(c for day, c in starts if 0 <= (day - first).days < limit.days) for first, _ in starts}
            if totals and totals[worst := max(totals, key=totals.__getitem__)] > limit.max_credits:
                name = f"the {limit.days}-day rolling limit"
                what = f"credits start in the {limit.days} days from {worst}"
                yield past_limit(name, limit.max_credits, totals[worst], what, f"at {name}")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        pieces = np.column_stack((np.arange(len(tasks.start)), tasks.first_day, tasks.first_day + 1, tasks.credits))
        for limit in instance.rules.rolling_credit_limits:
            yield WindowLimit("a rolling credit limit", limit.days, DAY, limit.max_credits, pieces)

    def objections(self, instance: Instance, pairing: Pairing) -> Iterator[str]:
        for limit in instance.rules.rolling_credit_limits:
            if pairing.credits > (most := limit.max_credits):
                yield f"it has {pairing.credits:,} credits, and the rolling limit for {limit.days} days is {most:,}"
