"""Boussier's choice of the jobs to outsource: a knapsack with precedences, filled greedily."""

import heapq
import math

import numpy as np

from cachedjit import hot_kernel
from colgen.core.control import Control
from colgen.kernels.arrays import Flags, Longs
from colgen.kernels.pacing import batches
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.papers.staffing import UNHURRIED, close_if_jobless, hire, open_day, open_team
from colgen.teams.heuristics.papers.state import Snapshot, State


def choose_outsourced(work: Workload, worth: Longs) -> Flags:
    """Takes the job of most worth for its price, among those whose successors are all taken, while the budget lasts."""
    ratios = [value / price if price else math.inf for value, price in zip(worth, work.price, strict=True)]
    taken, waiting, left = np.zeros(len(worth), np.bool_), np.diff(work.after.first), work.budget
    ready = sorted((-ratios[job], job) for job in np.flatnonzero(waiting == 0))
    while ready:
        _, job = heapq.heappop(ready)
        if work.price[job] <= left:
            taken[job], left = True, left - work.price[job]
            before = work.before.of(int(job))
            waiting[before] -= 1
            for earlier in before[waiting[before] == 0]:
                heapq.heappush(ready, (-ratios[earlier], earlier))
    return taken


def team_sizes(work: Workload, state: State, control: Control) -> Longs:
    """By affordable job, the size of its greedy team when everyone is free. The state must be empty, and is left so.

    For other jobs, and once the time is up, it is the most that the job needs of one skill.
    """
    sizes, empty = work.need.max(axis=1).astype(np.int64), Snapshot(state)
    everyone = state._replace(present=np.ones((1, len(work.skill)), np.bool_))
    jobs = np.flatnonzero(work.price <= work.budget)
    for size, _ in batches(control, None):
        if not len(jobs):
            break
        count_members(everyone, jobs[:size], sizes)
        jobs = jobs[size:]
    empty.restore()
    return sizes


@hot_kernel
def count_members(state: State, jobs: Longs, sizes: Longs) -> None:
    if state.counters[0].days == 0:
        open_day(state)
    for job in jobs:
        team = open_team(state, state.counters[0].days - 1)
        sizes[job] = hire(state, job, team, UNHURRIED)
        close_if_jobless(state, team)
