"""Best-first labelling, as in A*.

A label's key is its cost plus its completion bound, so the least key in the queue bounds the optimum at any moment.
Part of the work goes into plunges, as in branch and bound: they follow each label's best extension without a look at
the queue, and so reach the sink early.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import hot_kernel, inline, kernel
from spprc._bounds import Bounds, cost_to_go
from spprc._callback import Callback, call_extension
from spprc._graph import ROUNDING, Bits, Flags, Floats, Graph, Ints, Prices, Terminal
from spprc._heap import pop, push
from spprc._labels import ARC, DONE, FOUND, LABELS, LABELS_FULL, NEXT, NODE, PARENT, PAUSED, PLUNGED, QUEUE_FULL, QUEUED
from spprc._memory import NgSets, remember, remembers
from spprc._params import BEST_FIRST

CUTOFF, DROPPED = range(2)  # the entries of Store.marks
_NO, _WITHIN_GRAIN, _EXACTLY = range(3)  # whether one label dominates another
SLOT, CHAIN = 3, 4  # the last columns of Store.links
UNKNOWN, _AGE = -1e300, 1e287
"""A key of minus infinity is stored as UNKNOWN + _AGE * parent, so that older labels go first and none starves."""


class Policy(NamedTuple):
    """The settings of one search."""

    paths: int  # how many to keep
    dominators: int  # a label is dropped when this many dominate it
    plunge: float  # the share of labels made by plunges
    grain: Floats  # by resource: 0 for exact dominance, or the width within which values count as equal
    avoid: Flags  # by tag: its arcs are not taken, though the completion bounds may still count on them


class Store(NamedTuple):
    """The state of a search, which can be paused, enlarged and resumed."""

    counts: NDArray[np.int64]  # See `_labels`.
    marks: Floats  # CUTOFF: labels with this key or more are useless. DROPPED: the least key that a heuristic dropped.
    # By label.
    links: Ints  # [label, 5]: node, parent, arc, hash slot, next label in that slot
    cost: Floats
    resources: Floats  # [label, resource]
    slots: Ints  # the first label in each hash slot, or -1
    # The queue is a binary heap of moves. A move, parent << 32 | arc, becomes a label only when it leaves the queue.
    keys: Floats
    moves: NDArray[np.int64]
    # The best labels at the sink, as a heap on minus their total cost.
    found_keys: Floats
    found: NDArray[np.int64]
    scratch: Floats  # [resource]


class Extras(NamedTuple):
    """What cycles and extension functions need. Given None instead, numba compiles kernels without that code."""

    sets: NgSets
    memory: Bits  # [label, word]
    callback: Callback


@hot_kernel
def begin(graph: Graph, bounds: Bounds, store: Store, node: int, resources: Floats, below: float) -> None:
    """Clears the store and makes the first label, unless it is infeasible or leads to no path under `below`."""
    for label in range(store.counts[LABELS]):
        store.slots[store.links[label, SLOT]] = -1
    for k in range(len(store.counts)):
        store.counts[k] = 0
    store.marks[CUTOFF], store.marks[DROPPED] = below, np.inf
    legal = True
    for r in range(len(resources)):
        value = store.scratch[r] = store.resources[0, r] = max(resources[r], graph.earliest[node, r])
        legal &= graph.lower[node, r] - graph.slack[r] <= value <= graph.upper[node, r] + graph.slack[r]
    store.counts[NEXT] = -1
    if legal and cost_to_go(bounds, node, store.scratch) < below:
        _set_links(store, 0, node, -1, -1)
        store.cost[0] = 0.0
        store.counts[LABELS], store.counts[NEXT] = 1, 0


@hot_kernel
def advance(
    graph: Graph, prices: Prices, bounds: Bounds, policy: Policy, store: Store, extras: Extras | None, until: int
) -> int:
    """Extends labels, counts[NEXT] first, until there are more than `until`. Returns why it stopped."""
    counts, key, move = store.counts, 0.0, -1  # The move is the best of the last label, or -1 for none.
    while True:
        if counts[NEXT] < 0:
            if move < 0:
                if counts[QUEUED] == 0 or store.keys[0] >= store.marks[CUTOFF]:
                    return DONE
                key, move = store.keys[0], store.moves[0]
                counts[QUEUED] = pop(store.keys, store.moves, counts[QUEUED])
            counts[NEXT], move = _settle(graph, prices, policy, store, extras, key, move), -1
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
            _keep(policy, store, label, store.cost[label] + _terminal_cost(prices.terminal, store.resources[label]))
            continue
        key, move = _extend(graph, prices, bounds, policy, store, extras, label)
        if counts[PLUNGED] <= policy.plunge * counts[LABELS] + BEST_FIRST.plunge_steps_per_node * len(graph.order):
            counts[PLUNGED] += 1  # Plunge: take the move whatever the queue holds.
        elif move >= 0 and counts[QUEUED] and key > store.keys[0]:
            counts[QUEUED], move = push(store.keys, store.moves, counts[QUEUED], key, move), -1


@inline
def _extend(
    graph: Graph, prices: Prices, bounds: Bounds, policy: Policy, store: Store, extras: Extras | None, label: int
) -> tuple[float, int]:
    """Queues the label's extensions that are under the cutoff, except the best, whose key and move it returns."""
    node, best_key, best_move = store.links[label, NODE], np.inf, -1
    for arc in range(graph.first[node], graph.first[node + 1]):
        key = prices.arc[arc] + prices.tag[graph.tag[arc]]
        if key < np.inf:
            key += _consume(graph, store, extras, label, arc)
        if key == np.inf:
            continue
        if graph.head[arc] == graph.sink:
            to_go = _terminal_cost(prices.terminal, store.scratch)
        else:
            to_go = cost_to_go(bounds, graph.head[arc], store.scratch)
        if to_go == np.inf:
            continue
        key += store.cost[label] + to_go
        if key == -np.inf:
            key = UNKNOWN + (0.0 if graph.head[arc] == graph.sink else _AGE * label)
        if key >= store.marks[CUTOFF]:
            continue
        if policy.avoid[graph.tag[arc]]:
            store.marks[DROPPED] = min(store.marks[DROPPED], key)
            continue
        move = (label << 32) | arc
        if key < best_key:
            key, move, best_key, best_move = best_key, best_move, key, move
        if move >= 0:
            store.counts[QUEUED] = push(store.keys, store.moves, store.counts[QUEUED], key, move)
    return best_key, best_move


