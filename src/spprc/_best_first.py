"""Drives best-first labelling: completion bounds, the search, and state-space relaxation around it."""

import math

import numpy as np
from numpy.typing import ArrayLike

from spprc import _best_first_kernels as labelling
from spprc._best_first_kernels import CUTOFF, Extras, Store
from spprc._bounds import Bounds, fill, lay_out
from spprc._callback import NO_FUNCTION, Callback
from spprc._distances import distances, find_multipliers
from spprc._inputs import as_floats
from spprc._labels import DONE, FOUND, LABELS, LABELS_FULL, PAUSED, trace, with_doubled
from spprc._memory import Memory
from spprc._params import BEST_FIRST
from spprc._search import Search
from spprc._workspace import Workspace, make_policy
from spprc.result import Result


def best_first(search: Search, multipliers: ArrayLike | None, grain: ArrayLike | None) -> Result:
    """Solves by best-first labelling. `multipliers` and `grain` are as the user gave them."""
    with Workspace.borrowed() as space:
        return _BestFirst(search, space, grain).run(multipliers)


class _BestFirst:
    def __init__(self, search: Search, space: Workspace, grain: ArrayLike | None) -> None:
        self._search, self._space, self._model = search, space, search.model
        plunge = 1.0 if search.model.acyclic and search.label_limit < math.inf else BEST_FIRST.plunge_share
        dominators = search.paths if search.true_best else 1
        self._policy = make_policy(search.model, search.prices, search.paths, dominators, plunge, grain)

    def run(self, multipliers: ArrayLike | None) -> Result:
        """Repeats the labelling until its best paths are valid, or a limit is reached.

        There are two reasons to repeat it. A short trial without multipliers did not end, so we compute some. Or the
        best paths have forbidden cycles, so labels remember more nodes (decremental state-space relaxation).
        """
        search, bound = self._search, -math.inf
        bounds = self._bounds(multipliers)
        if search.memory is not None and not (self._model.monotone and np.isfinite(bounds.values.min())):
            for node in range(self._model.node_count):  # With a negative cycle, the relaxation might never end.
                search.memory.keep(node)
        is_trial = multipliers is None and self._model.relaxation.may_price
        while True:
            most = BEST_FIRST.trial_labels + len(self._model.graph.order) if is_trial else math.inf
            store, ended = self._label(bounds, most)
            unexplored = labelling.least_open_key(bounds, store)
            cheapest, cycles = self._collect(store)
            bound = max(bound, min(cheapest, unexplored))
            if not cycles and unexplored >= store.marks[CUTOFF]:
                return search.result(True, bound)
            if search.expired() or not (cycles if ended else is_trial):
                return search.result(False, bound)
            for node in cycles:
                assert search.memory is not None
                search.memory.keep(node)
            if not ended:
                multipliers = find_multipliers(self._model, search.costs, search.start, search.expired)
                bounds, is_trial = self._bounds(multipliers), False

    def _bounds(self, multipliers: ArrayLike | None) -> Bounds:
        """Completion bounds: a table over the axes for an acyclic network, or else plain shortest distances."""
        model, prices, space = self._model, self._search.prices, self._space
        bounds, relaxation = space.bounds(model, multipliers), model.relaxation
        if model.acyclic and (multipliers is not None or relaxation.axes.resource[1] >= 0):
            start = relaxation.starts[self._search.start : self._search.start + 1]
            bounds = space.fitted(bounds, lay_out(model.graph, prices, bounds, start))
            fill(model.graph, prices, bounds)
            return bounds
        costs, rows = self._search.costs, bounds.multipliers
        values = np.empty((len(model.item), len(rows)))
        for k, row in enumerate(rows):
            values[:, k] = distances(model, costs + model.graph.use @ row if row.any() else costs)[0]
        ends = bounds.at_sink[0, 0]
        values = values + ends if ends.max() < np.inf else np.full(values.shape, np.inf)
        bounds.span[:], bounds.offset[:] = 0, np.arange(len(values)) * len(rows)
        return bounds._replace(values=values.ravel())

    def _label(self, bounds: Bounds, most: float) -> tuple[Store, bool]:
        """Runs one labelling of at most so many labels. Returns its state, and False if a limit cut it short."""
        search, model, policy = self._search, self._model, self._policy
        graph, before = model.graph, search.labels
        store = self._space.store(graph.use.shape[1], search.paths, BEST_FIRST.first_labels, BEST_FIRST.first_queue)
        extras, most = self._extras(len(store.cost)), min(most, search.label_limit - before)
        labelling.begin(
            graph, bounds, store, int(model.sources[search.start]), model.initial[search.start], search.below
        )
        while True:
            until = int(min(store.counts[LABELS] + BEST_FIRST.labels_per_call, most - 1))
            state = labelling.advance(graph, search.prices, bounds, policy, store, extras, until)
            search.labels = before + int(store.counts[LABELS])
            if extras is not None and (arc := extras.callback.fault[0]) >= 0:
                cause = "it raised an error, returned a negative cost or NaN, or made a value infinite or NaN"
                raise ValueError(f"the extension function broke its contract on arc {arc}: {cause}")
            if state == DONE or store.counts[LABELS] >= most or search.expired():
                return store, state == DONE
            if state != PAUSED:
                if not search.fits([*store, *([] if extras is None else [extras.memory])]):
                    return store, False
                store = self._space.enlarged(graph, policy, state)
                if extras is not None and state == LABELS_FULL:
                    extras = with_doubled(extras, "memory")

    def _extras(self, labels: int) -> Extras | None:
        model, extension = self._model, self._model.extension
        if model.acyclic and extension is None:
            return None
        sets, function, data = (self._search.memory or Memory(model.item)).sets, NO_FUNCTION, np.empty(0)
        if extension is not None:
            function = extension._compiled.ctypes
            data = np.require(as_floats("data", extension.data), None, ["C", "W"]).ravel()
        callback = Callback(extension is not None, function, data, model.arcs, np.full(1, -1, np.int32))
        return Extras(sets, np.zeros((labels, sets.mask.shape[1]), np.uint64), callback)

    def _collect(self, store: Store) -> tuple[float, set[int]]:
        """Offers the paths found. Returns their least cost, and the nodes that the invalid ones visit twice."""
        count, cycles = int(store.counts[FOUND]), set[int]()
        found = sorted(zip((-store.found_keys[:count]).tolist(), store.found[:count].tolist(), strict=True))
        for rank, (cost, label) in enumerate(found):
            returns = self._search.offer(cost, trace(store.links, label), store.resources[label].copy())
            if rank == 0 or self._search.true_best or cycles:
                cycles |= {node for node, _ in returns}
        return found[0][0] if found else self._search.below, cycles
