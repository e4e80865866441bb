"""From the solver's routes to a plan."""

import math

from colgen.core.precision import ROUNDING
from colgen.core.reported_values import Value
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.solution import Plan, Route, Visit
from colgen.routing.solve.run import RoutingRun


def to_plan(run: RoutingRun) -> Plan:
    """The run's best plan, with its times, status, value and bound."""
    instance, evaluator, tasks = run.instance, Evaluator(run.work), run.instance.tasks
    routes, costs = [], []
    for number, ((technician, shift), tour) in enumerate(zip(instance.shifts, run.best, strict=True)):
        if tour:
            starts, lunch = evaluator.times(number, tour)
            visits = (Visit(task=tasks[k].id, start=t) for k, t in zip(tour, starts, strict=True) if k < len(tasks))
            routes.append(Route(technician=technician.id, day=shift.day, visits=tuple(visits), lunch=lunch))
            costs.append(evaluator.route(number, tour))
    done, sign = {stop for tour in run.best for stop in tour}, 1 if instance.objective == "cost" else -1
    # A value is summed over the done tasks, since subtracting the cost from all penalties could cancel every digit.
    counted = (task for k, task in enumerate(tasks) if (k in done) == (sign < 0))
    penalties = (instance.weights.undone * (task.penalty or 0) for task in counted)
    value = math.fsum([*(sign * cost for cost in costs), *penalties])
    bound = value if run.closed else value - sign * (run.cost - run.bound)
    return Plan(
        status="partial" if not run.complete else "optimal" if run.closed else "feasible",
        objective=Value(name=instance.objective, value=_tidy(value)),
        bound=_tidy(bound) if run.complete else None,
        routes=tuple(routes),
        undone=tuple(task.id for k, task in enumerate(tasks) if k not in done),
    )


def _tidy(number: float) -> float:
    """Rounds to six decimals, unless that would change the number by more than its rounding error."""
    return round(number, 6) + 0.0 if abs(round(number, 6) - number) <= min(ROUNDING * abs(number), 1e-9) else number
