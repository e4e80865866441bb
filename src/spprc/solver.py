"""Searches that share their completion bounds."""

import math
import time
from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from spprc import _labelling as labelling
from spprc._bounds import fill, lay_out
from spprc._labelling import CUTOFF, FOUND, LABELS, Store
from spprc._workspace import Workspace, make_policy, make_prices
from spprc.harvesting import Round, harvest
from spprc.network import Network
from spprc.result import Path, Result, Status

_STEPS = 20_000  # labels between two looks at the clock


class Solver:
    """`load` sets the costs and computes completion bounds; any number of `search` calls then share them.

    A solver serves one thread at a time. Several solvers may share a network, and they release the GIL.
    """

    def __init__(self) -> None:
        self._space = Workspace()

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
        self._network, self._prices = network, make_prices(network, costs, tag_costs)
        self._starts = set(range(len(network._sources)) if starts is None else starts)
        bounds = self._space.bounds(network, multipliers)
        size = lay_out(graph, self._prices, relaxation.axes, bounds, relaxation.starts[list(self._starts)])
        self._bounds = self._space.fitted(bounds, size)
        fill(graph, self._prices, relaxation.axes, self._bounds)

    def search(
        self,
        start: int = 0,
        *,
        paths: int = 1,
        below: float = math.inf,
        true_best: bool = True,
        grain: ArrayLike | None = None,
        label_limit: int | None = None,
        time_limit: float | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> Result:
        """Finds up to `paths` paths that cost less than `below`.

        They are the cheapest ones if `true_best`; otherwise only the first is, and the search is quicker. With
        `grain`, dominance is heuristic: values of a resource in the same multiple of its grain count as equal.
        """
        network, graph, axes = self._network, self._network._graph, self._network._relaxation.axes
        if start not in self._starts:
            raise ValueError(f"start {start} was not loaded")
        if paths < 1 or math.isnan(below):
            raise ValueError(f"paths must be at least 1 and below a number, not {paths} and {below}")
        deadline = math.inf if time_limit is None else time.perf_counter() + time_limit
        plunge = 0.1 if label_limit is None else 1.0
        policy = make_policy(network, self._prices, paths, paths if true_best else 1, plunge, grain)
        store = self._space.store(graph.use.shape[1], paths)
        labelling.begin(
            graph, axes, self._bounds, store, int(network._sources[start]), network._initial[start], float(below)
        )
        most_labels = math.inf if label_limit is None else label_limit
        while True:
            until = int(min(store.counts[LABELS] + _STEPS, most_labels))
            state = labelling.advance(graph, self._prices, axes, self._bounds, network._terminal, policy, store, until)
            if state in (labelling.LABELS_FULL, labelling.QUEUE_FULL):
                store = self._space.enlarged(graph, policy, state)
            elif state == labelling.DONE or until == most_labels:
                return self._result(store)
            if time.perf_counter() > deadline or (stop is not None and stop()):
                return self._result(store)

    def _result(self, store: Store) -> Result:
        network, found, paths = self._network, int(store.counts[FOUND]), []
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
    solver, network = Solver(), Network([0], [1], [0.0], [0.0], source=0, sink=1)
    solver.load(network)
    solver.search()
    solver._space.enlarged(network._graph, make_policy(network, solver._prices, 1, 1, 0.0, None), labelling.LABELS_FULL)
    harvest(network, [Round([0])], below=0.0)
