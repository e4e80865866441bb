"""A network with resources, built once and searched many times."""

import numpy as np
from numpy.typing import ArrayLike

from spprc._graph import Graph, tighten, topological_order
from spprc._inputs import floats, indices
from spprc._labelling import Terminal
from spprc._relaxation import Relaxation
from spprc.terminal import TerminalCost


class Network:
    """An acyclic network on the nodes 0, 1, ... Arc a leads from `tails[a]` to `heads[a]`.

    Along an arc each resource grows by `consumption[arc, resource]`, from zero if `resets` says so. At the head it
    is raised to `earliest`, and must then lie between `lower` and `upper`. These three are given by node and
    resource, or by resource for all nodes. Paths start at `source` with the values `initial`; a list of sources
    and a row of values for each makes several starts. `tags` names an item, or -1, for each arc, so that a search
    can price or forbid all the arcs of an item at once.
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        consumption: ArrayLike,
        *,
        source: ArrayLike,
        sink: int,
        nodes: int | None = None,
        initial: ArrayLike = 0.0,
        earliest: ArrayLike = -np.inf,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        resets: ArrayLike | None = None,
        terminal: TerminalCost | None = None,
        tags: ArrayLike | None = None,
    ) -> None:
        count = 2**31 - 1 if nodes is None else nodes
        tails, heads = indices("tails", tails, count=count), indices("heads", heads, count=count)
        arcs = len(tails)
        if len(heads) != arcs:
            raise ValueError(f"there are {arcs} tails but {len(heads)} heads")
        self._sources = indices("source", np.atleast_1d(source), count=count)
        sink = int(indices("sink", [sink], count=count)[0])
        if nodes is None:
            nodes = int(max(tails.max(initial=sink), heads.max(initial=sink), self._sources.max())) + 1
        resources = np.shape(consumption)[1] if np.ndim(consumption) == 2 else 1
        self._initial = floats("initial", initial, (len(self._sources), resources))
        self._arcs = np.argsort(tails, kind="stable").astype(np.int32)  # The caller's number for each of our arcs.
        self._costs = floats("costs", costs, (arcs,), allow=(np.inf,))[self._arcs]
        tags = np.full(arcs, -1, np.int32) if tags is None else indices("tags", tags, least=-1, what="tag")
        if len(tags) != arcs:
            raise ValueError(f"there are {arcs} arcs but {len(tags)} tags")
        self._tags = int(tags.max(initial=-1)) + 1
        first = np.concatenate(([0], np.cumsum(np.bincount(tails, minlength=nodes)))).astype(np.int32)
        heads = heads[self._arcs]
        order = topological_order(first, heads)
        if len(order) < nodes:
            raise ValueError("the network has a cycle")
        lower = floats("lower", lower, (nodes, resources), allow=(-np.inf,))
        reset = np.zeros((arcs, resources), np.bool_)
        if resets is not None:
            reset = floats("resets", resets, (arcs, resources))[self._arcs] != 0
        self._graph = Graph(
            sink=sink,
            first=first,
            order=order,
            head=heads,
            tag=tags[self._arcs],
            use=floats("consumption", consumption, (arcs, resources)).take(self._arcs, axis=0),
            reset=reset,
            earliest=floats("earliest", earliest, (nodes, resources), allow=(-np.inf,)),
            lower=lower,
            upper=floats("upper", upper, (nodes, resources), allow=(np.inf,)),
            safe=lower.copy(),
        )
        self._terminal = _attach(self._graph, terminal)
        tighten(self._graph)
        self._relaxation = Relaxation(self._graph, terminal, self._sources, self._initial)


def _attach(graph: Graph, terminal: TerminalCost | None) -> Terminal:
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
