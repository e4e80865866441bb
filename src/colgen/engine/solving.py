"""The engine's public entry."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, TextIO, get_args

import numpy as np

import dca
from colgen.core.control import Control
from colgen.core.options import check_budget, check_function, choice, threads_each
from colgen.core.statistics import Iteration
from colgen.engine.column import Column
from colgen.engine.cutting.point import Separator
from colgen.engine.log import Log
from colgen.engine.outcome import Outcome
from colgen.engine.problem import Method, Problem
from colgen.engine.relaxation import Relaxation, Warm
from colgen.engine.request import Priced
from colgen.engine.root_lp import RootLp
from colgen.engine.search import BranchAndPrice
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.settings import Settings, to_settings


def solve(
    problem: Problem,
    *,
    method: Method = "cg",
    exact: bool = False,
    time_limit: float | None = None,
    settings: Settings | Mapping[str, Any] | StrPath | None = None,
    progress: Callable[[Iteration], None] | None = None,
    seed: int = 0,
    threads: int = 1,
    warm: Relaxation | None = None,
    log: bool | TextIO = False,
) -> Outcome:
    """Solves a problem by branch-and-price.

    Args:
        problem: The rows and the pricer.
        method: Plain column generation, or dynamic constraint aggregation: simple, multi-phase or bi-dynamic.
        exact: Whether to search the whole tree after the heuristics.
        time_limit: In seconds. It and Ctrl-C return the best solution and bound so far.
        settings: A `colgen.Settings`, a dictionary or a TOML file.
        progress: Is called with each row of the log.
        seed: Of the random choice of neighbourhoods.
        threads: How many neighbourhoods to solve at once. With more than one, the pricer must be safe for threads.
        warm: An earlier result of `relax`, to start from. Its columns must be this problem's too, at the same costs.
        log: Whether to print a progress log, or a stream for it.

    Returns:
        The best solution and bound, and why the search ended.

    Raises:
        InputError: If an argument or the pricer's answer is malformed, or the engine refutes a promise.
    """
    _check(problem, log)
    check_function("progress", progress)
    choice("method", method, get_args(Method))
    check_budget(time_limit, seed, None, threads)
    settings = replace(to_settings(settings), exact=True) if exact else to_settings(settings)
    start = None if warm is None else Warm.of(warm, problem)
    _warm_up_for(problem)
    control, printed = Control(time_limit), Log(problem, None if log is True else log) if log else None
    with control.catching_ctrl_c():
        cores = threads_each(threads, 1)
        outcome = BranchAndPrice(problem, method, settings, control, progress, True, seed, cores, start, printed).run()
    if printed is not None:
        printed.end(outcome, outcome.reason, control.elapsed)
    return outcome


def relax(
    problem: Problem,
    *,
    cuts: bool = False,
    time_limit: float | None = None,
    settings: Settings | Mapping[str, Any] | StrPath | None = None,
    warm: Relaxation | None = None,
    log: bool | TextIO = False,
) -> Relaxation:
    """Solves the master's LP alone, to the end, by plain column generation with HiGHS.

    Args:
        problem: The rows and the pricer.
        cuts: Whether rounds of the problem's cuts follow.
        time_limit: In seconds. It and Ctrl-C return the last LP that was feasible.
        settings: As for `solve`.
        warm: As for `solve`.
        log: As for `solve`.

    Returns:
        The amounts, the duals, a bound and the pool.

    Raises:
        InputError: If an argument or the pricer's answer is malformed, or the engine refutes a promise.
    """
    _check(problem, log)
    check_budget(time_limit, 0, None, 1)
    settings, start = to_settings(settings), None if warm is None else Warm.of(warm, problem)
    _warm_up_for(problem)
    control, printed = Control(time_limit), Log(problem, None if log is True else log) if log else None
    with control.catching_ctrl_c():
        lp = RootLp(problem, settings, control, printed).solve(bool(cuts), start)
    if printed is not None:
        printed.end(lp, "the LP", control.elapsed)
    return lp


def _check(problem: Any, log: Any) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"the problem is {problem!r:.60}, but must be a colgen.engine.Problem")
    if not (isinstance(log, bool) or hasattr(log, "write")):
        raise InputError(f"log is {log!r:.60}, but must be true, false or a stream")


def _warm_up_for(problem: Problem) -> None:
    warm_up()
    if problem.ready is not None:
        problem.ready.warm_up()
    for one in problem.separators:
        if isinstance(one, Separator):
            one._warm_up()


@cache
def warm_up() -> None:
    """Compiles the engine's kernels, or loads them from the cache, so that this is not on a run's clock."""
    dca.warm_up()
    problem = Problem(lambda _: Priced([Column(1, (0,))], [-np.inf]), lower=1, upper=1)
    settings = Settings(lp="first-order", max_iterations=3)
    BranchAndPrice(problem, "cg", settings, Control()).run()
