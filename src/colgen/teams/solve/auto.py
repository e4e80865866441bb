"""The method auto: a race between the orders of the priorities, by attempts that search for ever longer."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np
from numpy.random import Generator

from colgen.core.options import Options
from colgen.kernels.pacing import on_threads
from colgen.teams.arrays.workload import spelled
from colgen.teams.heuristics.packing.attempts import Attempts
from colgen.teams.heuristics.packing.outsourcing import Knapsack
from colgen.teams.heuristics.packing.packer import Packer
from colgen.teams.heuristics.packing.race import Race
from colgen.teams.heuristics.packing.worth import worth_of
from colgen.teams.solve.params import AUTO
from colgen.teams.solve.run import TeamsRun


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
