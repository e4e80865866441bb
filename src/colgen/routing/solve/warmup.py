"""Compiles the kernels that a method needs, or loads them from the cache, before a run's clock starts."""

from functools import cache

import numpy as np

import dca
import spprc
from colgen.core.compilation import announcing_compilation
from colgen.core.control import Control, Listener
from colgen.routing.generate import generate
from colgen.routing.heuristics.annealing import anneal
from colgen.routing.heuristics.destroy_repair import destroy_repair
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.heuristics.lns import RuinAndRecreate, Schedule
from colgen.routing.pricing.labelling import compiled_waiting
from colgen.routing.solve.run import RoutingRun


def warm_up(method: str, waiting: bool, progress: Listener | None) -> None:
    prices = method in ("auto", "cg", "mpdca")
    with announcing_compilation(progress):
        _warm_search(method if method in ("annealing", "destroy-repair") else "auto")
        if prices:
            _warm_engine()
    if prices and waiting:
        compiled_waiting()  # It is quick, and cannot be cached.


@cache
def _warm_search(method: str) -> None:
    run = RoutingRun(generate(0, technicians=1, tasks=3), Control())
    if method == "annealing":
        run.offer(anneal(run.work, run.best, run.control, 0, 1, run.watch))
    elif method == "destroy-repair":
        run.offer(destroy_repair(run.work, run.best, run.control, 0, 1, 1, run.watch))
    else:
        search = RuinAndRecreate(run.work, run.near, np.random.default_rng(0))
        search.run(search.build(run.best, run.control), run.control, 1, Schedule(1, 1, 1.0), run.watch)
    Evaluator(run.work).times(0, (0,))


@cache
def _warm_engine() -> None:
    dca.warm_up()
    network = spprc.Network([0, 1, 2, 1], [1, 2, 1, 3], -1.0, 1.0, source=0, sink=3, upper=5.0, items=[-1, 0, 1, -1])
    network.warm_up(elementary=True)
    network.enumerate_paths(below=0.0)
