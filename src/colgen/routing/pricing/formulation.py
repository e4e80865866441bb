"""Routing as a problem for the engine.

Every stop is a row that is covered once: by a route, or by a column of its own that leaves the task undone. Each such
column is a group, so that the exact tree branches first on which tasks are done.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from colgen.engine import Column, Problem
from colgen.routing.arrays.workload import Tours, Workload, cost_grain, cost_range, cost_step
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.heuristics.neighbours import Neighbours
from colgen.routing.heuristics.routes import idle_tours
from colgen.routing.pricing.pricer import LEVELS, PricingBudget, RoutePricer


class Formulation:
    """With `partial`, compulsory tasks may be left undone too, at their penalty."""

    def __init__(self, work: Workload, partial: bool) -> None:
        self._work, self._evaluator, self._partial = work, Evaluator(work), partial
        self.members = _equal_shifts(work)
        self.group_of = np.zeros(len(work.shifts.start), np.int64)
        for group, shifts in enumerate(self.members):
            self.group_of[shifts] = group
        optional = np.flatnonzero(partial | ~work.tasks.compulsory).tolist()
        self.undone = {
            task: Column(float(work.tasks.penalty[task]), (task,), group)
            for group, task in enumerate(optional, start=len(self.members))
        }

    def problem(
        self, tours: Tours, others: Iterable[Column], bound: float, near: Neighbours, budget: PricingBudget
    ) -> Problem:
        """Starts from these tours, with other columns after them."""
        work, routes = self._work, self._routes(tours)
        others, groups = list(others), [shifts[0] for shifts in self.members]
        pricer = RoutePricer(work, near, budget, groups, self._routes(idle_tours(work)), list(self.undone.values()))
        pricer.learn([*routes, *others])
        done = {stop for tour in tours for stop in tour}
        left = sorted(self.undone.values(), key=lambda column: column.rows[0] in done)
        prizes = np.zeros(len(work.stops.place))
        prizes[: len(work.able)] = np.where(work.tasks.compulsory, 0.0, work.tasks.penalty)
        worths = (abs(route.cost) + prizes[list(route.rows)].sum() for route in routes)
        return Problem(
            pricer,
            lower=np.ones(len(work.stops.place)),
            upper=1,
            groups=[(0, len(shifts)) for shifts in self.members] + [(0, 1)] * len(self.undone),
            levels=LEVELS,
            start=[*routes, *left, *others],
            bound=bound,
            ceiling=np.inf if self._partial else max(bound, cost_range(work)),
            cost_step=cost_step(work),
            lister=None if len(work.tasks.point_time) else pricer.list_all,
            penalty=2 * float(max([cost_grain(work), prizes.max(), *worths])),  # A shift's dual is what it earns.
        )

    def _routes(self, tours: Tours) -> list[Column]:
        return [
            Column(self._evaluator.route(shift, tour), tour, int(self.group_of[shift]))
            for shift, tour in enumerate(tours)
            if tour
        ]

    def tours(self, columns: Sequence[Column]) -> Tours:
        tours = idle_tours(self._work)
        free = [iter(shifts) for shifts in self.members]
        for column in columns:
            if column.group < len(free):
                tours[next(free[column.group])] = column.rows
        return tours


def _equal_shifts(work: Workload) -> list[list[int]]:
    shifts = work.shifts
    aways = np.where(np.diff(shifts.first_away) > 0, shifts.first_away[1:], -1)
    traits = np.column_stack(shifts._replace(technician=aways, first_away=aways))
    equal: dict[tuple[bytes, ...], list[int]] = {}
    for shift, technician in enumerate(shifts.technician):
        key = traits[shift].tobytes(), work.able[:, shift].tobytes(), work.preference[:, technician].tobytes()
        equal.setdefault(key, []).append(shift)
    return list(equal.values())
