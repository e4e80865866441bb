"""Runs searches on a network, with memory that is kept from one to the next."""

import math
import time
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from spprc import _labelling as labelling
from spprc._bounds import Bounds, fill, lay_out
from spprc._graph import Flags, Prices
from spprc._inputs import floats
from spprc._labelling import CUTOFF, FOUND, LABELS, Policy, Store
from spprc.network import Network
from spprc.result import Path, Result, Status

_STEPS = 20_000  # between two looks at the clock


class Solver:
    """`load` sets the costs and computes completion bounds; any number of `search` calls then share them.

    A solver serves one thread at a time. Several solvers may share a network, and they release the GIL.
    """

    def __init__(self) -> None:
        self._values = np.empty(0)
        self._store = _new_store(resources=0, labels=1, queue=1, paths=1)

    def load(
        self,
        network: Network,
        *,
        costs: ArrayLike | None = None,
        tag_costs: ArrayLike | None = None,
        starts: Sequence[int] | None = None,
        multipliers: ArrayLike | None = None,
    ) -> None:
        """An arc costs `costs[arc]` (by default the network's) plus `tag_costs[its tag]`; infinity forbids it.

        `starts` are the starts that `search` will be asked for, by default all. Each row of `multipliers` prices
        the resources for one tangent of the completion bounds; they affect speed alone.
        """
        graph, relaxation = network._graph, network._relaxation
        tags = network._tags if tag_costs is None else max(network._tags, np.size(tag_costs))
        self._network = network
        self._prices = Prices(
            network._costs
            if costs is None
            else floats("costs", costs, graph.head.shape, allow=(np.inf,))[network._arcs],
            np.append(floats("tag_costs", 0.0 if tag_costs is None else tag_costs, (tags,), allow=(np.inf,)), 0.0),
        )
        self._starts = set(range(len(network._sources)) if starts is None else starts)
        self._avoid = np.zeros(tags + 1, np.bool_)
        resources = graph.use.shape[1]
        multipliers = np.zeros((1, resources)) if multipliers is None else np.atleast_2d(multipliers)
        multipliers = relaxation.admissible(floats("multipliers", multipliers, (len(multipliers), resources)))
        span, offset = np.empty((len(graph.order), 4), np.int32), np.empty(len(graph.order), np.int64)
        bounds = Bounds(multipliers, relaxation.at_sink(multipliers), span, offset, self._values)
        size = lay_out(graph, self._prices, relaxation.axes, bounds, relaxation.starts[list(self._starts)])
        if size > len(self._values):
            self._values = np.empty(size + size // 4)
        self._bounds = bounds._replace(values=self._values)
        fill(graph, self._prices, relaxation.axes, self._bounds)

    def search(
        self,
        start: int = 0,
        *,
        paths: int = 1,
        below: float = math.inf,
        true_best: bool = True,
        grain: ArrayLike | None = None,
        avoid: Flags | None = None,
        label_limit: int | None = None,
        time_limit: float | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> Result:
        """Finds up to `paths` paths that cost less than `below`.

        They are the cheapest ones if `true_best`; otherwise only the first is, and the search is quicker.
        Two heuristics trade proof for speed: dominance takes values of a resource in the same multiple of its
        `grain` as equal, and arcs whose tag is flagged in `avoid` are passed over. The bound stays true under both.
        """
        network, graph, axes = self._network, self._network._graph, self._network._relaxation.axes
        if start not in self._starts:
            raise ValueError(f"start {start} was not loaded")
        if paths < 1 or math.isnan(below):
            raise ValueError(f"paths must be at least 1 and below a number, not {paths} and {below}")
        deadline = math.inf if time_limit is None else time.perf_counter() + time_limit
        resources = graph.use.shape[1]
        self._avoid[:-1] = False if avoid is None else avoid
        policy = Policy(
            paths=paths,
            dominators=paths if true_best else 1,
            plunge=0.1 if label_limit is None else 1.0,
            grain=np.zeros(resources) if grain is None else floats("grain", grain, (resources,), allow=(np.inf,)),
            avoid=self._avoid,
        )
        if len(self._store.scratch) != resources or len(self._store.found) < paths:
            self._store = _new_store(resources, labels=1 << 12, queue=1 << 13, paths=paths)
        node, initial = int(network._sources[start]), network._initial[start]
        labelling.begin(graph, axes, self._bounds, self._store, node, initial, float(below))
        most_labels = math.inf if label_limit is None else label_limit
        while True:
            until = int(min(self._store.counts[LABELS] + _STEPS, most_labels))
            state = labelling.advance(
                graph, self._prices, axes, self._bounds, network._terminal, policy, self._store, until
            )
            if state in (labelling.LABELS_FULL, labelling.QUEUE_FULL):
                self._enlarge(policy, state)
            elif state == labelling.DONE or until == most_labels:
                return self._result()
            if time.perf_counter() > deadline or (stop is not None and stop()):
                return self._result()

    def lower_bound(self, start: int = 0) -> float:
        """The completion bound at a start. It takes no search."""
        return self.search(start, label_limit=0).bound

    def _enlarge(self, policy: Policy, state: int) -> None:
        store = self._store
        if state == labelling.QUEUE_FULL:
            self._store = store._replace(keys=_doubled(store.keys), moves=_doubled(store.moves))
            return
        self._store = store._replace(
            links=_doubled(store.links),
            cost=_doubled(store.cost),
            resources=_doubled(store.resources),
            slots=np.full(2 * len(store.slots), -1, np.int32),
        )
        labelling.rehash(self._network._graph, policy, self._store)

    def _result(self) -> Result:
        network, store = self._network, self._store
        found = int(store.counts[FOUND])
        paths = []
        for cost, label in sorted(zip((-store.found_keys[:found]).tolist(), store.found[:found].tolist(), strict=True)):
            arcs, nodes, tags = labelling.trace(network._graph, store.links, label)
            paths.append(Path(cost, nodes, network._arcs[arcs], tags, store.resources[label].copy()))
        unexplored = labelling.least_open_key(network._relaxation.axes, self._bounds, store)
        cutoff = float(store.marks[CUTOFF])
        status: Status = "limit" if unexplored < cutoff else "optimal" if paths else "infeasible"
        best = paths[0].cost if paths else cutoff
        return Result(
            status, tuple(paths), min(best, unexplored) if status == "limit" else best, int(store.counts[LABELS])
        )


def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache, so that no later search has to."""
    solver = Solver()
    solver.load(Network([0], [1], [0.0], [0.0], source=0, sink=1))
    solver.search()
    solver._enlarge(Policy(1, 1, 0.0, np.zeros(1), solver._avoid), labelling.LABELS_FULL)


def _new_store(resources: int, labels: int, queue: int, paths: int) -> Store:
    return Store(
        counts=np.zeros(5, np.int64),
        marks=np.zeros(2),
        links=np.empty((labels, 5), np.int32),
        cost=np.empty(labels),
        resources=np.empty((labels, resources)),
        slots=np.full(2 * labels, -1, np.int32),
        keys=np.empty(queue),
        moves=np.empty(queue, np.int64),
        found_keys=np.empty(paths),
        found=np.empty(paths, np.int64),
        scratch=np.empty(resources),
    )


def _doubled(array: np.ndarray) -> np.ndarray:
    larger = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger
