"""Teams and their members: who is in which, and whether their skills are enough."""

from typing import cast

import numpy as np

from cachedjit import helper, inline
from colgen.teams.arrays.skills import add_row, copy_row, lack, lack_swapped, lack_with, raise_row, subtract_row
from colgen.teams.heuristics.papers.state import FREE, NEVER, NONE, State, pop, push, team_of

UNHURRIED = cast(bool, np.False_)  # A plain False would have `hire` compiled twice.


@inline
def team_row(state: State, team: int) -> int:
    return len(state.jobs) + team


@inline
def member_row(state: State, technician: int) -> int:
    """The row of a technician's skills. That of NONE is all zeros."""
    return len(state.jobs) + len(state.teams) + 2 + technician


@inline
def reserve_of(state: State, day: int) -> int:
    return np.int64(state.lineup[day, 0])  # type: ignore[return-value]


@inline
def covers(state: State, job: int, team: int, joins: int, leaves: int) -> bool:
    """Whether a team could do a job after a change of members, either of whom may be NONE.

    Each test is dearer than the one before: all skills summed, skills summed by group, and skill by skill.
    """
    have, plus, minus = team_row(state, team), member_row(state, joins), member_row(state, leaves)
    rows, sums, totals = state.rows, state.sums, state.totals
    return (
        totals[job] <= totals[have] + totals[plus] - totals[minus]
        and lack_swapped(sums, job, sums, have, sums, plus, minus) == 0
        and lack_swapped(rows, job, rows, have, rows, plus, minus) == 0
    )


@inline
def can_hire(state: State, need: int, team: int) -> bool:
    """Whether a team and its day's reserve together meet a row of needs."""
    rows, have, idle = state.rows, team_row(state, team), team_row(state, reserve_of(state, state.teams[team].day))
    return lack_with(rows, need, rows, have, rows, idle) == 0


@helper
def transfer(state: State, technician: int, team: int) -> None:
    """Makes a technician the first member of another team of the day."""
    day, own = state.teams[team].day, member_row(state, technician)
    seats, seat = state.seats, state.seats[day, technician]
    if seat.team != NONE:
        if seat.previous == NONE:
            state.teams[seat.team].member = seat.next
        else:
            seats[day, seat.previous].next = seat.next
        if seat.next != NONE:
            seats[day, seat.next].previous = seat.previous
        row = team_row(state, team_of(state, day, technician))
        subtract_row(state.rows, row, state.rows, own)
        subtract_row(state.sums, row, state.sums, own)
        state.totals[row] -= state.totals[own]
    seat.team, seat.previous, seat.next = team, NONE, state.teams[team].member
    if seat.next != NONE:
        seats[day, seat.next].previous = technician
    state.teams[team].member, row = technician, team_row(state, team)
    add_row(state.rows, row, state.rows, own)
    add_row(state.sums, row, state.sums, own)
    state.totals[row] += state.totals[own]


@helper
def open_team(state: State, day: int) -> int:
    """A new team, with no member and no job."""
    if state.sizes[FREE] == 0:
        push(state, FREE, state.counters[0].teams)
        state.counters[0].teams += 1
    team = pop(state, FREE)
    own, row, zeros = state.teams[team], team_row(state, team), member_row(state, NONE)
    own.day, own.place, own.first, own.member = day, state.team_count[day], NONE, NONE
    own.jobs = own.load = state.totals[row] = 0
    copy_row(state.rows, row, state.rows, zeros)
    copy_row(state.sums, row, state.sums, zeros)
    state.lineup[day, own.place] = team
    state.team_count[day] += 1
    return team


@helper
def close_if_jobless(state: State, team: int) -> None:
    """Its members join the reserve."""
    own = state.teams[team]
    if own.jobs == 0:
        while own.member != NONE:
            transfer(state, own.member, reserve_of(state, own.day))
        state.team_count[own.day] -= 1
        last = state.lineup[own.day, state.team_count[own.day]]
        state.lineup[own.day, own.place], state.teams[last].place = last, own.place
        push(state, FREE, team)


@helper
def open_day(state: State) -> None:
    """Adds a day, with all who work on it in its reserve."""
    day = state.counters[0].days
    state.counters[0].days += 1
    state.team_count[day] = 0
    reserve = open_team(state, day)
    for technician in range(state.present.shape[1]):
        state.seats[day, technician].team = NONE
        if state.present[day, technician]:
            transfer(state, technician, reserve)


@helper
def hire(state: State, need: int, team: int, hurried: bool) -> int:
    """Takes technicians from the reserve, which has enough, until a row of needs is met. Returns how many.

    Each is the one who brings most of what is lacking, and has least besides; or in a hurry the next who brings any.
    """
    rows, day, have = state.rows, state.teams[team].day, team_row(state, team)
    reserve, lacking, hired = state.teams[reserve_of(state, day)], lack(rows, need, rows, have), 0
    technician = reserve.member
    while lacking > 0:
        best, least, weakest = NONE, lacking, -NEVER
        while technician != NONE and not (hurried and best != NONE):
            row = member_row(state, technician)
            left = lack_with(rows, need, rows, have, rows, row)
            if left < least or (left == least and state.totals[row] < weakest):
                best, least, weakest = technician, left, state.totals[row]
            technician = state.seats[day, technician].next
        transfer(state, best, team)
        lacking, hired = least, hired + 1
        if not hurried:
            technician = reserve.member
    return hired


@helper
def peak_need(state: State, team: int) -> int:
    """Fills the scratch row with the most that any job of a team needs, and returns the row."""
    rows, job, peak = state.rows, state.teams[team].first, team_row(state, len(state.teams))
    copy_row(rows, peak, rows, member_row(state, NONE))
    while job != NONE:
        raise_row(rows, peak, rows, job)
        job = state.jobs[job].next
    return peak


@helper
def trim(state: State, team: int) -> None:
    """Sends to the reserve the members whom a team can do without."""
    rows, day, peak, have = state.rows, state.teams[team].day, peak_need(state, team), team_row(state, team)
    technician, zeros = state.teams[team].member, member_row(state, NONE)
    while technician != NONE:
        following = state.seats[day, technician].next
        if lack_swapped(rows, peak, rows, have, rows, zeros, member_row(state, technician)) == 0:
            transfer(state, technician, reserve_of(state, day))
        technician = following
