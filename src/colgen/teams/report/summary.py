"""A plan's figures and reported values in words, for the summary and the report alike."""

from collections.abc import Iterator

from colgen.core.reported_values import bound_rows, not_legal
from colgen.core.results import Result
from colgen.core.wording import count, listed
from colgen.teams.check.verdict import Verdict
from colgen.teams.model import DAY, WEIGHTS, Instance
from colgen.teams.solution import Plan

MAX_OUTSOURCED = 8
ENDS = ("Priority 1 ends", "Priority 2 ends", "Priority 3 ends", "All work ends")


def size(instance: Instance) -> str:
    return f"{count(len(instance.interventions), 'intervention')}, {count(len(instance.technicians), 'technician')}"


def headline(verdict: Verdict) -> str:
    return "legal and complete" if verdict.legal else not_legal(verdict.broken)


def rows(instance: Instance, plan: Plan, verdict: Verdict, result: Result | None = None) -> Iterator[tuple[str, str]]:
    """Labels and their texts."""
    total = len(instance.interventions)
    yield "Scheduled", f"{total - len(verdict.outsourced):,} of {count(total, 'intervention')}"
    yield "Outsourced", _outsourcing(instance, verdict)
    for k, (label, end) in enumerate(zip(ENDS, verdict.ends, strict=True), 1):
        when = "day {} at {}".format(*day_and_time(end)) if end else "none scheduled"
        yield label, f"{when} (t{k} = {end:,})"
    terms = " + ".join(f"{weight} x {end:,}" for weight, end in zip(WEIGHTS, verdict.ends, strict=True))
    yield "Objective", f"cost {verdict.cost:,} = {terms}"
    yield from bound_rows(plan.bound, plan.status, verdict.cost if verdict.legal else None)


def day_and_time(end: int) -> tuple[int, int]:
    """The day, from 1, and the time within it. An end at the boundary of two days belongs to the earlier."""
    day, time = divmod(end - 1, DAY)
    return day + 1, time + 1


def _outsourcing(instance: Instance, verdict: Verdict) -> str:
    if not verdict.outsourced:
        return f"nothing, with a budget of {instance.budget:,}"
    names = listed([str(name) for name in verdict.outsourced], MAX_OUTSOURCED)
    price = f"{verdict.spent:,} of a budget of {instance.budget:,}"
    return f"{count(len(verdict.outsourced), 'intervention')} ({names}) for {price}"
