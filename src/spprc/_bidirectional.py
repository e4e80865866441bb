"""Bidirectional search with decremental state-space relaxation, for networks with negative cycles.

Passes of label setting alternate in direction, and each covers the whole network. A pass is pruned by joining its
labels with those of the pass before. After it, arcs that lie on no path under the cutoff are dropped, and ng-sets grow
so as to forbid the cycles of its best paths.
"""

import math
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np

from spprc._bidirectional_kernels import TREES_FULL, Labels, Opposite, OrientedGraph, advance
from spprc._bucket_bounds import fill_bucket_bounds
from spprc._distances import typical_cost
from spprc._enumeration import Listed, enumerate_paths
from spprc._graph import ROUNDING, Floats, Ints
from spprc._inputs import LARGEST
from spprc._kd_trees import LEAF_SIZE, KdTrees
from spprc._labels import DONE, FOUND, LABELS, LABELS_FULL, QUEUE_FULL, trace, with_doubled
from spprc._memory import Memory
from spprc._params import BIDIRECTIONAL
from spprc._preprocessing import topological_order
from spprc._search import Search
from spprc.result import Result


class _Pass(NamedTuple):
    labels: Labels
    trees: KdTrees
    arcs: Ints  # the model's number for each arc of the oriented graph
    ended: bool  # False if a limit cut it short

    def as_opposite(self) -> Opposite:
        return Opposite(True, self.trees, self.labels.cheapest)


def forbid_free_cycles(search: Search) -> bool:
    """Forbids the cycles that use no limited resource, on which a pass would never end.

    Returns False if it cannot, because the user allows such a cycle.
    """
    model, graph = search.model, search.model.graph
    free = np.isfinite(search.costs) & ~((graph.use > 0) & np.isfinite(graph.upper[graph.head])).any(axis=1)
    tails, heads, nodes = model.tail[free], graph.head[free], len(graph.lower)
    first = np.searchsorted(tails, np.arange(nodes + 1)).astype(np.int32)
    if len(topological_order(first, heads)) == nodes:
        return True
    if search.memory is None:
        return False
    from scipy.sparse import csgraph, csr_array

    component = csgraph.connected_components(
        csr_array((np.ones(len(tails)), (tails, heads)), (nodes, nodes)), connection="strong"
    )[1]
    for members in (np.flatnonzero(component == k).tolist() for k in np.flatnonzero(np.bincount(component) > 1)):
        for node in members:
            if not search.memory.may_keep(node, members):
                return False
            search.memory.keep(node, members)
    return True


