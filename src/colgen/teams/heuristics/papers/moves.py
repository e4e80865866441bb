"""Estellon's moves. Each is made only if it leaves no more jobs unsatisfied: late, or in a team that lacks skills.

Between equal counts, small jobs are the better ones to leave unsatisfied: a move to larger ones is less often made.
"""

import math

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.rng import uniform
from colgen.teams.heuristics.papers.params import DESCENT
from colgen.teams.heuristics.papers.paths import rearrange, restore_times, retime
from colgen.teams.heuristics.papers.staffing import close_if_jobless, covers, open_team, reserve_of, transfer
from colgen.teams.heuristics.papers.state import LEFT_OUT, NONE, TOUCHED, VIOLATED, WALK, State, end_of, pop, push

_ONE_JOB = 2**32


def set_penalties(state: State) -> None:
    """Sets what each job counts for while it is unsatisfied.

    _ONE_JOB dominates, so the number of such jobs decides first. Added to it is the job's size, its needs times its
    duration, in thousandths of the tolerance.
    """
    size = (state.totals[: len(state.jobs)] + 1) * state.jobs["duration"]
    state.jobs["penalty"] = _ONE_JOB + np.round(1000 * size * len(size) / (DESCENT.tolerance * size.sum()))


@inline
def _accepts(state: State, change: int) -> bool:
    return change <= 0 or (change < _ONE_JOB // 2 and uniform(state.rng) < math.exp(-change / 1000))


@inline
def is_late(state: State, job: int) -> bool:
    return end_of(state.jobs, job) > state.due[state.jobs[job].priority]


@inline
def is_unsatisfied(state: State, job: int) -> bool:
    return state.jobs[job].team != NONE and (state.jobs[job].unskilled != 0 or is_late(state, job))


@inline
def mark(state: State, job: int) -> None:
    """Brings VIOLATED up to date for one job."""
    own = state.jobs[job]
    if is_unsatisfied(state, job):
        if own.violated_at == NONE:
            own.violated_at = state.sizes[VIOLATED]
            push(state, VIOLATED, job)
    elif own.violated_at != NONE:
        last = pop(state, VIOLATED)
        state.lists[VIOLATED, own.violated_at], state.jobs[last].violated_at = last, own.violated_at
        own.violated_at = NONE


@inline
def try_technicians(state: State, team: int, source: int, joins: int, leaves: int) -> None:
    """`joins` comes to `team` from `source`, and `leaves`, who may be NONE, goes the other way."""
    if _accepts(state, _change(state, source, leaves, joins) + _change(state, team, joins, leaves)):
        transfer(state, joins, team)
        if leaves != NONE:
            transfer(state, leaves, source)
        for changed in (team, source):
            job = state.teams[changed].first
            while job != NONE:
                state.jobs[job].unskilled = not covers(state, job, changed, NONE, NONE)
                mark(state, job)
                job = state.jobs[job].next


@inline
def _change(state: State, team: int, joins: int, leaves: int) -> int:
    """The change in the penalties of a team's jobs if one technician joins and another leaves."""
    job, change = state.teams[team].first, 0
    while job != NONE:
        unsatisfied = not covers(state, job, team, joins, leaves) or is_late(state, job)
        change += (unsatisfied - (state.jobs[job].violated_at != NONE)) * state.jobs[job].penalty
        job = state.jobs[job].next
    return change


@inline
def try_jobs(state: State, job: int, other: int, team: int, after: int) -> None:
    """Swaps two jobs, or moves one. A job with no team is outsourced; one that goes to a reserve makes it a team."""
    home = state.jobs[job].team
    unskilled = team != NONE and not covers(state, job, team, NONE, NONE)
    other_unskilled = other != NONE and home != NONE and not covers(state, other, home, NONE, NONE)
    if unskilled + other_unskilled > _most_repaired(state, job) + _most_repaired(state, other):
        return
    leaves, returns = (job, other) if team == NONE else (other, job) if home == NONE else (NONE, NONE)
    if leaves != returns:
        _trade(state, leaves, returns)
    made = state.counters[0].budget >= 0 and _try_order(state, job, other, team, after, unskilled, other_unskilled)
    if leaves != returns and not made:
        _trade(state, returns, leaves)


@inline
def _most_repaired(state: State, job: int) -> int:
    """At most how many unsatisfied jobs a job's removal could satisfy: itself, and late ones after it in its team."""
    if job == NONE:
        return 0
    count, job = int(state.jobs[job].violated_at != NONE), state.jobs[job].next
    while job != NONE:
        count, job = count + is_late(state, job), state.jobs[job].next
    return count


@helper
def _try_order(state: State, job: int, other: int, team: int, after: int, unskilled: bool, other_too: bool) -> bool:
    """Makes a move, and undoes it unless it is accepted. The flags say if each job would lack skills after it."""
    jobs, teams, own = state.jobs, state.teams, state.jobs[job]
    home, previous, follower, was = own.team, own.previous, own.next, (own.unskilled, jobs[other].unskilled)
    fresh = team != NONE and teams[team].place == 0
    if fresh:
        team = open_team(state, teams[team].day)
    rearrange(jobs, teams, job, other, team, after)
    own.unskilled = unskilled
    if other != NONE:
        jobs[other].unskilled = other_too
    if not retime(state, job, other, follower) or not _accepts(state, _touched_change(state)):
        rearrange(jobs, teams, job, other, home, previous)
        restore_times(state)
        own.unskilled, jobs[other].unskilled = was
        if fresh:
            close_if_jobless(state, team)
        return False
    while state.sizes[TOUCHED]:
        touched = pop(state, TOUCHED)
        jobs[touched].old_start = NONE
        mark(state, touched)
    while fresh and teams[reserve_of(state, own.day)].member != NONE:
        transfer(state, teams[reserve_of(state, own.day)].member, team)
    if home != NONE and teams[home].jobs == 0:
        close_if_jobless(state, home)
    return True


@inline
def _touched_change(state: State) -> int:
    change = 0
    for place in range(state.sizes[TOUCHED]):
        job = state.lists[TOUCHED, place]
        change += (is_unsatisfied(state, job) - (state.jobs[job].violated_at != NONE)) * state.jobs[job].penalty
    return change


@helper
def _trade(state: State, leaves: int, returns: int) -> None:
    """Outsources one job and takes one back; either may be NONE. Their inactive descendants follow them."""
    jobs = state.jobs
    for job, sign in ((returns, -1), (leaves, 1)):
        if job != NONE:
            push(state, WALK, job)
        while state.sizes[WALK]:
            own = jobs[pop(state, WALK)]
            own.outsourced += sign
            state.counters[0].budget -= sign * own.price
            for link in range(own.first_after, own.end_after):
                later = jobs[state.links[link]]
                later.blocked += sign
                if not later.active and (later.blocked > 0) != (later.outsourced > 0):
                    push(state, WALK, state.links[link])
    if returns != NONE:
        last = pop(state, LEFT_OUT)
        state.lists[LEFT_OUT, jobs[returns].left_out_at], jobs[last].left_out_at = last, jobs[returns].left_out_at
    if leaves != NONE:
        jobs[leaves].left_out_at = state.sizes[LEFT_OUT]
        push(state, LEFT_OUT, leaves)
