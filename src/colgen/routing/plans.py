"""From the solver's routes to a plan."""

from colgen.routing.run import Run
from colgen.routing.search.costing import Costing
from colgen.routing.solution import Plan, Route, Visit
from colgen.stated import Value


def to_plan(run: Run) -> Plan:
    instance, costing, tasks = run.instance, Costing(run.work), run.instance.tasks
    routes, cost = [], 0.0
    for number, ((technician, shift), tour) in enumerate(zip(instance.shifts, run.tours, strict=True)):
        if tour:
            starts, lunch = costing.times(number, tour)
            visits = (Visit(task=tasks[k].id, start=t) for k, t in zip(tour, starts, strict=True) if k < len(tasks))
            routes.append(Route(technician=technician.id, day=shift.day, visits=tuple(visits), lunch=lunch))
            cost += costing.route(number, tour)
    done = {stop for tour in run.tours for stop in tour}
    undone = [task for k, task in enumerate(tasks) if k not in done]
    cost += instance.weights.undone * sum(task.penalty or 0.0 for task in undone)
    value = round(instance.stated(cost), 6)
    return Plan(
        status="partial" if not run.complete else "optimal" if run.closed else "feasible",
        objective=Value(name=instance.objective, value=value),
        bound=None if not run.complete else value if run.closed else round(instance.stated(run.bound), 6),
        routes=tuple(routes),
        undone=tuple(task.id for task in undone),
    )
