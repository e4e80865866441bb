"""Runs each kernel once, on a tiny network, so that it is compiled or loaded from the cache."""

from functools import cache

import numpy as np

from spprc._best_first import best_first
from spprc._bidirectional import Bidirectional
from spprc._distances import find_multipliers
from spprc._labels import LABELS_FULL
from spprc._model import Arcs, Model, Windows
from spprc._search import Search
from spprc._workspace import Workspace, make_policy


def warm_up(model: Model, elementary: bool, multipliers: bool) -> None:
    """See `Network.warm_up`."""
    if model.acyclic:
        _warm_best_first(False, multipliers)
    if not model.acyclic or model.extension is not None:  # These two share their kernels.
        _warm_best_first(True, multipliers)
    if not model.acyclic and model.reversible and (elementary or model.prices(None, None).arc.min() < 0):
        _warm_bidirectional()


def _tiny_search(cyclic: bool, cost: float = 1.0, least: float = -np.inf) -> Search:
    """On three nodes and three arcs of this cost, with a resource that must end between `least` and 5."""
    tails, heads, tags = np.array([[0, 1, 1], [1, 2, 0 if cyclic else 2], [-1, -1, -1]], np.int32)
    arcs = Arcs(tails, heads, np.full(3, cost), tags, np.ones((3, 1)), np.zeros((3, 1), np.bool_))
    windows = Windows._make(np.full((3, 1), limit) for limit in (-np.inf, -np.inf, 5.0))
    model = Model(arcs, windows, (np.full(1, least), np.full(1, 5.0)), tails[:1], np.zeros((1, 1)), 2, None, None, None)
    return Search(model, model.prices(None, None), below=100.0)


@cache
def _warm_best_first(cyclic: bool, multipliers: bool) -> None:
    _tiny_search(False, least=1.0)  # A lower limit is tightened by a kernel of its own.
    search, space = _tiny_search(cyclic), Workspace()
    best_first(search, [[0.0]], None)
    if multipliers:
        find_multipliers(search.model, search.costs, 0, search.expired)
    space.enlarged(search.model.graph, make_policy(search.model, search.prices, 1, 1, 0.0, None), LABELS_FULL)


@cache
def _warm_bidirectional() -> None:
    Bidirectional(_tiny_search(True, -1.0)).exact()