class Bidirectional:
    """One search on a reversible model. Only resources with a limit take part, and the first orders the labels."""

    def __init__(self, search: Search) -> None:
        self._search, self._model = search, search.model
        self._memory = search.memory or Memory(search.model.item)
        self._costs = search.costs
        self.alive = np.isfinite(self._costs)
        graph, initial = search.model.graph, search.model.initial[search.start]
        floor = np.maximum(graph.earliest, initial)
        limited = _limited_resources(graph.upper, floor, graph.use[self.alive])
        self._use, self._floor, self._upper = (
            np.ascontiguousarray(array[:, limited]) if len(limited) else np.zeros((len(array), 1))
            for array in (graph.use, floor, graph.upper)
        )
        self._slack = graph.slack[limited] if len(limited) else np.zeros(1)
        self._low = float(self._floor[:, 0].min())
        high = float(self._upper[:, 0].max(where=np.isfinite(self._upper[:, 0]), initial=self._low))
        self._width = high - self._low or 1.0
        self._typical_cost = typical_cost(self._costs[self.alive])

    def beam(self, width: int) -> Result:
        """Makes one heuristic pass forwards."""
        self._offer(self._pass(False, None, width), False)
        return self._search.result(False, -math.inf)

    def exact(self) -> Result:
        """Makes passes until the best valid path meets the bound from the relaxation, or a limit is reached."""
        search, last, bound = self._search, None, -math.inf
        for turn in count():
            backward = turn % 2 == 1
            if turn % BIDIRECTIONAL.passes_per_beam == 1:  # A good path to start from lowers the cutoff.
                self._offer(self._pass(backward, last, 1), backward)
            last = self._pass(backward, last, 0)
            cheapest = self._offer(last, backward)
            if not last.ended:
                break
            bound = max(bound, cheapest)
            if min(search.best, search.below) <= bound:
                return search.result(True, bound)
            self._prune(last)
        return search.result(False, bound)

    def _prune(self, done: _Pass) -> None:
        """Drops the arcs that the pass found useless, and turns its least costs into completion bounds."""
        self.alive[done.arcs[~done.labels.useful]] = False
        np.minimum.accumulate(done.labels.cheapest, axis=1, out=done.labels.cheapest)

    def enumerate(self, path_limit: float) -> Result:
        """Finds the cheapest elementary path under the threshold for each set of items: all of them, or none."""
        search, (last, bound) = self._search, self.narrow(BIDIRECTIONAL.passes_before_enumeration)
        if last is None or (paths := self.listed(last, self._costs, 0.0, path_limit)) is None:
            return search.result(False, bound)
        for cost, path in zip(paths.costs.tolist(), np.split(paths.arcs, paths.first[1:-1]), strict=False):
            search.found[path.tobytes()] = cost, path, None
        search.paths = len(paths.costs)
        return search.result(True, bound)

    def narrow(self, passes: int) -> tuple[_Pass | None, float]:
        """Drops the arcs of no path under the threshold. Returns the last pass unless a limit cut it, and a bound."""
        search, last, bound = self._search, None, -math.inf
        forbid_free_cycles(search)
        for turn in range(passes):
            last = self._pass(turn % 2 == 1, last, 0)
            cheapest = self._offer(last, turn % 2 == 1)
            search.found.clear()  # A path that is kept would lower the cutoff of the next pass.
            if not last.ended:
                return None, bound
            bound = max(bound, cheapest)
            self._prune(last)
        return last, bound

    def listed(self, last: _Pass, ranks: Floats, tie: float, path_limit: float) -> Listed | None:
        """The elementary paths under the threshold, but for those whose `ranks` add up to `tie` more than need be."""
        search = self._search
        if not self._memory.keep_all(search.memory_limit):
            return None
        oriented, arcs, origin = self._oriented(False)
        labels = _new_labels(oriented, origin, search.below, 1)
        paths = enumerate_paths(search, oriented, labels, last.as_opposite(), ranks[arcs], tie, path_limit)
        return None if paths is None else paths._replace(arcs=arcs[paths.arcs])

    def _oriented(self, backward: bool) -> tuple[OrientedGraph, Ints, int]:
        """The remaining arcs in one direction, the model's number for each, and the node where labels begin."""
        model, graph, source = self._model, self._model.graph, int(self._model.sources[self._search.start])
        arcs = model.incoming.arc[self.alive[model.incoming.arc]] if backward else np.flatnonzero(self.alive)
        tails, heads = (graph.head[arcs], model.tail[arcs]) if backward else (model.tail[arcs], graph.head[arcs])
        cuts, words = self._search.cuts, self._search.cuts.kept.shape[1]
        lasting = np.zeros((len(graph.lower), words), np.uint64)
        if words:
            starts = np.flatnonzero(np.diff(tails, prepend=-1))
            lasting[tails[starts]] = np.bitwise_or.reduceat(cuts.kept[graph.tag[arcs]], starts)
        oriented = OrientedGraph(
            first=np.searchsorted(tails, np.arange(len(graph.lower) + 1)).astype(np.int32),
            head=heads,
            cost=self._costs[arcs],
            use=self._use[arcs],
            earliest=-self._upper if backward else self._floor,
            upper=-self._floor if backward else self._upper,
            slack=self._slack,
            sets=self._memory.sets,
            tag=graph.tag[arcs],
            cuts=cuts,
            lasting=lasting,
            goal=source if backward else graph.sink,
            low=-self._low - self._width if backward else self._low,
            width=self._width,
            typical_cost=self._typical_cost,
        )
        return oriented, arcs.astype(np.int32), graph.sink if backward else source

    def _pass(self, backward: bool, last: _Pass | None, beam: int) -> _Pass:
        """Runs one pass. `last` is the latest in the other direction, and a `beam` of 0 means an exact pass."""
        search, before = self._search, self._search.labels
        oriented, arcs, origin = self._oriented(backward)
        cutoff = search.cutoff
        cutoff -= ROUNDING * abs(cutoff) if search.found and abs(cutoff) < math.inf else 0.0  # This prunes ties.
        paths = search.paths if beam else max(search.paths, BIDIRECTIONAL.relaxed_paths)
        labels = _new_labels(oriented, origin, cutoff, paths)
        trees = _new_trees(len(oriented.upper), labels, search.cuts.penalty)
        other = Opposite(False, trees, self._first_bounds(oriented, labels)) if last is None else last.as_opposite()
        while True:
            steps = int(min(BIDIRECTIONAL.steps_per_call, max(1, search.label_limit - search.labels)))
            state = advance(oriented, labels, trees, other, beam, steps)
            search.labels = before + int(labels.counts[LABELS])
            if state == DONE or search.expired() or not search.fits([*labels, *trees]):
                return _Pass(labels, trees, arcs, state == DONE)
            if state == TREES_FULL:
                trees = with_doubled(trees, "links", "cut", "least", "shared", "stack", "points", "bits")
            elif state == QUEUE_FULL:
                labels = with_doubled(labels, "keys", "moves")
            elif state == LABELS_FULL:
                labels = with_doubled(labels, "links", "points", "memory")

    def _first_bounds(self, oriented: OrientedGraph, labels: Labels) -> Floats:
        """Completion bounds for a pass that has no opposite one, or minus infinity where they would not help."""
        table = np.empty_like(labels.cheapest)
        limited = labels.cutoff[0] < np.inf and np.isfinite(oriented.upper[:, 0]).all()
        return table if limited and fill_bucket_bounds(oriented, table) else np.full((len(table), 1), -np.inf)

    def _offer(self, done: _Pass, backward: bool) -> float:
        """Offers the pass's paths and forbids their cycles. Returns a lower bound, if it was exact and ended."""
        labels, cheapest, cycles = done.labels, self._search.cutoff, defaultdict[int, set[int]](set)
        for label in labels.found[: labels.counts[FOUND]].tolist():
            arcs = done.arcs[trace(labels.links, label)][:: -1 if backward else 1]
            with_cuts = len(self._search.cuts.penalty)
            cost = float(labels.points[label, 0]) if with_cuts else math.fsum(self._costs[arcs].tolist())
            cheapest = min(cheapest, cost)
            for node, between in self._search.offer(cost, arcs):
                cycles[node].update(between)
        for node, places in cycles.items():
            self._memory.keep(node, list(places))
        return cheapest


