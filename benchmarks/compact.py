"""The compact model of a month that a user would write for a general solver, and two solvers for it.

A binary says who flies each pairing. Overlaps are maximal cliques, worked days are linked both ways, and the squared
deviations are convex piecewise-linear: exact for days off, and within about a tenth for credits. The days-off target
is a whole number that the caller supplies, which spares the solvers a variance with a moving mean.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import highspy
import numpy as np
from ortools.sat.python import cp_model

from colgen.bidlines.arrays.month import Month
from colgen.bidlines.arrays.objective import CREDITS_PER_DAY_OFF

Found = Callable[[np.ndarray], None]
HUGE = 10**9


@dataclass
class Model:
    """Variables are (lower, upper, cost, is it integer by nature); rows are (lower, {variable: coefficient}, upper)."""

    variables: list[tuple[int, int, int, bool]] = field(default_factory=list)
    rows: list[tuple[int, dict[int, int], int]] = field(default_factory=list)
    flies: dict[tuple[int, int], int] = field(default_factory=dict)

    def variable(self, lower: int = 0, upper: int = 1, cost: int = 0, integer: bool = True) -> int:
        self.variables.append((lower, upper, cost, integer))
        return len(self.variables) - 1

    def roster(self, values: np.ndarray) -> np.ndarray:
        chosen = sorted(key for key, variable in self.flies.items() if values[variable] > 0.5)
        return np.array([member for _, member in chosen])


def build(month: Month, days_off_target: int) -> Model:
    model, cliques = Model(), list(_cliques(month))
    credit_target = round((month.credits.sum() + month.base_credits.sum()) / len(month.group))
    for member in range(len(month.group)):
        own = {p: model.variable() for p in _flyable(month, member)}
        model.flies |= {(p, member): variable for p, variable in own.items()}
        model.rows += [(0, {own[p]: 1 for p in clique if p in own}, 1) for clique in cliques]
        worked = _worked_days(model, month, member, own, cliques)
        credits = model.variable(int(month.min_credits[member]), int(month.max_credits[member]), integer=False)
        base = int(month.base_credits[member])
        model.rows.append((base, {credits: 1} | {own[p]: -int(month.credits[p]) for p in own}, base))
        off, base = model.variable(int(month.min_days_off[member]), month.days), int(month.base_days_off[member])
        model.rows.append((base, {off: 1} | {worked[day]: 1 for day in worked if day < month.days}, base))
        _square(model, credits, credit_target, [0, *(2**k for k in range(13))], 1)
        _square(model, off, days_off_target, list(range(month.days + 1)), int(CREDITS_PER_DAY_OFF**2))
    for p in range(len(month.start)):
        model.rows.append((1, {model.flies[p, c]: 1 for c in range(len(month.group)) if (p, c) in model.flies}, 1))
    return model


def _cliques(month: Month) -> Iterator[set[int]]:
    busy = [set(np.flatnonzero((month.start <= t) & (t < month.ready)).tolist()) for t in np.unique(month.start)]
    return (now for now, later in pairwise([*busy, set()]) if not now <= later)


def _flyable(month: Month, member: int) -> list[int]:
    free = (month.start >= month.free_from[member]) & ~month.during(month.absences_of(member))
    return np.flatnonzero(free).tolist()


def _worked_days(model: Model, month: Month, member: int, own: dict[int, int], cliques: list[set[int]]) -> dict:
    """A binary for each day after the carry-in, and the limit on consecutive days."""
    carried, last, max_run = int(month.carry_day[member]), int(month.last_day.max()), int(month.max_run[member])
    worked = {day: model.variable() for day in range(carried + 1, max(last + 1, month.days))}
    for day, variable in worked.items():
        touching = {p for p in own if month.first_day[p] <= day <= month.last_day[p]}
        model.rows.append((0, {variable: -1} | {own[p]: 1 for p in touching}, HUGE))
        parts = {frozenset(clique & touching) for clique in cliques}
        for part in sorted((part for part in parts if not any(part < other for other in parts)), key=sorted):
            model.rows.append((0, {variable: 1} | {own[p]: -1 for p in part}, HUGE))
    for first in range(carried + 1 - int(month.carry_run[member]), last - max_run + 1):
        window = [day for day in range(first, first + max_run + 1) if day in worked]
        model.rows.append((0, {worked[day]: 1 for day in window}, len(window) - 1))
    return worked


def _square(model: Model, variable: int, target: int, points: list[int], weight: int) -> None:
    square = model.variable(0, points[-1] ** 2, weight, integer=False)
    for a, b in pairwise(points):
        for slope in (a + b, -a - b):
            model.rows.append((-slope * target - a * b, {square: 1, variable: -slope}, HUGE))


def solve_cp_sat(model: Model, seconds: float, threads: int, found: Found) -> None:
    sat = cp_model.CpModel()
    variables = [sat.new_int_var(lower, upper, "") for lower, upper, _, _ in model.variables]
    for lower, terms, upper in model.rows:
        members = [variables[k] for k in terms]
        if upper == 1 and set(terms.values()) == {1}:
            (sat.add_exactly_one if lower == 1 else sat.add_at_most_one)(members)
        else:
            sat.add_linear_constraint(cp_model.LinearExpr.weighted_sum(members, list(terms.values())), lower, upper)
    sat.minimize(cp_model.LinearExpr.weighted_sum(variables, [cost for _, _, cost, _ in model.variables]))

    class Watcher(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found(model.roster(np.array(self.response_proto.solution)))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    solver.solve(sat, Watcher())


def solve_mip(model: Model, seconds: float, threads: int, found: Found) -> None:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "time_limit": float(seconds), "threads": threads}.items():
        highs.setOptionValue(name, value)
    lower, upper, cost, integer = (np.array(column, float) for column in zip(*model.variables, strict=True))
    everything = np.arange(len(cost), dtype=np.int32)
    highs.addVars(len(cost), lower, upper)
    highs.changeColsCost(len(cost), everything, cost / CREDITS_PER_DAY_OFF**2)
    highs.changeColsIntegrality(len(cost), everything, integer.astype(np.uint8))
    for least, terms, most in model.rows:
        indices, values = np.array(list(terms), np.int32), np.array(list(terms.values()), float)
        highs.addRow(least, np.inf if most == HUGE else most, len(terms), indices, values)
    highs.cbMipImprovingSolution.subscribe(lambda event: found(model.roster(np.array(event.data_out.mip_solution))))
    highs.run()
