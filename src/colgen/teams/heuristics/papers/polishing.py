"""Boussier's critical-path and packing searches. They swap and insert jobs, and visit only legal schedules.

Teams are kept as small as their jobs allow, and no priority's last end ever grows.
"""

from cachedjit import helper, hot_kernel, inline
from colgen.kernels.rng import below
from colgen.teams.arrays.skills import lack
from colgen.teams.heuristics.papers import paths, staffing
from colgen.teams.heuristics.papers.params import GRASP
from colgen.teams.heuristics.papers.sampling import any_job, any_of, any_place, any_team
from colgen.teams.heuristics.papers.staffing import can_hire, covers, member_row, peak_need
from colgen.teams.heuristics.papers.state import ACTIVE, NONE, TOUCHED, State, end_of, push
from colgen.teams.model import DAY

_ALPHA = 2**32  # what a unit of wasted time weighs against one of wasted skill


@hot_kernel
def polish(state: State, critical: bool, moves: int) -> None:
    """Tries so many moves: if `critical`, to start jobs on critical paths earlier, and otherwise to waste less."""
    _set_deadlines(state)
    state.sizes[ACTIVE] = 0
    for job in range(len(state.jobs)):
        own = state.jobs[job]
        if own.team != NONE and (not critical or end_of(state.jobs, job) == state.due[own.priority]):
            push(state, ACTIVE, job)
    for _ in range(moves if state.sizes[ACTIVE] else 0):
        job = any_of(state, ACTIVE)
        if critical:
            job = _up_the_path(state, job)
        first, last = paths.day_window(state, job)
        last = min(last, state.jobs[job].day) if critical else last
        team = any_team(state, first + below(state.rng, last - first + 1))
        other = any_job(state, team) if below(state.rng, 2) else NONE
        after = any_place(state, team)
        if job in (other, after):
            continue
        if paths.could_rearrange(state, job, other, team) and _could_staff(state, job, other, team):
            _try(state, job, other, team, after, critical)


@inline
def _set_deadlines(state: State) -> None:
    state.due[:] = 0
    for job in range(len(state.jobs)):
        if state.jobs[job].team != NONE:
            for priority in (state.jobs[job].priority, 3):
                state.due[priority] = max(state.due[priority], end_of(state.jobs, job))
    state.counters[0].horizon = (state.due[3] + DAY - 1) // DAY


@inline
def _up_the_path(state: State, job: int) -> int:
    """A random job on the critical path that ends with `job`. Each step goes back to a job that delays this one."""
    jobs = state.jobs
    while below(state.rng, GRASP.path_length):
        own, cause = jobs[job], jobs[job].previous
        for link in range(own.first_before, own.end_before):
            end = end_of(jobs, state.links[link])
            if end == own.day * DAY + own.start or (own.start == 0 and end + own.duration > own.day * DAY):
                cause = state.links[link]
        if cause == NONE:
            break
        job = cause
    return job


@inline
def _could_staff(state: State, job: int, other: int, team: int) -> bool:
    """A first test of skills. A swap moves no technician, but an insertion may hire, even those whom it sets free."""
    own, target = state.jobs[job], state.teams[team]
    if other != NONE:
        return covers(state, job, team, NONE, NONE) and covers(state, other, own.team, NONE, NONE)
    if target.day == own.day:
        return True
    return covers(state, job, team, NONE, NONE) if target.place == 0 else can_hire(state, job, team)


@helper
def _try(state: State, job: int, other: int, team: int, after: int, critical: bool) -> None:
    jobs, teams, own = state.jobs, state.teams, state.jobs[job]
    home, previous, follower, end = own.team, own.previous, own.next, end_of(jobs, job)
    if teams[team].place == 0:
        team = staffing.open_team(state, teams[team].day)
    waste = 0 if critical else _waste(state, home) + _waste(state, team)
    paths.rearrange(jobs, teams, job, other, team, after)
    good = critical or _waste(state, home) + _waste(state, team) <= waste
    good = good and paths.retime(state, job, other, follower) and _on_time(state)
    good = good and (not critical or end_of(jobs, job) < end)
    trimmed = good and home != team
    if trimmed:
        staffing.trim(state, home)
        good = can_hire(state, job, team)
    if good:
        paths.keep_times(state)
    else:
        paths.rearrange(jobs, teams, job, other, home, previous)
        paths.restore_times(state)
    if trimmed:
        staffing.hire(state, job, own.team, staffing.UNHURRIED)
        staffing.trim(state, own.team)
    staffing.close_if_jobless(state, home if good else team)


@inline
def _on_time(state: State) -> bool:
    for place in range(state.sizes[TOUCHED]):
        job = state.lists[TOUCHED, place]
        if state.jobs[job].team != NONE and end_of(state.jobs, job) > state.due[state.jobs[job].priority]:
            return False
    return True


@helper
def _waste(state: State, team: int) -> int:
    """The paper's measure of a team's unused time and skill, but for a term that no move changes."""
    load = state.teams[team].load
    if load == 0:
        return 0
    return lack(state.rows, peak_need(state, team), state.rows, member_row(state, NONE)) * load + _ALPHA * (DAY - load)
