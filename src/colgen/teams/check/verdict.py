"""The verdict on a plan: its cost, and what it breaks."""

from dataclasses import dataclass

from colgen.core.reported_values import bound_faults, value_faults
from colgen.teams.check.legality import breaches, visits_of
from colgen.teams.model import WEIGHTS, Instance
from colgen.teams.solution import Plan


@dataclass(frozen=True)
class Verdict:
    """What `colgen.check` finds: the broken rules, and the plan's figures whether it is legal or not.

    Attributes:
        broken: A sentence for each broken rule, with its place, and for each reported value that is wrong.
        cost: 28 t1 + 14 t2 + 4 t3 + t4.
        ends: t1 to t4: the last ends of priorities 1, 2 and 3, and of all the work. They count from the start of day 1,
            and are 0 where nothing is scheduled.
        outsourced: The ids of the interventions that have no booking.
        spent: What those cost together.
    """

    broken: tuple[str, ...]
    cost: int
    ends: tuple[int, ...]
    outsourced: tuple[int, ...]
    spent: int

    @property
    def legal(self) -> bool:
        """Whether nothing is broken."""
        return not self.broken

    @property
    def complete(self) -> bool:
        """Always true, since what is not scheduled is outsourced."""
        return True


def check(instance: Instance, plan: Plan) -> Verdict:
    """Works out the plan's figures from its bookings, and holds it against every rule and its own reported values."""
    visits = visits_of(instance, plan)
    groups = [[visit for visit in visits.values() if visit.intervention.priority == rank] for rank in (1, 2, 3)]
    ends = tuple(max((visit.end for visit in group), default=0) for group in (*groups, visits.values()))
    cost = sum(weight * end for weight, end in zip(WEIGHTS, ends, strict=True))
    outsourced = [each for each in instance.interventions if each.id not in visits]
    spent = sum(each.cost for each in outsourced)
    broken = [str(breach) for breach in breaches(instance, plan)]
    if spent > instance.budget:
        broken.append(f"outsourcing costs {spent:,}, but the budget is {instance.budget:,}")
    if plan.status == "partial":
        broken.append('the status is "partial", but a plan of teams never is: what it does not schedule is outsourced')
    broken += value_faults(plan.objective, "cost", cost, "bookings")
    broken += bound_faults(plan.bound, plan.status, "cost", cost)
    return Verdict(tuple(broken), cost, ends, tuple(each.id for each in outsourced), spent)
