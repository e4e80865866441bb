"""A part of one day, as a problem of its own: some technicians, and the jobs that they could do."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Longs, Singles
from colgen.teams.pricing.params import REBUILD


class Team(NamedTuple):
    """Technicians and jobs by their numbers in a part. The jobs are in the order in which they are done."""

    members: tuple[int, ...]
    jobs: tuple[int, ...]

    def renamed(self, technician: Callable[[int], int], job: Callable[[int], int]) -> "Team":
        return Team(tuple(map(technician, self.members)), tuple(map(job, self.jobs)))


class Part(NamedTuple):
    """The last four fields are by job. Times count from the start of the day."""

    skill: Singles  # [technician, skill]
    need: Singles  # [job, skill]
    duration: Longs
    worth: Floats
    release: Longs
    due: Longs

    def only(self, technicians: Longs, jobs: Longs) -> "Part":
        """The part that has only these technicians and jobs, and the skills that those jobs ask for."""
        asked = self.need[jobs].any(axis=0)
        by_job = self.duration[jobs], self.worth[jobs], self.release[jobs], self.due[jobs]
        return Part(self.skill[technicians][:, asked], self.need[jobs][:, asked], *by_job)

    def merit(self, teams: Sequence[Team]) -> tuple[float, int]:
        """Higher is better: the worth, and then fewer technicians."""
        jobs = sorted(job for team in teams for job in team.jobs)
        return float(f"{self.worth[jobs].sum():.12g}"), -sum(len(team.members) for team in teams)

    @property
    def wage(self) -> float:
        """A tiny cost for each technician at work, so that of two equal solutions the one with fewer wins."""
        least = float(self.worth[self.worth > 0].min(initial=self.worth.max(initial=1.0)))
        return REBUILD.wage * least / (len(self.skill) + 1)

    def starts(self, jobs: Iterable[int]) -> tuple[int, ...]:
        starts, free = [], 0
        for job in jobs:
            starts.append(max(free, int(self.release[job])))
            free = starts[-1] + int(self.duration[job])
        return tuple(starts)

    def sequence(self, jobs: Iterable[int]) -> tuple[int, ...] | None:
        """An order that keeps every window, from a short search that tries the earliest due first."""
        windows = sorted((int(self.due[job]), int(self.release[job]), int(self.duration[job]), job) for job in jobs)
        stack: list[tuple[int, tuple[int, ...], list[tuple[int, int, int, int]]]] = [(0, (), windows)]
        for _ in range(REBUILD.sequence_steps + len(windows)):
            if not stack:
                break
            free, done, left = stack.pop()
            if not left:
                return done
            ends = [max(free, release) + duration for _, release, duration, _ in left]
            on_time = all(end <= each[0] for end, each in zip(ends, left, strict=True))
            if on_time and free + sum(each[2] for each in left) <= left[-1][0]:
                first_end = min(ends)  # No job is worth a wait in which another could be done.
                choices = (k for k in reversed(range(len(left))) if left[k][1] < first_end)
                stack += [(ends[k], (*done, left[k][3]), left[:k] + left[k + 1 :]) for k in choices]
        return None


Solver = Callable[[Part, list[Team], Control, np.random.Generator], list[Team]]
"""From a part and its present teams to legal teams that may be better."""