def _limited_resources(upper: Floats, floor: Floats, use: Floats) -> np.ndarray:
    """The resources that have a limit, the tightest first: that whose mean window holds the fewest mean arcs.

    A resource that many arcs do not use orders labels badly, so it goes last.
    """
    finite = np.isfinite(upper)
    limited = np.flatnonzero(finite.any(axis=0))
    room = np.where(finite, upper - floor, 0.0).sum(axis=0)[limited] / finite.sum(axis=0)[limited]
    is_rare = (use[:, limited] == 0).sum(axis=0) > BIDIRECTIONAL.unused_share * len(use)
    return limited[np.lexsort((room / np.maximum(use.sum(axis=0)[limited], 1 / LARGEST), is_rare))]


def _new_labels(oriented: OrientedGraph, origin: int, cutoff: float, paths: int) -> Labels:
    """The arrays for a pass, with a first label at `origin` and room for so many best paths."""
    (nodes, words), size, room = oriented.sets.mask.shape, oriented.use.shape[1] + 1, BIDIRECTIONAL.first_labels
    words += oriented.lasting.shape[1]
    buckets = min(BIDIRECTIONAL.most_buckets, max(BIDIRECTIONAL.least_buckets, BIDIRECTIONAL.table_cells // nodes))
    labels = Labels(
        counts=np.array([1, 0, 0, 0]),
        cutoff=np.array([cutoff]),
        links=np.empty((room, 3), np.int32),
        points=np.empty((room, size)),
        memory=np.zeros((room, words), np.uint64),
        cheapest=np.full((nodes, buckets), np.inf),
        useful=np.zeros(len(oriented.head), np.bool_),
        keys=np.empty(BIDIRECTIONAL.first_queue),
        moves=np.empty(BIDIRECTIONAL.first_queue, np.int64),
        found_keys=np.empty(paths),
        found=np.empty(paths, np.int64),
        visited=np.full(nodes, -1, np.int32),
        limit=np.empty(size),
        banned=np.empty(words, np.uint64),
    )
    labels.links[0], labels.points[0] = (origin, -1, -1), (0.0, *oriented.earliest[origin])
    return labels


def _new_trees(nodes: int, labels: Labels, penalty: Floats) -> KdTrees:
    size, words, blocks = labels.points.shape[1], labels.memory.shape[1], BIDIRECTIONAL.first_leaves
    return KdTrees(
        counts=np.zeros(2, np.int32),
        root=np.full(nodes, -1, np.int32),
        last_hit=np.full(nodes, -1, np.int32),
        links=np.empty((2 * blocks, 5), np.int32),
        cut=np.empty(2 * blocks),
        least=np.empty((2 * blocks, size)),
        shared=np.empty((2 * blocks, words), np.uint64),
        stack=np.empty(2 * blocks, np.int32),
        points=np.empty((blocks * LEAF_SIZE, size)),
        bits=np.empty((blocks * LEAF_SIZE, words), np.uint64),
        penalty=penalty,
    )
