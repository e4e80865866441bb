"""The method auto: a race between the orders of the priorities, in ever more patient attempts."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import numpy as np

from colgen.core.options import Options
from colgen.kernels.pacing import on_threads
from colgen.teams.arrays.orders import spelled
from colgen.teams.heuristics.packing.attempts import Attempts
from colgen.teams.heuristics.packing.outsourcing import Knapsack
from colgen.teams.heuristics.packing.packer import Packer
from colgen.teams.heuristics.packing.race import Race
from colgen.teams.heuristics.packing.worth import wages, worth_of
from colgen.teams.solve.run import TeamsRun

_FRESH, _AGAIN = 0.5, 0.35  # the share of fresh attempts at first, and of the others that redo later priorities
_PATIENT = 0.25  # the share of attempts with full patience; quick ones find the trades that are easy
_LENGTH = 1 / 60  # of the time limit, for one attempt
_FIRST_PATIENCE, _MOST_PATIENCE, _GROWTH = 300, 300_000, 1.15  # in rounds
_BOUND_SHARE = 0.1  # of the time limit, on one thread


def run_auto(run: TeamsRun, options: Options) -> None:
    """Under a budget of attempts each thread has a race of its own, so that nothing depends on their pace."""
    work, control, shared = run.work, run.control, Race(run.work)
    wage, knapsack = wages(work), Knapsack(work)
    worth = worth_of(work, wage)

    def search(thread: int) -> Race:
        generator = np.random.default_rng((options.seed, thread))
        packer = Packer(work, wage, worth, generator, rebuilds=options.iterations is None)
        attempts, race = Attempts(work, packer, worth, knapsack, generator), shared
        if options.iterations is not None:
            race = Race(work)
        order = race.untried() or (0, 1, 2, 3)
        race.enter(order, attempts.fresh(order, _FIRST_PATIENCE, control))
        if thread == 0:
            run.report(race.cost)
            run.find_bound(control if options.iterations else control.within(_BOUND_SHARE * control.remaining))
        _keep_trying(run, race, attempts, generator, options.iterations)
        return race

    with ThreadPoolExecutor(options.cores) as executor:
        for race in on_threads(executor, search, range(options.cores)):
            run.offer(race.best)


def _keep_trying(
    run: TeamsRun, race: Race, attempts: Attempts, generator: np.random.Generator, budget: int | None
) -> None:
    control, patience = run.control, float(_FIRST_PATIENCE)
    seconds = control.elapsed + control.remaining
    for done in count(1) if budget is None else range(1, budget):
        if control.expired or race.cost <= (run.bound if budget is None else 0):
            return
        began, kind = control.elapsed, generator.random()
        spent = began / seconds if budget is None else done / budget
        order, schedule = race.draw(generator, spent)
        rounds = int(patience) if generator.random() < _PATIENT else int(max(_FIRST_PATIENCE, patience / 30))
        if (untried := race.untried()) or kind < _FRESH * (1 - spent):
            order = untried or order
            schedule = attempts.fresh(order, rounds, control)
        else:
            attempt = attempts.redo_later if generator.random() < _AGAIN else attempts.trade
            schedule = attempt(order, schedule, rounds, control)
        race.enter(order, schedule)
        run.report(race.cost, f"order {spelled(order)}")
        slow = budget is None and control.elapsed - began > _LENGTH * seconds
        if slow or rounds == int(patience):
            patience = np.clip(patience / _GROWTH**2 if slow else patience * _GROWTH, _FIRST_PATIENCE, _MOST_PATIENCE)
