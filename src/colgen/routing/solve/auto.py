"""The method auto: ruin and recreate, set partitioning over the routes that it has seen, and a proof where it can."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import cycle

import numpy as np

from colgen.core.control import Control
from colgen.core.options import Options
from colgen.engine import Column
from colgen.routing.heuristics.route_pool import best_routes
from colgen.routing.pricing.pricer import PricingBudget, prices_every_route
from colgen.routing.solve.run import RoutingRun
from colgen.routing.solve.threads import SearchThreads

_SMALL = 40  # tasks, up to which a proof of optimality is likely
_LARGE = 600  # tasks, from which there is time for one cooling only
_ROUNDS_PER_TASK = 1000  # in one cooling
_SEEN_ROUTES = 20_000
# Shares of the time limit.
_COOLING, _OPENING, _SMALL_PROOF, _PROOF, _PARTITIONING = 0.1, 0.2, 0.8, 0.4, 0.04
# What takes the place of time under a budget of rounds.
_MASTER_SOLVES, _PARTS = 300, 5
_LEAST_LABELS, _LABELS_PER_ROUND = 1_000_000, 20


def run_auto(run: RoutingRun, options: Options) -> None:
    with ThreadPoolExecutor(options.cores) as executor:
        with run.stage("insertion"):
            threads = SearchThreads(run, options.seed, options.cores, executor)
        if len(run.work.tasks.penalty) > _LARGE:
            with run.stage("search"):
                threads.anneal_by_regions(run.control, options.iterations)
        elif options.iterations is None:
            _Auto(run, threads, options).run_until_limit()
        else:
            _Auto(run, threads, options).run_for_rounds(options.iterations)


def is_small(run: RoutingRun) -> bool:
    return len(run.work.tasks.penalty) <= _SMALL


class _Auto:
    def __init__(self, run: RoutingRun, threads: SearchThreads, options: Options) -> None:
        self._run, self._threads, self._settings = run, threads, options.settings
        self._generator, self._priced = np.random.default_rng(options.seed), list[Column]()
        self._tasks = len(run.work.tasks.penalty)
        self._small, self._rounds = is_small(run), _ROUNDS_PER_TASK * self._tasks

    @property
    def _done(self) -> bool:
        return self._run.closed or self._run.control.expired

    def run_for_rounds(self, rounds: int) -> None:
        """Nothing here depends on the clock."""
        control = self._run.control
        with self._run.stage("search"):
            self._threads.anneal(control, rounds, restart=True)
        self._settings = replace(self._settings, max_iterations=self._settings.max_iterations or _MASTER_SOLVES)
        proof = control.within(np.inf)
        self._prove(PricingBudget(proof, proof, _LEAST_LABELS + _LABELS_PER_ROUND * rounds))
        self._partition(control, _PARTS)

    def run_until_limit(self) -> None:
        control, seconds = self._run.control, self._run.control.remaining
        self._anneal(_COOLING * seconds, True)
        while not (self._small or self._done) and control.remaining > (1 - _OPENING) * seconds:
            self._anneal(_COOLING * seconds, True)
        with self._threads.in_background(self._rounds):
            proof = control.within((_SMALL_PROOF if self._small else _PROOF) * seconds)
            self._prove(PricingBudget(proof, proof if self._small else proof.within(0.45 * proof.remaining)))
        for restart in cycle((False, False, True)):
            with self._threads.in_background(self._rounds):
                self._partition(control.within(_PARTITIONING * seconds), self._tasks)
            if self._done:
                return
            self._anneal(_COOLING * seconds, restart and control.remaining > 2 * _COOLING * seconds)

    def _anneal(self, seconds: float, restart: bool) -> None:
        """A cooling of the usual length if the pace allows, and else one that fits the time."""
        run = self._run
        with run.stage("search"):
            self._threads.anneal(
                run.control.within(min(seconds, self._rounds * self._threads.seconds_per_round())), None, restart
            )

    def _pooled(self, most: int) -> list[Column]:
        searches, group_of = self._threads.searches, self._run.formulation().group_of
        routes = (route for search in searches for route in best_routes(search.pool, most // len(searches)))
        return [Column(cost, stops, int(group_of[shift])) for shift, cost, stops in routes]

    def _prove(self, budget: PricingBudget) -> None:
        """The whole tree for a small instance, and the root's bound for any other."""
        run, root_only = self._run, self._settings.root_only or not self._small
        if not self._done and prices_every_route(run.work):
            settings = replace(self._settings, exact=True, root_only=root_only, neighbourhoods=0, mip_nodes=0)
            with run.stage("proof"):
                self._priced = run.branch_and_price(self._pooled(10 * self._tasks), "cg", settings, budget)

    def _partition(self, control: Control, parts: int) -> None:
        run = self._run
        if not self._done:
            with run.stage("partitioning"):
                run.recombine([*self._priced, *self._pooled(_SEEN_ROUTES)], self._generator, control, parts)
