"""The routes that the dispatcher's decisions make, which every method starts from."""

import numpy as np

from colgen.core.control import Control
from colgen.routing.arrays.workload import Tours, Visits, Workload, possible_tasks
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.heuristics.params import SEARCH
from colgen.routing.heuristics.routes import idle_tours


def fixed_tours(work: Workload, control: Control) -> Tours:
    """Each shift with as many of its fixed tasks as a search finds an order for."""
    tours, evaluator = idle_tours(work), Evaluator(work)
    fixed = np.flatnonzero((work.tasks.fixed >= 0) & possible_tasks(work))
    last_start = work.stops.closes[work.stops.first_window[fixed + 1] - 1]
    by_shift: dict[int, list[int]] = {}
    for task in fixed[np.argsort(last_start, kind="stable")].tolist():
        by_shift.setdefault(int(work.tasks.fixed[task]), []).append(task)
    for shift, tasks in by_shift.items():
        tours[shift] = _with_tasks(evaluator, shift, tours[shift], tasks, control)
    return tours


def _with_tasks(evaluator: Evaluator, shift: int, idle: Visits, tasks: list[int], control: Control) -> Visits:
    """Depth-first search that inserts the tasks in turn, on the cheapest leg first. Returns the longest tour found."""
    best, open_tours, trials = idle, [idle], 0
    while open_tours and len(best) < len(idle) + len(tasks) and trials < SEARCH.fixed_trials:
        tour = open_tours.pop()
        longer = [(*tour[:leg], tasks[len(tour) - len(idle)], *tour[leg:]) for leg in range(len(tour) + 1)]
        priced = sorted(((evaluator.route(shift, stops), stops) for stops in longer), reverse=True)
        open_tours += [stops for cost, stops in priced if cost < np.inf]
        best = max([best, *open_tours[-1:]], key=len)
        trials += len(longer) * (SEARCH.late_trial_weight if control.expired else 1)
    return best
