"""Best-first labelling.

A label's key is its cost plus its completion bound, so the least key in the queue bounds the optimum at any moment.
Part of the work goes into plunges, which follow the best child to the sink and so find good paths early.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spprc._bounds import Axes, Bounds, cost_to_come
from spprc._graph import TOLERANCE, Flags, Floats, Graph, Ints, Prices
from spprc._jit import hot_kernel, inline, kernel

DONE, PAUSED, LABELS_FULL, QUEUE_FULL = range(4)
LABELS, QUEUED, FOUND, PLUNGED, NEXT = range(5)  # the entries of Store.counts
CUTOFF, DROPPED = range(2)  # the entries of Store.marks


class Terminal(NamedTuple):
    """The terminal cost is values[sum of stride[r] * resource r]."""

    stride: NDArray[np.int64]
    values: Floats


class Policy(NamedTuple):
    paths: int  # how many to keep
    dominators: int  # a label is dropped when this many dominate it
    plunge: float  # the share of labels made by plunges
    grain: Floats  # by resource: 0 for exact dominance, or the width within which values count as equal
    avoid: Flags  # by tag


class Store(NamedTuple):
    """The state of a search, which can be paused, enlarged and resumed."""

    counts: NDArray[np.int64]
    marks: Floats  # the key from which labels are useless, and the least key that a heuristic dropped
    # By label.
    links: Ints  # [label, 5]: node, parent, arc, hash slot, next label in that slot
    cost: Floats
    resources: Floats  # [label, resource]
    slots: Ints  # the first label in each hash slot, or -1
    # The queue is a binary heap of extensions, parent << 32 | arc, that become labels when they leave it.
    keys: Floats
    moves: NDArray[np.int64]
    # The best labels at the sink, as a heap on minus their total cost.
    found_keys: Floats
    found: NDArray[np.int64]
    scratch: Floats  # [resource]


NODE, PARENT, ARC, SLOT, CHAIN = range(5)


@hot_kernel
def begin(graph: Graph, axes: Axes, bounds: Bounds, store: Store, node: int, resources: Floats, below: float) -> None:
    """Forgets the last search and makes the first label."""
    for label in range(store.counts[LABELS]):
        store.slots[store.links[label, SLOT]] = -1
    for k in range(len(store.counts)):
        store.counts[k] = 0
    store.marks[CUTOFF], store.marks[DROPPED] = below, np.inf
    legal = True
    for r in range(len(resources)):
        value = store.scratch[r] = store.resources[0, r] = max(resources[r], graph.earliest[node, r])
        legal &= graph.lower[node, r] - TOLERANCE <= value <= graph.upper[node, r] + TOLERANCE
    store.counts[NEXT] = -1
    if legal and cost_to_come(axes, bounds, node, store.scratch) < below:
        _set_links(store, 0, node, -1, -1)
        store.cost[0] = 0.0
        store.counts[LABELS], store.counts[NEXT] = 1, 0


@hot_kernel
def advance(
    graph: Graph, prices: Prices, axes: Axes, bounds: Bounds, end: Terminal, policy: Policy, store: Store, until: int
) -> int:
    """Extends labels, counts[NEXT] first, until there are more than `until`. Says why it stopped."""
    counts, key, move = store.counts, 0.0, -1  # The move is a plunge's next one, if it has any.
    while True:
        if counts[NEXT] < 0:
            if move < 0:
                if counts[QUEUED] == 0 or store.keys[0] >= store.marks[CUTOFF]:
                    return DONE
                key, move = store.keys[0], store.moves[0]
                counts[QUEUED] = _pop(store.keys, store.moves, counts[QUEUED])
            counts[NEXT], move = _settle(graph, prices, policy, store, key, move), -1
            continue
        label = counts[NEXT]
        node = store.links[label, NODE]
        if counts[LABELS] > until:
            return PAUSED
        if counts[LABELS] == len(store.cost):
            return LABELS_FULL
        if counts[QUEUED] + graph.first[node + 1] - graph.first[node] > len(store.keys):
            return QUEUE_FULL
        counts[NEXT] = -1
        if node == graph.sink:
            _keep(policy, store, label, store.cost[label] + _terminal_cost(end, store.resources[label]))
            continue
        key, move = _extend(graph, prices, axes, bounds, end, policy, store, label)
        if counts[PLUNGED] <= policy.plunge * counts[LABELS] + 2 * len(graph.order):
            counts[PLUNGED] += 1
        elif move >= 0 and counts[QUEUED] and key > store.keys[0]:
            counts[QUEUED], move = _push(store.keys, store.moves, counts[QUEUED], key, move), -1


@inline
def _extend(
    graph: Graph, prices: Prices, axes: Axes, bounds: Bounds, end: Terminal, policy: Policy, store: Store, label: int
) -> tuple[float, int]:
    """Queues the label's promising extensions, except the best, which it returns with its key."""
    node, best_key, best_move = store.links[label, NODE], np.inf, -1
    for arc in range(graph.first[node], graph.first[node + 1]):
        key = store.cost[label] + prices.arc[arc] + prices.tag[graph.tag[arc]]
        if key == np.inf or not _consume(graph, store, label, arc):
            continue
        if graph.head[arc] == graph.sink:
            key += _terminal_cost(end, store.scratch)
        else:
            key += cost_to_come(axes, bounds, graph.head[arc], store.scratch)
        if key >= store.marks[CUTOFF]:
            continue
        if policy.avoid[graph.tag[arc]]:
            store.marks[DROPPED] = min(store.marks[DROPPED], key)
            continue
        move = (label << 32) | arc
        if key < best_key:
            key, move, best_key, best_move = best_key, best_move, key, move
        if move >= 0:
            store.counts[QUEUED] = _push(store.keys, store.moves, store.counts[QUEUED], key, move)
    return best_key, best_move


