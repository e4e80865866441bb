"""The arrays of best-first labelling. They are reused, since a short search would spend its time allocating them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from spprc._best_first_kernels import Policy, Store, rehash
from spprc._bounds import Bounds
from spprc._graph import Graph, Prices
from spprc._inputs import as_floats, check_room, floats
from spprc._labels import QUEUE_FULL, with_doubled
from spprc._model import Model
from spprc._params import BEST_FIRST


class Workspace:
    _spare: ClassVar[list["Workspace"]] = []

    def __init__(self) -> None:
        self._values = np.empty(0)
        self._store = _new_store(resources=0, paths=1, labels=1, queue=1)

    @classmethod
    @contextmanager
    def borrowed(cls) -> Iterator["Workspace"]:
        """A workspace that no other thread has. It is kept for the next borrower unless it has grown large."""
        try:
            space = cls._spare.pop()
        except IndexError:
            space = cls()
        yield space
        if space._values.nbytes + sum(array.nbytes for array in space._store) < BEST_FIRST.spare_bytes:
            cls._spare.append(space)

    def bounds(self, model: Model, multipliers: ArrayLike | None) -> Bounds:
        """Completion bounds that have yet to be laid out and filled."""
        resources, relaxation = model.graph.use.shape[1], model.relaxation
        rows = np.zeros((1, resources))
        if multipliers is not None:
            given = np.atleast_2d(as_floats("multipliers", multipliers))
            rows = relaxation.admissible(floats("multipliers", given, (max(len(given), 1), resources)))
        return Bounds.of(model.graph, relaxation.axes, rows, relaxation.at_sink(rows), self._values)

    def fitted(self, bounds: Bounds, size: int) -> Bounds:
        """The bounds, with room for so many values."""
        if size > len(self._values):
            check_room(size, "completion bounds for so many multipliers")
            self._values = np.empty(size + int(BEST_FIRST.headroom * size))
        return bounds._replace(values=self._values)

    def store(self, resources: int, paths: int, labels: int, queue: int) -> Store:
        """A store with at least this much room."""
        old = self._store
        if len(old.scratch) != resources or len(old.found) < paths or len(old.cost) < labels or len(old.keys) < queue:
            queue += int(BEST_FIRST.headroom * queue)
            self._store = _new_store(resources, paths, 1 << (labels - 1).bit_length(), queue)
        return self._store

    def enlarged(self, graph: Graph, policy: Policy, state: int) -> Store:
        """The store, with its search intact and twice the room for what `state` says is full."""
        if state == QUEUE_FULL:
            self._store = with_doubled(self._store, "keys", "moves")
        else:
            slots = np.full(2 * len(self._store.slots), -1, np.int32)
            self._store = with_doubled(self._store, "links", "cost", "resources")._replace(slots=slots)
            rehash(graph, policy, self._store)
        return self._store


def make_policy(
    model: Model, prices: Prices, paths: int, dominators: int, plunge: float, grain: ArrayLike | None
) -> Policy:
    resources = model.graph.use.shape[1]
    widths = np.zeros(resources) if grain is None else floats("grain", grain, (resources,), allow=(np.inf,))
    return Policy(paths, dominators, plunge, widths, np.zeros(len(prices.tag), np.bool_))


def _new_store(resources: int, paths: int, labels: int, queue: int) -> Store:
    return Store(
        counts=np.zeros(5, np.int64),
        marks=np.zeros(2),
        links=np.empty((labels, 5), np.int32),
        cost=np.empty(labels),
        resources=np.empty((labels, resources)),
        slots=np.full(2 * labels, -1, np.int32),
        keys=np.empty(queue),
        moves=np.empty(queue, np.int64),
        found_keys=np.empty(paths),
        found=np.empty(paths, np.int64),
        scratch=np.empty(resources),
    )
