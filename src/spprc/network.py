"""A network with resources, built once and solved many times."""

import math
import time
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spprc._best_first import best_first
from spprc._bidirectional import Bidirectional, forbid_free_cycles
from spprc._distances import distances
from spprc._graph import Floats, Prices
from spprc._inputs import LARGEST, check_room, entries, floats, index, indices, instance, number, poll
from spprc._memory import Memory
from spprc._model import Arcs, Model, Windows
from spprc._names import Names, read_graph
from spprc._search import Search
from spprc._warm_up import warm_up
from spprc.extension import Extension
from spprc.result import Result
from spprc.terminal import TerminalCost

NodeSets = Sequence[Iterable[Hashable]] | Mapping[Hashable, Iterable[Hashable]]
_CELLS_PER_NODE = 12  # besides its limits


class Network:
    """A directed network on the nodes 0, 1, ... Arc a leads from `tails[a]` to `heads[a]`.

    Along an arc each resource grows by `consumption[arc, resource]`, from zero if `resets` says so. At the head it
    is raised to `earliest`, and must then lie between `lower` and `upper`. These three are given by node and
    resource, or by resource for all nodes; `total_lower` and `total_upper` bind at the end of the path alone.
    Paths start at `source` with the values `initial`; a list of sources makes several starts to choose from. If the
    source is the sink, a path is a tour. `tags` names an item, or -1, for each arc, and `items` one for each node:
    an elementary path visits at most one node of an item. Bad input raises ValueError.
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        consumption: ArrayLike = 0.0,
        *,
        source: ArrayLike,
        sink: int,
        nodes: int | None = None,
        initial: ArrayLike = 0.0,
        earliest: ArrayLike = -np.inf,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        total_lower: ArrayLike = -np.inf,
        total_upper: ArrayLike = np.inf,
        resets: ArrayLike | None = None,
        terminal: TerminalCost | None = None,
        extension: Extension | None = None,
        tags: ArrayLike | None = None,
        items: ArrayLike | None = None,
    ) -> None:
        instance("terminal", terminal, TerminalCost, optional=True)
        instance("extension", extension, Extension, optional=True)
        count = 2**31 - 1 if nodes is None else index("nodes", nodes, 2**31 - 1, "number of nodes")
        tails, heads = indices("tails", tails, count=count), indices("heads", heads, count=count)
        if len(heads) != len(tails):
            raise ValueError(f"there are {len(tails)} tails but {len(heads)} heads")
        nodes = int(max(tails.max(initial=0), heads.max(initial=0))) + 1 if nodes is None else count
        if type(source) is int:
            sources = np.array([index("source", source, nodes)], np.int32)
        else:
            listed = source if isinstance(source, list | tuple) else np.atleast_1d(source)
            sources = indices("source", listed, count=nodes)
        tags = np.full(len(tails), -1, np.int32) if tags is None else indices("tags", tags, least=-1, what="tag")
        if len(tags) != len(tails) or not len(sources):
            raise ValueError(f"there are {len(tails)} arcs but {len(tags)} tags" if len(sources) else "source is empty")
        items = None if items is None else indices("items", items, least=-1, what="item")
        if items is not None and len(items) != nodes:
            raise ValueError(f"there are {nodes} nodes but {len(items)} items")
        use = floats("consumption", consumption, (len(tails), -1), copy=False)  # The model makes its own.
        if nodes > 2 * len(tails):
            check_room(nodes * (_CELLS_PER_NODE + 4 * use.shape[1]), f"{nodes:,} nodes, most of them without an arc,")
        reset = np.zeros(use.shape, np.bool_) if resets is None else floats("resets", resets, use.shape) != 0
        by_node, by_resource = (nodes, use.shape[1]), use.shape[1:]
        self._model = Model(
            Arcs(tails, heads, floats("costs", costs, tails.shape, allow=(np.inf,), copy=False), tags, use, reset),
            Windows(
                _limits("earliest", earliest, by_node, -np.inf),
                _limits("lower", lower, by_node, -np.inf),
                _limits("upper", upper, by_node, np.inf),
            ),
            (
                _limits("total_lower", total_lower, by_resource, -np.inf),
                _limits("total_upper", total_upper, by_resource, np.inf),
            ),
            sources,
            floats("initial", initial, (len(sources), *by_resource)),
            index("sink", sink, nodes),
            terminal,
            extension,
            items,
        )
        self._ends, self._named = (tails, heads), False

    @classmethod
    def from_networkx(
        cls,
        graph: Any,
        source: Hashable,
        sink: Hashable,
        *,
        cost: str = "weight",
        resources: str | Sequence[str] = (),
        **limits: Any,
    ) -> "Network":
        """Reads each edge's cost and consumptions from these attributes; one attribute may hold a list of them.

        `limits` are the constructor's other arguments. `earliest`, `lower` and `upper` may map node names to values.
        """
        names, ends, table = read_graph(graph, cost, resources)
        for role, default in (("earliest", -np.inf), ("lower", -np.inf), ("upper", np.inf)):
            limits[role] = names.by_node(role, limits.get(role, default), default, table.shape[1] - 1)
        first, last = names.node("source", source), names.node("sink", sink)
        network = cls(
            ends[:, 0], ends[:, 1], table[:, 0], table[:, 1:], source=first, sink=last, nodes=len(graph), **limits
        )
        network._names, network._named = names, True
        return network

    @cached_property
    def _names(self) -> Names:
        return Names(range(self._model.node_count), zip(*(end.tolist() for end in self._ends), strict=True))

    @property
    def arcs(self) -> Sequence[tuple[Hashable, ...]]:
        """Each arc as (tail, head), or as (tail, head, key) from a multigraph, in the order that numbers them."""
        return self._names.edges

    def solve(
        self,
        costs: ArrayLike | Mapping[Any, float] | None = None,
        *,
        forbidden: Iterable[Any] = (),
        tag_costs: ArrayLike | None = None,
        start: int = 0,
        elementary: bool = False,
        ng: NodeSets | None = None,
        paths: int = 1,
        below: float = math.inf,
        true_best: bool = True,
        time_limit: float | None = None,
        label_limit: int | None = None,
        memory_limit: float = 2e9,
        stop: Callable[[], bool] | None = None,
        beam: int | None = None,
        grain: ArrayLike | None = None,
        multipliers: ArrayLike | None = None,
    ) -> Result:
        """Finds the cheapest `paths` paths that cost less than `below`. docs/spprc.md describes each argument.

        `costs` replaces all costs, or those of the arcs that it maps, for this call. Without `true_best`, only the
        first path is sure to be the cheapest. Threads may solve one network at the same time.
        """
        paths, beam = int(number("paths", paths, 1, 1e7)), None if beam is None else int(number("beam", beam, 1, 1e6))
        prices = self._prices(costs, forbidden, tag_costs)
        search = self._search(prices, start, below, time_limit, label_limit, memory_limit, stop)
        search.paths, search.true_best = paths, bool(true_best) and paths > 1
        if (memory := self._memory(elementary, ng)) is not None:
            search.forbid_cycles(memory, elementary)
        if not _suits_bidirectional(search, beam is not None):
            return self._with_names(best_first(search, multipliers, grain))
        return self._with_names(Bidirectional(search).exact() if beam is None else Bidirectional(search).beam(beam))

    def enumerate_paths(
        self,
        costs: ArrayLike | Mapping[Any, float] | None = None,
        *,
        forbidden: Iterable[Any] = (),
        tag_costs: ArrayLike | None = None,
        start: int = 0,
        below: float = math.inf,
        path_limit: int = 100_000,
        time_limit: float | None = None,
        label_limit: int | None = None,
        memory_limit: float = 2e9,
        stop: Callable[[], bool] | None = None,
    ) -> Result:
        """Lists, for each set of items, the cheapest elementary path that visits it and costs less than `below`.

        This is route enumeration: with reduced costs, and the gap as `below`, it gives all the columns that a better
        solution can need. A node without an item counts as an item of its own.

        Args:
            costs: As for `solve`.
            forbidden: As for `solve`.
            tag_costs: As for `solve`.
            start: As for `solve`.
            below: Only paths that cost less are listed.
            path_limit: The longest list that is of use.
            time_limit: The most seconds to search for.
            label_limit: The most labels to make. It is checked at intervals, so the search may pass it somewhat.
            memory_limit: The most bytes for labels.
            stop: Is called now and then, and ends the search by returning true.

        Returns:
            The whole list, cheapest first, with the status `optimal`, or `infeasible` if it is empty. If there are more
            than `path_limit` paths, or another limit is reached, the status is `limit` and there are no paths.

        Raises:
            ValueError: If an argument is bad, or if the network has resets, negative consumption, a lower limit above
                an initial value, a terminal cost or an extension function. These are not supported.
        """
        if not self._model.reversible:
            features = "resets, negative consumption, lower limits, a terminal cost or an extension function"
            raise ValueError(f"enumerate_paths does not support a network with {features}")
        prices = self._prices(costs, forbidden, tag_costs)
        search = self._search(prices, start, below, time_limit, label_limit, memory_limit, stop)
        search.forbid_cycles(Memory(self._model.item), elementary=True)
        return self._with_names(Bidirectional(search).enumerate(number("path_limit", path_limit, 0)))

    def warm_up(self, elementary: bool = False, *, multipliers: bool = True) -> None:
        """Compiles the kernels that this network needs, or loads them, so that no time limit has to pay for it.

        Args:
            elementary: Whether `solve` will be asked for elementary paths or ng-routes.
            multipliers: Whether `solve` will have to find its own multipliers. If it is always given them, less needs
                to be compiled.
        """
        warm_up(self._model, elementary, multipliers)

    def _search(
        self, prices: Prices, start: int, below: float, seconds: Any, labels: Any, memory_limit: float, stop: Any
    ) -> Search:
        """Validates the arguments that `solve` and `enumerate_paths` share, and starts the clock."""
        return Search(
            model=self._model,
            prices=prices,
            start=index("start", start, len(self._model.sources), "start"),
            below=number("below", below, -math.inf),
            label_limit=math.inf if labels is None else np.floor(number("label_limit", labels, 1)),
            memory_limit=number("memory_limit", memory_limit, 1),
            deadline=math.inf if seconds is None else time.perf_counter() + number("time_limit", seconds, 0),
            stop=poll(stop),
        )

    def _with_names(self, result: Result) -> Result:
        if not self._named:
            return result
        named = (replace(path, nodes=[self._names.nodes[node] for node in path.nodes]) for path in result.paths)
        return replace(result, paths=tuple(named))

    def _prices(self, costs: Any, forbidden: Iterable[Any], tag_costs: ArrayLike | None) -> Prices:
        model, changed = self._model, isinstance(costs, Mapping)
        prices = model.prices(None if changed else costs, tag_costs)
        if not changed and isinstance(forbidden, tuple) and not forbidden:
            return prices
        changes = np.full(model.arc_count + 1, np.nan)  # NaN is no change. The last entry serves the artificial arcs.
        for name, cost in costs.items() if changed else ():
            changes[self._names.arcs("costs", name)] = floats(f"costs[{name!r}]", cost, (), allow=(np.inf,))
        if isinstance(forbidden, np.ndarray) and forbidden.dtype == np.bool_:
            changes[:-1][floats("forbidden", forbidden, (model.arc_count,)) > 0] = np.inf
        elif isinstance(forbidden, np.ndarray):
            changes[indices("forbidden", forbidden, count=model.arc_count, what="arc")] = np.inf
        else:
            arcs = [arc for name in entries("forbidden", forbidden) for arc in self._names.arcs("forbidden", name)]
            changes[arcs] = np.inf
        changes = changes[model.arcs]
        return prices._replace(arc=np.where(np.isnan(changes), prices.arc, changes))

    def _memory(self, elementary: bool, ng: NodeSets | None) -> Memory | None:
        nodes, sets = len(self._model.graph.lower), None
        if ng is not None:
            if elementary:
                raise ValueError("ask for elementary paths or for ng sets, not for both")
            ng = ng if isinstance(ng, Mapping) else entries("ng", ng)
            if not isinstance(ng, Mapping) and len(ng) != self._model.node_count:
                raise ValueError(f"ng has {len(ng)} sets, but there are {self._model.node_count} nodes")
            sets = [frozenset[int]()] * nodes
            for name, members in ng.items() if isinstance(ng, Mapping) else zip(self._names.nodes, ng, strict=True):
                members = entries(f"ng[{name!r}]", members)
                sets[self._names.node("ng", name)] = frozenset(self._names.node("ng", member) for member in members)
        return Memory(self._model.item, sets) if (elementary or ng is not None) and not self._model.acyclic else None


def _limits(name: str, values: ArrayLike, shape: tuple[int, ...], none: float) -> Floats:
    """`none` is the infinity that stands for no limit, as does a number that no sum can reach."""
    limits = floats(name, values, shape, allow=(none,))
    if not (isinstance(values, float) and values == none):
        limits[np.abs(limits) > 1e20 * LARGEST] = none
    return limits


def _suits_bidirectional(search: Search, beam: bool) -> bool:
    """Best-first search is at its best with finite completion bounds, and passes by resource without them."""
    model = search.model
    if model.acyclic or not model.reversible or (search.true_best and not beam):
        return False
    if not search.costs.min() < (np.inf if beam else 0):
        return False
    endless = beam or distances(model, search.costs)[0][model.sources[search.start]] == -np.inf
    return endless and forbid_free_cycles(search)
