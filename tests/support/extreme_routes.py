"""Tiny routing instances with penalties and weights at their limits, and what is false in the answers to them."""

import math
import random

from tiny_routes import brute_force, tiny_instance

import colgen

METHODS = ["auto", "cg", "mpdca", "mip"]


def extreme_instance(seed):
    instance, rng = tiny_instance(seed), random.Random(-seed - 1)
    share, cut = rng.choice([0, 0.4, 1, 1]), rng.choice([0, 0, 9])
    tasks = [_task(task, rng, share, cut) for task in instance.tasks]
    scale = rng.choice([1e-9, 1e-5, 1, 1, 1e3, 1e6 / 3])
    weights = {name: scale * weight for name, weight in instance.weights}
    weights |= {name: rng.choice([1e6, 1e6, 1e-6, 1]) for name in weights if rng.random() < 0.25}
    return instance.replace(tasks=tasks, weights=weights)


def _task(task, rng, share, cut):
    if task.penalty is not None and rng.random() < share:
        task = task.replace(penalty=1e9 - rng.randint(0, cut))
    if rng.random() < 0.04:
        task = task.replace(preferences={name: rng.choice([-1e6, 1e6]) for name in task.preferences})
    if rng.random() < 0.04 and task.waiting:
        task = task.replace(waiting=[*task.waiting[:-1], task.waiting[-1].replace(cost=1e9)])
    return task


def falsehoods(seed):
    """What is wrong with the answer to this case, and its status."""
    instance, method = extreme_instance(seed), METHODS[seed % 4]
    result = colgen.solve(
        instance, method=method, iterations=None if method == "mip" else 1 + 99 * (seed % 3), threads=1
    )
    plan, verdict, best, found = result.solution, colgen.check(instance, result), brute_force(instance), []
    if not verdict.legal or verdict.complete != (plan.status != "partial"):
        found.append("the plan is illegal, or its status is wrong")
    if best is None:
        return found + ["it is complete, but cannot be"] * verdict.complete, plan.status
    if result.impossible:
        found.append("it is called impossible")
    terms = [getattr(verdict, f"{name}_cost") for name, _ in instance.weights]
    points = {task.id: task.preferences for task in instance.tasks}  # These may cancel within their term.
    terms += [instance.weights.preference * points[v.task].get(r.technician, 0) for r in plan.routes for v in r.visits]
    size = math.fsum(map(abs, terms))
    slack = 1e-15 * size  # Brute force rounds its sums too.
    sign = 1 if instance.objective == "cost" else -1
    optimum = instance.objective_value(best)
    if plan.bound is not None and sign * (plan.bound - optimum) > slack + 1e-15 * abs(plan.bound):
        found.append(f"the bound {plan.bound!r} is past the optimum {optimum!r}")
    if plan.status == "optimal" and verdict.cost - best > slack:
        found.append(f"{verdict.cost!r} is called optimal, but {best!r} is")
    return found + list(result.setbacks), plan.status
