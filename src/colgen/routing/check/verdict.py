"""Checks a plan against an instance, and measures its cost."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from colgen.core.precision import ROUNDING
from colgen.core.reported_values import TOLERANCE, bound_faults, value_faults
from colgen.core.wording import listed
from colgen.routing.check.legality import breaches
from colgen.routing.check.tours import Tour, lay_out, waiting_cost
from colgen.routing.clock import time_text
from colgen.routing.model import Instance, Task
from colgen.routing.solution import Plan


@dataclass(frozen=True)
class Verdict:
    """What `colgen.check` returns: the broken rules, and the plan's figures whether it is legal or not.

    Attributes:
        broken: A sentence for each broken rule, and for each false claim about the status, the value or the bound.
        value: The plan's value under the instance's objective.
        cost: The sum of the five weighted terms that follow.
        waiting_cost: The done tasks' waiting costs at their starts.
        preference_cost: Minus the points that the done tasks give their technicians.
        travel_cost: The cost of the minutes of travel.
        technician_cost: The cost of the hours of the shifts that have a task.
        undone_cost: The penalties of the undone tasks.
        travel: The minutes of travel.
        work: The minutes spent on tasks.
        shifts_used: How many shifts have a task.
        done: How many tasks are done.
        undone: The ids of the tasks that are not, in the instance's order.
        missing: The ids of the undone tasks that are compulsory.
    """

    broken: tuple[str, ...]
    value: float
    cost: float
    waiting_cost: float
    preference_cost: float
    travel_cost: float
    technician_cost: float
    undone_cost: float
    travel: int
    work: int
    shifts_used: int
    done: int
    undone: tuple[str, ...]
    missing: tuple[str, ...]

    @property
    def legal(self) -> bool:
        """Whether no rule is broken. A plan with the status "partial" may be legal without being complete."""
        return not self.broken

    @property
    def complete(self) -> bool:
        """Whether every compulsory task is done."""
        return not self.missing


def check(instance: Instance, plan: Plan) -> Verdict:
    """Checks every rule, and what the plan claims about itself."""
    tours = lay_out(instance, plan)
    verdict = _measure(instance, tours)
    broken = [*_route_faults(instance, plan), *_task_faults(instance, plan)]
    broken += [f"{tour.name}: {breach}" for tour in tours for breach in breaches(instance.rules, tour)]
    broken += [*_status_faults(plan, verdict), *_claim_faults(instance, plan, verdict)]
    return replace(verdict, broken=tuple(broken))


def _measure(instance: Instance, tours: Sequence[Tour]) -> Verdict:
    """The plan's figures, with no rule checked yet."""
    visits = [(tour.technician.id, task, start) for tour in tours for task, start in tour.visits]
    done, used = {task.id for _, task, _ in visits}, [tour.shift for tour in tours if tour.visits]
    undone: list[Task] = [task for task in instance.tasks if task.id not in done]
    weights, travel = instance.weights, sum(tour.travel for tour in tours)
    terms = (
        weights.waiting * math.fsum(waiting_cost(task, start) for _, task, start in visits),
        0.0 - weights.preference * math.fsum(task.preferences.get(name, 0) for name, task, _ in visits),
        weights.travel * travel,
        weights.technician * sum(shift.end - shift.start for shift in used),
        weights.undone * math.fsum(task.penalty or 0 for task in undone),
    )
    cost = math.fsum(terms)
    earned = weights.undone * math.fsum(task.penalty or 0 for task in instance.tasks if task.id in done)
    return Verdict(
        (),
        cost if instance.objective == "cost" else earned - math.fsum(terms[:-1]),
        cost,
        *terms,
        travel=travel,
        work=sum(task.duration for _, task, _ in visits),
        shifts_used=len(used),
        done=len(done),
        undone=tuple(task.id for task in undone),
        missing=tuple(task.id for task in undone if task.compulsory),
    )


def _route_faults(instance: Instance, plan: Plan) -> Iterator[str]:
    days = {technician.id: {shift.day for shift in technician.shifts} for technician in instance.technicians}
    for (name, day), routes in Counter((route.technician, route.day) for route in plan.routes).items():
        if name not in days:
            yield f"{name}: has a route, but is not one of the instance's technicians"
        elif day not in days[name]:
            yield f"{name}: has a route on day {day}, but no shift"
        elif routes > 1:
            yield f"{name}: has {routes} routes on day {day}, but one shift"


def _task_faults(instance: Instance, plan: Plan) -> Iterator[str]:
    known, places = {task.id for task in instance.tasks}, dict[str, list[str]]()
    for route in plan.routes:
        for visit in route.visits:
            places.setdefault(visit.task, []).append(f"{route.technician} at {time_text(visit.start)}")
    for name in dict.fromkeys(plan.undone):
        places.setdefault(name, []).append("listed as undone")
    for name, where in places.items():
        if name not in known:
            yield f"task {name} ({where[0]}) is not in the instance"
        elif len(where) > 1:
            yield f"task {name} appears {len(where)} times: {listed(where, 10)}"


def _status_faults(plan: Plan, verdict: Verdict) -> Iterator[str]:
    if plan.status != "partial":
        yield from (f"task {name} is compulsory, but is not done" for name in verdict.missing)
    elif verdict.complete:
        yield 'the status is "partial", but every compulsory task is done'


def _claim_faults(instance: Instance, plan: Plan, verdict: Verdict) -> Iterator[str]:
    name, value = instance.objective, verdict.value
    yield from value_faults(plan.objective, name, value, "routes", ROUNDING * (verdict.undone_cost + abs(value)))
    if verdict.complete:  # A bound speaks of complete plans: a partial one may cost less.
        yield from bound_faults(plan.bound, plan.status, name, value, minimised=name == "cost", relative=TOLERANCE)
