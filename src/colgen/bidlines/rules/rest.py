"""The pairings of a line do not overlap, and each is followed by a rest."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Annotated

from colgen.bidlines.rules.forms import Form, Gap, Tasks
from colgen.bidlines.rules.ranges import MAX_REST_DAYS
from colgen.bidlines.rules.rule import MINUTE, Breach, Instance, MeasuredLine, Rule, SheetField, past_limit
from colgen.io.fields import whole

RestMinutes = Annotated[int, whole(0, MAX_REST_DAYS * 1440, "minutes")]
_MEANING = "The rest after a pairing, as minutes or as 12:00"


class RestRule(Rule):
    fields = (SheetField("rules", "min_rest_minutes", "minutes", _MEANING, aliases=("min_rest",)),)

    def breaches(self, instance: Instance, line: MeasuredLine) -> Iterator[Breach]:
        for before, after in pairwise(line.flown):
            yield from rest_breaches(instance, before.id, before.end, after.id, after.start)

    def forms(self, instance: Instance, tasks: Tasks) -> Iterator[Form]:
        yield Gap("min_rest_minutes", after=instance.rules.min_rest_minutes)


def rest_breaches(instance: Instance, before: str, end: datetime, after: str, start: datetime) -> Iterator[Breach]:
    """Between what is named `before` and ends at `end`, and what is named `after` and starts at `start`."""
    minutes, least = (start - end) // MINUTE, instance.rules.min_rest_minutes
    if minutes < 0:
        yield Breach("overlap", f"{after} overlaps {before}", "flying")
    elif minutes < least:
        what = f"minutes of rest between {before} and {after}"
        yield past_limit("min_rest_minutes", least, minutes, what, "short of rest")
