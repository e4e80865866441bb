"""The second search of a `SegmentNetwork`: chains the steps into paths, for one variant.

A path's cost is the greater of two sums: its arcs' costs with the pay by path, and with the pay by segment. A label
carries both, and any weighted mean of them gives a completion bound.
"""

import math
from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from spprc._fronts import FORGOTTEN, NO_TASK, USED, Fronts, Order, degree_between, insert, prepend
from spprc._graph import Flags, Floats, Ints, Longs
from spprc._params import SEGMENTED
from spprc._segment_kernels import BY_PATH, COST, DEGREE, PAID, SEGMENTS, TOTALS, Layout, Steps

WITH_PATH_PAY, WITH_SEGMENT_PAY, COUNT, OWN = 0, 2, 3, 4  # the columns of a label's values, with DEGREE at 1
PATHS, TAGS = 0, 1
_SHARES = SEGMENTED.path_pay_shares
_MEANS = len(_SHARES)
_Sums = tuple[float, float, float, float]  # what an estimate needs of a label: both costs, segments and budget used
_HAIR = 1e-6  # of a bucket, by which every rounding goes to the safe side


class Budget(NamedTuple):
    """Completion bounds follow what is left of the first resource with a limit on the whole path, in buckets."""

    limit: float
    per_unit: float  # buckets, or zero if there is no such resource
    lowest: Longs  # by node, the first bucket from which the sink can be reached
    place: Ints  # by node between segments, its row of the bounds
    places: int

    @staticmethod
    def of(layout: Layout) -> "Budget":
        place, limit, per_unit, lowest = np.cumsum(~layout.inside, dtype=np.int32) - 1, 0.0, 0.0, 0.0 * layout.inside
        if len(layout.totalled):
            least = layout.least[:, layout.totalled[0]]
            spare, largest = layout.upper[0] - least[0], np.abs(least[least < np.inf]).max() + abs(layout.upper[0])
            if spare > 1e-6 * largest:
                limit, per_unit = float(layout.upper[0]), float((SEGMENTED.buckets - 2) / spare)
                lowest = np.floor(np.minimum(least, largest) * per_unit - _HAIR)
        return Budget(limit, per_unit, lowest.astype(np.int64), place, int(place[-1]) + 1)


class Variant(NamedTuple):
    allowed: Flags  # by arc
    rate: float
    below: float
    max_segments: int
    beam: int
    bounds: Floats  # by place, mean, further segments and bucket. The last of each of these two stands for more too.
    budget: Budget


class Found(NamedTuple):
    costs: Floats
    first: Ints
    tags: Ints
    counts: Ints  # at PATHS and TAGS

    @staticmethod
    def of(paths: int, tags: int) -> "Found":
        return Found(np.empty(paths), np.zeros(paths + 1, np.int32), np.empty(tags, np.int32), np.zeros(2, np.int32))


@hot_kernel
def fill_bounds(steps: Steps, variant: Variant, costs: Floats) -> None:
    """`costs` has room for each mean. The steps that end with one arc count as one, with the least of each."""
    bounds, budget = variant.bounds, variant.budget
    bounds[:] = np.inf
    bounds[-1] = 0.0
    costs[:] = np.inf
    used = np.inf
    for node in range(len(steps.first) - 3, -1, -1):
        for step in range(steps.first[node], steps.first[node + 1]):
            if variant.allowed[steps.arc[step]]:
                one, other = _sums(steps, step, variant.rate)
                for k in range(_MEANS):
                    costs[k] = min(costs[k], other + _SHARES[k] * (one - other))
                used = min(used, _use(steps, variant, step))
                if step + 1 == steps.first[node + 1] or steps.arc[step + 1] != steps.arc[step]:
                    head, buckets = steps.head[step], min(max(used * budget.per_unit, -1e15), 1e15)
                    shift = math.floor(buckets - _HAIR * (used != 0)) + budget.lowest[head] - budget.lowest[node]
                    _relax(
                        variant, budget.place[node], budget.place[head], int(steps.values[step, SEGMENTS]), shift, costs
                    )
                    costs[:], used = np.inf, np.inf


@inline
def _relax(variant: Variant, tail: int, head: int, segments: int, shift: int, costs: Floats) -> None:
    bounds = variant.bounds
    layers, top = bounds.shape[2], bounds.shape[3] - 1
    for k in range(_MEANS):
        for layer in range(segments, layers):
            left = layer if layer == layers - 1 and variant.max_segments > layer else layer - segments
            own, later, cost = bounds[tail, k, layer], bounds[head, k, left], costs[k]
            for bucket in range(max(shift, 0), top):
                own[np.uint64(bucket)] = min(own[np.uint64(bucket)], cost + later[np.uint64(min(bucket - shift, top))])
            own[top] = min(own[top], cost + later[top])


@inline
def _use(steps: Steps, variant: Variant, step: int) -> float:
    return steps.values[step, TOTALS] if variant.budget.per_unit else 0.0


