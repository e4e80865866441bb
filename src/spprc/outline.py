"""A network's arcs and traits, for programs that did not build it."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from spprc._graph import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Outline:
    """A `Network` without its resources. Nodes go by number.

    Attributes:
        tails: By arc.
        heads: By arc.
        costs: By arc.
        tags: By arc, or -1.
        free: By arc, whether it uses no limited resource.
        names: By node.
        items: By node, the first node of its item.
        sources: By start.
        sink: Where paths end.
        acyclic: Whether no path can visit a node or an item twice.
        reversible: Whether it supports `enumerate_paths`, `narrow` and `subset_rows`.
        additive: Whether a path's cost is that of its arcs alone.
    """

    tails: Ints
    heads: Ints
    costs: Floats
    tags: Ints
    free: Flags
    names: Sequence[Hashable]
    items: Ints
    sources: Ints
    sink: int
    acyclic: bool
    reversible: bool
    additive: bool
