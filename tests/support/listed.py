"""Random problems for the engine whose columns can all be listed, and their optima by a MIP over that list.

The MIP sees small whole costs. The engine sees them scaled, and shifted by amounts that every solution pays alike.
"""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from scipy.optimize import LinearConstraint, milp

from colgen.engine import BARRED, Column, Priced, Problem, solve

METHODS = ["cg", "dca", "mpdca", "bdca"]


@dataclass
class Case:
    problem: Problem
    options: dict
    plain_costs: dict  # by column, before scale and offset
    optimum: float | None  # in those costs
    best: float  # the same, as the engine sees it
    size: float
    provable: bool  # whether an exact search must close


def random_case(seed):
    rng = np.random.default_rng(seed)
    tasks = int(rng.integers(0, 8))
    limits, groups, columns = _model(rng, tasks)
    if uneven := tasks and rng.random() < 0.2:
        columns = [_made_uneven(rng, tasks, column) for column in columns]
    amounts = _solve(columns, limits, groups)
    scale = 10.0 ** rng.integers(-8, 13) if rng.random() < 0.7 else 1.0
    offset = 10.0 ** rng.integers(3, 13) * rng.choice([1, 1, -1]) if rng.random() < 0.35 and tasks else 0.0
    offset = math.copysign(min(abs(offset), 1e18 / scale), offset) * (not uneven)
    units = np.where(
        (np.arange(len(limits)) >= tasks) & (rng.random() < 0.3), 4.0 ** rng.integers(-15, 4 if uneven else 20), 1.0
    )

    def seen(c):
        weights = None if c.weights is None and (units == 1).all() else np.multiply(c.weights or 1, units[list(c.rows)])
        cost = scale * (c.cost + offset * sum(row < tasks for row in c.rows))
        return c._replace(cost=cost, weights=None if weights is None else tuple(weights.tolist()))

    shown = list(map(seen, columns))
    chosen = [] if amounts is None else [shown[k] for k in np.repeat(np.arange(len(shown)), amounts)]
    missed = {c for c in shown if rng.random() < 0.25} if rng.random() < 0.2 else set()
    careful, listing, exact = rng.random() < 0.9, rng.random() < 0.3, rng.random() < 0.75
    price, lister = pricer_over(shown, tasks, len(limits), len(groups), missed, careful, int(rng.choice([1, 3, 1000])))
    known = {"lister": lister} if listing else {}
    if amounts is not None and rng.random() < 0.4:
        other = _solve([c._replace(cost=float(rng.integers(1, 9))) for c in columns], limits, groups)
        known["start"] = [shown[k] for k in np.repeat(np.arange(len(shown)), other)]
    if rng.random() < 0.3:
        known["cost_step"] = scale
    if rng.random() < 0.2:
        known["penalty"] = 10.0 ** rng.integers(-8, 13)
    lower, upper = np.transpose(limits) * units
    settings = {"mip_nodes": 0, "neighbourhoods": 0, "backtracks": 0} if rng.random() < 0.5 else {}
    settings |= {
        "lp": str(rng.choice(["auto", "auto", "dual", "ipm"])),
        "max_iterations": 400 if missed or not careful else 5000,
    }
    if rng.random() < 0.25:
        settings["lp"] = str(rng.choice(["first-order", "first-order", "central"]))
        known["dual_limits"] = (-np.inf, np.inf) if rng.random() < 0.5 else np.sort(rng.normal(0, 10 * scale, 2))
    return Case(
        Problem(price, lower=lower, upper=upper, groups=groups, **known),
        {"method": METHODS[seed % 4], "exact": exact, "settings": settings},
        {c: plain.cost for c, plain in zip(shown, columns, strict=True)},
        None if amounts is None else float(amounts @ [c.cost for c in columns]),
        math.inf if amounts is None else math.fsum(c.cost for c in chosen),
        math.fsum(abs(c.cost) for c in chosen),
        exact and careful and not missed and not uneven and abs(offset) <= 1e8 and (listing or len(limits) == tasks),
    )


def _model(rng, tasks):
    """Tasks, then rows of every sense, some with weights. Only the groups and the rows keep it bounded."""
    others = int(rng.choice([0, 0, 1, 2, 3])) if tasks else int(rng.integers(1, 5))
    kinds = [(1, np.inf), (2, np.inf), (-np.inf, 1), (-np.inf, 3.5), (2, 2), (1, 4), (0, 6)]
    limits = [(1, 1)] * tasks + [kinds[k] for k in rng.integers(len(kinds), size=others)]
    counts = [(0, np.inf), (0, 6), (0, 2), (1, 3), (2, 2), (1, 1)]
    groups = [counts[k] for k in rng.integers(len(counts), size=rng.integers(1, 4))]
    sets = [rows for size in range(0 if others else 1, 5) for rows in combinations(range(tasks), size)]
    share, weighted, least = rng.choice([8, 20, 40]) / len(sets), rng.random() < 0.5, rng.choice([1, 1, 0, -10])
    columns = {}
    for group, (_, most) in enumerate(groups):
        for own in sets * (1 if tasks else 6):
            more = [row for row in range(tasks, len(limits)) if rng.random() < 0.5]
            if rng.random() < share / len(groups) and (own or more):
                rows = (*rng.permutation(own).astype(int).tolist(), *more) if rng.random() < 0.3 else (*own, *more)
                weights = (1.0,) * len(own) + tuple(rng.choice([0.5, 1, 1.5, 2], len(more)).tolist())
                cost = float(rng.integers(least if own or most < np.inf else 0, 30))
                columns[rows, group] = Column(cost, rows, group, weights if weighted else None)
    return limits, groups, list(columns.values())


