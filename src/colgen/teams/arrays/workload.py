"""An instance as arrays, for the solvers, and a schedule in the same terms.

A job is an intervention that some team could do, as could all its predecessors; the others are outsourced from the
start. Jobs are numbered so that predecessors come first. A skill is a domain and a level that some job asks for.
"""

from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Counts, Flags, Ints, Longs
from colgen.teams.model import WEIGHTS, Instance

LANES = 16
"""Rows of skills are padded with zeros to a multiple of this, so that skills.py works on whole vectors."""
OUTSOURCED = -1

Order = tuple[int, ...]
"""Priorities, counted from 0, in the order in which they are to end. Every method chooses one first."""


class Links(NamedTuple):
    """A list of jobs for each job, in compressed sparse rows."""

    first: Ints  # by job, and one more: where its list starts in `job`
    job: Ints

    def of(self, job: int) -> Ints:
        """The jobs that are linked to this one. Kernels index the arrays themselves."""
        return self.job[self.first[job] : self.first[job + 1]]

    @property
    def owner(self) -> Longs:
        """By link, the job in whose list it is."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def lists(self) -> list[list[int]]:
        jobs = self.job.tolist()
        return [jobs[first:last] for first, last in pairwise(self.first.tolist())]


class Workload(NamedTuple):
    """An instance as the solvers see it."""

    intervention: Ints  # by job: its place in the instance
    duration: Ints
    priority: Ints  # from 0
    price: Longs  # of outsourcing
    budget: int  # what is left once the interventions that are no jobs are paid for
    before: Links  # predecessors
    after: Links  # successors
    need: Counts  # [job, skill]
    skill: Counts  # [technician, skill]: 0 or 1
    present: Flags  # [day from 0, technician]. It goes past the last day off, and has a fully staffed day for each job.


class Schedule(NamedTuple):
    start: Ints  # by job, from the start of the first day; or OUTSOURCED
    team: Ints  # by job: a number from 1, within its day
    team_of: Ints  # [day, technician], or 0. Later days may be left out.


def to_workload(instance: Instance) -> Workload:
    shape = instance.domains * instance.levels
    held = np.array([technician.levels for technician in instance.technicians]).reshape(-1, instance.domains)
    skill = (held[:, :, None] > np.arange(instance.levels)).reshape(-1, shape)
    need = np.array([intervention.needs for intervention in instance.interventions]).reshape(-1, shape)
    places, before = _jobs(instance, (need <= skill.sum(axis=0)).all(axis=1))
    jobs = [instance.interventions[place] for place in places]
    after: list[list[int]] = [[] for _ in jobs]
    for job, own in enumerate(before):
        for earlier in own:
            after[earlier].append(job)
    asked = _asked(need[places].reshape(-1, instance.domains, instance.levels))
    return Workload(
        intervention=np.array(places, np.int32),
        duration=np.array([job.duration for job in jobs], np.int32),
        priority=np.array([job.priority - 1 for job in jobs], np.int32),
        price=np.array([job.cost for job in jobs], np.int64),
        budget=instance.budget - sum(each.cost for each in instance.interventions) + sum(job.cost for job in jobs),
        before=_links(before),
        after=_links(after),
        need=_padded(need[places][:, asked]),
        skill=_padded(skill[:, asked]),
        present=_presence(instance, len(jobs)),
    )


def last_ends(work: Workload, start: Ints) -> list[int]:
    """t1 to t4: the last ends of priorities 1, 2 and 3, and of all the jobs."""
    ends = np.where(start >= 0, start + work.duration, 0)
    return [*(int(ends[work.priority == rank].max(initial=0)) for rank in range(3)), int(ends.max(initial=0))]


def cost_of(work: Workload, schedule: Schedule) -> int:
    return int(np.dot(WEIGHTS, last_ends(work, schedule.start)))


def spelled(order: Order) -> str:
    return "-".join(str(priority + 1) for priority in order)


def closures(work: Workload) -> list[int]:
    """By job, the set of it and all its descendants, as the bits of a number. On long chains networkx is far slower."""
    after, bits = work.after.lists(), [1 << job for job in range(len(work.duration))]
    for job in reversed(range(len(bits))):
        for later in after[job]:
            bits[job] |= bits[later]
    return bits


def _jobs(instance: Instance, possible: Flags) -> tuple[list[int], list[list[int]]]:
    """Each job's place in the instance, and its predecessors."""
    place = {intervention.id: k for k, intervention in enumerate(instance.interventions)}
    graph = {k: sorted({place[p] for p in each.predecessors}) for k, each in enumerate(instance.interventions)}
    number: dict[int, int] = {}
    for k in TopologicalSorter(graph).static_order():
        if possible[k] and all(earlier in number for earlier in graph[k]):
            number[k] = len(number)
    return list(number), [[number[earlier] for earlier in graph[k]] for k in number]


def _asked(need: np.ndarray) -> Flags:
    """The skills of which some job needs more than of every higher level in the domain."""
    higher = np.zeros_like(need)
    higher[:, :, :-1] = np.maximum.accumulate(need[:, :, :0:-1], axis=2)[:, :, ::-1]
    return np.asarray((need > higher).any(axis=0).ravel())


def _padded(rows: np.ndarray) -> Counts:
    padding = -rows.shape[1] % LANES if rows.shape[1] else LANES
    return np.ascontiguousarray(np.pad(rows, ((0, 0), (0, padding))), np.int16)


def _links(lists: list[list[int]]) -> Links:
    first = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    return Links(first, np.array([job for own in lists for job in own], np.int32))


def _presence(instance: Instance, jobs: int) -> Flags:
    days = max((day for technician in instance.technicians for day in technician.days_off), default=0) + jobs + 1
    present = np.ones((days, len(instance.technicians)), np.bool_)
    for k, technician in enumerate(instance.technicians):
        present[np.array(technician.days_off, np.int64) - 1, k] = False
    return present[: max(days - jobs, np.searchsorted(present.all(axis=1).cumsum(), jobs + 1) + 1)].copy()
