"""A schedule under search: each day's teams, with their members and their jobs in order."""

from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.kernels.arrays import Counts, Flags, Longs
from colgen.kernels.rng import Rng, new_rng
from colgen.teams.arrays.workload import LANES, OUTSOURCED, Schedule, Workload, closures
from colgen.teams.model import DAY

Records = NDArray[Any]

# These are numpy integers, since numba would compile a copy of a function for each plain number that is passed to it.
NONE, VIOLATED, TOUCHED, QUEUE, ACTIVE, LEFT_OUT, FREE, WALK = cast("list[int]", list(np.arange(-1, 7)))
"""NONE is no job, team or technician. The others number the rows of `State.lists`:

- VIOLATED: the jobs that are unsatisfied, which means late or in a team that lacks skills for them;
- TOUCHED: the jobs whose start the move under trial may have changed;
- QUEUE: those whose start is still to be worked out;
- ACTIVE: the jobs from which moves are drawn;
- LEFT_OUT: the active jobs that are outsourced;
- FREE: the teams that are not in use;
- WALK: scratch.
"""
NEVER = 2**40
_MOST_SUMMED = 32  # skills in a group, so that its sum over all technicians fits 16 bits


def _record(names: str, kind: type = np.int64) -> np.dtype:
    return np.dtype([(name, kind) for name in names.split()], align=True)


JOB = _record(
    "team day start previous next "  # `start` is within the day, and as early as the order of the jobs allows
    "duration priority price descendants "
    "first_before end_before first_after end_after "  # its predecessors and successors, in `links`
    "unskilled "  # whether its team lacks skills for it
    "violated_at penalty "  # its place in VIOLATED, or NONE; and what it adds to the objective while it is there
    "old_start queued "  # while a move is tried: its start before the move; whether it is in QUEUE
    "active outsourced "  # whether the phase's priorities need it; whether it is outsourced
    "left_out_at blocked"  # its place in LEFT_OUT; how many of its predecessors are outsourced
)
TEAM = _record("day place first jobs load member")  # `first` and `member` head the lists of its jobs and members
SEAT = _record("team previous next", np.int16)  # a technician's team on one day, and the links of its list of members
COUNTERS = _record("days teams budget horizon")  # days and teams made so far; money left; days open to moves


class State(NamedTuple):
    jobs: Records
    links: Longs
    teams: Records
    lineup: Counts  # [day, place]: a team. The first is the day's reserve, which holds the idle technicians and no job.
    team_count: Longs  # by day
    seats: Records  # [day, technician]
    present: Flags
    rows: Counts  # [row, skill]: the needs of each job, the skills of each team, scratch, zeros, each technician's
    sums: Counts  # [row, group of neighbouring skills]: `rows` added up, for a quick test
    totals: Longs  # by row: its sum over all skills, for a quicker one
    due: Longs  # by priority: a job that ends later is unsatisfied
    lists: Longs  # [list, place]
    sizes: Longs  # by list
    counters: Records  # a single record
    rng: Rng


def new_state(work: Workload, generator: np.random.Generator) -> State:
    """Nothing is placed. The tables by day take up memory only as days come into use."""
    jobs, (days, technicians) = len(work.duration), work.present.shape
    teams = jobs + days + 1
    rows = np.zeros((jobs + teams + 2 + technicians, work.need.shape[1]), np.int16)
    rows[:jobs], rows[len(rows) - technicians :] = work.need, work.skill
    state = State(
        jobs=_jobs(work),
        links=np.concatenate([work.before.job, work.after.job]).astype(np.int64),
        teams=np.zeros(teams, TEAM),
        lineup=np.zeros((days, jobs + 2), np.int16),
        team_count=np.zeros(days, np.int64),
        seats=np.zeros((days, technicians), SEAT),
        present=work.present,
        rows=rows,
        sums=rows.reshape(len(rows), LANES, -1)[:, :, :_MOST_SUMMED].sum(axis=2, dtype=np.int16),
        totals=rows.sum(axis=1, dtype=np.int64),
        due=np.full(4, NEVER),
        lists=np.zeros((WALK + 1, teams), np.int64),
        sizes=np.zeros(WALK + 1, np.int64),
        counters=np.zeros(1, COUNTERS),
        rng=new_rng(generator),
    )
    state.counters["budget"] = work.budget
    return state


class Snapshot:
    """A copy of the part of a state that is in use."""

    def __init__(self, state: State) -> None:
        days, teams = state.counters["days"][0], state.counters["teams"][0]
        rows, widest = slice(len(state.jobs), len(state.jobs) + teams), state.team_count[:days].max(initial=0)
        records = state.jobs, state.teams[:teams], state.seats[:days], state.counters
        tables = state.rows[rows], state.sums[rows], state.totals[rows], state.lineup[:days, :widest]
        lists = state.team_count[:days], state.due, state.lists[:, : max(teams, len(state.jobs))], state.sizes
        parts: list[NDArray[Any]] = [*(each.view(np.int16) for each in records), *tables, *lists]
        self._parts = [(part, part.copy()) for part in parts]

    def restore(self) -> None:
        for part, saved in self._parts:
            part[...] = saved


def job_ends(state: State) -> Longs:
    """By job, from the start of the first day; 0 if it is not placed."""
    jobs = state.jobs
    return (jobs["day"] * DAY + jobs["start"] + jobs["duration"]) * (jobs["team"] >= 0)


def ends_of(state: State) -> list[int]:
    """t1 to t4, over the jobs that are placed."""
    ends = np.zeros(4, np.int64)
    np.maximum.at(ends, state.jobs["priority"], job_ends(state))
    return [*ends[:3].tolist(), int(ends.max())]


def to_schedule(state: State) -> Schedule:
    jobs, place = state.jobs, state.teams["place"].astype(np.int32)
    placed, seats = jobs["team"] >= 0, state.seats["team"][: state.counters["days"][0]]
    start = np.where(placed, jobs["day"] * DAY + jobs["start"], OUTSOURCED).astype(np.int32)
    return Schedule(start, place[jobs["team"]] * placed, place[seats] * (seats >= 0))


@inline
def push(state: State, which: int, item: int) -> None:
    state.lists[which, state.sizes[which]] = item
    state.sizes[which] += 1


@inline
def pop(state: State, which: int) -> int:
    state.sizes[which] -= 1
    return state.lists[which, state.sizes[which]]


@inline
def team_at(state: State, day: int, place: int) -> int:
    return np.int64(state.lineup[day, place])  # type: ignore[return-value]


@inline
def team_of(state: State, day: int, technician: int) -> int:
    """NONE on a day off."""
    return np.int64(state.seats[day, technician].team)  # type: ignore[return-value]


@inline
def end_of(jobs: Records, job: int) -> int:
    return jobs[job].day * DAY + jobs[job].start + jobs[job].duration


def _jobs(work: Workload) -> Records:
    jobs = np.zeros(len(work.duration), JOB)
    for name in ("team", "previous", "next", "violated_at", "old_start"):
        jobs[name] = NONE
    jobs["duration"], jobs["priority"], jobs["price"] = work.duration, work.priority, work.price
    jobs["first_before"], jobs["end_before"] = work.before.first[:-1], work.before.first[1:]
    after = work.after.first + len(work.before.job)
    jobs["first_after"], jobs["end_after"] = after[:-1], after[1:]
    jobs["descendants"] = [bits.bit_count() - 1 for bits in closures(work)]
    return jobs
