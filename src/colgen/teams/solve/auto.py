"""The method auto: a race between the orders of the priorities, by attempts that search for ever longer."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count, permutations

import numpy as np
from numpy.random import Generator

from colgen.core.options import Options
from colgen.kernels.pacing import on_threads
from colgen.teams.arrays.workload import Order, Schedule, Workload, cost_of, spelled
from colgen.teams.heuristics.packing.attempts import Attempts, Knapsack
from colgen.teams.heuristics.packing.packer import Packer
from colgen.teams.heuristics.packing.state import worth_of
from colgen.teams.solve.params import AUTO
from colgen.teams.solve.run import TeamsRun


class Race:
    """The best schedule so far of each order of the priorities. Safe from any thread.

    An order lists the ranks that have jobs, and then rank 3, the end of all.
    """

    def __init__(self, work: Workload) -> None:
        self._work, self._lock = work, threading.Lock()
        ranks = [rank for rank in range(3) if (work.priority == rank).any()]
        self._untried = [(*order, 3) for order in permutations(ranks)]
        self._best: dict[Order, tuple[int, Schedule]] = {}

    @property
    def cost(self) -> int:
        return cost_of(self._work, self.best)

    @property
    def best(self) -> Schedule:
        with self._lock:
            return min(self._best.values(), key=lambda entry: entry[0])[1]

    def untried(self) -> Order | None:
        with self._lock:
            return self._untried.pop(0) if self._untried else None

    def enter(self, order: Order, schedule: Schedule) -> None:
        """A schedule as good as the order's best replaces it."""
        cost = cost_of(self._work, schedule)
        with self._lock:
            if order not in self._best or cost <= self._best[order][0]:
                self._best[order] = cost, schedule

    def draw(self, generator: Generator, spent: float) -> tuple[Order, Schedule]:
        """A random order with its best schedule. Cheap ones are likelier, and more so as the share `spent` nears 1."""
        with self._lock:
            entries = list(self._best.items())
        costs = np.array([cost for _, (cost, _) in entries], float)
        odds = np.exp((1 - (costs + 1) / (costs.min() + 1)) / (AUTO.first_width * (1 - spent) ** 2 + AUTO.last_width))
        order, (_, schedule) = entries[generator.choice(len(entries), p=odds / odds.sum())]
        return order, schedule


def run_auto(run: TeamsRun, options: Options) -> None:
    """Threads share one race. Under a budget of attempts each has its own, so that their speeds change nothing."""
    work, control, shared = run.work, run.control, Race(run.work)
    worth, knapsack = worth_of(work), Knapsack(work)

    def search(thread: int) -> Race:
        generator = np.random.default_rng((options.seed, thread))
        attempts = Attempts(Packer(work, worth, generator, control, rebuilds=options.iterations is None), knapsack)
        race = shared if options.iterations is None else Race(work)
        order = race.untried() or (0, 1, 2, 3)
        race.enter(order, attempts.fresh(order, AUTO.first_patience))
        if thread == 0:
            run.report(race.cost)
            run.find_bound(None if options.iterations else AUTO.bound_time)
        _keep_trying(run, race, attempts, generator, options.iterations)
        return race

    with ThreadPoolExecutor(options.cores) as executor:
        for race in on_threads(executor, search, range(options.cores)):
            run.offer(race.best)


def _keep_trying(run: TeamsRun, race: Race, attempts: Attempts, generator: Generator, budget: int | None) -> None:
    """Makes attempts until the time or the `budget` of attempts is spent, or the best schedule is proven optimal."""
    control, patience = run.control, float(AUTO.first_patience)
    seconds = control.elapsed + control.remaining
    for done in count(1) if budget is None else range(1, budget):
        if control.expired or race.cost <= (run.bound if budget is None else 0):
            return
        began, kind = control.elapsed, generator.random()
        spent = began / seconds if budget is None else done / budget
        order, schedule = race.draw(generator, spent)
        quick = max(AUTO.first_patience, patience / AUTO.quick_divisor)
        rounds = int(patience if generator.random() < AUTO.patient else quick)
        if (untried := race.untried()) or kind < AUTO.fresh * (1 - spent):
            order = untried or order
            schedule = attempts.fresh(order, rounds)
        else:
            attempt = attempts.redo_later if generator.random() < AUTO.redo else attempts.trade
            schedule = attempt(order, schedule, rounds)
        race.enter(order, schedule)
        run.report(race.cost, f"order {spelled(order)}")
        slow = budget is None and control.elapsed - began > AUTO.longest * seconds
        if slow or rounds == int(patience):
            patience = patience / AUTO.growth**2 if slow else patience * AUTO.growth
            patience = np.clip(patience, AUTO.first_patience, AUTO.most_patience)
