"""The order of each team's jobs, and their start times as longest paths within a day, kept incrementally.

A move is tried by `rearrange` and `retime`. Then either `keep_times`, or `rearrange` back and `restore_times`.
"""

from cachedjit import helper, inline
from colgen.teams.heuristics.papers.state import NONE, QUEUE, TOUCHED, Records, State, pop, push
from colgen.teams.model import DAY


@helper
def relink(jobs: Records, teams: Records, job: int, team: int, after: int) -> None:
    """Puts a job after another of a team, or first after NONE. With no team, it leaves the schedule."""
    own = jobs[job]
    if own.team != NONE:
        if own.previous == NONE:
            teams[own.team].first = own.next
        else:
            jobs[own.previous].next = own.next
        if own.next != NONE:
            jobs[own.next].previous = own.previous
        teams[own.team].jobs -= 1
        teams[own.team].load -= own.duration
    own.team, own.previous, own.next = team, NONE, NONE
    if team != NONE:
        own.day, own.previous = teams[team].day, after
        if after == NONE:
            own.next, teams[team].first = teams[team].first, job
        else:
            own.next, jobs[after].next = jobs[after].next, job
        if own.next != NONE:
            jobs[own.next].previous = job
        teams[team].jobs += 1
        teams[team].load += own.duration


@helper
def rearrange(jobs: Records, teams: Records, job: int, other: int, team: int, after: int) -> None:
    """Swaps two jobs or, if `other` is NONE, moves one to a place."""
    if other == NONE:
        relink(jobs, teams, job, team, after)
        return
    if jobs[job].previous == other:
        job, other = other, job
    home, previous = jobs[job].team, jobs[job].previous
    relink(jobs, teams, job, jobs[other].team, other)
    relink(jobs, teams, other, home, previous)


@inline
def day_window(state: State, job: int) -> tuple[int, int]:
    """The first and last days that a job's predecessors, successors and deadline leave to it."""
    jobs, own = state.jobs, state.jobs[job]
    first, last = 0, min(state.counters[0].horizon - 1, max(state.due[own.priority] - own.duration, 0) // DAY)
    for link in range(own.first_before, own.end_before):
        first = max(first, jobs[state.links[link]].day)
    for link in range(own.first_after, own.end_after):
        if jobs[state.links[link]].team != NONE:
            last = min(last, jobs[state.links[link]].day)
    return first, last


@inline
def could_rearrange(state: State, job: int, other: int, team: int) -> bool:
    """The cheap tests of a move: no team gets more than a day's work, and no predecessor falls on a later day."""
    jobs, teams, home = state.jobs, state.teams, state.jobs[job].team
    if home == team:
        return True
    gain = jobs[job].duration - (0 if other == NONE else jobs[other].duration)
    if (team != NONE and teams[team].load + gain > DAY) or (home != NONE and teams[home].load - gain > DAY):
        return False
    if other == NONE or home == NONE:
        return True
    first, last = day_window(state, other)
    return first <= jobs[job].day <= max(last, jobs[other].day)


@helper
def retime(state: State, job: int, other: int, follower: int) -> bool:
    """Spreads a move's effect, as far as start times change. `follower` used to come after `job`.

    Returns whether every job still ends within its day. Starts are capped at the end of the day, which is where
    a cycle drives its jobs, so that finds cycles too.
    """
    jobs = state.jobs
    for moved in (follower, other, job):
        if moved != NONE:
            _enqueue_followers(state, moved)
            _enqueue(state, moved)
    while state.sizes[QUEUE]:
        reached = pop(state, QUEUE)
        own = jobs[reached]
        own.queued = 0
        start = own.start if own.team == NONE else _earliest(state, reached)
        if start != own.start:
            own.start = start
            _enqueue_followers(state, reached)
    for place in range(state.sizes[TOUCHED]):
        own = jobs[state.lists[TOUCHED, place]]
        if own.team != NONE and own.start + own.duration > DAY:
            return False
    return True


@inline
def keep_times(state: State) -> None:
    while state.sizes[TOUCHED]:
        state.jobs[pop(state, TOUCHED)].old_start = NONE


@inline
def restore_times(state: State) -> None:
    while state.sizes[TOUCHED]:
        own = state.jobs[pop(state, TOUCHED)]
        own.start, own.old_start = own.old_start, NONE


@inline
def _earliest(state: State, job: int) -> int:
    jobs, own = state.jobs, state.jobs[job]
    start = 0 if own.previous == NONE else jobs[own.previous].start + jobs[own.previous].duration
    for link in range(own.first_before, own.end_before):
        earlier = jobs[state.links[link]]
        if earlier.team == NONE or earlier.day > own.day:
            return DAY
        if earlier.day == own.day:
            start = max(start, earlier.start + earlier.duration)
    return min(start, DAY)


@inline
def _enqueue(state: State, job: int) -> None:
    own = state.jobs[job]
    if not own.queued:
        own.queued = 1
        push(state, QUEUE, job)
        if own.old_start == NONE:
            own.old_start = own.start
            push(state, TOUCHED, job)


@inline
def _enqueue_followers(state: State, job: int) -> None:
    own = state.jobs[job]
    for link in range(own.first_after, own.end_after):
        _enqueue(state, state.links[link])
    if own.next != NONE:
        _enqueue(state, own.next)
