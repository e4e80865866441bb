"""Acyclic networks whose paths consist of segments, such as the duties of a pairing or the shifts of a week."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spprc import _segment_kernels as stepping
from spprc._chain_kernels import Budget, Variant
from spprc._graph import Flags, Floats, Ints
from spprc._inputs import check_room, entries, flags, floats, index, indices, instance, number, poll
from spprc._params import SEGMENTED
from spprc._segment_kernels import Layout, Query
from spprc._segment_search import Limits, Sizes, all_steps, best_chains
from spprc.succession import Reach, Succession, order_of

_UNLIMITED = 2**30
_SLACK = 1e-12  # of a limit, for the rounding in a sum


class Pay(NamedTuple):
    """A cost that is the greater of two sums, one over the whole path and one over its segments.

    Attributes:
        by_path: A resource. The first sum is its total over the path, times `factor`.
        by_segment: A resource. The second sum is of its total in each segment, or `guarantee` where that is more.
        factor: Zero or more.
        guarantee: The least pay of a segment.
    """

    by_path: int
    by_segment: int
    factor: float = 1.0
    guarantee: float = 0.0


class SegmentLimit(NamedTuple):
    """A limit that depends on where a segment starts, and on a count within it. It binds whenever that count grows.

    Attributes:
        resource: What is limited: its total from the segment's start.
        counter: A resource that each arc uses a whole number of, from zero.
        table: The limit, by row and for a count of 1, 2, ... A row must not rise. Its last entry holds for more too.
        rows: For each node, or for all, the row for the segments that start there.
    """

    resource: int
    counter: int
    table: ArrayLike
    rows: ArrayLike = 0


class Chains(NamedTuple):
    """The paths that a `SegmentNetwork` has found, as arrays. A path may be there more than once.

    Attributes:
        variants: The variant of each path.
        costs: The cost of each path, with its tag costs and its pay.
        first: Path k has the tags `tags[first[k]:first[k + 1]]`.
        tags: The tags of all paths, each in order.
        bounds: By variant, at most the cost of every path. It is minus infinity if none is known.
    """

    variants: Ints
    costs: Floats
    first: Ints
    tags: Ints
    bounds: Floats


class SegmentNetwork:
    """A network for paths from its first node to its last, with resources that reset for each segment.

    A segment is the part of a path from a node that is not `inside`, through some that are, to the next that is not.
    Threads may solve one network at the same time.

    Args:
        tails: The node at which each arc starts.
        heads: The node at which it ends, which must have a higher number. Number the nodes in order of time.
        costs: For each arc, or for all.
        consumption: By arc and resource. It may be negative.
        inside: For each node, whether it lies within a segment. The first and the last do not.
        segment_upper: By resource, the most in one segment.
        upper: By resource, the most in the whole path.
        max_segments: The most segments of a path, or None.
        tags: An item number or -1 for each arc.
        pay: A further cost of a path.
        limits: Further limits on a segment.
        allowed: By variant and arc, whether its paths may take the arc. Only arcs outside segments can be barred.

    Raises:
        ValueError: If an argument is bad.
    """

    def __init__(
        self,
        tails: ArrayLike,
        heads: ArrayLike,
        costs: ArrayLike,
        consumption: ArrayLike,
        *,
        inside: ArrayLike,
        segment_upper: ArrayLike = np.inf,
        upper: ArrayLike = np.inf,
        max_segments: int | None = None,
        tags: ArrayLike | None = None,
        pay: Pay | None = None,
        limits: Sequence[SegmentLimit] = (),
        allowed: ArrayLike | None = None,
    ) -> None:
        within = flags("inside", inside, 1)
        tail, head = _checked_arcs(tails, heads, within)
        arcs, order = len(tail), np.argsort(tail, kind="stable")
        use = floats("consumption", consumption, (arcs, -1))
        tag = np.full(arcs, -1, np.int32) if tags is None else indices("tags", tags, -1, what="tag")
        if len(tag) != arcs:
            raise ValueError(f"tags has {len(tag)} entries, but there are {arcs} arcs")
        self._tag_count, in_segment = int(tag.max(initial=-1)) + 1, within[tail] | within[head]
        check_room(self._tag_count, "tags of such high numbers")
        self._allowed = np.ascontiguousarray(_checked_variants(allowed, in_segment)[:, order])
        self._max_segments = _UNLIMITED if max_segments is None else int(number("max_segments", max_segments, 0, 1e9))
        self._max_segments *= bool(in_segment.any())
        first = np.searchsorted(tail[order], np.arange(len(within) + 1)).astype(np.int32)
        graph = first, head[order], floats("costs", costs, (arcs,), allow=(np.inf,))[order], tag[order]
        self._layout = _layout(graph, use[order], within, in_segment[order], segment_upper, upper, pay, limits)
        self._reach, self._sizes = Reach.of(self._layout, self._tag_count), Sizes(len(within))
        self._budget = Budget.of(self._layout)
        self._ends = np.zeros(len(within), np.bool_)
        self._ends[np.concatenate((tail[in_segment], head[in_segment | (tag >= 0)], [-1]))] = True
        self._ends[0] = False

    def solve(
        self,
        tag_costs: ArrayLike = 0.0,
        *,
        rates: ArrayLike = 1.0,
        below: ArrayLike = np.inf,
        paths: int = 1,
        succession: Succession | None = None,
        beam: int | None = None,
        memory_limit: float = 2e9,
        stop: Callable[[], bool] | None = None,
    ) -> Chains:
        """Finds each variant's cheapest path, and cheap ones through each segment's ends and each tagged arc's head.

        Args:
            tag_costs: For each tag, or for all, a cost that is added to its arcs. An infinite one bars them.
            rates: For each variant, or for all, what a unit of pay costs: zero or more.
            below: For each variant, or for all, the cost that a path must be under.
            paths: No further path is sought through a node that so many paths pass already.
            succession: Which tags may follow each other.
            beam: A heuristic: the most labels at a node.
            memory_limit: About the most bytes for the segments, and again for the labels.
            stop: Is called now and then, and ends the search by returning true.

        Returns:
            The paths, and a bound for each variant. If no beam or limit has had an effect, that is the cost of the
            variant's first path, or else `below`.

        Raises:
            ValueError: If an argument is bad.
        """
        layout, count = self._layout, len(self._allowed)
        costs = floats("tag_costs", tag_costs, (self._tag_count,), allow=(np.inf,))
        rate, under = floats("rates", rates, (count,)), floats("below", below, (count,), allow=(np.inf, -np.inf))
        number("the least of rates", rate.min(), 0)
        paths, width = (
            int(number("paths", paths, 1, 1e9)),
            int(min(number("beam", np.inf if beam is None else beam, 1), _UNLIMITED)),
        )
        limits = Limits(number("memory_limit", memory_limit, 1), poll(stop) or (lambda: False))
        order = order_of(succession, self._reach)
        steps, complete = all_steps(layout, order, Query(costs, float(rate.max()), width), self._sizes, limits)
        layers = min(self._max_segments, SEGMENTED.counted_segments) + 1
        budget, buckets = self._budget, SEGMENTED.buckets if self._budget.per_unit else 1
        table = np.empty((budget.places, len(SEGMENTED.path_pay_shares), layers, buckets))
        parts, bounds = [], np.full(count, -np.inf)
        for k in range(count):
            variant = Variant(
                self._allowed[k], float(rate[k]), float(under[k]), self._max_segments, width, table, budget
            )
            found, bound = best_chains(layout, order, steps, variant, self._ends, paths, self._sizes, limits)
            first = found.first[: found.counts[0] + 1]
            parts.append(
                (np.full(len(first) - 1, k), found.costs[: len(first) - 1], np.diff(first), found.tags[: first[-1]])
            )
            bounds[k] = bound if complete else -np.inf
        variants, totals, lengths, tags = map(np.concatenate, zip(*parts, strict=True))
        return Chains(variants, totals, np.append(0, np.cumsum(lengths)), tags, bounds)


def _checked_arcs(tails: ArrayLike, heads: ArrayLike, inside: Flags) -> tuple[Ints, Ints]:
    if len(inside) < 2 or inside[0] or inside[-1]:
        raise ValueError("inside must have an entry for each node, and be false for the first and the last")
    tail, head = indices("tails", tails, count=len(inside)), indices("heads", heads, count=len(inside))
    if len(tail) != len(head):
        raise ValueError(f"there are {len(tail)} tails, but {len(head)} heads")
    for arc in np.flatnonzero(tail >= head):
        raise ValueError(f"arc {arc} goes from node {tail[arc]} to {head[arc]}, but must lead to a higher number")
    return tail, head


def _checked_variants(allowed: ArrayLike | None, in_segment: Flags) -> Flags:
    mask = np.ones((1, len(in_segment)), np.bool_) if allowed is None else flags("allowed", allowed, 2)
    if not len(mask) or mask.shape[1] != len(in_segment):
        raise ValueError(f"allowed has shape {mask.shape}, but needs a row for each variant and a column for each arc")
    for variant, arc in np.argwhere(~mask & in_segment):
        raise ValueError(f"allowed[{variant}, {arc}] bars an arc of a segment, but variants share their segments")
    return mask


def _layout(
    graph: tuple[Ints, Ints, Floats, Ints],
    use: Floats,
    inside: Flags,
    in_segment: Flags,
    segment_upper: ArrayLike,
    upper: ArrayLike,
    pay: Pay | None,
    limits: Sequence[SegmentLimit],
) -> Layout:
    count = use.shape[1]
    caps = [
        floats(name, cap, (count,), allow=(np.inf,))
        for name, cap in (("segment_upper", segment_upper), ("upper", upper))
    ]
    inner, outer = (cap + _SLACK * np.abs(cap) for cap in caps)
    limited, rows, tables = _limit_tables(limits, use[in_segment], len(inside))
    carried = use[in_segment].any(axis=0) | (inner < 0)
    carried[limited] = True
    instance("pay", pay, Pay, optional=True)
    if pay is not None:
        index("pay.by_path", pay.by_path, count, "resource")
        carried[index("pay.by_segment", pay.by_segment, count, "resource")] = True
    order = np.argsort(~carried, kind="stable")
    place, totalled = np.argsort(order).astype(np.int32), np.flatnonzero(outer < np.inf)
    use, least = np.ascontiguousarray(use[:, order]), np.full((len(inside), count), np.inf)
    stepping.least_use(graph[0], graph[1], use, inside, least)
    paid = (-1, -1, 0.0, 0.0)
    if pay is not None:
        amounts = number("pay.factor", pay.factor, 0, 1e100), number("pay.guarantee", pay.guarantee, -1e100, 1e100)
        paid = int(place[pay.by_segment]), int(place[pay.by_path]), *amounts
    caps_by_place = inner[carried], place[totalled], outer[totalled]
    return Layout._make((*graph, use, inside, least, *caps_by_place, place[limited], rows, tables, *paid))


def _limit_tables(limits: Sequence[SegmentLimit], use: Floats, nodes: int) -> tuple[Ints, Ints, Floats]:
    """Each limit's resource and counter, its row for each node, and its table. `use` is of the arcs of segments."""
    limited, rows, tables = [], [], []
    for k, limit in enumerate(entries("limits", limits)):
        instance(name := f"limits[{k}]", limit, SegmentLimit)
        limited.append(
            [index(f"{name}.{part}", getattr(limit, part), use.shape[1], "resource") for part in limit._fields[:2]]
        )
        if ((counted := use[:, limit.counter]) < 0).any() or (counted % 1).any():
            raise ValueError(f"{name}.counter must be a resource that arcs use in whole numbers from zero")
        table = floats(f"{name}.table", limit.table, (len(entries(f"{name}.table", limit.table)), -1), allow=(np.inf,))
        if not table.size or (table[:, 1:] > table[:, :-1]).any():
            raise ValueError(f"{name}.table needs rows of numbers that do not rise")
        own = indices(
            f"{name}.rows",
            np.ravel(limit.rows) if np.isscalar(limit.rows) else limit.rows,
            count=len(table),
            what="row",
        )
        if len(own) not in (1, nodes):
            raise ValueError(f"{name}.rows has {len(own)} entries, but there are {nodes} nodes")
        rows.append(np.broadcast_to(own, nodes))
        tables.append(table + _SLACK * np.abs(table))
    shape = np.max([(1, 1), *(table.shape for table in tables)], axis=0)
    padded = [np.pad(table, [(0, more) for more in shape - table.shape], mode="edge") for table in tables]
    return (
        np.array(limited, np.int32).reshape(-1, 2),
        np.array(rows, np.int32).reshape(-1, nodes),
        np.array(padded, float).reshape(-1, *shape),
    )
