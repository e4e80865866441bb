"""A network as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint64]

ROUNDING = 2.0**-49
"""The error allowed for in a sum, as a share of its largest part: eight units in the last place."""


class Graph(NamedTuple):
    """The arcs are sorted by tail: node i has the arcs first[i]:first[i + 1].

    With lower limits, less of a resource is not always better. `safe` is the value from which on no lower limit can be
    broken later, so a label may dominate one that has more of a resource only if it has at least that value itself.
    """

    sink: int
    first: Ints
    order: Ints  # topological; or, with cycles, the nodes that reach the sink, the farthest first
    unlimited: Flags  # by resource: it has no upper limit anywhere
    slack: Floats  # by resource: how far it may pass a limit, so that rounding in a sum rejects no path
    # By arc.
    head: Ints
    tag: Ints  # -1 for none; arrays by tag have an extra last entry for that
    use: Floats  # [arc, resource]
    reset: Flags  # [arc, resource]
    # By node and resource.
    earliest: Floats  # a smaller value is raised to this
    lower: Floats  # a smaller value is infeasible
    upper: Floats
    safe: Floats


class Incoming(NamedTuple):
    """The arcs by head: node i has arc[first[i]:first[i + 1]]."""

    first: Ints
    arc: Ints
    tail: Ints


class Terminal(NamedTuple):
    """The terminal cost is values[sum of stride[r] * resource r]."""

    stride: NDArray[np.int64]
    values: Floats


class Prices(NamedTuple):
    """An arc costs arc[a] + tag[graph.tag[a]]. Infinity forbids it."""

    arc: Floats
    tag: Floats
    terminal: Terminal
