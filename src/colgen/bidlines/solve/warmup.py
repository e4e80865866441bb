"""Compiles the kernels, or loads them from the cache, before a run's clock starts."""

from functools import cache

import numpy as np

import dca
import spprc
from colgen.bidlines.arrays.month import to_month
from colgen.bidlines.generate import generate
from colgen.bidlines.heuristics import local_search
from colgen.bidlines.solve.run import RosterRun
from colgen.core.compilation import announcing_compilation
from colgen.core.control import Control, Listener
from colgen.core.options import Options
from colgen.settings import Settings


def warm_up(engine: bool, points: bool, progress: Listener | None) -> None:
    with announcing_compilation(progress):
        _warm_search(points)
        if engine:
            _warm_engine()


@cache
def _warm_search(points: bool) -> None:
    local_search.warm_up(to_month(generate(10, 0)), points)


@cache
def _warm_engine() -> None:
    dca.warm_up()
    network = spprc.Network([0, 1, 1], [1, 2, 2], 1.0, 1.0, source=0, sink=2, upper=5.0)
    network.warm_up(multipliers=False)
    spprc.harvest(network, [spprc.Round([0])], below=np.inf)
    run = RosterRun(generate(10, 0), Control(), Options(), 1)
    run.tabu(run.control, 1)
    run.set_targets()
    run.bound = -np.inf
    run.branch_and_price(run.control, "mpdca", Settings(max_iterations=1), 1)
