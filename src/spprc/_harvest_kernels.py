"""The kernel of `harvest`: many short searches, each of which avoids the tags of the paths found before it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import hot_kernel, inline
from spprc._best_first_kernels import CUTOFF, Policy, Store, advance, begin, least_open_key
from spprc._bounds import Bounds, cost_to_go, fill
from spprc._graph import Flags, Floats, Graph, Ints, Prices
from spprc._labels import ARC, FOUND, LABELS, PARENT, PAUSED
from spprc._params import BEST_FIRST

# The entries of Output.counts: the current turn and round, the searches that found a path since the bounds were
# computed, and the number of paths.
TURN, ROUND, TAKEN, PATHS = range(4)
_STALE = 1 << 30  # As counts[TAKEN], it has the bounds computed again.


class Plan(NamedTuple):
    """The searches to make, called turns. Round k has the turns turn_first[k]:turn_first[k + 1]."""

    turn_first: Ints
    tag_costs: Floats  # [round, tag]
    # By turn.
    start: Ints
    places: Ints  # the node and axis values of its start, for `lay_out`
    # By start.
    initial: Floats
    below: Floats
    least: Floats  # output: a lower bound on its paths, from before the round forbade any tag
    exhausted: Flags  # a search from it found nothing, so its other turns in the round are skipped
    # The effort of one search.
    settle_after: int
    label_limit: int
    renew_after: int


class Output(NamedTuple):
    """The progress so far, and the paths found. Path k has the tags tags[first[k]:first[k + 1]]."""

    counts: NDArray[np.int64]
    start: Ints
    cost: Floats
    resources: Floats
    first: Ints
    tags: Ints


@hot_kernel
def harvest(
    graph: Graph, prices: Prices, bounds: Bounds, policy: Policy, store: Store, plan: Plan, output: Output, work: int
) -> None:
    """Makes searches until all are done, or about `work` labels are made. A later call goes on from there.

    It also returns if the output has no room for more tags. The bounds must be laid out for all rounds.
    """
    counts = output.counts
    while counts[TURN] < len(plan.start) and work > 0:
        if output.first[counts[PATHS]] + policy.paths * len(graph.order) > len(output.tags):
            return
        turn, start = counts[TURN], plan.start[counts[TURN]]
        while turn >= plan.turn_first[counts[ROUND] + 1]:
            counts[ROUND] += 1
            _open_round(prices, policy, plan, counts[ROUND])
            counts[TAKEN] = _STALE
        first, last = plan.turn_first[counts[ROUND]], plan.turn_first[counts[ROUND] + 1]
        if not plan.exhausted[start]:
            if counts[TAKEN] >= plan.renew_after:
                _renew(graph, prices, bounds, policy)
                counts[TAKEN], work = 0, work - len(graph.head) // BEST_FIRST.arcs_per_label
                for k in range(first, last if turn == first else first):
                    plan.least[plan.start[k]] = cost_to_go(bounds, plan.places[k, 0], plan.initial[plan.start[k]])
            node: Any = np.int64(plan.places[turn, 0])  # As from Python, so that `begin` is compiled only once.
            begin(graph, bounds, store, node, plan.initial[start], plan.below[start])
            until = min(plan.settle_after, plan.label_limit)
            while advance(graph, prices, bounds, policy, store, None, until) == PAUSED:
                if store.counts[FOUND] or until == plan.label_limit:
                    break
                until = min(until + plan.settle_after, plan.label_limit)
            work -= store.counts[LABELS]
            if turn == first:
                plan.least[start] = max(plan.least[start], _least_cost(bounds, store))
            if store.counts[FOUND]:
                _copy_paths(graph, policy, store, output, start)
                counts[TAKEN] += 1
            elif counts[TAKEN] and _turns_left(plan, turn, last) > plan.renew_after:
                counts[TAKEN] = _STALE  # The bounds may have misled the search: try again with new ones.
                continue
            else:
                plan.exhausted[start] = True
        counts[TURN] += 1


@inline
def _least_cost(bounds: Bounds, store: Store) -> float:
    """A lower bound on all paths of the last search, found or not."""
    least = min(least_open_key(bounds, store), store.marks[CUTOFF])
    for k in range(store.counts[FOUND]):
        least = min(least, -store.found_keys[k])
    return least


@inline
def _open_round(prices: Prices, policy: Policy, plan: Plan, index: int) -> None:
    """Sets the round's tag costs, and allows all tags and starts again."""
    for tag in range(len(prices.tag)):
        prices.tag[tag], policy.avoid[tag] = plan.tag_costs[index, tag], False
    for start in range(len(plan.exhausted)):
        plan.exhausted[start] = False
    for turn in range(plan.turn_first[index], plan.turn_first[index + 1]):
        plan.least[plan.start[turn]] = -np.inf


@inline
def _renew(graph: Graph, prices: Prices, bounds: Bounds, policy: Policy) -> None:
    """Computes the bounds without the forbidden tags."""
    for tag in range(len(prices.tag)):
        if policy.avoid[tag]:
            prices.tag[tag] = np.inf
    fill(graph, prices, bounds)


@inline
def _turns_left(plan: Plan, turn: int, last: int) -> int:
    """How many turns of the round, from this one on, have its start."""
    count = 0
    for k in range(turn, last):
        count += plan.start[k] == plan.start[turn]
    return count


@inline
def _copy_paths(graph: Graph, policy: Policy, store: Store, output: Output, start: int) -> None:
    """Copies the paths found to the output, and forbids the tags of the best."""
    best = output.counts[PATHS]
    for k in range(store.counts[FOUND]):
        path, label = output.counts[PATHS], store.found[k]
        output.start[path], output.cost[path] = start, -store.found_keys[k]
        for r in range(len(store.scratch)):
            output.resources[path, r] = store.resources[label, r]
        low = high = output.first[path]
        while store.links[label, PARENT] >= 0:
            if graph.tag[store.links[label, ARC]] >= 0:
                output.tags[high] = graph.tag[store.links[label, ARC]]
                high += 1
            label = store.links[label, PARENT]
        for j in range((high - low) // 2):
            output.tags[low + j], output.tags[high - 1 - j] = output.tags[high - 1 - j], output.tags[low + j]
        output.first[path + 1] = high
        output.counts[PATHS] += 1
        best = path if output.cost[path] < output.cost[best] else best
    for j in range(output.first[best], output.first[best + 1]):
        policy.avoid[output.tags[j]] = True
