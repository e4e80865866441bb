"""Random choices of teams, jobs and places."""

from cachedjit import inline
from colgen.kernels.rng import below
from colgen.teams.heuristics.papers.state import NONE, State, team_at


@inline
def any_of(state: State, which: int) -> int:
    """A random item of one of the state's lists, or NONE if it is empty."""
    return state.lists[which, below(state.rng, state.sizes[which])] if state.sizes[which] else NONE


@inline
def any_team(state: State, day: int) -> int:
    """It may be the reserve."""
    return team_at(state, day, below(state.rng, state.team_count[day]))


@inline
def any_job(state: State, team: int) -> int:
    """NONE for the reserve."""
    job = state.teams[team].first
    for _ in range(below(state.rng, state.teams[team].jobs)):
        job = state.jobs[job].next
    return job


@inline
def any_place(state: State, team: int) -> int:
    """The job to follow, or NONE to be first."""
    after, job = NONE, state.teams[team].first
    for _ in range(below(state.rng, state.teams[team].jobs + 1)):
        after, job = job, state.jobs[job].next
    return after


@inline
def any_member(state: State, team: int) -> int:
    """NONE if it has none."""
    day, first, count = state.teams[team].day, state.teams[team].member, 0
    technician = first
    while technician != NONE:
        technician, count = state.seats[day, technician].next, count + 1
    for _ in range(below(state.rng, count)):
        first = state.seats[day, first].next
    return first