@inline
def _consume(graph: Graph, store: Store, label: int, arc: int) -> bool:
    """Puts the resources after the arc in `scratch`, and says whether they are within the head's limits."""
    head = graph.head[arc]
    for r in range(len(store.scratch)):
        value = graph.use[arc, r] + (0.0 if graph.reset[arc, r] else store.resources[label, r])
        value = max(value, graph.earliest[head, r])
        if value > graph.upper[head, r] + TOLERANCE or value < graph.lower[head, r] - TOLERANCE:
            return False
        store.scratch[r] = value
    return True


@inline
def _terminal_cost(end: Terminal, resources: Floats) -> float:
    cell = 0
    for r in range(len(resources)):
        if end.stride[r]:
            cell += end.stride[r] * int(resources[r])
    return end.values[cell]


@inline
def _settle(graph: Graph, prices: Prices, policy: Policy, store: Store, key: float, move: int) -> int:
    """Turns an extension into a label and returns it, or -1 if it is dominated."""
    parent, arc, label = move >> 32, move & 0xFFFFFFFF, store.counts[LABELS]
    node = graph.head[arc]
    _consume(graph, store, parent, arc)
    for r in range(len(store.scratch)):
        store.resources[label, r] = store.scratch[r]
    store.cost[label] = store.cost[parent] + prices.arc[arc] + prices.tag[graph.tag[arc]]
    _set_links(store, label, node, parent, arc)
    if node != graph.sink:
        slot = _slot(graph, policy, store, label)
        if _dominated(graph, policy, store, label, slot, key):
            return -1
        _link(store, label, slot)
    store.counts[LABELS] += 1
    return label


@inline
def _set_links(store: Store, label: int, node: int, parent: int, arc: int) -> None:
    store.links[label, NODE], store.links[label, PARENT], store.links[label, ARC] = node, parent, arc
    store.links[label, SLOT], store.links[label, CHAIN] = 0, -1


@inline
def _link(store: Store, label: int, slot: int) -> None:
    store.links[label, SLOT], store.links[label, CHAIN] = slot, store.slots[slot]
    store.slots[slot] = label


