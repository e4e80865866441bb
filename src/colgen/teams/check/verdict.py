"""The checker. It works on the model, and shares no code with the solvers."""

from collections.abc import Iterator
from dataclasses import dataclass

from colgen.core.reported_values import bound_faults, value_faults
from colgen.teams.check.legality import breaches, visits_of
from colgen.teams.model import WEIGHTS, Instance
from colgen.teams.solution import Plan


@dataclass(frozen=True)
class Verdict:
    """What `check` returns: the broken rules, and the plan's figures whether it is legal or not."""

    broken: tuple[str, ...]
    cost: int
    ends: tuple[int, ...]  # t1 to t4, from the start of day 1; 0 where nothing is scheduled
    outsourced: tuple[int, ...]  # the interventions that have no booking
    spent: int  # on outsourcing

    @property
    def legal(self) -> bool:
        return not self.broken

    @property
    def complete(self) -> bool:
        """Always: what is not scheduled is outsourced."""
        return True


def check(instance: Instance, plan: Plan) -> Verdict:
    visits = visits_of(instance, plan)
    groups = [[visit for visit in visits.values() if visit.intervention.priority == rank] for rank in (1, 2, 3)]
    ends = tuple(max((visit.end for visit in group), default=0) for group in (*groups, visits.values()))
    cost = sum(weight * end for weight, end in zip(WEIGHTS, ends, strict=True))
    outsourced = [each for each in instance.interventions if each.id not in visits]
    spent = sum(each.cost for each in outsourced)
    broken = [str(breach) for breach in breaches(instance, plan)]
    if spent > instance.budget:
        broken.append(f"outsourcing costs {spent:,}, but the budget is {instance.budget:,}")
    return Verdict(
        (*broken, *_reported_value_faults(plan, cost)), cost, ends, tuple(each.id for each in outsourced), spent
    )


def _reported_value_faults(plan: Plan, cost: int) -> Iterator[str]:
    if plan.status == "partial":
        yield 'the status is "partial", but a plan of teams never is: what it does not schedule is outsourced'
    yield from value_faults(plan.objective, "cost", cost, "bookings")
    yield from bound_faults(plan.bound, plan.status, "cost", cost)
