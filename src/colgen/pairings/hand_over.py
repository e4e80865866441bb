"""A plan's pairings as rostering needs them, in plain data, since applications share no types."""

import math
import warnings
from collections.abc import Iterator
from datetime import date
from typing import Any

from colgen.core.wording import count, listed
from colgen.errors import InputWarning
from colgen.io.fields import show
from colgen.io.validation import listing_error
from colgen.pairings.check.legality import assess
from colgen.pairings.check.verdict import MAX_NAMES, check
from colgen.pairings.model import Instance
from colgen.pairings.solution import Plan


def trips(instance: Instance, plan: Plan, label: str) -> list[dict[str, Any]]:
    """Each pairing from its first report to its last release, on its base's clock, with its credits to the minute.

    Raises InputError, which begins with the plan's `label`, if the plan is illegal or empty.
    """
    verdict = check(instance, plan)
    if faults := [*(f"the plan is not legal: {rule}" for rule in verdict.broken), *_faults(plan)]:
        raise listing_error((f"{label}: {fault}" for fault in faults), f"{label}: ")
    if verdict.uncovered:
        legs = f"{count(len(verdict.uncovered), 'leg')} uncovered: {listed(verdict.uncovered, MAX_NAMES)}"
        warnings.warn(f"{label}: the month leaves {legs}", InputWarning, stacklevel=2)
    found = ((pairing, assess(instance, pairing)) for pairing in plan.pairings)
    return [
        {
            "id": pairing.name(k),
            "start": instance.local(pairing.base, each.duties[0].report),
            "end": instance.local(pairing.base, each.duties[-1].release),
            "credits": math.floor(each.credits + 0.5),
            "base": pairing.base,
        }
        for k, (pairing, each) in enumerate(found)
    ]


def flying_days(instance: Instance) -> set[date]:
    """The local dates on which legs leave."""
    departures = zip(instance.legs, instance.times, strict=True)
    return {instance.local(leg.origin, departure).date() for leg, (departure, _) in departures}


def _faults(plan: Plan) -> Iterator[str]:
    if not plan.pairings:
        yield "the plan has no pairings, so there is nothing to roster"
    first: dict[str, int] = {}
    for k, pairing in enumerate(plan.pairings):
        if first.setdefault(name := pairing.name(k), k) != k:
            yield f"pairings[{first[name]}] and pairings[{k}] are both named {show(name)}; a month needs distinct ids"
