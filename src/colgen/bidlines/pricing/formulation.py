"""Rosters as a problem for the engine: a row for each pairing, and a group for each set of interchangeable crew."""

from collections.abc import Iterable

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, line_totals
from colgen.bidlines.arrays.objective import Floats, Objective
from colgen.bidlines.grouping import grouped
from colgen.bidlines.pricing.params import PRICING
from colgen.bidlines.pricing.pricer import LinePricer
from colgen.engine import Column, Problem


def to_problem(pricer: LinePricer, start: Ints, bound: float, some_crew: Ints | None = None) -> Problem:
    """The engine's values, and `bound`, are sums over lines.

    With `some_crew`, each group has only so many lines, and no pairing needs to be flown.
    """
    month, objective = pricer.month, pricer.objective
    crew = np.bincount(month.group) if some_crew is None else some_crew
    costs = objective.costs(month, start)
    lines = [
        Column(cost, tuple(pairings.tolist()), group)
        for cost, pairings, group in zip(costs.tolist(), split_lines(month, start), month.group.tolist(), strict=True)
        if cost < np.inf
    ]
    if (points := objective.points) is None:
        ceiling = float(objective.table.max(where=np.isfinite(objective.table), initial=0.0)) * crew.sum()
        penalty = max(PRICING.least_penalty, sum(line.cost for line in lines) / len(month.group))
        resolution = PRICING.resolution * crew.sum()
    else:
        amounts = np.concatenate((points.amount, points.day_off[points.day_off != 0], [1]))
        ceiling, penalty, resolution = -float(amounts[amounts < 0].sum()), float(np.abs(amounts).mean()), 0.0
    return Problem(
        pricer.price,
        lower=1.0 if some_crew is None else -np.inf,
        upper=np.ones(len(month.start)),
        groups=np.column_stack((crew, crew)),
        levels=pricer.levels,
        start=lines,
        duals=_equity_duals(month, objective, start) if points is None else -points.highest(month),
        bound=min(bound, ceiling),
        ceiling=ceiling,
        cost_step=0 if points is None else 1,
        penalty=penalty,
        resolution=resolution,
        times=month.start,
    )


def _equity_duals(month: Month, objective: Objective, roster: Ints) -> Floats:
    """What a pairing's credits and days would add to the cost of a line at the roster's means, if that were linear."""
    credits, days_off = (int(totals.mean()) for totals in line_totals(month, roster))
    around = objective.table[credits : credits + 2, days_off : days_off + 2]
    if around.shape != (2, 2) or np.isinf(around).any():
        return np.zeros(len(month.start))
    days = np.minimum(month.last_day, month.days - 1) - month.first_day + 1
    return (around[1, 0] - around[0, 0]) * month.credits - (around[0, 1] - around[0, 0]) * days


def costly_crew_problem(pricer: LinePricer, start: Ints) -> tuple[Problem, float]:
    """A relaxation in which the crew whose lines cost most in `start` have the pairings to themselves.

    It catches what a long vacation or a heavy carry-in must cost, with an LP that is small at any size of month.
    Also returns the least that all the other lines cost.
    """
    month, objective = pricer.month, pricer.objective
    least, sizes = float(objective.table.min()), np.bincount(month.group)
    excess = np.bincount(month.group, objective.costs(month, start) - least) / sizes
    ranking, (most, largest) = np.argsort(-excess, kind="stable"), PRICING.costly_crew
    ranking = ranking[(excess[ranking] > PRICING.costly) & (sizes[ranking] <= largest)]
    crew = sizes * np.isin(np.arange(len(sizes)), ranking[np.cumsum(sizes[ranking]) <= most])
    others = least * (len(month.group) - crew.sum())
    return to_problem(pricer, start, least * crew.sum(), crew), others


def to_roster(month: Month, columns: Iterable[Column]) -> Ints:
    waiting = grouped((group, member) for member, group in enumerate(month.group.tolist()))
    owner = np.full(len(month.start), OPEN)
    for column in sorted(columns, key=lambda column: column.rows):
        owner[list(column.rows)] = waiting[column.group].pop(0)
    return owner


def split_lines(month: Month, owner: Ints) -> list[Ints]:
    """Each crew member's pairings, in order of time."""
    order = np.argsort(owner, kind="stable")
    return np.split(order, np.searchsorted(owner[order], np.arange(len(month.group))))[1:]
