"""Boussier's greedy: each job goes to the earliest day that has, or can form, a team for it."""

from cachedjit import helper, hot_kernel, inline, kernel
from colgen.kernels.arrays import Floats, Longs
from colgen.teams.arrays.skills import lack
from colgen.teams.heuristics.papers import staffing
from colgen.teams.heuristics.papers.params import GREEDY
from colgen.teams.heuristics.papers.paths import relink
from colgen.teams.heuristics.papers.state import NEVER, NONE, Records, State, end_of, team_at
from colgen.teams.model import DAY


@kernel
def inherited(jobs: Records, links: Longs, weight: Floats) -> Floats:
    """Each job's weight, or that of its heaviest descendant if that is more."""
    weight = weight.copy()
    for job in range(len(jobs) - 1, -1, -1):
        for link in range(jobs[job].first_after, jobs[job].end_after):
            weight[job] = max(weight[job], weight[links[link]])
    return weight


@hot_kernel
def place_all(state: State, order: Longs, ends: Longs, hurried: bool) -> None:
    """Places these jobs in order, and keeps t1 to t4 in `ends`.

    In a hurry it tries only the last few days, and hires the first technicians who are of any use.
    """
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
