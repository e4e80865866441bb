"""Boussier's greedy: each job goes to the earliest day that has, or can form, a team for it."""

import time

import numpy as np

from cachedjit import helper, hot_kernel, inline, kernel
from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Longs
from colgen.teams.arrays.skills import lack
from colgen.teams.heuristics.papers import staffing
from colgen.teams.heuristics.papers.params import GREEDY
from colgen.teams.heuristics.papers.paths import relink
from colgen.teams.heuristics.papers.state import NEVER, NONE, Records, State, end_of, ends_of, team_at
from colgen.teams.model import DAY


class Greedy:
    """Completes schedules. It cannot stop halfway, so once the time is up it hurries.

    In a hurry it tries only the last few days, and hires the first technicians who are of any use.
    """

    def __init__(self, state: State, control: Control) -> None:
        self._state, self._control = state, control
        self._overrun = 0.0  # seconds of work since the time was up
        self._batch = 1  # jobs between looks at the clock. It follows the measured pace, and changes no placement.

    def place(self, weight: Floats) -> None:
        """Places the jobs of positive weight and their predecessors, heaviest first, unless placed or outsourced."""
        state = self._state
        weight = inherited(state.jobs, state.links, weight * (state.jobs["outsourced"] == 0))
        order = np.argsort(-weight, kind="stable")
        order = order[(weight[order] > 0) & (state.jobs["team"][order] == NONE)]
        ends = np.array(ends_of(state))
        while len(order):
            batch, order, began = order[: self._batch], order[self._batch :], time.perf_counter()
            _place_all(state, batch, ends, self._overrun > GREEDY.grace_seconds)
            seconds = max(time.perf_counter() - began, 1e-6)
            self._overrun += seconds * self._control.expired
            self._batch = max(1, min(2 * self._batch, int(len(batch) * GREEDY.batch_seconds / seconds)))


def random_ties(state: State, generator: np.random.Generator) -> Floats:
    """Between 0 and 1, to add to whole weights. Jobs that take much skill and time tend to go first."""
    size = (state.totals[: len(state.jobs)] + 1.0) * state.jobs["duration"]
    size *= generator.uniform(GREEDY.least_tie_factor, 1.0, len(size))
    return size / (size.max(initial=0) + 1)


@kernel
def inherited(jobs: Records, links: Longs, weight: Floats) -> Floats:
    """Each job's weight, or that of its heaviest descendant if that is more."""
    weight = weight.copy()
    for job in range(len(jobs) - 1, -1, -1):
        for link in range(jobs[job].first_after, jobs[job].end_after):
            weight[job] = max(weight[job], weight[links[link]])
    return weight


@hot_kernel
def _place_all(state: State, order: Longs, ends: Longs, hurried: bool) -> None:
    jobs = state.jobs
    for job in order:
        own, ready = jobs[job], 0
        for link in range(own.first_before, own.end_before):
            ready = max(ready, end_of(jobs, state.links[link]))
        first_day = state.counters[0].days - GREEDY.recent_days if hurried else 0
        day, team = max((ready + own.duration - 1) // DAY, first_day), NONE
        while team == NONE:
            if day == state.counters[0].days:
                staffing.open_day(state)
            begin = max(ready - day * DAY, 0)
            team = _choose_team(state, job, day, begin, ends[own.priority] - day * DAY, hurried)
            day += 1
        after, own.start = _first_gap(jobs, state.teams[team].first, own.duration, begin)
        relink(jobs, state.teams, job, team, after)
        if staffing.hire(state, job, team, hurried) > 1 and not hurried:
            staffing.trim(state, team)
        ends[own.priority] = max(ends[own.priority], end_of(jobs, job))
        ends[3] = max(ends[3], ends[own.priority])


@inline
def _choose_team(state: State, job: int, day: int, ready: int, last_end: int, hurried: bool) -> int:
    """The team that needs the fewest more technicians, then starts first; it may be a new one, or NONE.

    The start comes first where the job would end after the last of its priority. Technicians are counted only for a
    team that starts earlier or lacks less than the best so far.
    """
    duration, best, least = state.jobs[job].duration, NONE, NEVER
    rank, fresh = (NEVER, NEVER, NEVER), NONE
    for place in range(state.team_count[day] - 1, -1, -1):
        team = team_at(state, day, place)
        if state.teams[team].load + duration > DAY:
            continue
        _, start = _first_gap(state.jobs, state.teams[team].first, duration, ready)
        end = max(start + duration, last_end)
        if start + duration > DAY or end > rank[0]:
            continue
        if place == 0:
            if lack(state.rows, job, state.rows, staffing.team_row(state, team)) > 0:
                continue
            team = fresh = staffing.open_team(state, day)
        lacking = lack(state.rows, job, state.rows, staffing.team_row(state, team))
        promising = end < rank[0] or lacking < least or (lacking == least and start < rank[2])
        if promising and staffing.can_hire(state, job, team):
            hired = lacking if hurried or lacking == 0 else _count_hires(state, job, team)
            if (end, hired, start) < rank:
                best, least, rank = team, lacking, (end, hired, start)
    if fresh != NONE and fresh != best:
        staffing.close_if_jobless(state, fresh)
    return best


@helper
def _count_hires(state: State, job: int, team: int) -> int:
    hired = staffing.hire(state, job, team, staffing.UNHURRIED)
    for _ in range(hired):
        staffing.transfer(state, state.teams[team].member, staffing.reserve_of(state, state.teams[team].day))
    return hired


@inline
def _first_gap(jobs: Records, job: int, duration: int, start: int) -> tuple[int, int]:
    """The earliest gap from `start` on in the sequence that begins with `job`: the job to follow, and the start."""
    after = NONE
    while job != NONE and start + duration > jobs[job].start:
        after, start, job = job, max(start, jobs[job].start + jobs[job].duration), jobs[job].next
    return after, start


@hot_kernel
def trim_all(state: State) -> None:
    """Frees every technician whom no job needs, for the greedy to use."""
    for day in range(state.counters[0].days):
        for place in range(1, state.team_count[day]):
            staffing.trim(state, team_at(state, day, place))
