"""The method auto: ruin and recreate, set partitioning over the routes that it has met, and a proof where it can."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import cycle

import numpy as np

from colgen.core.control import Control
from colgen.core.options import Options
from colgen.engine import Column
from colgen.routing.heuristics.route_pool import best_routes
from colgen.routing.pricing.pricer import PricingBudget, prices_every_route
from colgen.routing.solve.params import STAGES
from colgen.routing.solve.run import RoutingRun
from colgen.routing.solve.threads import SearchThreads


def run_auto(run: RoutingRun, options: Options) -> None:
    with ThreadPoolExecutor(options.cores) as executor:
        with run.stage("insertion"):
            threads = SearchThreads(run, options.seed, options.cores, executor)
        if len(run.work.tasks.penalty) > STAGES.large:
            with run.stage("search"):
                threads.anneal_by_regions(run.control, options.iterations)
        elif options.iterations is None:
            _Auto(run, threads, options).run_until_limit()
        else:
            _Auto(run, threads, options).run_for_rounds(options.iterations)


def is_small(run: RoutingRun) -> bool:
    """Whether to search the whole branch-and-price tree."""
    return len(run.work.tasks.penalty) <= STAGES.small


class _Auto:
    """The stages for an instance that is not large."""

    def __init__(self, run: RoutingRun, threads: SearchThreads, options: Options) -> None:
        self._run, self._threads, self._settings = run, threads, options.settings
        self._generator, self._priced = np.random.default_rng(options.seed), list[Column]()
        self._tasks = len(run.work.tasks.penalty)
        self._small, self._rounds = is_small(run), STAGES.rounds_per_task * self._tasks

    @property
    def _done(self) -> bool:
        return self._run.closed or self._run.control.expired

    def run_for_rounds(self, rounds: int) -> None:
        """One annealing run, a proof and one set partitioning. No choice depends on the clock."""
        control = self._run.control
        with self._run.stage("search"):
            self._threads.anneal(control, rounds, restart=True)
        solves = self._settings.max_iterations or STAGES.master_solves
        self._settings = replace(self._settings, max_iterations=solves)
        proof = control.within(np.inf)
        self._prove(PricingBudget(proof, proof, STAGES.least_labels + STAGES.labels_per_round * rounds))
        self._partition(control, STAGES.partitioning_parts)

    def run_until_limit(self) -> None:
        """Anneals, then seeks a proof, and then alternates set partitioning and annealing."""
        control, seconds = self._run.control, self._run.control.remaining
        one_run = STAGES.annealing_share * seconds
        self._anneal(one_run, restart=True)
        while not (self._small or self._done) and control.remaining > (1 - STAGES.opening_share) * seconds:
            self._anneal(one_run, restart=True)
        with self._threads.in_background(self._rounds):
            proof = control.within((STAGES.tree_share if self._small else STAGES.root_share) * seconds)
            heuristics = proof if self._small else proof.within(STAGES.heuristic_pricing_share * proof.remaining)
            self._prove(PricingBudget(proof, heuristics))
        for restart in cycle(STAGES.restarts):
            with self._threads.in_background(self._rounds):
                self._partition(control.within(STAGES.partitioning_share * seconds), self._tasks)
            if self._done:
                return
            self._anneal(one_run, restart and control.remaining > STAGES.restart_runs * one_run)

    def _anneal(self, most_seconds: float, restart: bool) -> None:
        """One run on each thread: of the usual rounds at the measured speed, or shorter if that takes too long."""
        with self._run.stage("search"):
            seconds = min(most_seconds, self._rounds * self._threads.seconds_per_round())
            self._threads.anneal(self._run.control.within(seconds), None, restart)

    def _pooled(self, most: int) -> list[Column]:
        """At most so many routes from the best plans, taken evenly from the threads' pools."""
        searches, group_of = self._threads.searches, self._run.formulation().group_of
        routes = (route for search in searches for route in best_routes(search.pool, most // len(searches)))
        return [Column(cost, stops, int(group_of[shift])) for shift, cost, stops in routes]

    def _prove(self, budget: PricingBudget) -> None:
        """Branch-and-price: the whole tree for a small instance, and only the root's bound for any other."""
        run, root_only = self._run, self._settings.root_only or not self._small
        if not self._done and prices_every_route(run.work):
            settings = replace(self._settings, exact=True, root_only=root_only, neighbourhoods=0, mip_nodes=0)
            with run.stage("proof"):
                known = self._pooled(STAGES.lp_routes_per_task * self._tasks)
                self._priced = run.branch_and_price(known, "cg", settings, budget)

    def _partition(self, control: Control, parts: int) -> None:
        if not self._done:
            with self._run.stage("partitioning"):
                known = [*self._priced, *self._pooled(STAGES.partitioning_routes)]
                self._run.recombine(known, self._generator, control, parts)
