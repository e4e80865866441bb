"""A plan's figures in words, for the summary and the report alike."""

from collections.abc import Iterator
from itertools import islice

from colgen.core.application import Row
from colgen.core.reported_values import bound_rows, not_legal
from colgen.core.results import Result
from colgen.core.wording import amount, block, capped, count
from colgen.pairings.check.reasons import explain
from colgen.pairings.check.verdict import Verdict
from colgen.pairings.model import Base, Instance
from colgen.pairings.solution import Plan

MAX_BASES, MAX_UNCOVERED = 12, 5


def size(instance: Instance) -> str:
    dates = [leg.departure.date() for leg in instance.legs]
    days = (max(dates) - min(dates)).days + 1
    return f"{count(len(instance.legs), 'leg')}, {count(len(instance.bases), 'base')}, {count(days, 'day')}"


def headline(verdict: Verdict) -> str:
    if not verdict.legal:
        return not_legal(verdict.broken)
    return "legal and complete" if verdict.complete else f"legal, but {count(len(verdict.uncovered), 'leg')} uncovered"


def rows(instance: Instance, plan: Plan, verdict: Verdict, result: Result | None = None) -> Iterator[Row]:
    """Labels and their texts."""
    yield from figures(instance, plan, verdict, result)
    bases = [f"{base.id}: {_credits(base, verdict)}" for base in instance.bases]
    yield from block("Bases", capped(bases, MAX_BASES, "--report lists them all"))
    reasons = [f"{each.leg}: {each.text}" for each in islice(explain(instance, plan, verdict), MAX_UNCOVERED)]
    uncovered = [*reasons, *verdict.uncovered[MAX_UNCOVERED:]]
    yield from block("Uncovered", capped(uncovered, MAX_UNCOVERED, "--report explains them all"))


def figures(instance: Instance, plan: Plan, verdict: Verdict, result: Result | None) -> Iterator[Row]:
    """The rows that the report shows as they are."""
    legs, duties = len(instance.legs), f"{verdict.duties:,} {'duty' if verdict.duties == 1 else 'duties'}"
    extras = f"{count(verdict.layovers, 'layover')} and {count(verdict.deadheads, 'deadhead')}"
    yield "Coverage", f"{legs - len(verdict.uncovered):,} of {count(legs, 'leg')}"
    yield "Pairings", f"{verdict.pairings:,}, with {duties}, {extras}"
    parts = verdict.parts._asdict()
    charges = {name: parts.pop(name) for name in ("deadheads", "layovers", "uncovered")}
    yield "Credits", _sum(verdict.credits, parts)
    yield "Objective", f"cost {_sum(verdict.cost, {'credits': verdict.credits} | charges)}"
    yield from bound_rows(plan.bound, plan.status, verdict.cost if verdict.legal else None)
    if result is not None and result.taken is not None:
        taken, given = result.taken
        yield "Start", f"{count(taken, 'pairing')} taken from a plan of {given:,}"


def _sum(total: float, terms: dict[str, float]) -> str:
    shown = " + ".join(f"{name} {amount(term)}" for name, term in terms.items() if term >= 1e-4)
    return f"{amount(total)} = {shown}" if shown else amount(total)


def _credits(base: Base, verdict: Verdict) -> str:
    cap = "" if base.max_credits is None else f" of at most {amount(base.max_credits)}"
    return f"{amount(verdict.base_credits[base.id])}{cap} credits"
