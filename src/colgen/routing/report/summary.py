"""A plan's figures in words, for the summary and the report alike."""

from collections.abc import Iterator

from colgen.core.reported_values import bound_rows, not_legal
from colgen.core.results import Result
from colgen.core.wording import amount, count, listed
from colgen.routing.check.verdict import Verdict
from colgen.routing.model import Instance
from colgen.routing.solution import Plan

MAX_UNDONE = 8


def size(instance: Instance) -> str:
    days = len({shift.day for _, shift in instance.shifts})
    text = f"{count(len(instance.tasks), 'task')}, {count(len(instance.technicians), 'technician')}"
    return text if days <= 1 else f"{text}, {count(len(instance.shifts), 'shift')} on {days} days"


def headline(verdict: Verdict) -> str:
    if not verdict.legal:
        return not_legal(verdict.broken)
    if not verdict.complete:
        return f"legal, but {count(len(verdict.missing), 'compulsory task')} undone"
    return "legal, with every compulsory task done" if verdict.undone else "legal and complete"


def rows(instance: Instance, plan: Plan, verdict: Verdict, result: Result | None = None) -> Iterator[tuple[str, str]]:
    """Labels and their texts."""
    yield "Tasks done", f"{verdict.done:,} of {len(instance.tasks):,}, {count(verdict.work, 'minute')} of work"
    yield "Shifts used", f"{verdict.shifts_used:,} of {len(instance.shifts):,}"
    yield "Travel", count(verdict.travel, "minute")
    yield "Objective", f"{instance.objective} {amount(verdict.value)}{_terms(instance, verdict)}"
    value = verdict.value if verdict.complete and verdict.legal else None
    yield from bound_rows(plan.bound, plan.status, value, minimised=instance.objective == "cost")
    if verdict.missing:
        yield "Missing", f"{count(len(verdict.missing), 'compulsory task')}: {listed(verdict.missing, MAX_UNDONE)}"
    missing = set(verdict.missing)
    if optional := [name for name in verdict.undone if name not in missing]:
        yield "Undone", f"{count(len(optional), 'optional task')}: {listed(optional, MAX_UNDONE)}"


def _terms(instance: Instance, verdict: Verdict) -> str:
    terms = [
        ("travel", verdict.travel_cost),
        ("waiting", verdict.waiting_cost),
        ("technicians", verdict.technician_cost),
        ("preferences", verdict.preference_cost),
    ]
    if instance.objective == "cost":
        terms.append(("undone", verdict.undone_cost))
    else:
        earned = instance.objective_value(verdict.undone_cost)
        terms = [("tasks done", earned), *((name, -cost) for name, cost in terms)]
    parts = [f"{'-' if term < 0 else '+'} {name} {amount(abs(term))}" for name, term in terms if abs(term) >= 1e-4]
    return f" = {' '.join(parts).removeprefix('+ ')}" if parts else ""