@inline
def _consume(graph: Graph, store: Store, extras: Extras | None, label: int, arc: int) -> float:
    """Puts the resources after the arc in `scratch`. Returns the extension's extra cost, infinite if infeasible."""
    head, extra = graph.head[arc], 0.0
    for r in range(len(store.scratch)):
        store.scratch[r] = graph.use[arc, r] + (0.0 if graph.reset[arc, r] else store.resources[label, r])
    if extras is not None:
        if remembers(extras.sets, extras.memory, label, head):
            return np.inf
        extra = call_extension(extras.callback, arc, store.scratch)
    for r in range(len(store.scratch)):
        value = store.scratch[r] = max(store.scratch[r], graph.earliest[head, r])
        if value > graph.upper[head, r] + graph.slack[r] or value < graph.lower[head, r] - graph.slack[r]:
            return np.inf
    return extra


@inline
def _terminal_cost(terminal: Terminal, resources: Floats) -> float:
    cell = 0
    for r in range(len(resources)):
        if terminal.stride[r]:
            cell += terminal.stride[r] * int(resources[r])
    return terminal.values[cell]


@inline
def _settle(
    graph: Graph, prices: Prices, policy: Policy, store: Store, extras: Extras | None, key: float, move: int
) -> int:
    """Turns an extension into a label and returns it, or -1 if it is dominated."""
    parent, arc, label = move >> 32, move & 0xFFFFFFFF, store.counts[LABELS]
    node = graph.head[arc]
    extra = _consume(graph, store, extras, parent, arc)
    for r in range(len(store.scratch)):
        store.resources[label, r] = store.scratch[r]
    store.cost[label] = store.cost[parent] + prices.arc[arc] + prices.tag[graph.tag[arc]] + extra
    _set_links(store, label, node, parent, arc)
    if extras is not None:
        remember(extras.sets, extras.memory, parent, store.links[parent, NODE], label, node)
        if key < UNKNOWN / 2 and _closes_endless_cycle(graph, policy, store, extras, label):
            store.cost[label] = -np.inf
    if node != graph.sink:
        slot = _slot(graph, policy, store, label)
        if _dominated(graph, policy, store, extras, label, slot, key):
            return -1
        _link(store, label, slot)
    store.counts[LABELS] += 1
    return label


