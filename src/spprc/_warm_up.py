"""Runs each kernel once, on a tiny network, so that it is compiled."""

from collections.abc import Callable
from functools import cache
from typing import Any

from spprc._distances import find_multipliers
from spprc._labels import LABELS_FULL
from spprc._model import Model
from spprc._workspace import Workspace, make_policy

Maker = Callable[..., Any]  # the class `Network`


def warm_up(make: Maker, model: Model, elementary: bool, multipliers: bool) -> None:
    if model.acyclic:
        _warm(make, False, multipliers)
    if not model.acyclic or model.extension is not None:
        _warm(make, True, multipliers)
    if not model.acyclic and model.reversible and (elementary or model.prices(None, None).arc.min() < 0):
        _warm_bidirectional(make)


def _tiny(make: Maker, cyclic: bool, cost: float = 1.0) -> Any:
    return make([0, 1, 1], [1, 2, 0 if cyclic else 2], cost, 1.0, source=0, sink=2, upper=5.0)


@cache
def _warm(make: Maker, cyclic: bool, multipliers: bool) -> None:
    network = _tiny(make, cyclic)
    make([0], [1], 1.0, 1.0, source=0, sink=1, total_lower=1.0)  # Lower limits have a kernel of their own.
    network.solve(multipliers=[[0.0]])
    model, prices, space = network._model, network._model.prices(None, None), Workspace()
    if multipliers:
        find_multipliers(model, prices.arc, 0, lambda: False)
    space.store(1, 1, 1, 1)
    space.enlarged(model.graph, make_policy(model, prices, 1, 1, 0.0, None), LABELS_FULL)


@cache
def _warm_bidirectional(make: Maker) -> None:
    _tiny(make, True, -1.0).solve(below=0.0)
