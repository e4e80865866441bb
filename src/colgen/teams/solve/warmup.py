"""Compiles the kernels that a method needs, or loads them from the cache, before a run's clock starts."""

from functools import cache

import dca
from colgen.core.compilation import announcing_compilation
from colgen.core.control import Control, Listener
from colgen.core.options import Options
from colgen.teams.arrays.workload import to_workload
from colgen.teams.generate import generate
from colgen.teams.heuristics.papers.grasp import grasp
from colgen.teams.heuristics.papers.local_search import local_search
from colgen.teams.heuristics.papers.search import Allowance
from colgen.teams.solve.auto import run_auto
from colgen.teams.solve.run import TeamsRun


def warm_up(method: str, progress: Listener | None) -> None:
    with announcing_compilation(progress):
        _warm_search(method)


@cache
def _warm_search(method: str) -> None:
    """Solves a tiny instance, with a budget to outsource some of it, which takes a method through all its kernels."""
    work = to_workload(generate(0, technicians=3, interventions=6))
    work = work._replace(budget=int(work.price.min()))
    if method == "auto":
        run_auto(TeamsRun(work, Control()), Options(iterations=1, threads=1))
        dca.warm_up()
    else:
        (grasp if method == "grasp" else local_search)(work, Allowance(Control(), 2), 0, lambda *_: None)