@inline
def _closes_endless_cycle(graph: Graph, policy: Policy, store: Store, extras: Extras, label: int) -> bool:
    """Whether the label dominates an ancestor at its node and is cheaper, so that it can repeat that cycle for ever."""
    node, ancestor = store.links[label, NODE], store.links[label, PARENT]
    error = 0.0  # of the sums since the ancestor
    while ancestor >= 0:
        error += ROUNDING * abs(store.cost[ancestor])
        repeats = store.links[ancestor, NODE] == node and store.cost[label] < store.cost[ancestor] - error
        if repeats and _compare(graph, policy, store, extras, node, label, ancestor) == _EXACTLY:
            return True
        ancestor = store.links[ancestor, PARENT]
    return False


@inline
def _set_links(store: Store, label: int, node: int, parent: int, arc: int) -> None:
    store.links[label, NODE], store.links[label, PARENT], store.links[label, ARC] = node, parent, arc
    store.links[label, SLOT], store.links[label, CHAIN] = 0, -1


@inline
def _link(store: Store, label: int, slot: int) -> None:
    """Puts the label at the head of its slot's chain."""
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
            cell = value / policy.grain[r] if policy.grain[r] else value * BEST_FIRST.hash_resolution
            code = (code + int(np.floor(cell))) * 0x2545F4914F6CDD1D
    return (code ^ (code >> 32)) & (len(store.slots) - 1)


@inline
def _dominated(
    graph: Graph, policy: Policy, store: Store, extras: Extras | None, label: int, slot: int, key: float
) -> bool:
    """Whether enough labels of its slot dominate the label. If one does so only within the grain, its key is noted."""
    node, other, dominators, exact = store.links[label, NODE], store.slots[slot], 0, True
    while other >= 0:
        if store.cost[other] <= store.cost[label] and store.links[other, NODE] == node:
            verdict = _compare(graph, policy, store, extras, node, other, label)
            if verdict != _NO:
                dominators += 1
                exact &= verdict == _EXACTLY
                if dominators == policy.dominators:
                    if not exact:
                        store.marks[DROPPED] = min(store.marks[DROPPED], key)
                    return True
        other = store.links[other, CHAIN]
    return False


@inline
def _compare(
    graph: Graph, policy: Policy, store: Store, extras: Extras | None, node: int, first: int, second: int
) -> int:
    """Whether the first label's memory and resources dominate the second's: _NO, _WITHIN_GRAIN or _EXACTLY."""
    verdict = _EXACTLY
    if extras is not None:
        for word in range(extras.memory.shape[1]):
            if extras.memory[first, word] & ~extras.memory[second, word]:
                return _NO
    for r in range(len(store.scratch)):
        a, b = store.resources[first, r], store.resources[second, r]
        if a != b and not (graph.safe[node, r] <= a and (a < b or graph.unlimited[r])):
            if not policy.grain[r] or np.floor(a / policy.grain[r]) != np.floor(b / policy.grain[r]):
                return _NO
            verdict = _WITHIN_GRAIN
    return verdict


@inline
def _keep(policy: Policy, store: Store, label: int, total: float) -> None:
    """Adds a label at the sink to the best paths, and lowers the cutoff once there are enough of them."""
    if not total < store.marks[CUTOFF]:
        return
    if store.counts[FOUND] == policy.paths:
        store.counts[FOUND] = pop(store.found_keys, store.found, policy.paths)
    store.counts[FOUND] = push(store.found_keys, store.found, store.counts[FOUND], -total, label)
    if total == -np.inf:
        store.marks[CUTOFF] = total
    elif store.counts[FOUND] == policy.paths:
        store.marks[CUTOFF] = -store.found_keys[0] - _rounding_error(store, store.found[0])  # This prunes ties.


@inline
def _rounding_error(store: Store, label: int) -> float:
    """An allowance for rounding in the label's cost, from the largest partial sum on its path."""
    largest = 0.0
    while label >= 0:
        largest, label = max(largest, abs(store.cost[label])), store.links[label, PARENT]
    return ROUNDING * largest


@kernel
def rehash(graph: Graph, policy: Policy, store: Store) -> None:
    """Enters the labels in a new, empty hash table."""
    for label in range(1, store.counts[LABELS]):
        if store.links[label, NODE] != graph.sink:
            _link(store, label, _slot(graph, policy, store, label))


@hot_kernel
def least_open_key(bounds: Bounds, store: Store) -> float:
    """No path that the search has yet to find, or has dropped by a heuristic, costs less."""
    least, label = store.marks[DROPPED], store.counts[NEXT]
    if store.counts[QUEUED]:
        least = min(least, store.keys[0])
    if label >= 0:
        least = min(least, store.cost[label] + cost_to_go(bounds, store.links[label, NODE], store.resources[label]))
    return -np.inf if least < UNKNOWN / 2 else least
