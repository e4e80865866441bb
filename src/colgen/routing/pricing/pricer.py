"""Finds routes of negative reduced cost. Each row of the master is a stop, and each group a set of identical shifts."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.engine import Column, Priced, Problem, Request
from colgen.kernels.arrays import Floats
from colgen.routing.arrays.workload import Tours, Visits, Workload
from colgen.routing.heuristics.neighbours import Neighbours
from colgen.routing.heuristics.prize_search import PrizeSearch
from colgen.routing.pricing.formulation import Formulation, Pricing
from colgen.routing.pricing.labelling import Labelling
from colgen.routing.pricing.network import shift_network
from colgen.routing.pricing.params import PRICING

LEVELS = 3
"""Local search, a beam over the best arcs, and exact labelling."""


class PricingBudget(NamedTuple):
    """Once `heuristics` has expired, all pricing is exact, and each group gets a share of `control`'s time."""

    control: Control
    heuristics: Control
    labels: int | None = None  # for all networks together; once they are spent, `control` is cancelled


def prices_every_route(work: Workload) -> bool:
    """Whether the networks are likely to hold every task, without which pricing proves nothing."""
    return bool(PRICING.nodes_per_task * work.able.sum(axis=0).max() <= _most_nodes(len(work.shifts.start)))


def _most_nodes(groups: int) -> int:
    return int((PRICING.most_arcs / groups) ** 0.5)


class RoutePricer:
    """Prices the groups of a formulation, at one of `LEVELS` levels of effort."""

    def __init__(self, form: Formulation, near: Neighbours, budget: PricingBudget) -> None:
        self._form, self._work, self._budget, self._labels = form, form.work, budget, 0
        self._shifts = shifts = [members[0] for members in form.members]  # One shift stands for each group.
        self._known = [list[Column]() for _ in shifts]
        self._network = cache(lambda group: shift_network(form.work, shifts[group], _most_nodes(len(shifts))))
        self._prize_search = cache(lambda group: PrizeSearch(form.work, near, shifts[group]))

    def problem(self, tours: Tours, others: Sequence[Column], bound: float) -> Problem:
        """The formulation's master, with this as its pricer."""
        self.learn([*self._form.routes(tours), *others])
        lister = None if len(self._work.tasks.point_time) else self.list_all
        return self._form.problem(tours, others, bound, Pricing(self, LEVELS, lister))

    def learn(self, routes: Iterable[Column]) -> None:
        """Remembers routes, from the best of which the local search starts."""
        for route in routes:
            self._known[route.group].append(route)

    def __call__(self, request: Request) -> Priced:
        bounds, columns = np.full(len(request.wanted), -np.inf), []
        pending = np.flatnonzero(request.wanted[: len(self._shifts)] > 0).tolist()
        level, exact_only = request.level, self._budget.heuristics.expired
        while pending and not request.stop():
            group = pending.pop()
            if exact_only:
                share = PRICING.time_shares / (len(pending) + PRICING.time_shares + PRICING.reserved_shares)
                seconds = share * self._budget.control.remaining
                routes, bounds[group] = self._label(group, request, True, self._budget.control.within(seconds))
            elif level == 0 and request.links.max_degree is None:
                routes = self._search(group, request)
            else:
                routes, bounds[group] = self._label(group, request, level == LEVELS - 1, self._budget.heuristics)
            columns += routes
            if not exact_only and self._budget.heuristics.expired:
                return self(request)
        self.learn(columns)
        bounds[len(self._shifts) :] = _undone_bounds(self._form, request)
        for column in self._form.idle:  # The networks overprice a route with no task, by the cost of using its shift.
            if _allowed(column, request):
                bounds[column.group] = min(bounds[column.group], _net(column, request))
        return Priced([*columns, *self._form.idle, *self._form.undone], bounds)

    def list_all(self, request: Request) -> list[Column] | None:
        """Route enumeration: the cheapest route under the threshold for each set of stops, or None if too many."""
        columns = [*self._form.idle, *self._form.undone]
        for group in (group for group in range(len(self._shifts)) if len(self._network(group).arcs.head)):
            labelling = Labelling(self._work, self._network(group), request, group)
            if (routes := labelling.by_set(PRICING.enumeration_routes - len(columns), request.stop)) is None:
                return None
            columns += [Column(cost, stops, group) for cost, stops in routes]
        return columns

    def _search(self, group: int, request: Request) -> list[Column]:
        """Local search from the group's best known routes."""
        known, duals = self._known[group], request.duals.tolist()
        known.sort(key=lambda route: route.cost - sum(map(duals.__getitem__, route.rows)))
        del known[PRICING.known_routes :]
        closed = set(np.flatnonzero(request.links.enter < 0).tolist())
        usable = (route.rows for route in known if closed.isdisjoint(route.rows))
        starts = list(islice(usable, 0, PRICING.starts * PRICING.start_step, PRICING.start_step))
        prizes = np.where(request.links.enter < 0, -1.0, request.duals)
        found = self._prize_search(group).routes(prizes, starts, PRICING.routes)
        return _wanted((Column(cost, stops, group) for cost, stops in found), request)

    def _label(self, group: int, request: Request, exact: bool, control: Control) -> tuple[list[Column], float]:
        """Routes found by labelling, and a bound on the net cost of all the group's routes."""
        labelling = Labelling(self._work, self._network(group), request, group)

        def stop() -> bool:
            return control.expired

        def priced(routes: list[Visits]) -> list[Column]:
            return [self._form.column(self._shifts[group], stops) for stops in routes]

        routes, bound = labelling.exact(self._budget.labels, stop) if exact else labelling.beam(stop)
        columns = priced(routes)
        if exact and len(self._work.tasks.point_time) and columns and not _wanted(columns, request):
            routes, true_bound = labelling.with_waiting(stop)
            columns, bound = priced(routes), max(bound, true_bound)
        self._labels += labelling.labels
        if self._labels > (self._budget.labels or np.inf):
            self._budget.control.cancel()
        return columns, bound


def _undone_bounds(form: Formulation, request: Request) -> Floats:
    """The net cost of leaving each optional task undone; infinite where branching has ruled that out."""
    tasks, links = form.optional, request.links
    ends = np.array([np.full(len(tasks), -1), tasks])
    allowed = links.degrees(ends, ends[::-1], -1).sum(axis=0) < np.inf  # No task is excluded from the group -1.
    for task, group in links.excluded[links.excluded[:, 1] >= len(form.members)] - (0, len(form.members)):
        allowed[group] &= tasks[group] != task
    return np.where(allowed, form.work.tasks.penalty[tasks] - request.duals[tasks], np.inf)


def _wanted(columns: Iterable[Column], request: Request) -> list[Column]:
    return [column for column in columns if _net(column, request) < request.thresholds[column.group]]


def _net(column: Column, request: Request) -> float:
    """The column's cost less the duals of its rows."""
    return column.cost - float(request.duals[list(column.rows)].sum())


def _allowed(column: Column, request: Request) -> bool:
    """Whether the branching decisions allow the column."""
    return bool(request.links.degrees((-1, *column.rows), (*column.rows, -1), column.group).sum() < np.inf)
