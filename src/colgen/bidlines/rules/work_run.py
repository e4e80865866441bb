"""A line has a longest run of consecutive worked days."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby
from typing import Annotated

from colgen.bidlines.rules.forms import Form, LineLimit, Tasks
from colgen.bidlines.rules.rule import Breach, Instance, MeasuredLine, Pairing, Rule, SheetField, past_limit, work_days
from colgen.io.fields import whole

RunDays = Annotated[int, whole(1, 10_000, "days")]
_NAME = "max_consecutive_work_days"


class WorkRunRule(Rule):
    fields = (SheetField("rules", _NAME, "whole", "The most worked days in a row"),)

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        for run in runs(line.worked):
            if len(run) > (most := instance.rules.max_consecutive_work_days):
                what = f"consecutive work days from {date.fromordinal(run[0])}"
                yield past_limit(_NAME, most, len(run), what, "at the limit of consecutive days")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        yield LineLimit(_NAME, max_run=instance.rules.max_consecutive_work_days)

    def objections(self, instance: Instance, pairing: Pairing) -> Iterator[str]:
        if (days := len(work_days(pairing))) > (most := instance.rules.max_consecutive_work_days):
            yield f"it spans {days} consecutive work days, and {_NAME} is {most}"


def runs(days: Iterable[int]) -> list[list[int]]:
    """Splits distinct days into runs of consecutive ones, in order."""
    return [[day for _, day in run] for _, run in groupby(enumerate(sorted(days)), key=lambda pair: pair[1] - pair[0])]
