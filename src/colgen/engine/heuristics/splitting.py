"""Which columns of a solution to set free, and where to cut them into clusters."""

from typing import NamedTuple

import numpy as np

from colgen.engine.batch import Batch
from colgen.engine.params import REAGGREGATION
from colgen.engine.problem import Problem
from colgen.kernels.arrays import Floats, Longs


class Split(NamedTuple):
    chosen: Longs  # among the solution's columns
    links: Longs  # a row for each two tasks that stay together


def split(problem: Problem, solution: Batch, excess: Floats, width: float, rng: np.random.Generator) -> Split:
    """Cuts columns in a window around a random time. Its `width` is a share of a usual column's span.

    At a width of zero each column falls into a head and a tail, and the master is nearly an assignment problem, whose
    LP is integral. It takes the columns nearest to the window, by odds that grow with their `excess` cost.
    """
    (first, rows), owner = solution.paths, solution.paths.owner
    times, count = _times(problem, solution, rng), solution.size
    begin, end = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(begin, owner, times)
    np.maximum.at(end, owner, times)
    steps = task_steps(problem, solution)
    step = rng.choice(steps)
    centre = rng.uniform(*np.sort(times[step : step + 2]))
    reach = np.inf if width == np.inf else width / 2 * np.median((end - begin)[np.diff(first) > 0])
    whole = (times[steps + 1] < centre - reach) | (times[steps] > centre + reach)
    clusters = np.diff(first) - np.bincount(owner[steps[whole]], minlength=count)
    distance = (np.where(np.diff(first) > 0, np.maximum(begin - centre, centre - end), 0) - reach).clip(0)
    ranking = np.lexsort((rng.exponential(size=count) / (excess + (excess.mean() or 1.0)), distance))
    chosen = ranking[: 1 + np.searchsorted(np.cumsum(clusters[ranking].clip(1)), REAGGREGATION.rows)]
    kept = steps[whole & np.isin(owner[steps], chosen)]
    return Split(chosen, np.column_stack((rows[kept], rows[kept + 1])))


def task_steps(problem: Problem, solution: Batch) -> Longs:
    """The entries that are tasks and have a task next in their column. Only there can a column be cut."""
    (_, rows), owner = solution.paths, solution.paths.owner
    is_task = problem.is_task[rows]
    return np.flatnonzero((owner[:-1] == owner[1:]) & is_task[:-1] & is_task[1:])


def _times(problem: Problem, solution: Batch, rng: np.random.Generator) -> Floats:
    """For each entry. Where the problem has no times, how far along its column the entry is stands in."""
    (first, rows), owner = solution.paths, solution.paths.owner
    if problem.times is None:
        return (np.arange(len(rows)) - first[owner] + rng.random(len(rows))) / np.diff(first)[owner]
    times = problem.times[rows]
    known = np.where(np.isnan(times), 0, np.arange(len(rows)))
    return np.nan_to_num(times[np.maximum.accumulate(known)])  # A row without one takes that of the entry before.
