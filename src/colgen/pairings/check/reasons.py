"""Why each uncovered leg of a plan is uncovered. Each is tried by itself, and the plan's pairings keep their legs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from colgen.core.wording import amount, count, listed
from colgen.pairings.check.legality import assess
from colgen.pairings.check.positioning import UNLIMITED, Budget, Positioning, Trip, Ways
from colgen.pairings.check.verdict import Verdict
from colgen.pairings.model import Instance
from colgen.pairings.solution import Plan

MAX_NAMES = 5
_LENGTH_RULES = ("max_duty_minutes", "max_duty_work_minutes", "max_pairing_minutes")


class Cause(Enum):
    TOO_LONG = "Over a limit by itself"
    NO_WAY_OUT = "No crew can reach it"
    NO_WAY_HOME = "No crew can return from it"
    NO_ROUND_TRIP = "No pairing can both reach it and return"
    CAPPED = "The bases' caps leave no room"
    TOO_DEAR = "Not worth a pairing of its own"
    COVERABLE = "Coverable, so the plan can be improved"

    @property
    def unflyable(self) -> bool:
        """Whether it proves that no plan at all covers the leg."""
        return self not in (Cause.CAPPED, Cause.TOO_DEAR, Cause.COVERABLE)


class Reason(NamedTuple):
    leg: str
    cause: Cause
    text: str


def explain(instance: Instance, plan: Plan, verdict: Verdict) -> Iterator[Reason]:
    """A reason for each of the verdict's uncovered legs, in order. Each is worked out only when it is asked for."""
    if verdict.uncovered:
        diagnosis = _Diagnosis(instance, plan, verdict.base_credits)
        yield from (Reason(name, *diagnosis.of(instance.positions[name])) for name in verdict.uncovered)


class _Diagnosis:
    def __init__(self, instance: Instance, plan: Plan, used: Mapping[str, float]) -> None:
        self._instance, self._plan, self._ways = instance, plan, Positioning(instance)
        self._penalty = instance.costs.uncovered
        self._room = {b.id: math.inf if b.max_credits is None else b.max_credits - used[b.id] for b in instance.bases}
        self._riders = defaultdict[str, list[int]](list)
        for k, pairing in enumerate(plan.pairings):
            for name in pairing.deadheads:
                self._riders[name].append(k)

    def of(self, leg: int) -> tuple[Cause, str]:
        if text := next(self._takeovers(self._instance.legs[leg].id), None):
            return Cause.COVERABLE, text
        bases = self._nearest_first(leg)
        if (trip := self._first(leg, ((base, UNLIMITED) for base in bases))) is None:
            return self._obstacle(leg, bases)
        if (fitting := self._within(leg, bases, trip, math.inf)) is None:
            left = f"{trip.pairing.base} has {amount(max(0, self._room[trip.pairing.base]))} left"
            example = f"{_itinerary(trip)}, for {amount(trip.assessment.credits)} credits, but {left}"
            return Cause.CAPPED, f"no base that can fly it has the credits left for a new pairing: {example}"
        cheap = self._within(leg, bases, fitting, self._penalty)
        example = f"{_itinerary(cheap or fitting)}, at a cost of {amount((cheap or fitting).assessment.cost)}"
        if cheap is None:
            return (
                Cause.TOO_DEAR,
                f"no pairing of its own costs less than leaving it, {amount(self._penalty)}: {example}",
            )
        return Cause.COVERABLE, f"{example}; leaving it costs {amount(self._penalty)}"

    def _takeovers(self, name: str) -> Iterator[str]:
        """A sentence for each pairing that rides the leg, and had better fly it."""
        for k in self._riders.get(name, ()):
            pairing = self._plan.pairings[k]
            flying = pairing.model_copy(update={"deadheads": tuple(each for each in pairing.deadheads if each != name)})
            old, new = assess(self._instance, pairing), assess(self._instance, flying)
            more = new.credits - old.credits, new.cost - old.cost
            if not new.broken and Budget(self._room[pairing.base], self._penalty).allows(*more):
                yield f"pairing {pairing.name(k)} rides it, and can fly it instead"

    def _nearest_first(self, leg: int) -> list[str]:
        out, home = self._ways.out.least_minutes, self._ways.home.least_minutes
        return sorted(self._room, key=lambda base: out(leg, base) + home(leg, base))

    def _first(self, leg: int, budgets: Iterable[tuple[str, Budget]]) -> Trip | None:
        return next(filter(None, (self._ways.find(leg, base, budget) for base, budget in budgets)), None)

    def _within(self, leg: int, bases: Sequence[str], known: Trip, cost: float) -> Trip | None:
        """A pairing that keeps its base's cap and is under this cost: the `known` one, if that will do."""
        if Budget(self._room[known.pairing.base], cost).allows(known.assessment.credits, known.assessment.cost):
            return known
        least = max(self._instance.costs.duty_guarantee_minutes, known.assessment.parts.flying)
        budgets = ((base, Budget(self._room[base], cost)) for base in bases)
        return self._first(leg, ((base, budget) for base, budget in budgets if budget.allows(least, least)))

    def _obstacle(self, leg: int, bases: Sequence[str]) -> tuple[Cause, str]:
        """Why a leg that has no legal pairing has none."""
        own, alone = self._instance.legs[leg], self._ways.join(bases[0], (), leg, ()).assessment.broken
        breaches = {rule: text.removeprefix(f"duty 1 (from {own.id}) ") for rule, text in alone}
        if rule := next((rule for rule in _LENGTH_RULES if rule in breaches), None):
            return Cause.TOO_LONG, f"a duty of this leg alone {breaches[rule]}"
        if "duty_limits" in breaches:
            others = "no legal pairing has it later in a duty either"
            return Cause.TOO_LONG, f"a duty of this leg alone {breaches['duty_limits']}, and {others}"
        return self._missing_way(leg, bases)

    def _missing_way(self, leg: int, bases: Sequence[str]) -> tuple[Cause, str]:
        own, reaching, returning = self._instance.legs[leg], list[str](), list[str]()
        for base in bases:
            out, home = (next(ways.search(leg, base), None) for ways in (self._ways.out, self._ways.home))
            if out is not None and home is not None:
                trip = self._ways.join(base, out, leg, home)
                example = f"the quickest from {base}, with {count(len(trip.pairing.deadheads), 'deadhead')}"
                return Cause.NO_ROUND_TRIP, f"every round trip breaks a limit; {example}: {trip.assessment.broken[0]}"
            reaching += [base] * (out is not None)
            returning += [base] * (home is not None)
        if not reaching:
            return Cause.NO_WAY_OUT, _no_chain(
                self._ways.out, leg, bases, f"from a base to {own.origin} in time for it"
            )
        if not returning:
            route = f"from {own.destination} to a base after it"
            return Cause.NO_WAY_HOME, _no_chain(self._ways.home, leg, bases, route)
        crews, homes = listed(reaching, MAX_NAMES), listed(returning, MAX_NAMES)
        return Cause.NO_ROUND_TRIP, f"only crews of {crews} can reach it, and only those of {homes} get home"


def _no_chain(ways: Ways, leg: int, bases: Sequence[str], route: str) -> str:
    if all(ways.least_minutes(leg, base) == math.inf for base in bases):
        return f"no chain of legs that a crew may ride leads {route}"
    return f"every chain of legs {route} breaks a rule on duties or pairings"


def _itinerary(trip: Trip) -> str:
    steps = (f"{'ride' if each.deadhead else 'fly'} {each.leg.id}" for each in trip.assessment.segments)
    return f"a crew of {trip.pairing.base} can {', '.join(steps)}"
