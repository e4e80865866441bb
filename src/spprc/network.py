"""A network with resources, built once and solved many times."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from copy import copy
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
from spprc._model import Arcs, Frame, Model, Windows
from spprc._names import Names, read_graph
from spprc._search import Search
from spprc._warm_up import warm_up
from spprc.extension import Extension
from spprc.ng_memory import NgMemory
from spprc.outline import Outline
from spprc.result import Result
from spprc.subset_rows import NO_CUTS, Parities, SubsetRows, parities
from spprc.terminal import TerminalCost

NodeSets = Sequence[Iterable[Hashable]] | Mapping[Hashable, Iterable[Hashable]]
_CELLS_PER_NODE = 12  # about the numbers that a model keeps for a node, besides four for each resource


class Network:
    """A directed network with resources, which is built once and solved many times.

    The nodes are 0, 1, ... Along an arc, each resource is set to zero if `resets` says so, grows by its `consumption`,
    passes through the `extension` function, and is raised to the head's `earliest`. It must then lie between the head's
    `lower` and `upper`. In any table of numbers, one row or one number stands for all.

    Args:
        tails: The node that each arc leaves.
        heads: The node that each arc enters.
        costs: The cost of each arc. Infinity forbids it.
        consumption: What each arc uses, by arc and resource.
        source: The node where paths begin, or a list of nodes, which makes several starts to choose from.
        sink: The node where paths end. If it is the source, a path is a tour, which ends when it first returns.
        nodes: The number of nodes. By default, the last node is the highest that an arc has.
        initial: The values of the resources at the source, by start and resource.
        earliest: By node and resource, the value to which a lower one is raised, as by waiting for a time window.
        lower: By node and resource, the least feasible value.
        upper: By node and resource, the greatest feasible value.
        total_lower: By resource, the least feasible value at the end of a path.
        total_upper: By resource, the greatest feasible value at the end of a path.
        resets: By arc and resource, whether the resource starts again from zero.
        terminal: A cost that depends on the resources at the end of a path.
        extension: A function that changes resources or costs along each arc.
        tags: For each arc a number, such as the row of a master problem that it covers, or -1 for none. Costs can then
            be given by tag, and paths list their tags.
        items: For each node a number, or -1 for none. In elementary paths and ng-routes, the nodes of one item count as
            one node.

    Raises:
        ValueError: If an argument is bad. The message names it.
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
        use = floats("consumption", consumption, (len(tails), -1), copy=False)  # The model copies it.
        if nodes > 2 * len(tails):
            check_room(nodes * (_CELLS_PER_NODE + 4 * use.shape[1]), f"{nodes:,} nodes, most of them without an arc,")
        reset = np.zeros(use.shape, np.bool_) if resets is None else floats("resets", resets, use.shape) != 0
        by_node, by_resource = (nodes, use.shape[1]), use.shape[1:]
        arcs = Arcs(tails, heads, floats("costs", costs, tails.shape, allow=(np.inf,), copy=False), tags, use, reset)
        self._frame = Frame(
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
        self._model, self._ends, self._named = Model(arcs, *self._frame), (tails, heads), False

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
    ) -> Network:
        """Builds a network from a graph of networkx. Its nodes keep their names in all arguments and results.

        Args:
            graph: A graph or multigraph. An undirected edge becomes two arcs.
            source: The node where paths begin.
            sink: The node where paths end.
            cost: The attribute that holds an edge's cost.
            resources: The attributes that hold an edge's consumptions, each a number or a list of numbers.
            **limits: Other keyword arguments of `Network`. `earliest`, `lower` and `upper` may map nodes to values,
                and `items` may map nodes to item numbers. A list goes by the order of `list(graph)`.

        Returns:
            The network. Its `arcs` show how the edges are numbered.

        Raises:
            ValueError: If an argument is bad, or an edge lacks an attribute.
        """
        names, ends, table = read_graph(graph, cost, resources)
        for role, default in (("earliest", -np.inf), ("lower", -np.inf), ("upper", np.inf)):
            limits[role] = names.by_node(role, limits.get(role, default), default, table.shape[1] - 1)
        if isinstance(items := limits.get("items"), Mapping):
            by_number = {names.node("items", node): item for node, item in items.items()}
            limits["items"] = [by_number.get(node, -1) for node in range(len(graph))]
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

    @cached_property
    def outline(self) -> Outline:
        """What a program that is handed the network needs to know of it."""
        model, frame, (tails, heads, costs, tags, use, _) = self._model, self._frame, self._given_arcs()
        items = model.item[: model.node_count].copy()
        plain = frame.terminal is None and frame.extension is None
        free = ((use > 0) & np.isfinite(model.graph.upper[heads])).sum(axis=1) == 0
        traits = frame.sources.copy(), frame.sink, model.acyclic, model.reversible, plain
        return Outline(tails, heads, costs, tags, free, self._names.nodes, items, *traits)

    def _given_arcs(self) -> Arcs:
        """Copies, in the user's order."""
        model, graph = self._model, self._model.graph
        places = np.argsort(model.arcs)[len(model.arcs) - model.arc_count :]
        own = model.prices(None, None).arc[places], graph.tag[places], graph.use[places], graph.reset[places]
        return Arcs(self._ends[0].copy(), self._ends[1].copy(), *own)

    def limited(self, consumption: ArrayLike, upper: float) -> Network:
        """Makes a copy with one more resource, which comes last.

        Args:
            consumption: What each arc uses of it.
            upper: The most that a path may use.

        Returns:
            The new network.

        Raises:
            ValueError: If an argument is bad.
        """
        other, arcs = copy(self), self._given_arcs()
        use = np.column_stack((arcs.use, floats("consumption", consumption, arcs.tail.shape)))
        other._frame = self._frame.widened(number("upper", upper, 0))
        other._model = Model(arcs._replace(use=use, reset=np.pad(arcs.reset, ((0, 0), (0, 1)))), *other._frame)
        vars(other).pop("outline", None)
        return other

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
        subset_rows: SubsetRows | None = None,
        memory: NgMemory | None = None,
    ) -> Result:
        """Finds the cheapest feasible paths. Threads may solve one network at the same time.

        Args:
            costs: For this call, the costs of all arcs, or a mapping from some arcs to their costs. An arc is named by
                its number, by (tail, head), which means all parallel arcs, or by (tail, head, key).
            forbidden: Arcs that no path may take, or a numpy mask over all arcs.
            tag_costs: For each tag, a cost that is added to its arcs, such as minus a dual.
            start: Which of the network's sources, and of its rows of initial values, to begin with.
            elementary: Whether a path may visit each node, and each item, only once.
            ng: Asks for ng-routes, with a set of nodes for each node, as a list or a mapping. A path may return to a
                node only after visiting one whose set lacks it.
            paths: How many paths to find.
            below: Only paths that cost less are returned.
            true_best: If false, only the first path is sure to be the cheapest, which is quicker.
            time_limit: The most seconds to search for.
            label_limit: The most labels to make.
            memory_limit: The most bytes for labels.
            stop: Is called now and then, and ends the search by returning true.
            beam: A heuristic: make one pass for elementary paths, and drop a label when so many others dominate it,
                whichever nodes they have visited. It is ignored where the bidirectional search does not apply.
            grain: A heuristic for best-first search: by resource, the width of the intervals within which dominance
                takes values as equal. Zero is exact.
            multipliers: Lagrangian multipliers for the completion bounds, as rows with a price for each resource, in
                place of the automatic ones. They affect speed alone.
            subset_rows: The penalties of subset-row cuts. They need a network that `enumerate_paths` supports, without
                cycles that use no limited resource, and `true_best` does not apply.
            memory: Speeds up a series of exact searches for elementary paths. Any other search ignores it.

        Returns:
            The paths, a lower bound, and a status that says what has been proven.

        Raises:
            ValueError: If an argument is bad, or the extension function breaks its contract.
        """
        paths, beam = int(number("paths", paths, 1, 1e7)), None if beam is None else int(number("beam", beam, 1, 1e6))
        prices = self._prices(costs, forbidden, tag_costs)
        search = self._search(prices, start, below, time_limit, label_limit, memory_limit, stop)
        search.paths, search.true_best = paths, bool(true_best) and paths > 1
        if memory is not None:
            instance("memory", memory, NgMemory)
        sets = self._memory(elementary, ng)
        memory = memory if elementary and beam is None and sets is not None else None
        if sets is not None:
            search.forbid_cycles(sets if memory is None else memory._recall(self._model.item), elementary)
        search.cuts = self._parities(subset_rows)
        if len(search.cuts.penalty):
            if not forbid_free_cycles(search):
                raise ValueError("subset_rows do not support a cycle that uses no limited resource")
        elif not _suits_bidirectional(search, beam is not None):
            return self._with_names(best_first(search, multipliers, grain))
        result = Bidirectional(search).exact() if beam is None else Bidirectional(search).beam(beam)
        if memory is not None:
            memory._learn(search)
        return self._with_names(result)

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
        self._require_reversible("enumerate_paths")
        prices = self._prices(costs, forbidden, tag_costs)
        search = self._search(prices, start, below, time_limit, label_limit, memory_limit, stop)
        search.forbid_cycles(Memory(self._model.item), elementary=True)
        return self._with_names(Bidirectional(search).enumerate(number("path_limit", path_limit, 0)))

    def warm_up(self, elementary: bool = False, *, multipliers: bool = True) -> None:
        """Compiles the kernels that `solve` needs here, or loads them, so that no time limit has to pay for it.

        Args:
            elementary: Whether `solve` will be asked for elementary paths or ng-routes.
            multipliers: Whether `solve` will have to find its own multipliers. If it is always given them, less needs
                to be compiled.
        """
        warm_up(self._model, elementary, multipliers)

    def _require_reversible(self, name: str) -> None:
        if not self._model.reversible:
            features = "resets, negative consumption, lower limits, a terminal cost or an extension function"
            raise ValueError(f"{name} does not support a network with {features}")

    def _parities(self, cuts: SubsetRows | None) -> Parities:
        instance("subset_rows", cuts, SubsetRows, optional=True)
        if cuts is None:
            return NO_CUTS
        self._require_reversible("subset_rows")
        return parities(cuts, self._model.tag_count)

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
        """The costs for one call, in the model's order of arcs."""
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
        """What forbids cycles, or None if all are allowed or there are none."""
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
    """Validates limits. `none` is the infinity that means no limit; it replaces numbers too large to be reached."""
    limits = floats(name, values, shape, allow=(none,))
    if not (isinstance(values, float) and values == none):
        limits[np.abs(limits) > 1e20 * LARGEST] = none
    return limits


def _suits_bidirectional(search: Search, beam: bool) -> bool:
    """Whether to search bidirectionally. If so, the search's memory is made ready for that.

    Best-first search is better as long as its completion bounds are finite, which a negative cycle prevents. It is also
    the only one that finds the true k best paths, or handles resources that cannot be extended backwards.
    """
    model = search.model
    if model.acyclic or not model.reversible or (search.true_best and not beam):
        return False
    if not search.costs.min() < (np.inf if beam else 0):
        return False
    endless = beam or distances(model, search.costs)[0][model.sources[search.start]] == -np.inf
    return endless and forbid_free_cycles(search)
