"""What is left of a network when only paths under a threshold matter: reduced-cost arc fixing, and enumeration."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spprc._bidirectional import Bidirectional
from spprc._graph import Flags, Longs
from spprc._inputs import instance, number
from spprc._params import BIDIRECTIONAL
from spprc.network import Network
from spprc.ng_memory import NgMemory
from spprc.subset_rows import SubsetRows


@dataclass(frozen=True, eq=False)
class Narrowed:
    """What `narrow` has found.

    Attributes:
        usable: By arc. No elementary path under the threshold takes one that is false.
        first: Path k of the list takes `arcs[first[k]:first[k + 1]]`. None if there is no list.
        arcs: The arcs of all those paths, one path after another.
        labels: How many labels were made.
    """

    usable: Flags
    first: Longs | None
    arcs: Longs
    labels: int


def narrow(
    network: Network,
    costs: ArrayLike,
    *,
    below: float,
    subset_rows: SubsetRows | None = None,
    memory: NgMemory | None = None,
    start: int = 0,
    ranks: ArrayLike | None = None,
    path_limit: int = 100_000,
    label_limit: int | None = None,
    memory_limit: float = 2e9,
    stop: Callable[[], bool] | None = None,
) -> Narrowed:
    """Finds the arcs that an elementary path under a threshold can take, and lists those paths if they are few.

    The list may leave out a path if another visits the same items for less, by the network's own costs.

    Args:
        network: One that `enumerate_paths` supports.
        costs: The reduced costs of all arcs. Infinity forbids one.
        below: The threshold, for those costs and the penalties.
        subset_rows: As for `Network.solve`.
        memory: Likewise.
        start: Likewise.
        ranks: Costs by arc that take the place of the network's own.
        path_limit: The longest list that is of use; 0 asks for none.
        label_limit: The most labels to make.
        memory_limit: The most bytes for labels.
        stop: Is called now and then, and ends the search by returning true.

    Returns:
        The arcs, and the list. A limit leaves more arcs usable, and no list.

    Raises:
        ValueError: If an argument is bad, or the network is not supported.
    """
    instance("network", network, Network)
    model, limit = network._model, number("path_limit", path_limit, 0)
    network._require_reversible("narrow")
    search = network._search(network._prices(costs, (), None), start, below, None, label_limit, memory_limit, stop)
    memory = NgMemory() if memory is None else memory
    instance("memory", memory, NgMemory)
    search.forbid_cycles(memory._recall(model.item), elementary=True)
    search.cuts = network._parities(subset_rows)
    passes, usable = Bidirectional(search), np.zeros(model.arc_count + 1, np.bool_)
    last, _ = passes.narrow(BIDIRECTIONAL.passes_of_narrowing)
    usable[model.arcs[passes.alive]] = True
    own = model.prices(ranks, None).arc
    tie = 1e-9 * float(np.abs(own[np.isfinite(own)]).max(initial=0)) or 1.0
    paths = passes.listed(last, own, tie, limit) if last is not None and limit else None
    if paths is None:
        return Narrowed(usable[:-1], None, np.empty(0, np.int64), search.labels)
    arcs = model.arcs[paths.arcs].astype(np.int64)
    return Narrowed(usable[:-1], np.append(0, np.cumsum(arcs >= 0))[paths.first], arcs[arcs >= 0], search.labels)