@inline
def _sums(steps: Steps, step: int, rate: float) -> tuple[float, float]:
    cost = steps.values[step, COST]
    return cost + rate * steps.values[step, BY_PATH], cost + rate * steps.values[step, PAID]


@inline
def _estimate(variant: Variant, node: int, one: float, other: float, segments: float, used: float) -> float:
    """At most the cost of any path that reaches this node with such sums, and has `used` so much of the budget."""
    bounds, budget = variant.bounds, variant.budget
    bucket = (budget.limit - used) * budget.per_unit + _HAIR - budget.lowest[node]
    if segments > variant.max_segments or bucket < 0:
        return np.inf
    layer, estimate = min(variant.max_segments - int(segments), bounds.shape[2] - 1), -np.inf
    for k in range(_MEANS):
        rest = bounds[budget.place[node], k, layer, int(min(bucket, bounds.shape[3] - 1))]
        estimate = max(estimate, other + _SHARES[k] * (one - other) + rest)
    return estimate


@inline
def _estimate_after(steps: Steps, variant: Variant, step: int, sums: _Sums) -> float:
    one, other = _sums(steps, step, variant.rate)
    segments, used = sums[2] + steps.values[step, SEGMENTS], sums[3] + _use(steps, variant, step)
    return _estimate(variant, steps.head[step], sums[0] + one, sums[1] + other, segments, used)


@inline
def _sums_of(variant: Variant, fronts: Fronts, each: int) -> _Sums:
    values = fronts.values
    used = values[each, OWN] if variant.budget.per_unit else 0.0
    return values[each, WITH_PATH_PAY], values[each, WITH_SEGMENT_PAY], values[each, COUNT], used


@hot_kernel
def label(
    layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, begin: int, work: int
) -> tuple[int, bool]:
    """Goes on from node `begin` for about so many extensions. Returns the first node not done, and if room ran out."""
    if begin == 0:
        fronts.top[:] = -1
        fronts.values[0] = 0.0
        fronts.counts[USED], fronts.parent[0], fronts.first_task[0], fronts.last_task[0] = 0, -1, FORGOTTEN, FORGOTTEN
        fronts.rank[0] = _estimate(variant, 0, 0.0, 0.0, 0.0, 0.0)
        prepend(fronts, 0)
    for node in range(begin, len(fronts.top)):
        if work <= 0:
            return node, False
        sums, count = _least_sums(variant, fronts, node)
        for step in range(steps.first[node], steps.first[node + 1] if count else 0):
            least = _estimate_after(steps, variant, step, sums)
            if least < variant.below and variant.allowed[steps.arc[step]]:
                if fronts.counts[USED] + count + len(fronts.top) >= len(fronts.next):  # A plunge needs room too.
                    return node, True
                work -= count
                _push(layout, order, steps, variant, fronts, node, step)
    return len(fronts.top), False


@inline
def _least_sums(variant: Variant, fronts: Fronts, node: int) -> tuple[_Sums, int]:
    """Of the node's labels; and their number."""
    least, count, each = (np.inf, np.inf, np.inf, np.inf), 0, fronts.top[node]
    while each >= 0:
        own = _sums_of(variant, fronts, each)
        least = min(least[0], own[0]), min(least[1], own[1]), min(least[2], own[2]), min(least[3], own[3])
        count, each = count + 1, fronts.next[each]
    return least, count


@inline
def _push(layout: Layout, order: Order, steps: Steps, variant: Variant, fronts: Fronts, node: int, step: int) -> None:
    each, head = fronts.top[node], steps.head[step]
    unrivalled = fronts.top[head] < 0  # Labels that take the same step still dominate none of each other.
    while each >= 0:
        if _extend(layout, order, steps, variant, fronts, each, step, fronts.counts[USED]) < variant.below:
            if head == len(fronts.top) - 1:
                _keep_cheapest(fronts, head)
            elif unrivalled:
                prepend(fronts, head)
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
    estimate = _estimate_after(steps, variant, step, _sums_of(variant, fronts, old))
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
    one, other = _sums(steps, step, variant.rate)
    values[new, WITH_PATH_PAY] = values[old, WITH_PATH_PAY] + one
    values[new, WITH_SEGMENT_PAY] = values[old, WITH_SEGMENT_PAY] + other
    values[new, COUNT], values[new, DEGREE] = values[old, COUNT] + steps.values[step, SEGMENTS], degree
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
        chosen, least, floor, sums = -1, variant.below, fronts.rank[each], _sums_of(variant, fronts, each)
        for step in range(steps.first[node], steps.first[node + 1]):
            estimate = _estimate_after(steps, variant, step, sums)
            usable = estimate < least and variant.allowed[steps.arc[step]]
            if usable and _extend(layout, order, steps, variant, fronts, each, step, new) < np.inf:
                chosen, least = step, estimate
                if least <= floor + SEGMENTED.tie * abs(floor):  # No step lowers an estimate.
                    break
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
