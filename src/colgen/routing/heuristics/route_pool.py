"""The routes that a search has met, for set partitioning: the cheapest order of each set of stops in each shift."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.kernels.arrays import Floats, Ints
from colgen.routing.heuristics.params import SEARCH
from colgen.routing.heuristics.routes import Routes, Snapshot


class RoutePool(NamedTuple):
    """A hash table of fixed size. When a route finds no free slot, the route from the worst plan is dropped."""

    key: NDArray[np.uint64]  # a hash of the shift and the stops, whatever their order
    plan_cost: Floats  # the cost of the best plan that had the route; infinite for an empty slot
    cost: Floats
    shift: Ints
    length: Ints
    stops: Ints


def new_pool(routes: Routes, slots: int) -> RoutePool:
    """An empty pool. `slots` must be a power of two."""
    stops = np.zeros((slots, routes.stops.shape[1]), np.int32)
    shift, length = np.zeros((2, slots), np.int32)
    return RoutePool(np.zeros(slots, np.uint64), np.full(slots, np.inf), np.zeros(slots), shift, length, stops)


def best_routes(pool: RoutePool, most: int) -> list[tuple[int, float, tuple[int, ...]]]:
    """The shift, cost and stops of at most so many routes, those from the best plans first."""
    slots = np.flatnonzero((pool.plan_cost < np.inf) & (pool.length > 0))
    slots = slots[np.argsort(pool.plan_cost[slots], kind="stable")[:most]]
    tours = Snapshot(pool.stops[slots], pool.length[slots]).tours()
    return list(zip(pool.shift[slots].tolist(), pool.cost[slots].tolist(), tours, strict=True))


@inline
def add_route(pool: RoutePool, routes: Routes, shift: int, plan_cost: float) -> None:
    """Offers the pool a shift's current route, which is part of a plan of this cost."""
    key = _hash(-1 - shift)
    for k in range(routes.length[shift]):
        key += _hash(routes.stops[shift, k])
    slot = first = np.int64(key >> np.uint64(20)) & (len(pool.key) - 1)
    for probe in range(SEARCH.pool_probes):
        other = (first + probe) & (len(pool.key) - 1)
        if pool.key[other] == key or pool.plan_cost[other] > pool.plan_cost[slot]:
            slot = other
        if pool.key[slot] == key:
            break
    if pool.key[slot] != key:
        if pool.plan_cost[slot] <= plan_cost:
            return
        pool.key[slot], pool.cost[slot] = key, np.inf
    pool.plan_cost[slot] = min(pool.plan_cost[slot], plan_cost)
    if routes.cost[shift] < pool.cost[slot]:
        pool.cost[slot], pool.shift[slot], pool.length[slot] = routes.cost[shift], shift, routes.length[shift]
        for k in range(routes.length[shift]):
            pool.stops[slot, k] = routes.stops[shift, k]


@inline
def _hash(number: int) -> np.uint64:
    bits = np.uint64(number + 1_000_003) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return bits ^ (bits >> np.uint64(32))
