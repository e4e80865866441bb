"""A validated network in the form that the searches use."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spprc import _preprocessing as preprocessing
from spprc._graph import Floats, Graph, Incoming, Ints, Prices, Terminal
from spprc._inputs import as_floats, check_room, floats, indices
from spprc._params import BOUNDS
from spprc._preprocessing import Limits, group_by, tighten
from spprc._relaxation import Relaxation
from spprc.extension import Extension
from spprc.terminal import TerminalCost


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    cost: Floats
    tag: Ints
    use: Floats
    reset: np.ndarray


class Windows(NamedTuple):
    earliest: Floats
    lower: Floats
    upper: Floats


class Frame(NamedTuple):
    """All that a `Model` is made from, besides its arcs."""

    windows: Windows
    totals: tuple[Floats, Floats]
    sources: Ints
    initial: Floats
    sink: int
    terminal: TerminalCost | None
    extension: Extension | None
    items: Ints | None

    def widened(self, upper: float) -> "Frame":
        """With one more resource, which starts at zero and has this limit everywhere."""
        new = zip(self.windows, (-np.inf, -np.inf, upper), strict=True)
        windows = Windows._make(np.pad(old, ((0, 0), (0, 1)), constant_values=value) for old, value in new)
        totals = np.append(self.totals[0], -np.inf), np.append(self.totals[1], np.inf)
        return self._replace(windows=windows, totals=totals, initial=np.pad(self.initial, ((0, 0), (0, 1))))


class Model:
    """The arrays of a network, with its arcs sorted by tail and its limits tightened.

    A network that is not `acyclic` gets an artificial node before each source and one after the sink. Paths then begin
    and end at nodes that they cannot pass through.

    Attributes:
        acyclic: It has no cycle, is not a tour, and has no items, so that no label needs a memory.
        monotone: No resource is reset, falls, or is set by an extension function.
        reversible: It is monotone, without binding lower limits or a terminal cost, so that labels can be extended
            backwards.
        arcs: The user's number for each arc of `graph`, or -1 for an artificial one.
        item: For each node, the first node of its item.
        sources: The node of `graph` for each start. `given_sources` and `given_sink` are the user's nodes.
    """

    def __init__(
        self,
        arcs: Arcs,
        windows: Windows,
        totals: tuple[Floats, Floats],
        sources: Ints,
        initial: Floats,
        sink: int,
        terminal: TerminalCost | None,
        extension: Extension | None,
        items: Ints | None,
    ) -> None:
        self.arc_count, self.node_count = len(arcs.tail), len(windows.lower)
        self.tag_count = int(arcs.tag.max(initial=-1)) + 1
        check_room(self.tag_count, "tags with such high numbers")
        self.given_sources, self.given_sink, self.initial, self.extension = sources, sink, initial, extension
        self.sources = sources
        first, by_tail = group_by(arcs.tail, self.node_count)
        order = preprocessing.topological_order(first, arcs.head.take(by_tail))
        self.acyclic = len(order) == self.node_count and sink not in sources and items is None
        if not self.acyclic:
            arcs, windows = self._add_end_nodes(arcs, windows)
            sink = len(windows.lower) - 1
            first, by_tail = group_by(arcs.tail, sink + 1)
        if self.acyclic or (arcs.tail[1:] < arcs.tail[:-1]).any():  # Otherwise they are sorted copies already.
            places = by_tail.astype(np.intp)
            arcs = Arcs._make(np.asarray(part).take(places, axis=0) for part in arcs)
        self.tail, self._head, self._costs = arcs.tail, arcs.head, arcs.cost
        self.item = _first_of_item(items, len(windows.lower))
        if not self.acyclic:
            order = preprocessing.order_towards(sink, self.incoming)
        np.maximum(windows.lower[sink], totals[0], out=windows.lower[sink])
        np.minimum(windows.upper[sink], totals[1], out=windows.upper[sink])
        self.arcs = np.where(by_tail < self.arc_count, by_tail, np.int32(-1))
        self.graph = Graph(
            sink=sink,
            first=first,
            order=order,
            unlimited=np.zeros(arcs.use.shape[1], np.bool_),
            slack=np.empty(arcs.use.shape[1]),
            head=arcs.head,
            tag=arcs.tag,
            use=arcs.use,
            reset=arcs.reset,
            earliest=windows.earliest,
            lower=windows.lower,
            upper=windows.upper,
            safe=windows.lower.copy(),
        )
        preprocessing.allow_for_rounding(self.graph, initial, extension is not None)
        self._terminal = _attach_terminal(self.graph, terminal)
        traits = preprocessing.traits_of(self.graph, initial)
        if extension is not None:
            traits.jumps[:] = True
        self.monotone = not (traits.jumps | traits.falls).any()
        self.reversible = self.monotone and terminal is None and not traits.must_grow.any()
        self._tighten_limits()
        self.relaxation = Relaxation(self.graph, terminal, self.sources, initial, traits, self.acyclic)

    @cached_property
    def incoming(self) -> Incoming:
        """The arcs by head. An acyclic network needs them only for enumeration."""
        first, arcs = group_by(self._head, len(self.item))
        return Incoming(first, arcs, self.tail.take(arcs))

    def _add_end_nodes(self, arcs: Arcs, windows: Windows) -> tuple[Arcs, Windows]:
        """Adds the artificial nodes and their arcs. Each has the limits of the node that it stands for."""
        sources, sink, count = self.given_sources, self.given_sink, len(self.given_sources)
        self.sources = np.arange(self.node_count, self.node_count + count, dtype=np.int32)
        end = self.node_count + count
        if sink not in sources:
            tails, heads = [sink, *self.sources], [end, *sources]
        elif count == 1:  # A tour ends when it first returns.
            arcs = arcs._replace(head=np.where(arcs.head == sink, end, arcs.head))
            tails, heads = [*self.sources], [sink]
        else:
            raise ValueError("the sink can be the source only when there is one source")
        added = zip(arcs, (tails, heads, 0.0, -1, 0.0, False), strict=True)
        copied = np.concatenate((np.arange(self.node_count), sources, [sink]))
        longer = Arcs._make(_extended(old, len(tails), new) for old, new in added)
        return longer, Windows._make(old.take(copied, axis=0) for old in windows)

    def _tighten_limits(self) -> None:
        """Narrows the limits so that hopeless labels are dropped early, and sets `safe` and `unlimited`."""
        graph, active = self.graph, np.ones(self.graph.use.shape[1], np.bool_)
        if self.extension is not None:  # It may do anything, so only equal values are safe from a lower limit.
            graph.safe[:, (graph.safe > -np.inf).any(axis=0) | (not self.extension.monotone)] = np.inf
            return
        if not self.acyclic:
            graph.unlimited[:] = graph.upper.min(axis=0) == np.inf
        if self.reversible:
            graph.lower[:] = graph.safe[:] = -np.inf
            preprocessing.tighten_upper(graph)
            return
        if self.acyclic:
            tighten(graph, Limits(graph.lower, graph.upper, graph.safe), active)
            return
        # With cycles, ranges start empty and widen until they settle. Where they do not, the given limits apply.
        given, inner = Limits(graph.lower.copy(), graph.upper.copy(), graph.safe.copy()), slice(graph.sink)
        graph.lower[inner], graph.upper[inner] = np.inf, -np.inf
        rises, falls = (graph.use > 0).any(axis=0), (graph.use < 0).any(axis=0)
        changed = np.zeros((3, len(active)), np.bool_)  # in the last round in which each resource was active
        for iteration in range(len(graph.first) + BOUNDS.tightening_rounds):
            changed[:, active] = tighten(graph, given, active)[:, active]
            active = changed[1] | changed[2] | (changed[0] & ~rises)
            if not (active & ~falls if iteration >= BOUNDS.tightening_rounds else active).any():
                break
        unsettled = changed.any(axis=0)
        graph.lower[:, unsettled] = given.lower[:, unsettled]
        graph.upper[:, changed[1]] = given.upper[:, changed[1]]
        graph.safe[inner, changed[2]] = np.inf

    def prices(self, costs: ArrayLike | None, tag_costs: ArrayLike | None) -> Prices:
        """The costs for one search: the network's own, or these, which are in the user's order of arcs."""
        tag_costs = None if tag_costs is None else as_floats("tag_costs", tag_costs)
        by_tag = np.zeros(1 + (self.tag_count if tag_costs is None else max(self.tag_count, tag_costs.size)))
        if tag_costs is not None:
            by_tag[:-1] = floats("tag_costs", tag_costs, (len(by_tag) - 1,), allow=(np.inf,))
        if costs is None:
            return Prices(self._costs, by_tag, self._terminal)
        by_arc = floats("costs", costs, (self.arc_count,), allow=(np.inf,))
        return Prices(np.append(by_arc, 0.0)[self.arcs], by_tag, self._terminal)


def _extended(array: Any, count: int, values: Any) -> np.ndarray:
    longer = np.empty((len(array) + count, *array.shape[1:]), array.dtype)
    longer[: len(array)], longer[len(array) :] = array, values
    return longer


def _first_of_item(items: Ints | None, nodes: int) -> Ints:
    first = np.arange(nodes, dtype=np.int32)
    if items is not None:
        named = np.flatnonzero(items >= 0)
        _, index, item = np.unique(items[named], return_index=True, return_inverse=True)
        first[named] = named[index[item]]
    return first


def _attach_terminal(graph: Graph, terminal: TerminalCost | None) -> Terminal:
    """Confines the sink to the table, and makes dominance ask for equal values of the table's resources."""
    stride = np.zeros(graph.use.shape[1], np.int64)
    if terminal is None:
        return Terminal(stride, np.zeros(1))
    chosen = indices("terminal.resources", terminal.resources, count=len(stride), what="resource")
    stride[chosen] = np.array(terminal._table.strides) // terminal._table.itemsize
    graph.lower[graph.sink, chosen] = np.maximum(graph.lower[graph.sink, chosen], terminal._least)
    graph.upper[graph.sink, chosen] = np.minimum(graph.upper[graph.sink, chosen], terminal._most)
    graph.safe[graph.sink, chosen] = np.inf
    return Terminal(stride, terminal._table.ravel())
