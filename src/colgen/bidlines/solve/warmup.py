"""Compiles the kernels, or loads them from the cache, before a run's clock starts."""

from functools import cache

import numpy as np

from colgen.bidlines import heuristics
from colgen.bidlines.arrays.month import to_month
from colgen.bidlines.generate import generate
from colgen.bidlines.solve.run import RosterRun
from colgen.core.compilation import announcing_compilation
from colgen.core.control import Control, Listener
from colgen.settings import Settings
from dca._kernels import warm_up as warm_up_dca
from spprc._warm_up import warm_up_acyclic


def warm_up(engine: bool, points: bool, progress: Listener | None) -> None:
    with announcing_compilation(progress):
        _warm_search(points)
        if engine:
            _warm_engine()


@cache
def _warm_search(points: bool) -> None:
    heuristics.warm_up(to_month(generate(10, 0)), points)


@cache
def _warm_engine() -> None:
    warm_up_dca()
    warm_up_acyclic()
    run = RosterRun(to_month(generate(10, 0)), Control(), 0, 1)
    run.tabu(run.control, 1)
    run.set_targets("quadratic")
    run.bound = -np.inf
    run.branch_and_price(run.control, "mpdca", Settings(max_iterations=1), 1)
