"""Runs each kernel once, on a tiny network, so that it is compiled."""

from functools import cache

import numpy as np

from spprc import _labelling as labelling
from spprc._distances import tangents
from spprc._model import Model
from spprc._workspace import Workspace, make_policy
from spprc.harvesting import Round, harvest
from spprc.network import Network


def warm_up(model: Model, elementary: bool) -> None:
    if model.acyclic:
        _warm(cyclic=False)
    if not model.acyclic or model.extension is not None:
        _warm(cyclic=True)
    if not model.acyclic and model.reversible and (elementary or model.prices(None, None).arc.min() < 0):
        _warm_sweeps()


def _tiny(cyclic: bool, cost: float = 1.0) -> Network:
    return Network([0, 1, 1], [1, 2, 0 if cyclic else 2], cost, 1.0, source=0, sink=2, upper=5.0)


@cache
def _warm(cyclic: bool, multipliers: bool = True) -> None:
    network = _tiny(cyclic)
    Network([0], [1], 1.0, 1.0, source=0, sink=1, total_lower=1.0)  # Lower limits have a kernel of their own.
    network.solve(multipliers=[[0.0]])
    model, prices, space = network._model, network._model.prices(None, None), Workspace()
    if multipliers:
        tangents(model, prices.arc, 0, lambda: False)
    space.store(1, 1)
    space.enlarged(model.graph, make_policy(model, prices, 1, 1, 0.0, None), labelling.LABELS_FULL)


@cache
def _warm_sweeps() -> None:
    _tiny(True, -1.0).solve(below=0.0)


@cache
def warm_up_acyclic() -> None:
    """For `harvest`, and for `solve` with given multipliers."""
    _warm(cyclic=False, multipliers=False)
    harvest(_tiny(False), [Round([0])], below=np.inf)
