"""Finds routes of negative reduced cost, with `spprc`. A row of the master is a stop, and a group some equal shifts."""

import copy
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

import spprc
from colgen.control import Control
from colgen.engine import Column, Priced, Request
from colgen.routing.network import SINK, SOURCE, ShiftNetwork, shift_network
from colgen.routing.search.costing import Costing
from colgen.routing.search.nearness import Nearness
from colgen.routing.search.prize_search import PrizeSearch
from colgen.routing.search.routes import idle_tours
from colgen.routing.workload import Flags, Floats, Workload

LEVELS = 3
"""Local search, a beam over the best arcs, and exact labelling."""
_BEAM, _BEAM_ARCS = 1, 10
_STARTS, _MOST_KNOWN = 3, 300
_EAGERNESS = 1.3  # Most networks end early, so each may take more than an even share of the time.
_MOST_ARCS = 12_000_000  # in all networks
_PATHS = 12
_MOST_LISTED, _LABELS_IN_LISTING = 100_000, 5_000_000
_LABELS_WITH_WAITING = 100_000


class Effort(NamedTuple):
    """Once `exploring` has expired, all pricing is exact, and each group has its share of `control`'s time."""

    control: Control
    exploring: Control
    labels: int | None = None  # for one network


def prices_every_route(work: Workload) -> bool:
    """Whether the networks are likely to hold every task, without which pricing proves nothing."""
    return bool(1.5 * work.able.sum(axis=0).max() <= _most_nodes(len(work.shifts.start)))


def _most_nodes(groups: int) -> int:
    return int((_MOST_ARCS / groups) ** 0.5)


