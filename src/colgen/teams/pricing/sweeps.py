"""Sweeps over a day: dissolves a few teams at a time, and keeps what a solver forms in their place."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Ints, Longs
from colgen.teams.arrays.workload import Workload
from colgen.teams.pricing.formulation import by_columns
from colgen.teams.pricing.params import REBUILD
from colgen.teams.pricing.parts import Part, Solver, Team


class DayTeam(NamedTuple):
    """Technicians and jobs by their numbers in the workload."""

    members: tuple[int, ...]
    jobs: tuple[int, ...]
    starts: tuple[int, ...]  # from the start of the day


def rebuild_day(
    work: Workload,
    day: int,
    jobs: Ints,
    worth: Floats,
    release: Ints,
    due: Ints,
    start: Sequence[DayTeam],
    control: Control,
    seed: int,
    *,
    solver: Solver = by_columns,
    size: int = REBUILD.technicians,
    parts: int = REBUILD.parts,
) -> list[DayTeam]:
    """Forms the teams of one day anew. Precedences count only through the windows.

    Args:
        work: The instance.
        day: From 0.
        jobs: The candidates, which include those of `start`.
        worth: By candidate, the gain from doing it.
        release: By candidate, its earliest start within the day.
        due: By candidate, its latest end.
        start: The present teams.
        control: Ends the search early.
        seed: Of the random choices.
        solver: Solves one part.
        size: About how many technicians are at work in a part. A larger day is rebuilt in overlapping parts.
        parts: The most parts to solve.

    Returns:
        Teams that do more worth than `start`, or as much with fewer technicians; or else `start`.
    """
    present, jobs = np.flatnonzero(work.present[day]), np.asarray(jobs)
    skill, need = work.skill[present].astype(np.float32), work.need[jobs].astype(np.float32)
    duration, opens, closes = (np.asarray(each, np.int64) for each in (work.duration[jobs], release, due))
    whole = Part(skill, need, duration, np.asarray(worth, float), opens, closes)
    first = _renumbered([Team(team.members, team.jobs) for team in start], present, jobs)
    teams = _improved(whole, first, solver, size, parts, control, np.random.default_rng(seed))
    if whole.merit(teams) <= whole.merit(first):
        return list(start)
    named = (team.renamed(present.item, jobs.item) for team in teams)
    return [DayTeam(*names, whole.starts(team.jobs)) for names, team in zip(named, teams, strict=True)]


def _improved(
    whole: Part, teams: list[Team], solver: Solver, size: int, parts: int, control: Control, rng: np.random.Generator
) -> list[Team]:
    """Solves parts of the day one after another, and keeps each result that is no worse than the teams it replaces."""
    sweep, failures = math.ceil(max(1, len(whole.skill)) / size), 0
    for _ in range(parts):
        if control.expired or failures == REBUILD.patience * sweep:
            break
        kept, dissolved = _split(teams, size, rng)
        technicians, jobs = _freed(whole, kept, dissolved, rng)
        failures += 1
        if not (whole.worth[jobs] > 0).any():
            continue
        found = solver(whole.only(technicians, jobs), _renumbered(dissolved, technicians, jobs), control, rng)
        new = kept + [team.renamed(technicians.item, jobs.item) for team in found]
        if whole.merit(new) >= whole.merit(teams):
            teams, failures = new, 0 if whole.merit(new) > whole.merit(teams) else failures
    return teams


def _split(teams: list[Team], size: int, rng: np.random.Generator) -> tuple[list[Team], list[Team]]:
    """The teams to keep, and those to dissolve: two at least."""
    teams = [teams[k] for k in rng.permutation(len(teams))]
    count = max(2, int((np.cumsum([len(team.members) for team in teams]) <= size).sum()))
    return teams[count:], teams[:count]


def _freed(whole: Part, kept: list[Team], dissolved: list[Team], rng: np.random.Generator) -> tuple[Longs, Longs]:
    """The dissolved teams' technicians and jobs, with some idle technicians and unplaced jobs that they could do."""
    members, own = ([each for team in dissolved for each in team[k]] for k in range(2))
    idle = np.setdiff1d(np.arange(len(whole.skill)), [each for team in kept + dissolved for each in team.members])
    technicians = np.sort(np.append(members, rng.permutation(idle)[: REBUILD.idle])).astype(np.int64)
    possible = (whole.need <= whole.skill[technicians].sum(axis=0)).all(axis=1)
    possible &= (whole.release + whole.duration <= whole.due) & (whole.worth > 0)
    possible[[job for team in kept + dissolved for job in team.jobs]] = False
    jobs = np.append(own, rng.permutation(np.flatnonzero(possible))[: REBUILD.unplaced]).astype(np.int64)
    return technicians, jobs[np.argsort(whole.due[jobs], kind="stable")]


def _renumbered(teams: list[Team], technicians: Longs, jobs: Ints | Longs) -> list[Team]:
    """The teams, with their members and jobs numbered by their places in these two lists."""
    places = ({name: k for k, name in enumerate(names.tolist())} for names in (technicians, jobs))
    technician, job = (place.__getitem__ for place in places)
    return [team.renamed(technician, job) for team in teams]
