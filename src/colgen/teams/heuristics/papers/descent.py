"""Estellon's stochastic descent: a pool of 31 moves, each drawn at its own rate."""

import numpy as np

from cachedjit import hot_kernel, inline
from colgen.kernels.rng import below
from colgen.teams.heuristics.papers.moves import mark, try_jobs, try_technicians
from colgen.teams.heuristics.papers.paths import could_rearrange, day_window
from colgen.teams.heuristics.papers.sampling import any_job, any_member, any_of, any_place, any_team
from colgen.teams.heuristics.papers.state import ACTIVE, LEFT_OUT, NONE, VIOLATED, State, end_of, team_of
from colgen.teams.model import DAY

MOVE_TECHNICIAN, SWAP_TECHNICIANS, MOVE, SWAP, SWAP_BY_PRECEDENCE, OUTSOURCE, SWAP_OUTSOURCED, TAKE_BACK = range(8)
BETWEEN_DAYS, WITHIN_DAY, WITHIN_TEAM = range(3)
ANYWHERE, UNSATISFIED_DAY, UNSATISFIED_TEAM = range(3)
"""The forms of a move: it starts from any job, from the day of an unsatisfied job, or from that job's team."""

RATES = {
    (MOVE_TECHNICIAN, WITHIN_DAY): (20, 20, 250),
    (SWAP_TECHNICIANS, WITHIN_DAY): (30, 30, 120),
    (MOVE, BETWEEN_DAYS): (30, 250, 30),
    (MOVE, WITHIN_DAY): (10, 15, 10),
    (MOVE, WITHIN_TEAM): (3, 2, 2),
    (SWAP, BETWEEN_DAYS): (30, 30, 30),
    (SWAP, WITHIN_DAY): (10, 20, 15),
    (SWAP, WITHIN_TEAM): (3, 2, 2),
    (SWAP_BY_PRECEDENCE, BETWEEN_DAYS): (6,),
    (SWAP_BY_PRECEDENCE, WITHIN_DAY): (2,),
    (OUTSOURCE, BETWEEN_DAYS): (2, 2),
    (SWAP_OUTSOURCED, BETWEEN_DAYS): (6, 8),
    (TAKE_BACK, BETWEEN_DAYS): (10,),
}
"""How often in a thousand draws each move comes: by kind and reach, a rate for each form from ANYWHERE on. The paper
gives the three largest, and a range of 2 to 30 for the others."""
_POOL = np.array(
    [(*move, form) for move, rates in RATES.items() for form, rate in enumerate(rates) for _ in range(rate)], np.int8
)


@hot_kernel
def mark_all(state: State) -> None:
    """Brings VIOLATED up to date after a change of deadlines."""
    for job in range(len(state.jobs)):
        mark(state, job)


@hot_kernel
def descend(state: State, moves: int) -> int:
    """Tries up to so many moves, and stops once every job is satisfied. Returns how many it has tried."""
    for tried in range(moves):
        if state.sizes[VIOLATED] == 0:
            return tried
        drawn = below(state.rng, len(_POOL))
        kind, reach, form = _POOL[drawn, 0], _POOL[drawn, 1], _POOL[drawn, 2]
        job = any_of(state, LEFT_OUT if kind == TAKE_BACK else ACTIVE if form == ANYWHERE else VIOLATED)
        if job == NONE or (state.jobs[job].team == NONE and kind != TAKE_BACK):
            continue
        team = any_team(state, state.jobs[job].day) if form == UNSATISFIED_DAY else state.jobs[job].team
        if kind <= SWAP_TECHNICIANS:
            _draw_technicians(state, team, kind == SWAP_TECHNICIANS)
        else:
            _draw_jobs(state, job if form == ANYWHERE else any_job(state, team), kind, reach)
    return moves


@inline
def _draw_technicians(state: State, team: int, swap: bool) -> None:
    if state.seats.shape[1]:
        joins = below(state.rng, state.seats.shape[1])
        source = team_of(state, state.teams[team].day, joins)
        if source != NONE and source != team:
            try_technicians(state, team, source, joins, any_member(state, team) if swap else NONE)


@inline
def _draw_jobs(state: State, job: int, kind: int, reach: int) -> None:
    """Draws the rest of a move of this job, and tries it unless it fails a cheap test."""
    other, after = NONE, NONE
    if job == NONE:
        return
    if kind in (OUTSOURCE, SWAP_OUTSOURCED):
        team, other = NONE, any_of(state, LEFT_OUT) if kind == SWAP_OUTSOURCED else NONE
        if not _could_trade(state, job, other):
            return
    else:
        team = _draw_team(state, job, reach)
        if team == NONE or state.jobs[job].blocked:
            return
        if kind in (MOVE, TAKE_BACK):
            after = any_place(state, team)
        else:
            other = any_job(state, team)
            if other == NONE or (kind == SWAP_BY_PRECEDENCE and not _should_precede(state, job, other)):
                return
    if other != job and after != job and could_rearrange(state, job, other, team):
        try_jobs(state, job, other, team, after)


@inline
def _draw_team(state: State, job: int, reach: int) -> int:
    if reach == WITHIN_TEAM:
        return state.jobs[job].team
    day = state.jobs[job].day
    if reach == BETWEEN_DAYS:
        first, last = day_window(state, job)
        if first > last:
            return NONE
        day = first + below(state.rng, last - first + 1)
    return any_team(state, day)


@inline
def _should_precede(state: State, job: int, other: int) -> bool:
    """Whether the later of two jobs has as many descendants as the earlier."""
    jobs = state.jobs
    if end_of(jobs, job) < end_of(jobs, other):
        job, other = other, job
    ordered = end_of(jobs, other) <= jobs[job].day * DAY + jobs[job].start
    return ordered and jobs[job].descendants >= jobs[other].descendants


@inline
def _could_trade(state: State, leaves: int, returns: int) -> bool:
    jobs, own = state.jobs, state.jobs[leaves]
    for link in range(own.first_after, own.end_after):
        if jobs[state.links[link]].team != NONE:
            return False
    if returns == NONE:
        return own.price <= state.counters[0].budget
    return jobs[returns].blocked == 0
