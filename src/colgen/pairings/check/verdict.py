"""The verdict on a plan: its cost, and what it breaks. Also makes a plan whose reported values are the checker's."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from colgen.core.reported_values import TOLERANCE, Value, bound_faults, value_faults
from colgen.core.wording import amount, listed
from colgen.pairings.check.legality import Assessment, CostParts, assess
from colgen.pairings.model import Instance
from colgen.pairings.solution import Flight, Pairing, Plan

MAX_NAMES = 10
_CAP_SLACK = 1e-6  # for the rounding in a sum of credits


@dataclass(frozen=True)
class Verdict:
    """What `colgen.check` finds: the broken rules, and the plan's figures whether it is legal or not.

    Attributes:
        broken: A sentence for each broken rule, with its place, and for each reported value that is wrong.
        cost: The credits, and the charges for deadheads, layovers and uncovered legs.
        parts: The cost by cause, as a named tuple: `flying`, `riding`, `guarantee` and `away`, which make the credits,
            and `deadheads`, `layovers` and `uncovered`.
        credits: The credits of all pairings.
        base_credits: The credits of each base's pairings.
        pairings: How many pairings there are.
        duties: How many duties they have.
        deadheads: How many rides they have.
        layovers: How many layovers they have.
        uncovered: The ids of the legs that nobody flies, in the schedule's order.
    """

    broken: tuple[str, ...]
    cost: float
    parts: CostParts
    credits: float
    base_credits: Mapping[str, float]
    pairings: int
    duties: int
    deadheads: int
    layovers: int
    uncovered: tuple[str, ...]

    @property
    def legal(self) -> bool:
        """Whether nothing is broken. A plan with uncovered legs can be legal."""
        return not self.broken

    @property
    def complete(self) -> bool:
        """Whether every leg is flown."""
        return not self.uncovered


def check(instance: Instance, plan: Plan) -> Verdict:
    """Works out the plan's figures from its pairings, and holds it against every rule and its own reported values."""
    found = [assess(instance, pairing) for pairing in plan.pairings]
    verdict = _measure(instance, plan.pairings, found)
    names = [pairing.name(k) for k, pairing in enumerate(plan.pairings)]
    broken = [f"pairing {name}: {breach}" for name, each in zip(names, found, strict=True) for breach in each.broken]
    broken += [*_flown_twice(names, found), *_over_caps(instance, verdict), *_claim_faults(instance, plan, verdict)]
    return replace(verdict, broken=tuple(broken))


def make_plan(
    instance: Instance, pairings: Iterable[Pairing], bound: float | None = None, optimal: bool = False
) -> Plan:
    """A plan of these pairings, which are sorted by departure, named and given their flights. It checks no rule.

    A `bound` that is not finite is left out, and one above the cost is lowered to it. With `optimal`, it is the cost.
    """
    ordered = sorted(pairings, key=lambda p: (instance.times[instance.positions[p.legs[0]]], p.base, p.legs))
    verdict = _measure(instance, ordered, [assess(instance, pairing) for pairing in ordered])
    proven = verdict.cost if optimal else bound
    width = len(str(len(ordered)))
    return Plan.model_construct(
        status="partial" if verdict.uncovered else "optimal" if optimal else "feasible",
        objective=Value(name="cost", value=verdict.cost),
        bound=min(float(proven), verdict.cost) if proven is not None and math.isfinite(proven) else None,
        uncovered=verdict.uncovered,
        pairings=tuple(
            pairing.model_copy(update={"id": f"P{k:0{width}}", "flights": flights_of(instance, pairing.legs)})
            for k, pairing in enumerate(ordered, 1)
        ),
    )


def flights_of(instance: Instance, names: Iterable[str]) -> tuple[Flight, ...]:
    """The airports and local times of those of these legs that the schedule has."""
    positions, times, local = instance.positions, instance.times, instance.local
    known = ((instance.legs[positions[name]], *times[positions[name]]) for name in names if name in positions)
    return tuple(
        Flight.model_construct(
            id=leg.id,
            origin=leg.origin,
            departure=local(leg.origin, departure),
            destination=leg.destination,
            arrival=local(leg.destination, arrival),
        )
        for leg, departure, arrival in known
    )


def uncovered_legs(instance: Instance, pairings: Iterable[Pairing]) -> tuple[str, ...]:
    flown = {name for pairing in pairings for name in set(pairing.legs).difference(pairing.deadheads)}
    return tuple(leg.id for leg in instance.legs if leg.id not in flown)


def _measure(instance: Instance, pairings: Sequence[Pairing], found: Sequence[Assessment]) -> Verdict:
    """The plan's figures, with no rule checked yet."""
    uncovered, by_base = uncovered_legs(instance, pairings), {base.id: list[float]() for base in instance.bases}
    for pairing, each in zip(pairings, found, strict=True):
        by_base.get(pairing.base, []).append(each.credits)
    penalty = CostParts(uncovered=instance.costs.uncovered * len(uncovered))
    return Verdict(
        broken=(),
        cost=math.fsum(each.cost for each in found) + penalty.uncovered,
        parts=CostParts(*map(math.fsum, zip(penalty, *(each.parts for each in found), strict=True))),
        credits=math.fsum(each.credits for each in found),
        base_credits={base: math.fsum(credits) for base, credits in by_base.items()},
        pairings=len(pairings),
        duties=sum(len(each.duties) for each in found),
        deadheads=sum(segment.deadhead for each in found for segment in each.segments),
        layovers=sum(len(each.duties) - 1 for each in found if each.duties),
        uncovered=uncovered,
    )


def _flown_twice(names: Sequence[str], found: Sequence[Assessment]) -> Iterator[str]:
    crews = defaultdict(list)
    for name, each in zip(names, found, strict=True):
        for segment in each.segments:
            if not segment.deadhead:
                crews[segment.leg.id].append(name)
    for leg, own in crews.items():
        if len(own) > 1:
            yield f"leg {leg} is flown {len(own)} times, by the pairings {listed(own, MAX_NAMES)}"


def _over_caps(instance: Instance, verdict: Verdict) -> Iterator[str]:
    for base in instance.bases:
        if base.max_credits is not None and (credits := verdict.base_credits[base.id]) > base.max_credits + _CAP_SLACK:
            cap = amount(base.max_credits)
            yield f"base {base.id}: its pairings have {amount(credits)} credits; max_credits is {cap}"


def _claim_faults(instance: Instance, plan: Plan, verdict: Verdict) -> Iterator[str]:
    stated, true = Counter(plan.uncovered), set(verdict.uncovered)
    wrong = {
        "flown by nobody, but not listed as uncovered": [name for name in verdict.uncovered if name not in stated],
        "listed as uncovered, but flown": [name for name in stated if name in instance.positions and name not in true],
        "listed as uncovered, but not in the schedule": [name for name in stated if name not in instance.positions],
        "listed as uncovered more than once": [name for name, times in stated.items() if times > 1],
    }
    yield from (f"{cause}: {listed(names, MAX_NAMES)}" for cause, names in wrong.items() if names)
    if plan.status == "partial" and verdict.complete:
        yield 'the status is "partial", but every leg is flown'
    yield from value_faults(plan.objective, "cost", verdict.cost, "pairings")
    yield from bound_faults(plan.bound, plan.status, "cost", verdict.cost, relative=TOLERANCE)
