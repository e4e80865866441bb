"""The first search of a `SegmentNetwork`: from each node between segments, every undominated step to another.

A step is a whole segment, or one arc outside them.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from spprc._fronts import FORGOTTEN, NO_TASK, USED, Fronts, Order, degree_between, insert, prepend
from spprc._graph import Flags, Floats, Ints

DONE, LABELS_FULL, STEPS_FULL = range(3)
COST, DEGREE, OWN = range(3)  # the columns of a label's values, of which the resources begin at OWN
PAID, BY_PATH, SEGMENTS, TOTALS = range(2, 6)  # A step's values have these after DEGREE, and then its resources.
STEPS, TAGS = 0, 1


class Layout(NamedTuple):
    """The network, with its arcs in order of their tails."""

    first: Ints
    head: Ints
    cost: Floats
    tag: Ints
    use: Floats  # by arc and resource. Those that segments consume come first.
    inside: Flags
    least: Floats  # by node and resource, the least use up to the end of the segment, or else of the path
    segment_upper: Floats  # of the resources that segments consume
    totalled: Ints  # the resources with a limit on the whole path
    upper: Floats  # those limits
    limited: Ints  # a row for each SegmentLimit: its resource, and its counter
    limit_rows: Ints
    limit_tables: Floats
    by_segment: int  # the resources of the pay, or -1
    by_path: int
    factor: float
    guarantee: float


class Steps(NamedTuple):
    """In order of their tails."""

    first: Ints  # by node
    head: Ints
    arc: Ints  # the last one
    values: Floats
    first_task: Ints
    last_task: Ints
    tag_first: Ints
    tags: Ints
    counts: Ints  # at STEPS and TAGS

    @staticmethod
    def of(layout: Layout, steps: int, tags: int) -> "Steps":
        head, arc, first_task, last_task = np.empty((4, steps), np.int32)
        first, tag_first, counts = (np.zeros(size, np.int32) for size in (len(layout.first), steps + 1, 2))
        values = np.empty((steps, TOTALS + len(layout.totalled)))
        return Steps(first, head, arc, values, first_task, last_task, tag_first, np.empty(tags, np.int32), counts)


class Query(NamedTuple):
    tag_costs: Floats
    rate: float  # the highest of any variant
    beam: int


@hot_kernel
def least_use(first: Ints, head: Ints, use: Floats, inside: Flags, least: Floats) -> None:
    """Fills `Layout.least`, which comes full of infinity."""
    least[-1] = 0.0
    for whole in (True, False):
        for node in range(len(inside) - 2, -1, -1):
            if not whole and inside[node]:
                least[node] = np.inf
            for arc in range(first[node], first[node + 1] if whole or inside[node] else 0):
                for r in range(use.shape[1]):
                    rest = least[head[arc], r] if whole or inside[head[arc]] else 0.0
                    least[node, r] = min(least[node, r], use[arc, r] + rest)


@hot_kernel
def segment_ends(first: Ints, head: Ints, inside: Flags, latest_start: Ints, earliest_end: Ints) -> None:
    """By node, the ends of the segments through it. Both arrays come with a node's own number if it is between them."""
    for node in range(len(inside)):
        for arc in range(first[node], first[node + 1]):
            if inside[head[arc]]:
                latest_start[head[arc]] = max(latest_start[head[arc]], latest_start[node])
    for node in range(len(inside) - 1, -1, -1):
        for arc in range(first[node], first[node + 1] if inside[node] else 0):
            earliest_end[node] = min(earliest_end[node], earliest_end[head[arc]])


@hot_kernel
def find_steps(
    layout: Layout, order: Order, query: Query, fronts: Fronts, steps: Steps, begin: int, work: int
) -> tuple[int, int]:
    """Goes on from node `begin` for about so many labels. Returns the first node not done, and what has run out."""
    for node in range(begin, len(layout.inside)):
        if work <= 0:
            return node, DONE
        if not layout.inside[node]:
            status = _steps_from(layout, order, query, fronts, steps, node)
            if status != DONE:
                steps.counts[STEPS], steps.counts[TAGS] = steps.first[node], steps.tag_first[steps.first[node]]
                fronts.top[:] = -1
                return node, status
            work -= fronts.counts[USED]
        steps.first[node + 1] = steps.counts[STEPS]
    return len(layout.inside), DONE


@helper
def _steps_from(layout: Layout, order: Order, query: Query, fronts: Fronts, steps: Steps, start: int) -> int:
    fronts.counts[USED], fronts.parent[0], fronts.via[0] = 0, -1, -1
    fronts.first_task[0], fronts.last_task[0] = NO_TASK, NO_TASK
    fronts.values[0] = 0.0
    prepend(fronts, start)
    node, last = start, start
    while node <= last:
        for arc in range(layout.first[node], layout.first[node + 1] if fronts.top[node] >= 0 else 0):
            head, tag = layout.head[arc], layout.tag[arc]
            cost = layout.cost[arc] + (query.tag_costs[tag] if tag >= 0 else 0.0)
            label, known, fresh = fronts.top[node] if cost < np.inf else -1, steps.counts[STEPS], fronts.top[head] < 0
            while label >= 0:
                if fronts.counts[USED] == len(fronts.next):
                    return LABELS_FULL
                if _extend(layout, order, fronts, start, label, arc, cost, node == start and not layout.inside[head]):
                    if layout.inside[head]:
                        last = max(last, head)
                        _keep(layout, query, fronts, head, fresh and tag < 0)
                    elif not _add_step(layout, query, fronts, steps, arc, node != start, known):
                        return STEPS_FULL
                label = fronts.next[label]
        fronts.top[node] = -1
        node += 1
    return DONE


