"""The second search of a `SegmentNetwork`: chains the steps into paths, for one variant.

A path's cost is the greater of two sums: its arcs' costs with the pay by path, and with the pay by segment. A label
carries both, and any weighted mean of them gives a completion bound.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from spprc._fronts import FORGOTTEN, NO_TASK, USED, Fronts, Order, degree_between, insert, prepend
from spprc._graph import Flags, Floats, Ints
from spprc._params import SEGMENTED
from spprc._segment_kernels import BY_PATH, COST, DEGREE, PAID, SEGMENTS, TOTALS, Layout, Steps

WITH_PATH_PAY, WITH_SEGMENT_PAY, COUNT, OWN = 0, 2, 3, 4  # the columns of a label's values, with DEGREE at 1
PATHS, TAGS = 0, 1
_SHARES = SEGMENTED.path_pay_shares
_MEANS = len(_SHARES)


class Variant(NamedTuple):
    allowed: Flags  # by arc
    rate: float
    below: float
    max_segments: int
    beam: int
    bounds: Floats  # by node, further segments and mean. The last number of segments stands for any more too.


class Found(NamedTuple):
    costs: Floats
    first: Ints
    tags: Ints
    counts: Ints  # at PATHS and TAGS

    @staticmethod
    def of(paths: int, tags: int) -> "Found":
        return Found(np.empty(paths), np.zeros(paths + 1, np.int32), np.empty(tags, np.int32), np.zeros(2, np.int32))


@hot_kernel
def fill_bounds(steps: Steps, variant: Variant) -> None:
    bounds, layers = variant.bounds, variant.bounds.shape[1]
    bounds[:] = np.inf
    bounds[-1] = 0.0
    for node in range(len(bounds) - 2, -1, -1):
        for step in range(steps.first[node], steps.first[node + 1]):
            if variant.allowed[steps.arc[step]]:
                one, other = _sums(steps, step, variant.rate)
                head, segments = steps.head[step], int(steps.values[step, SEGMENTS])
                for layer in range(segments, layers):
                    left = layer if layer == layers - 1 and variant.max_segments > layer else layer - segments
                    for k in range(_MEANS):
                        cost = other + _SHARES[k] * (one - other) + bounds[head, left, k]
                        bounds[node, layer, k] = min(bounds[node, layer, k], cost)


@inline
def _sums(steps: Steps, step: int, rate: float) -> tuple[float, float]:
    cost = steps.values[step, COST]
    return cost + rate * steps.values[step, BY_PATH], cost + rate * steps.values[step, PAID]


@inline
def _estimate(variant: Variant, node: int, one: float, other: float, segments: float) -> float:
    """At most the cost of any path that reaches this node with such sums."""
    if segments > variant.max_segments:
        return np.inf
    layer, estimate = min(variant.max_segments - int(segments), variant.bounds.shape[1] - 1), -np.inf
    for k in range(_MEANS):
        estimate = max(estimate, other + _SHARES[k] * (one - other) + variant.bounds[node, layer, k])
    return estimate


@hot_kernel
def label(
    layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, begin: int, work: int
) -> tuple[int, bool]:
    """Goes on from node `begin` for about so many extensions. Returns the first node not done, and if room ran out."""
    if begin == 0:
        fronts.top[:] = -1
        fronts.values[0] = 0.0
        fronts.counts[USED], fronts.parent[0], fronts.first_task[0], fronts.last_task[0] = 0, -1, FORGOTTEN, FORGOTTEN
        fronts.rank[0] = _estimate(variant, 0, 0.0, 0.0, 0.0)
        prepend(fronts, 0)
    for node in range(begin, len(fronts.top)):
        if work <= 0:
            return node, False
        one, other, segments, count = _least_values(fronts, node)
        for step in range(steps.first[node], steps.first[node + 1] if count else 0):
            more, most = _sums(steps, step, variant.rate)
            least = _estimate(
                variant, steps.head[step], one + more, other + most, segments + steps.values[step, SEGMENTS]
            )
            if least < variant.below and variant.allowed[steps.arc[step]]:
                if fronts.counts[USED] + count + len(fronts.top) >= len(fronts.next):  # A plunge needs room too.
                    return node, True
                work -= count
                _push(layout, order, steps, variant, fronts, node, step)
    return len(fronts.top), False


@inline
def _least_values(fronts: Fronts, node: int) -> tuple[float, float, float, int]:
    one, other, segments, count, each = np.inf, np.inf, np.inf, 0, fronts.top[node]
    while each >= 0:
        one, other = min(one, fronts.values[each, WITH_PATH_PAY]), min(other, fronts.values[each, WITH_SEGMENT_PAY])
        segments, count, each = min(segments, fronts.values[each, COUNT]), count + 1, fronts.next[each]
    return one, other, segments, count


@inline
def _push(layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, node: int, step: int) -> None:
    each, head = fronts.top[node], steps.head[step]
    while each >= 0:
        if _extend(layout, order, steps, variant, fronts, each, step, fronts.counts[USED]) < variant.below:
            if head == len(fronts.top) - 1:
                _keep_cheapest(fronts, head)
            else:
                insert(fronts, head, variant.beam)
        each = fronts.next[each]


@inline
def _keep_cheapest(fronts: Fronts, sink: int) -> None:
    if fronts.top[sink] < 0 or fronts.rank[fronts.counts[USED]] < fronts.rank[fronts.top[sink]]:
        fronts.top[sink] = -1
        prepend(fronts, sink)


@inline
def _extend(
    layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, old: int, step: int, new: int
) -> float:
    """Writes the label `new`. Returns its estimate, which is infinite if it is infeasible or of no use."""
    values, head = fronts.values, steps.head[step]
    one, other = _sums(steps, step, variant.rate)
    one, other = one + values[old, WITH_PATH_PAY], other + values[old, WITH_SEGMENT_PAY]
    segments = values[old, COUNT] + steps.values[step, SEGMENTS]
    estimate = _estimate(variant, head, one, other, segments)
    if estimate >= variant.below:
        return np.inf
    for k in range(len(layout.totalled)):
        values[new, OWN + k] = values[old, OWN + k] + steps.values[step, TOTALS + k]
        if values[new, OWN + k] + layout.least[head, layout.totalled[k]] > layout.upper[k]:
            return np.inf
    last, degree = fronts.last_task[old], values[old, DEGREE] + steps.values[step, DEGREE]
    if steps.first_task[step] != NO_TASK:
        degree += degree_between(order, last, steps.first_task[step])
        last = steps.last_task[step]
    if last >= 0 and head > order.until_between[last]:
        degree += order.leave[last]
        last = FORGOTTEN
    values[new, WITH_PATH_PAY], values[new, WITH_SEGMENT_PAY] = one, other
    values[new, COUNT], values[new, DEGREE] = segments, degree
    fronts.first_task[new], fronts.last_task[new], fronts.rank[new] = FORGOTTEN, last, estimate
    fronts.parent[new], fronts.via[new] = old, step
    return estimate if degree <= order.max_degree else np.inf


@hot_kernel
def best_labels(fronts: Fronts, best: Ints, ranks: Floats) -> None:
    """By node, its label with the lowest estimate, and that estimate. `ranks` comes full of infinity."""
    for node in range(len(fronts.top)):
        each = fronts.top[node]
        while each >= 0:
            if fronts.rank[each] < ranks[node]:
                best[node], ranks[node] = each, fronts.rank[each]
            each = fronts.next[each]


@hot_kernel
def collect(
    layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, seeds: Ints, room: Ints, found: Found
) -> bool:
    """Completes each of the labels `seeds` whose node has `room` for another path. False if `found` is too small."""
    for seed in seeds:
        node = steps.head[fronts.via[seed]]
        if room[node] > 0:
            end = _plunge(layout, order, steps, variant, fronts, seed)
            if end >= 0 and not _store(steps, fronts, end, room, found):
                return False
    return True


@helper
def _plunge(layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, each: int) -> int:
    """Always takes the step with the lowest estimate. Returns the label at the sink, or -1 at a dead end."""
    node, new = steps.head[fronts.via[each]], fronts.counts[USED]
    while node < len(fronts.top) - 1:
        chosen, least = -1, variant.below
        for step in range(steps.first[node], steps.first[node + 1]):
            if variant.allowed[steps.arc[step]]:
                estimate = _extend(layout, order, steps, variant, fronts, each, step, new)
                if estimate < least:
                    chosen, least = step, estimate
        if chosen < 0:
            return -1
        _extend(layout, order, steps, variant, fronts, each, chosen, new)
        node, each, new = steps.head[chosen], new, new + 1
    return each


@helper
def _store(steps: Steps, fronts: Fronts, end: int, room: Ints, found: Found) -> bool:
    begin, count, each = found.counts[TAGS], found.counts[TAGS], end
    while fronts.parent[each] >= 0:
        step = fronts.via[each]
        room[steps.head[step]] -= 1
        for k in range(steps.tag_first[step], steps.tag_first[step + 1]):
            if count == len(found.tags):
                return False
            found.tags[count] = steps.tags[k]
            count += 1
        each = fronts.parent[each]
    for k in range((count - begin) // 2):
        found.tags[begin + k], found.tags[count - 1 - k] = found.tags[count - 1 - k], found.tags[begin + k]
    path = found.counts[PATHS]
    found.costs[path], found.first[path + 1] = fronts.rank[end], count
    found.counts[PATHS], found.counts[TAGS] = path + 1, count
    return True