class RoutePricer:
    """`groups` has one shift of each group. `idle` are their routes with no task, and `undone` the further groups."""

    def __init__(
        self,
        work: Workload,
        near: Nearness,
        effort: Effort,
        groups: Sequence[int],
        idle: Sequence[Column],
        undone: Sequence[Column],
    ) -> None:
        self._work, self._effort, self._groups, self._idle, self._undone = work, effort, groups, idle, undone
        self._costing, self._known = Costing(work), [list[Column]() for _ in groups]
        self._network = cache(lambda group: shift_network(work, groups[group], _most_nodes(len(groups))))
        self._prize_search = cache(lambda group: PrizeSearch(work, near, groups[group]))

    def learn(self, routes: Iterable[Column]) -> None:
        """The local search starts from the best of these."""
        for route in routes:
            self._known[route.group].append(route)

    def __call__(self, request: Request) -> Priced:
        bounds, columns = np.full(len(request.wanted), -np.inf), []
        waiting = np.flatnonzero(request.wanted[: len(self._groups)] > 0).tolist()
        level, hurried = request.level, self._effort.exploring.expired
        while waiting and not request.stop():
            group = waiting.pop()
            if hurried:
                seconds = min(1.0, _EAGERNESS / (len(waiting) + _EAGERNESS + 0.5)) * self._effort.control.remaining
                routes, bounds[group] = self._label(group, request, True, seconds)
            elif level == 0 and not request.links.enter.any():
                routes = self._search(group, request)
            else:
                routes, bounds[group] = self._label(group, request, level == LEVELS - 1, None)
            columns += routes
            if not hurried and self._effort.exploring.expired:
                return self(request)
        self.learn(columns)
        for column in self._undone:
            bounds[column.group] = _net(column, request) if _allowed(column, request) else np.inf
        for column in self._idle:  # The networks charge it the shift's cost, which it does not have.
            if _allowed(column, request):
                bounds[column.group] = min(bounds[column.group], _net(column, request))
        return Priced([*columns, *self._idle, *self._undone], bounds)

    def list_all(self, request: Request) -> list[Column] | None:
        """The cheapest route for each set of stops, if under the threshold. Not for waiting costs."""
        columns = [*self._idle, *self._undone]
        for group in range(len(self._groups)):
            network = self._network(group)
            stops, arcs = network.nodes.stop, network.arcs
            if not len(arcs.head):
                continue
            costs = arcs.cost - np.append(request.duals, 0.0)[stops[arcs.head]]
            graph = self._graph(network, np.ones(len(costs), np.bool_), costs, costs, None, None)
            room = _MOST_LISTED - len(columns)
            paths = graph._list_by_set(request.thresholds[group], room, _LABELS_IN_LISTING, request.stop)
            if paths is None or not network.whole:
                return None
            for net, nodes in paths:
                rows = stops[nodes[1:-1]]
                columns.append(Column(round(net + request.duals[rows].sum(), 7), tuple(rows.tolist()), group))
        return columns

    def _search(self, group: int, request: Request) -> list[Column]:
        known, duals = self._known[group], request.duals.tolist()
        known.sort(key=lambda route: route.cost - sum(map(duals.__getitem__, route.rows)))
        del known[_MOST_KNOWN:]
        starts = [route.rows for route in known[: 3 * _STARTS : 3]] or [idle_tours(self._work)[self._groups[group]]]
        found = self._prize_search(group).routes(request.duals, starts, _PATHS)
        columns = (Column(cost, stops, group) for cost, stops in found)
        return [column for column in columns if _net(column, request) < request.thresholds[group]]

    def _label(self, group: int, request: Request, exact: bool, seconds: float | None) -> tuple[list[Column], float]:
        network, effort = self._network(group), self._effort
        control = effort.exploring if seconds is None else effort.control.within(seconds)
        (nodes, arcs), threshold = (network.nodes, network.arcs), float(request.thresholds[group])
        duals = np.append(request.duals, 0.0)[nodes.stop]
        degrees = self._degrees(network, request, group)
        usable = (
            degrees <= (request.links.max_degree or 0) if request.links.max_degree is not None else degrees < np.inf
        )
        costs = arcs.cost - duals[arcs.head]
        may_idle = threshold <= 0 or nodes.entered[SINK] > 0
        if self._work.metric and may_idle and not degrees.any():  # A route is no worse without a task that never pays.
            useless = self._useless(network, duals)
            usable &= ~useless[arcs.tail] & ~useless[arcs.head]
        if not exact:
            usable = _best_arcs(network, costs, usable, _BEAM_ARCS)
        options = {
            "paths": _PATHS,
            "below": threshold,
            "true_best": False,
            "elementary": True,
            "stop": lambda: control.expired,
        }

        def search(extension: spprc.Extension | None, **limits: object) -> tuple[list[Column], float]:
            graph = self._graph(network, usable, costs, degrees, request.links.max_degree, extension)
            result = graph.solve(**options, **limits)  # type: ignore[arg-type]
            routes = dict.fromkeys(tuple(nodes.stop[path.nodes[1:-1]].tolist()) for path in result.paths)
            return [Column(self._costing.route(network.shift, r), r, group) for r in routes], result.bound

        columns, bound = search(None, beam=None if exact else _BEAM, label_limit=effort.labels)
        if exact and columns and all(_net(column, request) >= threshold for column in columns):
            columns, exact = search(_waiting_extension(self._work, network, usable), label_limit=_LABELS_WITH_WAITING)
            bound = max(bound, exact)
        return columns, bound if network.whole and exact else -np.inf

    def _degrees(self, network: ShiftNetwork, request: Request, group: int) -> Floats:
        stops, node_stop = np.unique(network.nodes.stop, return_inverse=True)
        table = request.links.degrees(*np.meshgrid(stops, stops, indexing="ij"), group)
        return table[node_stop[network.arcs.tail], node_stop[network.arcs.head]]

    def _useless(self, network: ShiftNetwork, duals: Floats) -> Flags:
        work, stop = self._work, network.nodes.stop
        is_task = (stop >= 0) & (stop < len(work.tasks.penalty))
        gain = duals - network.waiting
        if len(work.preference):
            gain[is_task] -= work.preference[stop[is_task], work.shifts.technician[network.shift]]
        return is_task & (gain <= 0)

    def _graph(
        self,
        network: ShiftNetwork,
        usable: Flags,
        costs: Floats,
        degrees: Floats,
        max_degree: int | None,
        extension: spprc.Extension | None,
    ) -> spprc.Network:
        work, nodes, arcs = self._work, network.nodes, network.arcs
        heads, capacity = arcs.head[usable], work.shifts.capacity[network.shift]
        loads = np.append(work.tasks.load, 0)[np.clip(nodes.stop, -1, len(work.tasks.load))]
        resources = [(arcs.minutes[usable], nodes.opens, nodes.closes)]
        if loads.sum() > capacity:
            resources.append((loads[heads], 0, capacity))
        if max_degree is not None:
            resources.append((degrees[usable], 0, max_degree))
        use, earliest, upper = (np.column_stack(np.broadcast_arrays(*part)) for part in zip(*resources, strict=True))
        return spprc.Network(
            *(arcs.tail[usable], heads, costs[usable], use),
            source=SOURCE,
            sink=SINK,
            nodes=len(nodes.stop),
            initial=earliest[SOURCE],
            earliest=earliest,
            upper=upper,
            items=nodes.stop,
            extension=extension,
        )