def _made_uneven(rng, tasks, column):
    """Its cost may be a million times the others, and its weights may exceed their rows' limits by far."""
    weights = [
        weight * (10.0 ** rng.integers(3, 12) if row >= tasks and rng.random() < 0.25 else 1)
        for row, weight in zip(column.rows, column.weights or [1.0] * len(column.rows), strict=True)
    ]
    return column._replace(cost=column.cost * (1e6 if rng.random() < 0.2 else 1), weights=tuple(weights))


def _matrix(columns, rows, groups):
    matrix = np.zeros((rows + groups, len(columns)))
    for k, column in enumerate(columns):
        matrix[list(column.rows), k], matrix[rows + column.group, k] = column.weights or 1, 1
    return matrix


def _solve(columns, limits, groups):
    """The amounts of a best solution, or None."""
    matrix, (lower, upper) = _matrix(columns, len(limits), len(groups)), np.transpose(limits + groups)
    if not columns:
        return None if (lower > 0).any() else np.zeros(0, int)
    matrix = np.minimum(matrix, 100)  # No limit is as large, so the solutions stay, and the MIP can be trusted.
    rows, options = LinearConstraint(matrix, lower, upper), {"mip_rel_gap": 0, "presolve": False}
    found = milp([c.cost for c in columns], constraints=rows, integrality=1, options=options).x
    return None if found is None else np.round(found).astype(int)


def pricer_over(columns, tasks, rows, groups, missed=(), careful=True, most=1000):
    """Its bounds are true even though it never returns the `missed` columns. Unless `careful`, it ignores the links."""

    owns = [[row for row in c.rows if row < tasks] for c in columns]
    steps = [(k, a, b) for k, own in enumerate(owns) for a, b in pairwise([-1, *own, -1])]
    owner, before, after = np.array(steps, int).reshape(-1, 3).T
    costs, group = np.array([c.cost for c in columns]), np.array([c.group for c in columns], int)
    matrix, shy = _matrix(columns, rows, groups)[:rows].T, np.array([c in missed for c in columns], bool)

    def net_costs(request):
        net, links = costs - matrix @ request.duals, request.links
        if careful:
            degrees = np.choose(group[owner], [links.degrees(before, after, g) for g in range(groups)])
            degrees = np.bincount(owner, degrees, len(columns))
            net[degrees > (1e9 if links.max_degree is None else links.max_degree)] = np.inf
            net[matrix[:, tasks:][:, links.enter[tasks:] == BARRED].any(axis=1)] = np.inf
        return net

    def price(request):
        net = net_costs(request)
        wanted = np.flatnonzero((net < request.thresholds[group]) & ~shy & (request.wanted[group] > 0))
        wanted = wanted[np.argsort((net - request.thresholds[group])[wanted])[:most]]
        return Priced([columns[k] for k in wanted], [net[group == g].min(initial=np.inf) for g in range(groups)])

    def lister(request):
        return [columns[k] for k in np.flatnonzero(net_costs(request) < request.thresholds[group])]

    return price, lister


def falsehoods(seed):
    """What is wrong with the engine's answer to this case, and its status."""
    case = random_case(seed)
    outcome, found = solve(case.problem, **case.options), []
    slack = 4e-16 * case.size  # Scaling has rounded each cost.
    if max([outcome.bound, *(row.bound for row in outcome.statistics.log)]) > case.best + slack:
        found.append(f"the bound {outcome.bound!r} is above the optimum {case.best!r}")
    if outcome.columns is not None:
        activity = np.zeros(len(case.problem.limits))
        for column in outcome.columns:
            activity[list(column.rows)] += column.weights or 1
            activity[case.problem.rows + column.group] += 1
        if ((activity < case.problem.limits[:, 0]) | (activity > case.problem.limits[:, 1])).any():
            found.append("the solution breaks a limit")
        if outcome.value != math.fsum(column.cost for column in outcome.columns):
            found.append("the value is not the solution's cost")
        plain = sum(case.plain_costs[column] for column in outcome.columns)
        if outcome.status == "optimal" and plain != case.optimum:
            found.append(f"{plain} is called optimal, but {case.optimum} is")
    if outcome.status == "infeasible" and case.optimum is not None:
        found.append("it is called infeasible")
    if outcome.stopped == "failed" or (case.provable and outcome.status in ("feasible", "unknown")):
        found.append(f"it is left {outcome.status}: {outcome.reason}")
    return found, outcome.status
