"""Hands one day of a schedule, with the jobs that wait, to the large neighbourhood."""

from collections.abc import Sequence

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Ints
from colgen.teams.arrays.workload import Schedule, Workload
from colgen.teams.heuristics.packing.board import WAITING
from colgen.teams.heuristics.packing.params import ATTEMPT
from colgen.teams.model import DAY
from colgen.teams.pricing.sweeps import DayTeam, rebuild_day


def with_day_rebuilt(
    work: Workload, schedule: Schedule, deadlines: Sequence[int], weight: Floats, control: Control, seed: int
) -> Schedule:
    """The schedule after rebuilding a random day on which a waiting job fits. Jobs that the day loses will wait."""
    generator, (start, team, team_of) = np.random.default_rng(seed), (part.copy() for part in schedule)
    release, due = _windows(work, start, deadlines)
    waiting = generator.permutation(np.flatnonzero((start == WAITING) & (release + work.duration <= due)))
    if not len(waiting):
        return schedule
    day = int(generator.integers(release[waiting[0]] // DAY, (due[waiting[0]] - 1) // DAY + 1))
    release, due = np.maximum(release - day * DAY, 0), np.minimum(due - day * DAY, DAY)
    own = np.flatnonzero((start >= 0) & (start // DAY == day))
    fitting = waiting[(release + work.duration <= due)[waiting]]
    jobs = np.concatenate((own, _unlinked(work, own, fitting))).astype(np.int32)
    team_of = np.pad(team_of, ((0, max(0, day + 1 - len(team_of))), (0, 0)))
    teams = [_team(schedule, team_of[day], own[team[own] == number], number) for number in np.unique(team[own])]
    start[own], team_of[day] = WAITING, 0
    rebuilt = rebuild_day(work, day, jobs, weight[jobs], release[jobs], due[jobs], teams, control, seed)
    for number, new in enumerate((new for new in rebuilt if new.jobs), start=1):
        start[list(new.jobs)], team[list(new.jobs)] = np.add(new.starts, day * DAY), number
        team_of[day, list(new.members)] = number
    return Schedule(start, team, team_of)


def _team(schedule: Schedule, team_of: Ints, jobs: np.ndarray, number: int) -> DayTeam:
    jobs = jobs[np.argsort(schedule.start[jobs])]
    members = np.flatnonzero(team_of == number)
    return DayTeam(tuple(members.tolist()), tuple(jobs.tolist()), tuple((schedule.start[jobs] % DAY).tolist()))


def _windows(work: Workload, start: Ints, deadlines: Sequence[int]) -> tuple[Ints, Ints]:
    """By job, a release and a due time within which it breaks no precedence, wherever its day's other jobs go.

    So two linked jobs of one day each stay on their side of the time at which the first now ends.
    """
    earlier, later, end = work.before.job, work.before.owner, start + work.duration
    release, due = np.zeros_like(start), np.minimum(deadlines, deadlines[3]).astype(np.int32)[work.priority]
    due = np.minimum(due, len(work.present) * DAY)
    np.maximum.at(release, later, np.where(start[earlier] >= 0, end[earlier], 0))
    together = (start[earlier] >= 0) & (start[earlier] // DAY == start[later] // DAY)
    successor_start = np.where(start[later] >= 0, start[later], due[earlier])
    np.minimum.at(due, earlier, np.where(together, end[earlier], successor_start))
    return release, due


def _unlinked(work: Workload, own: np.ndarray, waiting: np.ndarray) -> list[int]:
    """Waiting jobs that are linked neither to the day's nor to each other."""
    taken, chosen = np.zeros(len(work.duration), np.bool_), list[int]()
    taken[own] = True
    for job in waiting[: ATTEMPT.rebuild_waiting].tolist():
        if not (taken[work.before.of(job)].any() or taken[work.after.of(job)].any()):
            taken[job] = True
            chosen.append(job)
    return chosen
