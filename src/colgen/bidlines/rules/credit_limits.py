"""The credits of a line lie between a least and a most."""

from collections.abc import Iterator
from datetime import datetime, time

from colgen.bidlines.rules.forms import Form, LineLimit, Tasks
from colgen.bidlines.rules.ranges import MAX_LINE_CREDITS
from colgen.bidlines.rules.rule import MINUTE, Breach, Instance, MeasuredLine, Pairing, Rule, SheetField, past_limit
from colgen.io.validation import Fault


class CreditLimitsRule(Rule):
    fields = (
        SheetField("rules", "min_credits", "credits", "The least credits of a line, as minutes or as 65:00"),
        SheetField("rules", "max_credits", "credits", "The most credits of a line"),
    )

    def faults(self, instance: Instance) -> Iterator[Fault]:
        """max_credits may be huge, to mean no limit, provided that no line could pass MAX_LINE_CREDITS anyway."""
        rules, pairings = instance.rules, instance.pairings
        if rules.max_credits <= MAX_LINE_CREDITS:
            return
        origin, rest = datetime.combine(instance.horizon.start, time()), rules.min_rest_minutes
        rate = max((p.credits / ((p.end - p.start) / MINUTE + rest) for p in pairings), default=0)
        span = max(((p.end - origin) / MINUTE + rest for p in pairings), default=0)
        flown = min(sum(p.credits for p in pairings), rate * span)
        carried = max((member.carry_in.credits for member in instance.crew if member.carry_in), default=0)
        if flown + carried + rules.vacation_credits_per_day * instance.horizon.days > MAX_LINE_CREDITS:
            cause = f"must be at most {MAX_LINE_CREDITS:,} here, since these pairings could give one line more minutes"
            yield Fault(("rules", "max_credits"), cause)

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        if line.credits < (least := instance.rules.min_credits):
            yield past_limit("min_credits", least, line.credits, "credits", "")
        if line.credits > (most := instance.rules.max_credits):
            yield past_limit("max_credits", most, line.credits, "credits", "at max_credits")

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        yield LineLimit("max_credits", instance.rules.min_credits, instance.rules.max_credits)

    def objections(self, instance: Instance, pairing: Pairing) -> Iterator[str]:
        if pairing.credits > (most := instance.rules.max_credits):
            yield f"it has {pairing.credits:,} credits, and max_credits is {most:,}"