@inline
def _keep(layout: Layout, query: Query, fronts: Fronts, node: int, unrivalled: bool) -> None:
    new = fronts.counts[USED]
    paid = fronts.values[new, OWN + layout.by_segment] if layout.by_segment >= 0 else 0.0
    fronts.rank[new] = fronts.values[new, COST] + query.rate * paid
    if unrivalled:
        prepend(fronts, node)
    else:
        insert(fronts, node, query.beam)


@inline
def _extend(
    layout: Layout, order: Order, fronts: Fronts, start: int, label: int, arc: int, cost: float, outside: bool
) -> bool:
    """Writes the next label at the first free place, and says whether it is feasible."""
    new, head, values = fronts.counts[USED], layout.head[arc], fronts.values
    for r in range(len(layout.segment_upper)):
        value = values[label, OWN + r] + layout.use[arc, r]
        if value + (layout.least[head, r] if layout.inside[head] else 0.0) > layout.segment_upper[r] and not outside:
            return False
        values[new, OWN + r] = value
    for k in range(0 if outside else len(layout.limited)):
        resource, counter = layout.limited[k, 0], layout.limited[k, 1]
        if layout.use[arc, counter] > 0:
            column = min(int(values[new, OWN + counter]), layout.limit_tables.shape[2]) - 1
            if values[new, OWN + resource] > layout.limit_tables[k, layout.limit_rows[k, start], column]:
                return False
    values[new, COST], values[new, DEGREE] = values[label, COST] + cost, values[label, DEGREE]
    fronts.first_task[new], fronts.last_task[new] = fronts.first_task[label], fronts.last_task[label]
    fronts.parent[new], fronts.via[new] = label if fronts.via[label] >= 0 else fronts.parent[label], layout.tag[arc]
    return len(order.successor) == 0 or _follow(order, fronts, start, layout.tag[arc], head, layout.inside[head])


@inline
def _follow(order: Order, fronts: Fronts, start: int, tag: int, head: int, inside: bool) -> bool:
    """Brings the new label's tasks and degree up to date, and says whether it keeps to the succession."""
    new = fronts.counts[USED]
    last, degree = fronts.last_task[new], fronts.values[new, DEGREE]
    if 0 <= tag < len(order.successor):
        if last == NO_TASK and order.since[tag] <= start:
            fronts.first_task[new] = tag
        else:
            degree += degree_between(order, last, tag)
            fronts.first_task[new] = FORGOTTEN if last == NO_TASK else fronts.first_task[new]
        last = tag
    if last >= 0 and head > (order.until_inside[last] if inside else order.until_between[last]):
        degree += order.leave[last]
        last = FORGOTTEN
    fronts.last_task[new], fronts.values[new, DEGREE] = last, degree
    return degree <= order.max_degree


@inline
def _add_step(layout: Layout, query: Query, fronts: Fronts, steps: Steps, arc: int, segment: bool, known: int) -> bool:
    """Makes the new label a step, unless one from number `known` on dominates it. False if there is no room."""
    label, new, values = fronts.counts[USED], steps.counts[STEPS], steps.values
    if new == len(steps.head):
        return False
    values[new, COST], values[new, DEGREE] = fronts.values[label, COST], fronts.values[label, DEGREE]
    values[new, PAID], values[new, BY_PATH], values[new, SEGMENTS] = 0.0, 0.0, segment
    if layout.by_path >= 0:
        values[new, PAID] = max(layout.guarantee, fronts.values[label, OWN + layout.by_segment]) if segment else 0.0
        values[new, BY_PATH] = layout.factor * _used(layout, fronts, arc, layout.by_path)
    for k in range(len(layout.totalled)):
        values[new, TOTALS + k] = _used(layout, fronts, arc, layout.totalled[k])
    steps.first_task[new], steps.last_task[new] = fronts.first_task[label], fronts.last_task[label]
    for other in range(known, new):
        if _dominates(steps, other, new, query.rate):
            return True
    steps.head[new], steps.arc[new], count = layout.head[arc], arc, steps.counts[TAGS]
    while label >= 0:  # The tags are stored backwards.
        if fronts.via[label] >= 0:
            if count == len(steps.tags):
                return False
            steps.tags[count] = fronts.via[label]
            count += 1
        label = fronts.parent[label]
    steps.counts[STEPS], steps.counts[TAGS], steps.tag_first[new + 1] = new + 1, count, count
    return True


@inline
def _used(layout: Layout, fronts: Fronts, arc: int, resource: int) -> float:
    """By the step that the new label ends."""
    carried = resource < len(layout.segment_upper)
    return fronts.values[fronts.counts[USED], OWN + resource] if carried else layout.use[arc, resource]


@inline
def _dominates(steps: Steps, one: int, other: int, rate: float) -> bool:
    """A step may be paid more than another if it costs so much less that no rate makes up for it."""
    values = steps.values
    if steps.first_task[one] != steps.first_task[other] or steps.last_task[one] != steps.last_task[other]:
        return False
    worse = values[one, COST] + rate * values[one, PAID] > values[other, COST] + rate * values[other, PAID]
    for k in range(values.shape[1]):
        worse |= k != PAID and values[one, k] > values[other, k]
    return not worse
