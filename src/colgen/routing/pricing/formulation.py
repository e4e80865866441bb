"""Routing as a problem for the engine.

Every stop is a row that is covered once: by a route, or by a column of its own that leaves the task undone. Each such
column is a group, so that the exact tree branches first on which tasks are done.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from colgen.engine import Column, Priced, Problem, Request
from colgen.routing.arrays.workload import Tours, Visits, Workload, cost_grain, cost_range, cost_step
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.heuristics.routes import idle_tours
from colgen.routing.pricing.params import PRICING


class Pricing(NamedTuple):
    """How the engine generates columns, as `Problem` takes it. By default there are none."""

    pricer: Callable[[Request], Priced] = lambda _: Priced(())
    levels: int = 1
    lister: Callable[[Request], Sequence[Column] | None] | None = None


class Formulation:
    """The master's rows and groups. With `partial`, compulsory tasks may be left undone too, at their penalty.

    Attributes:
        members: For each group of routes, its shifts, which are interchangeable.
        group_of: Each shift's group.
        optional: The tasks that may be left undone. Their groups follow those of the routes, in this order.
        undone: The column of each of those tasks.
        idle: The routes with no task, of the shifts that have unavailabilities.
    """

    def __init__(self, work: Workload, partial: bool) -> None:
        self.work, self._evaluator, self.members = work, Evaluator(work), _equal_shifts(work)
        self.group_of = np.zeros(len(work.shifts.start), np.int64)
        for group, shifts in enumerate(self.members):
            self.group_of[shifts] = group
        self.optional = np.flatnonzero(partial | ~work.tasks.compulsory)
        self.undone = [
            Column(float(work.tasks.penalty[task]), (task,), group)
            for group, task in enumerate(self.optional.tolist(), start=len(self.members))
        ]
        self.idle = self.routes(idle_tours(work))
        self._ceiling = np.inf if partial else cost_range(work)
        self._step, self._grain = cost_step(work), cost_grain(work)

    def problem(self, tours: Tours, others: Iterable[Column], bound: float, pricing: Pricing) -> Problem:
        """The master, with the columns of this plan and then the others."""
        work, routes = self.work, self.routes(tours)
        done = {stop for tour in tours for stop in tour}
        undone_first = sorted(self.undone, key=lambda column: column.rows[0] in done)
        prizes = np.zeros(len(work.stops.place))
        prizes[: len(work.able)] = np.where(work.tasks.compulsory, 0.0, work.tasks.penalty)
        earnings = (abs(route.cost) + prizes[list(route.rows)].sum() for route in routes)
        return Problem(
            **pricing._asdict(),
            lower=np.ones(len(work.stops.place)),
            upper=1,
            groups=[(0, len(shifts)) for shifts in self.members] + [(0, 1)] * len(self.undone),
            start=[*routes, *undone_first, *others],
            bound=bound,
            ceiling=max(bound, self._ceiling),
            cost_step=self._step,
            penalty=PRICING.penalty_factor * float(max([self._grain, prizes.max(), *earnings])),
        )

    def routes(self, tours: Tours) -> list[Column]:
        """The columns of a plan's routes."""
        return [self.column(shift, tour) for shift, tour in enumerate(tours) if tour]

    def column(self, shift: int, stops: Visits) -> Column:
        return Column(self._evaluator.route(shift, stops), stops, int(self.group_of[shift]))

    def tours(self, columns: Sequence[Column]) -> Tours:
        """The plan that a solution of the master stands for."""
        tours = idle_tours(self.work)
        free = [iter(shifts) for shifts in self.members]
        for column in columns:
            if column.group < len(free):
                tours[next(free[column.group])] = column.rows
        return tours


def _equal_shifts(work: Workload) -> list[list[int]]:
    """Groups the shifts that differ in nothing that matters to a route. One with unavailabilities is alone."""
    shifts = work.shifts
    aways = np.where(np.diff(shifts.first_away) > 0, shifts.first_away[1:], -1)
    traits = np.column_stack(shifts._replace(technician=aways, first_away=aways))
    equal: dict[tuple[bytes, ...], list[int]] = {}
    for shift, technician in enumerate(shifts.technician):
        key = traits[shift].tobytes(), work.able[:, shift].tobytes(), work.preference[:, technician].tobytes()
        equal.setdefault(key, []).append(shift)
    return list(equal.values())
