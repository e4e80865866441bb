"""From a plan to tables for a planner."""

from collections import Counter
from collections.abc import Iterator, Sequence

from colgen.io.fields import show
from colgen.io.tables.sheet import Cell, Page
from colgen.pairings.check.legality import Assessment, CostParts, assess
from colgen.pairings.check.reasons import explain
from colgen.pairings.check.verdict import Verdict, check, flights_of
from colgen.pairings.io.sheets.layouts import PAIRING_COSTS, PLAN, ROUTE, UNCOVERED
from colgen.pairings.io.sheets.writing import route_cells
from colgen.pairings.model import Instance
from colgen.pairings.solution import Pairing, Plan

_LEG = ("pairing", "base", "duty", "leg", "deadhead", *ROUTE)
_PARTS = tuple(f"{part}_cost" for part in CostParts._fields[:-1])
_PAIRING = ("pairing", "base", "report", "release", "duties", "legs", "deadheads", "away_minutes", "credits", "cost")

Rows = Iterator[tuple[Cell, ...]]


def loss(plan: Plan) -> str | None:
    """What a row for each leg cannot express, if anything."""
    names = [pairing.name(k) for k, pairing in enumerate(plan.pairings)]
    for name, times in Counter(names).items():
        if times > 1:
            return f"{times} pairings are called {show(name)}"
    for name, pairing in zip(names, plan.pairings, strict=True):
        if not pairing.legs or not set(pairing.deadheads).issubset(pairing.legs):
            return f"pairing {name} has {'a deadhead that is not one of its legs' if pairing.legs else 'no legs'}"
    return None


def plan_page(instance: Instance, plan: Plan) -> Page:
    """All in one table, with the uncovered legs at its end."""
    found = [assess(instance, pairing) for pairing in plan.pairings]
    rows: list[tuple[Cell, ...]] = [(*row, None) for row in _leg_rows(instance, plan, found)]
    for leg, *route, reason in _uncovered_rows(instance, plan, check(instance, plan)) if plan.uncovered else ():
        rows.append((None, None, None, leg, None, *route, f"uncovered: {reason}" if reason else "uncovered"))
    return Page(PLAN.name, (*_LEG, "note"), rows)


def plan_pages(instance: Instance, plan: Plan) -> list[Page]:
    found, verdict = [assess(instance, pairing) for pairing in plan.pairings], check(instance, plan)
    costs = [(p.name(k), *_cost_cells(instance, p, found[k])) for k, p in enumerate(plan.pairings)]
    bases = [(base.id, verdict.base_credits[base.id], base.max_credits) for base in instance.bases]
    return [
        Page(PLAN.name, _LEG, list(_leg_rows(instance, plan, found))),
        Page(UNCOVERED.name, ("leg", *ROUTE, "reason"), list(_uncovered_rows(instance, plan, verdict))),
        Page(PAIRING_COSTS.name, _PAIRING + _PARTS, costs),
        Page("Base credits", ("base", "credits", "max_credits"), bases),
        Page("Summary", ("figure", "value"), [row for row in _summary(instance, plan, verdict) if row[1] is not None]),
    ]


def _leg_rows(instance: Instance, plan: Plan, found: Sequence[Assessment]) -> Rows:
    for k, (pairing, assessment) in enumerate(zip(plan.pairings, found, strict=True)):
        duties = {each.leg.id: number for number, duty in enumerate(assessment.duties, 1) for each in duty.segments}
        flights = {flight.id: flight for flight in (*pairing.flights, *flights_of(instance, pairing.legs))}
        for leg in pairing.legs:
            deadhead = "yes" if leg in pairing.deadheads else None
            yield pairing.name(k), pairing.base, duties.get(leg), leg, deadhead, *route_cells(flights.get(leg))


def _uncovered_rows(instance: Instance, plan: Plan, verdict: Verdict) -> Rows:
    flights = {flight.id: flight for flight in flights_of(instance, plan.uncovered)}
    reasons = {reason.leg: reason.text for reason in explain(instance, plan, verdict)}
    return ((leg, *route_cells(flights.get(leg)), reasons.get(leg)) for leg in plan.uncovered)


def _cost_cells(instance: Instance, pairing: Pairing, found: Assessment) -> tuple[Cell, ...]:
    times: tuple[Cell, Cell] = None, None
    if duties := found.duties:
        times = instance.local(pairing.base, duties[0].report), instance.local(pairing.base, duties[-1].release)
    counts = len(duties), len(pairing.legs), len(pairing.deadheads)
    return pairing.base, *times, *counts, found.away, found.credits, found.cost, *found.parts[:-1]


def _summary(instance: Instance, plan: Plan, verdict: Verdict) -> Rows:
    yield from (("name", instance.name or None), ("status", plan.status), ("broken rules", len(verdict.broken)))
    yield from (("legs", len(instance.legs)), ("uncovered", len(verdict.uncovered)))
    yield from ((name, getattr(verdict, name)) for name in ("pairings", "duties", "deadheads", "layovers", "credits"))
    yield from (("cost", verdict.cost), ("bound", plan.bound))
    yield from ((f"{part} cost", value) for part, value in verdict.parts._asdict().items())