def _net(column: Column, request: Request) -> float:
    return column.cost - float(request.duals[list(column.rows)].sum())


def _allowed(column: Column, request: Request) -> bool:
    return bool(request.links.degrees((-1, *column.rows), (*column.rows, -1), column.group).sum() < np.inf)


def _best_arcs(network: ShiftNetwork, costs: Floats, usable: Flags, kept: int) -> Flags:
    """For each node and side of lunch, the arcs that gain most for their minutes; and those that touch no two tasks."""
    nodes, arcs = network.nodes, network.arcs
    rate = np.full((len(nodes.stop),) * 2, np.inf)
    taken = np.maximum(arcs.minutes - nodes.duration[arcs.tail] + nodes.duration[arcs.head], 1)
    rate[arcs.tail, arcs.head] = own = np.where(usable, costs / taken, np.inf)
    limits = np.column_stack(
        [
            np.partition(np.where(nodes.fed == fed, rate, np.inf), min(kept, len(rate)) - 1)[
                :, min(kept, len(rate)) - 1
            ]
            for fed in (0, 1)
        ]
    )
    anchored = nodes.entered != nodes.left
    return usable & ((own <= limits[arcs.tail, nodes.fed[arcs.head]]) | anchored[arcs.tail] | anchored[arcs.head])


def _waiting_extension(work: Workload, network: ShiftNetwork, usable: Flags) -> spprc.Extension:
    """Charges what waiting costs beyond the least that the arcs' costs hold."""
    tasks, nodes, heads = work.tasks, network.nodes, network.arcs.head[usable]
    stop = np.where(nodes.stop < 0, len(tasks.load), np.minimum(nodes.stop, len(tasks.load)))[heads]
    first = 4 * len(heads) + 2 * np.append(tasks.first_point, tasks.first_point[-1])
    by_arc = np.column_stack((first[stop], first[stop + 1], nodes.opens[heads], network.waiting[heads]))
    extension = copy.copy(compiled_waiting())
    extension.data = np.concatenate((by_arc.ravel(), np.column_stack((tasks.point_time, tasks.point_cost)).ravel()))
    return extension


@cache
def compiled_waiting() -> spprc.Extension:
    return spprc.Extension(_more_waiting)


def _more_waiting(arc: int, values: Floats, data: Floats) -> float:
    first, end, start = int(data[4 * arc]), int(data[4 * arc + 1]), max(values[0], data[4 * arc + 2])
    cost = data[first + 1] if end > first else 0.0
    for k in range(first + 2, end, 2):
        share = min(1.0, max(0.0, (start - data[k - 2]) / (data[k] - data[k - 2])))
        cost += share * (data[k + 1] - data[k - 1])
    return max(0.0, cost - data[4 * arc + 3])
