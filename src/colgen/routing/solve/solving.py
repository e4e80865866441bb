"""Plans the routes with the chosen method."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from colgen.core.control import Progress
from colgen.core.options import Options
from colgen.core.results import Result
from colgen.core.run import started
from colgen.engine.problem import Method
from colgen.errors import InputError
from colgen.routing.bounds.impossibility import impossible
from colgen.routing.heuristics.annealing import anneal
from colgen.routing.heuristics.destroy_repair import destroy_repair
from colgen.routing.heuristics.fixed import fixed_tours
from colgen.routing.heuristics.lns import RuinAndRecreate
from colgen.routing.heuristics.params import BASELINE
from colgen.routing.model import Instance
from colgen.routing.pricing.pricer import PricingBudget, prices_every_route
from colgen.routing.solution import Plan
from colgen.routing.solve.auto import is_small, run_auto
from colgen.routing.solve.params import STAGES
from colgen.routing.solve.run import RoutingRun
from colgen.routing.solve.warmup import warm_up


def solve(instance: Instance, options: Options, progress: Callable[[Progress], None] | None = None) -> Result[Plan]:
    """Raises InputError if there is nothing to plan, or if a shift cannot keep its unavailabilities."""
    if not instance.tasks or not instance.shifts:
        raise InputError("the instance needs at least one task and one shift")
    warm_up(options.method, any(task.waiting for task in instance.tasks), progress)
    with started(options, progress) as control:
        run = RoutingRun(instance, control)
        if run.cost == np.inf:
            raise InputError("a shift's unavailabilities cannot be kept; colgen.read says which")
        run.offer(fixed_tours(run.work, control))
        with control.surviving():
            _run_method(run, options)
        reasons = () if run.complete else tuple(impossible(instance))
        if run.infeasible and not reasons:
            reasons = ("the bound shows that no set of legal routes does every compulsory task",)
        return run.result(run.plan(), options.method, reasons)


def _run_method(run: RoutingRun, options: Options) -> None:
    work, control, seed, method = run.work, run.control, options.seed, options.method
    unlimited = options.iterations is None and options.time_limit is None
    if method == "auto":
        run_auto(run, options)
    elif method == "annealing":
        with run.stage(method):
            moves = BASELINE.moves_per_task * len(work.tasks.penalty) if unlimited else options.iterations
            run.offer(anneal(work, run.best, control, seed, moves, run.watch))
    elif method == "destroy-repair":
        with run.stage(method):
            repairs = BASELINE.repairs if unlimited else options.iterations
            run.offer(destroy_repair(work, run.best, control, seed, repairs, BASELINE.removed, run.watch))
    else:
        with run.stage("insertion"):
            run.offer(RuinAndRecreate(work, run.near, np.random.default_rng(seed)).build(run.best, control))
        if method == "mip":
            with run.stage(method):
                run.solve_arc_flow(seed, options.iterations)
        else:
            _run_engine(run, options)


def _run_engine(run: RoutingRun, options: Options) -> None:
    """The methods cg and mpdca: the exact tree for a small instance, and a dive for any other.

    The last part of a time limit is held back. If the search was cut short, that time goes to set partitioning over its
    routes, and otherwise to the root's bound.
    """
    control, solves = run.control, options.settings.max_iterations or options.iterations
    settings = replace(options.settings, exact=options.settings.exact or is_small(run), max_iterations=solves)
    timed = solves is None and options.time_limit is not None and not settings.root_only
    with run.stage(options.method):
        first = control.within((1 - STAGES.last_share * timed) * control.remaining)
        routes = run.branch_and_price((), cast(Method, options.method), settings, PricingBudget(first, first))
    if not timed or run.closed or control.expired:
        return
    if first.expired:
        with run.stage("partitioning"):
            run.recombine(routes, np.random.default_rng(options.seed), control, len(routes))
        control.cancel()  # So that the result says that the time limit stopped it.
    elif prices_every_route(run.work):
        with run.stage("proof"):
            budget = PricingBudget(control, control.within(STAGES.late_heuristic_pricing_share * control.remaining))
            run.branch_and_price(routes, "cg", replace(settings, exact=True, root_only=True), budget)
