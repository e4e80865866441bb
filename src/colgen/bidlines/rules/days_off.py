"""A line has a least number of days off."""

from collections.abc import Iterator
from typing import Annotated

from colgen.bidlines.rules.forms import Form, LineLimit, Tasks
from colgen.bidlines.rules.ranges import MAX_DAYS
from colgen.bidlines.rules.rule import Breach, Instance, MeasuredLine, Pairing, Rule, SheetField, past_limit, work_days
from colgen.io.fields import whole
from colgen.io.validation import Fault

DaysOff = Annotated[int, whole(0, MAX_DAYS, "days")]


class DaysOffRule(Rule):
    fields = (SheetField("rules", "min_days_off", "whole", "The least days off of a line"),)

    def faults(self, instance: Instance) -> Iterator[Fault]:
        if (least := instance.rules.min_days_off) > instance.horizon.days:
            yield Fault(("rules", "min_days_off"), f"{least} is more than the horizon's {instance.horizon.days} days")

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        if line.days_off < (least := instance.rules.min_days_off):
            yield past_limit("min_days_off", least, line.days_off, "days off", "out of days off")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        yield LineLimit("min_days_off", min_days_off=instance.rules.min_days_off)

    def objections(self, instance: Instance, pairing: Pairing) -> Iterator[str]:
        first, worked = instance.horizon.start.toordinal(), work_days(pairing)
        left = sum(first + day not in worked for day in range(instance.horizon.days))
        if left < instance.rules.min_days_off:
            yield f"it leaves {left} days off, and min_days_off is {instance.rules.min_days_off}"