@inline
def _slot(graph: Graph, policy: Policy, store: Store, label: int) -> int:
    """A hash that is equal for any two labels of which one can dominate the other."""
    node = store.links[label, NODE]
    code = node * 0x9E3779B1
    for r in range(len(store.scratch)):
        if graph.safe[node, r] > -np.inf:
            value = min(store.resources[label, r], graph.safe[node, r])
            code = (
                code + int(np.floor(value / policy.grain[r] if policy.grain[r] else value * 64))
            ) * 0x2545F4914F6CDD1D
    return (code ^ (code >> 32)) & (len(store.slots) - 1)


@inline
def _dominated(graph: Graph, policy: Policy, store: Store, label: int, slot: int, key: float) -> bool:
    node, other, dominators, exact = store.links[label, NODE], store.slots[slot], 0, True
    while other >= 0:
        if store.cost[other] <= store.cost[label] and store.links[other, NODE] == node:
            verdict = _compare(graph, policy, store, node, other, label)
            if verdict:
                dominators += 1
                exact &= verdict == 2
                if dominators == policy.dominators:
                    if not exact:
                        store.marks[DROPPED] = min(store.marks[DROPPED], key)
                    return True
        other = store.links[other, CHAIN]
    return False


@inline
def _compare(graph: Graph, policy: Policy, store: Store, node: int, first: int, second: int) -> int:
    """2 if the first label's resources are at least as good, 1 if they are only so within the grain, else 0."""
    verdict = 2
    for r in range(len(store.scratch)):
        a, b = store.resources[first, r], store.resources[second, r]
        if a != b and not graph.safe[node, r] <= a < b:
            if not policy.grain[r] or np.floor(a / policy.grain[r]) != np.floor(b / policy.grain[r]):
                return 0
            verdict = 1
    return verdict


@inline
def _keep(policy: Policy, store: Store, label: int, total: float) -> None:
    if total >= store.marks[CUTOFF]:
        return
    if store.counts[FOUND] == policy.paths:
        store.counts[FOUND] = _pop(store.found_keys, store.found, policy.paths)
    store.counts[FOUND] = _push(store.found_keys, store.found, store.counts[FOUND], -total, label)
    if store.counts[FOUND] == policy.paths:
        worst = -store.found_keys[0]
        store.marks[CUTOFF] = worst - 1e-12 * (1 + abs(worst))  # Ties that differ by rounding need no search.


@inline
def _push(keys: Floats, items: NDArray[np.int64], size: int, key: float, item: int) -> int:
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return size + 1


@inline
def _pop(keys: Floats, items: NDArray[np.int64], size: int) -> int:
    size -= 1
    key, item, at, child = keys[size], items[size], 0, 1
    while child < size:
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = key, item
    return size


@kernel
def rehash(graph: Graph, policy: Policy, store: Store) -> None:
    """Enters the labels in a new, empty hash table."""
    for label in range(1, store.counts[LABELS]):
        if store.links[label, NODE] != graph.sink:
            _link(store, label, _slot(graph, policy, store, label))


@kernel
def least_open_key(axes: Axes, bounds: Bounds, store: Store) -> float:
    """No path that the search has yet to find, or has dropped by a heuristic, costs less."""
    least, label = store.marks[DROPPED], store.counts[NEXT]
    if store.counts[QUEUED]:
        least = min(least, store.keys[0])
    if label >= 0:
        least = min(
            least, store.cost[label] + cost_to_come(axes, bounds, store.links[label, NODE], store.resources[label])
        )
    return least


@kernel
def trace(graph: Graph, links: Ints, label: int) -> tuple[Ints, Ints, Ints]:
    """The arcs, nodes and tags of the path that leads to a label."""
    count, at = 0, label
    while links[at, PARENT] >= 0:
        count, at = count + 1, links[at, PARENT]
    arcs, nodes, tags = np.empty(count, np.int32), np.empty(count + 1, np.int32), np.empty(count, np.int32)
    nodes[0], untagged = links[at, NODE], count
    for k in range(count - 1, -1, -1):
        arcs[k], nodes[k + 1], label = links[label, ARC], links[label, NODE], links[label, PARENT]
        if graph.tag[arcs[k]] >= 0:
            untagged -= 1
            tags[untagged] = graph.tag[arcs[k]]
    return arcs, nodes, tags[untagged:]
