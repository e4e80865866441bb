"""Drives the two searches of a `SegmentNetwork`, and gives their kernels more room as they ask for it."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

import numpy as np

from spprc import _chain_kernels as chaining
from spprc import _segment_kernels as stepping
from spprc._chain_kernels import Found, Variant
from spprc._fronts import DROPPED, Fronts, Order
from spprc._graph import Flags
from spprc._params import SEGMENTED
from spprc._segment_kernels import Layout, Query, Steps

T = TypeVar("T", Fronts, Steps)


class Limits(NamedTuple):
    memory: float  # in bytes, for the steps, and again for the labels
    stop: Callable[[], bool]


class Sizes:
    """The room that the last search needed, which the next begins with."""

    def __init__(self, nodes: int) -> None:
        self.steps = self.tags = self.labels = SEGMENTED.first_room + 2 * nodes
        self.inner_labels = SEGMENTED.first_room


def all_steps(layout: Layout, order: Order, query: Query, sizes: Sizes, limits: Limits) -> tuple[Steps, bool]:
    """The steps, and whether they are all. After a limit, the later nodes have none."""
    nodes, width = len(layout.inside), stepping.OWN + len(layout.segment_upper)
    fronts, steps = Fronts.of(nodes, sizes.inner_labels, width), Steps.of(layout, sizes.steps, sizes.tags)
    node, dropped = 0, False
    while node < nodes and not limits.stop():
        node, status = stepping.find_steps(layout, order, query, fronts, steps, node, SEGMENTED.work_per_call)
        dropped |= bool(fronts.counts[DROPPED])
        if status != stepping.DONE and 2 * _bytes(fronts if status == stepping.LABELS_FULL else steps) > limits.memory:
            break
        if status == stepping.LABELS_FULL:
            fronts = Fronts.of(nodes, 2 * len(fronts.next), width)
        elif status == stepping.STEPS_FULL:
            steps = _copied(steps, Steps.of(layout, 2 * len(steps.head), 2 * len(steps.tags)))
    steps.first[node + 1 :] = steps.counts[stepping.STEPS]
    sizes.inner_labels = len(fronts.next)
    sizes.steps, sizes.tags = (SEGMENTED.first_room + int(SEGMENTED.headroom * count) for count in steps.counts)
    return steps, node == nodes and not dropped


def best_chains(
    layout: Layout, order: Order, steps: Steps, variant: Variant, ends: Flags, paths: int, sizes: Sizes, limits: Limits
) -> tuple[Found, float]:
    """Cheap paths through the nodes `ends`, and a bound on all paths that consist of these steps."""
    nodes, node = len(layout.inside), 0
    chaining.fill_bounds(steps, variant, np.empty(variant.bounds.shape[1]))
    fronts = Fronts.of(nodes, sizes.labels, chaining.OWN + len(layout.totalled))
    while node < nodes:
        node, full = chaining.label(layout, order, steps, variant, fronts, node, SEGMENTED.work_per_call)
        if limits.stop() or (full and 2 * _bytes(fronts) > limits.memory):
            break
        if full:  # The labels that the node has already pushed will be dominated by their own copies.
            fronts = _copied(fronts, Fronts.of(nodes, 2 * len(fronts.next), fronts.values.shape[1]))
    sizes.labels = max(sizes.labels, len(fronts.next))
    best, ranks = np.zeros(nodes, np.int32), np.full(nodes, np.inf)
    chaining.best_labels(fronts, best, ranks)
    promising = np.flatnonzero(ends & (ranks < variant.below))
    promising = promising[np.argsort(np.where(promising == nodes - 1, -np.inf, ranks[promising]), kind="stable")]
    found = Found.of(len(promising), SEGMENTED.tags_per_path * len(promising))
    while not chaining.collect(
        layout, order, steps, variant, fronts, best[promising], np.full(nodes, paths, np.int32), found
    ):
        found = Found.of(len(promising), 2 * len(found.tags))
    exact = node == nodes and not fronts.counts[DROPPED]
    return found, min(ranks[-1], variant.below) if exact else min(ranks[0], ranks[-1])


def _bytes(arrays: Fronts | Steps) -> int:
    return sum(array.nbytes for array in arrays)


def _copied(old: T, new: T) -> T:
    for name in old._fields:
        getattr(new, name)[: len(getattr(old, name))] = getattr(old, name)
    return new
