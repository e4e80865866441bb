"""One shift's routes under given duals, searched by `spprc`."""

import copy
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

import spprc
from colgen.engine import Request
from colgen.kernels.arrays import Flags, Floats
from colgen.routing.arrays.workload import Visits, Workload
from colgen.routing.pricing.network import SINK, SOURCE, ShiftNetwork
from colgen.routing.pricing.params import PRICING

Found = tuple[list[Visits], float]
"""Routes under the threshold, and a bound on every route's net cost."""


class Labelling:
    """The searches of one network for one request. `labels` counts their work so far."""

    def __init__(self, work: Workload, network: ShiftNetwork, request: Request, group: int) -> None:
        self._work, self._network, self._max_degree = work, network, request.links.max_degree
        nodes, arcs, self.labels = network.nodes, network.arcs, 0
        self._threshold, self._duals = float(request.thresholds[group]), np.append(request.duals, 0.0)[nodes.stop]
        self._costs = arcs.cost - self._duals[arcs.head]
        stops, own = np.unique(nodes.stop, return_inverse=True)
        before, after = np.meshgrid(stops, stops, indexing="ij")
        table = request.links.degrees(before, after, group)
        self._degrees = table[own[arcs.tail], own[arcs.head]]
        self._usable = self._degrees < np.inf if self._max_degree is None else self._degrees <= self._max_degree

    def beam(self, stop: Callable[[], bool]) -> Found:
        """A heuristic search over the most promising arcs, which gives no bound."""
        return self._solve(self._best_arcs(self._profitable()), None, beam=1, stop=stop)[0], -np.inf

    def exact(self, labels: int | None, stop: Callable[[], bool]) -> Found:
        """Exact elementary labelling, except that each task's waiting cost counts at its least."""
        return self._solve(self._profitable(), None, label_limit=labels, stop=stop)

    def with_waiting(self, stop: Callable[[], bool]) -> Found:
        """Like `exact`, with the true waiting costs too, which is far slower."""
        usable = self._profitable()
        return self._solve(usable, self._waiting(usable), label_limit=PRICING.waiting_labels, stop=stop)

    def by_set(self, most: int, stop: Callable[[], bool]) -> list[tuple[float, Visits]] | None:
        """The cheapest route for each set of stops, with its cost, if it is under the threshold. Not with waiting."""
        limits: dict[str, Any] = {"label_limit": PRICING.enumeration_labels, "memory_limit": PRICING.enumeration_bytes}
        result = self._graph(self._usable).enumerate_paths(below=self._threshold, path_limit=most, stop=stop, **limits)
        if result.status == "limit" or not self._network.whole:
            return None
        arcs, costs = self._network.arcs, np.zeros((len(self._network.nodes.stop),) * 2)
        costs[arcs.tail, arcs.head] = arcs.cost  # Adding the duals back to the net cost would bring rounding errors.
        paths = sorted(result.paths, key=lambda path: (len(path.arcs), path.arcs))  # The duals must not set the order.
        return [(float(costs[path.nodes[:-1], path.nodes[1:]].sum()), self._route(path.nodes)) for path in paths]

    def _route(self, nodes: list[Any]) -> Visits:
        return tuple(self._network.nodes.stop[nodes[1:-1]].tolist())

    def _solve(self, usable: Flags, extension: spprc.Extension | None, **limits: Any) -> Found:
        graph = self._graph(usable, extension)
        result = graph.solve(paths=PRICING.routes, below=self._threshold, true_best=False, elementary=True, **limits)
        self.labels += result.labels * (1 if extension is None else PRICING.waiting_label_weight)
        routes = dict.fromkeys(self._route(path.nodes) for path in result.paths)
        return list(routes), result.bound if self._network.whole else -np.inf

    def _profitable(self) -> Flags:
        """The usable arcs, less those of tasks whose dual does not cover their own cost.

        Dropping such a task never makes a route worse, provided that the triangle inequality holds, that no branching
        decision or aggregation bears on the arcs, and that the route which is left still counts.
        """
        work, network, stop = self._work, self._network, self._network.nodes.stop
        may_idle = self._threshold <= 0 or network.nodes.entered[SINK] > 0
        if not (work.metric and may_idle) or self._degrees.any():
            return self._usable
        is_task, gain = (stop >= 0) & (stop < len(work.tasks.penalty)), self._duals - network.waiting
        if len(work.preference):
            gain[is_task] -= work.preference[stop[is_task], work.shifts.technician[network.shift]]
        useless = is_task & (gain <= 0)
        return self._usable & ~useless[network.arcs.tail] & ~useless[network.arcs.head]

    def _best_arcs(self, usable: Flags) -> Flags:
        """Each node's arcs of least net cost per minute, and all arcs that do not join two tasks."""
        nodes, arcs = self._network.nodes, self._network.arcs
        rate, last = np.full((len(nodes.stop),) * 2, np.inf), min(PRICING.beam_arcs, len(nodes.stop)) - 1
        taken = np.maximum(arcs.minutes - nodes.duration[arcs.tail] + nodes.duration[arcs.head], 1)
        rate[arcs.tail, arcs.head] = own = np.where(usable, self._costs / taken, np.inf)
        by_side = (np.where(nodes.after_lunch == side, rate, np.inf) for side in (0, 1))
        limits = np.array([np.partition(rates, last)[:, last] for rates in by_side])
        fixed = nodes.entered != nodes.left
        return usable & ((own <= limits[nodes.after_lunch[arcs.head], arcs.tail]) | fixed[arcs.tail] | fixed[arcs.head])

    def _graph(self, usable: Flags, extension: spprc.Extension | None = None) -> spprc.Network:
        """The resources are time and, where they can bind, appointments' minutes and the degree of incompatibility."""
        work, nodes, arcs = self._work, self._network.nodes, self._network.arcs
        heads, capacity = arcs.head[usable], work.shifts.capacity[self._network.shift]
        loads = np.append(work.tasks.load, 0)[np.clip(nodes.stop, -1, len(work.tasks.load))]
        resources: list[tuple[Any, Any, Any]] = [(arcs.minutes[usable], nodes.opens, nodes.closes)]
        if loads.sum() > capacity:
            resources.append((loads[heads], 0, capacity))
        if self._max_degree is not None:
            resources.append((self._degrees[usable], 0, self._max_degree))
        use, earliest, upper = (np.column_stack(np.broadcast_arrays(*part)) for part in zip(*resources, strict=True))
        return spprc.Network(
            *(arcs.tail[usable], heads, self._costs[usable], use),
            source=SOURCE,
            sink=SINK,
            nodes=len(nodes.stop),
            initial=earliest[SOURCE],
            earliest=earliest,
            upper=upper,
            items=nodes.stop,
            extension=extension,
        )

    def _waiting(self, usable: Flags) -> spprc.Extension:
        """The extension that adds the true waiting costs.

        Its data is four numbers for each arc, as `_more_waiting` names them, and then each breakpoint's time and cost.
        """
        tasks, network, heads = self._work.tasks, self._network, self._network.arcs.head[usable]
        stop = network.nodes.stop[heads]
        task = np.where(stop < 0, len(tasks.load), np.minimum(stop, len(tasks.load)))
        first = 4 * len(heads) + 2 * np.append(tasks.first_point, tasks.first_point[-1])
        by_arc = np.column_stack((first[task], first[task + 1], network.nodes.opens[heads], network.waiting[heads]))
        extension = copy.copy(compiled_waiting())
        extension.data = np.concatenate((by_arc.ravel(), np.column_stack((tasks.point_time, tasks.point_cost)).ravel()))
        return extension


@cache
def compiled_waiting() -> spprc.Extension:
    return spprc.Extension(_more_waiting)


def _more_waiting(arc: int, values: Floats, data: Floats) -> float:
    """What waiting costs at the arc's head beyond the least, which is already in the arc's cost."""
    first, end, opens, least = int(data[4 * arc]), int(data[4 * arc + 1]), data[4 * arc + 2], data[4 * arc + 3]
    cost, start = data[first + 1] if end > first else 0.0, max(values[0], opens)
    for k in range(first + 2, end, 2):
        cost += min(1.0, max(0.0, (start - data[k - 2]) / (data[k] - data[k - 2]))) * (data[k + 1] - data[k - 1])
    return max(0.0, cost - least)
