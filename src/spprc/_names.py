"""The user's own names for nodes and arcs, and networks from networkx graphs."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from spprc._graph import Floats, Ints
from spprc._inputs import entries


class Names:
    """An arc is named by its number, by (tail, head), which means all parallel arcs, or by (tail, head, key)."""

    def __init__(self, nodes: Sequence[Hashable], edges: Iterable[tuple[Hashable, ...]]) -> None:
        self.nodes, self.edges = nodes, list(edges)
        self._nodes = {name: number for number, name in enumerate(nodes)}
        self._arcs: dict[tuple[Hashable, ...], list[int]] = {}
        for number, edge in enumerate(self.edges):
            for name in {edge, edge[:2]}:
                self._arcs.setdefault(name, []).append(number)

    def node(self, role: str, name: Hashable) -> int:
        if not _is_key(name, self._nodes):
            raise ValueError(f"{role}: there is no node {name!r}")
        return self._nodes[name]

    def arcs(self, role: str, name: Any) -> list[int]:
        if isinstance(name, int | np.integer) and 0 <= name < len(self.edges):
            return [int(name)]
        if not isinstance(name, tuple) or not _is_key(name, self._arcs):
            raise ValueError(f"{role}: there is no arc {name!r}")
        return self._arcs[name]

    def by_node(self, role: str, values: Any, default: float, resources: int) -> Any:
        """Turns a mapping from node names into a table by node and resource. Anything else is returned as it is."""
        if not isinstance(values, Mapping):
            return values
        table = np.full((len(self.nodes), resources), default)
        for name, row in values.items():
            table[self.node(role, name)] = _row(f"{role}[{name!r}]", row, resources, infinite=True)
        return table


def _is_key(name: Any, mapping: Mapping[Any, Any]) -> bool:
    try:
        return name in mapping
    except TypeError:  # It cannot be hashed.
        return False


def read_graph(graph: Any, cost: str, resources: str | Sequence[str]) -> tuple[Names, Ints, Floats]:
    """The names, the ends of each arc, and each arc's cost followed by its consumptions."""
    if not all(hasattr(graph, method) for method in ("edges", "is_directed", "is_multigraph")):
        raise ValueError(f"graph is {graph!r:.60}, but must be a graph of networkx")
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    if not graph.is_directed():
        edges += [(head, tail, *rest) for tail, head, *rest in edges if tail != head]
    names = Names(list(graph), (edge[:-1] for edge in edges))
    attributes, rows = [cost, *([resources] if isinstance(resources, str) else entries("resources", resources))], []
    for *edge, data in edges:
        if missing := [name for name in attributes if not _is_key(name, data)]:
            raise ValueError(f"the edge {tuple(edge)!r} has no attribute {missing[0]!r}")
        rows.append(np.concatenate([_row(f"{name!r} of the edge {tuple(edge)!r}", data[name]) for name in attributes]))
        if len(rows[-1]) != len(rows[0]):
            raise ValueError(f"the edge {tuple(edge)!r} has {len(rows[-1]) - 1} consumptions, not {len(rows[0]) - 1}")
    ends = np.array([[names.node("edges", node) for node in edge[:2]] for edge in edges], np.int32).reshape(-1, 2)
    return names, ends, np.array(rows) if rows else np.empty((0, len(attributes)))


def _row(place: str, values: Any, size: int | None = None, infinite: bool = False) -> Floats:
    try:
        row = np.array(values, dtype=np.float64).ravel()
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{place} is {values!r}, not a number") from None
    if (np.isnan(row) if infinite else ~np.isfinite(row)).any():
        raise ValueError(f"{place} is {values!r}")
    if size is not None and len(row) not in (1, size):
        raise ValueError(f"{place} has {len(row)} values, but there are {size} resources")
    return row
