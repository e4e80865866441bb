"""The routes that a search has seen, for set partitioning: the cheapest order of each shift's each set of stops."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.kernels.arrays import Floats, Ints
from colgen.routing.heuristics.routes import Routes, to_tours

_PROBES = 4


class Seen(NamedTuple):
    """A hash table. Where it is full, the route from the worst plan gives way."""

    key: NDArray[np.uint64]
    merit: Floats  # the cost of the best plan that had the route; infinite for an empty slot
    cost: Floats
    shift: Ints
    length: Ints
    stops: Ints


def new_seen(routes: Routes, slots: int) -> Seen:
    """`slots` is a power of two."""
    stops = np.zeros((slots, routes.stops.shape[1]), np.int32)
    shift, length = np.zeros((2, slots), np.int32)
    return Seen(np.zeros(slots, np.uint64), np.full(slots, np.inf), np.zeros(slots), shift, length, stops)


def best_seen(seen: Seen, most: int) -> list[tuple[int, float, tuple[int, ...]]]:
    """The shift, cost and stops of the routes from the best plans."""
    slots = np.flatnonzero((seen.merit < np.inf) & (seen.length > 0))
    slots = slots[np.argsort(seen.merit[slots], kind="stable")[:most]]
    tours = to_tours(seen.stops[slots], seen.length[slots])
    return list(zip(seen.shift[slots].tolist(), seen.cost[slots].tolist(), tours, strict=True))


@inline
def note(seen: Seen, routes: Routes, shift: int, merit: float) -> None:
    key = _scramble(-1 - shift)
    for k in range(routes.length[shift]):
        key += _scramble(routes.stops[shift, k])
    slot = first = np.int64(key >> np.uint64(20)) & (len(seen.key) - 1)
    for probe in range(_PROBES):
        other = (first + probe) & (len(seen.key) - 1)
        if seen.key[other] == key or seen.merit[other] > seen.merit[slot]:
            slot = other
        if seen.key[slot] == key:
            break
    if seen.key[slot] != key:
        if seen.merit[slot] <= merit:
            return
        seen.key[slot], seen.cost[slot] = key, np.inf
    seen.merit[slot] = min(seen.merit[slot], merit)
    if routes.cost[shift] < seen.cost[slot]:
        seen.cost[slot], seen.shift[slot], seen.length[slot] = routes.cost[shift], shift, routes.length[shift]
        for k in range(routes.length[shift]):
            seen.stops[slot, k] = routes.stops[shift, k]


@inline
def _scramble(number: int) -> np.uint64:
    bits = np.uint64(number + 1_000_003) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return bits ^ (bits >> np.uint64(32))
