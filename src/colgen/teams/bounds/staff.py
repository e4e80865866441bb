"""What the jobs ask for and the days offer, with one more skill that everybody has."""

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Counts, Floats, Longs, Singles
from colgen.teams.arrays.workload import Workload
from colgen.teams.bounds.capacity import Scales, scales_of


class Staff(NamedTuple):
    need: Counts  # [job, skill]. The last skill is being a technician, so its need is the least size of a team.
    skill: Singles  # [technician, skill]
    rota: Singles  # [kind of day, technician]: 1 if present
    kind: Longs  # by day. Days of one kind have the same technicians present.
    supply: Floats  # [day, skill]: how many who have it are present
    scales: Scales  # the ways to count their time


def staff_of(work: Workload) -> Staff:
    asked = work.need.any(axis=0)
    need, skill = work.need[:, asked], work.skill[:, asked].astype(np.float32)
    need = np.column_stack((need, team_sizes(need, skill))).astype(np.int16)
    skill = np.column_stack((skill, np.ones(len(skill), np.float32)))
    first, kind = equal_rows(np.packbits(work.present, axis=1))
    rota = work.present[first].astype(np.float32)
    return Staff(need, skill, rota, kind, (rota @ skill).astype(float)[kind], scales_of(work.duration))


def team_sizes(need: Counts, skill: Singles) -> Longs:
    """By job, a size that its team must have.

    That is its largest need, and one more unless so many technicians hold every skill of which it needs so many.
    The most versatile technicians must also add up to the sum of its needs.
    """
    largest = need.max(axis=1, initial=0)
    hardest = ((need == largest[:, None]) & (need > 0)).astype(np.float32)
    complete = (hardest @ skill.T == hardest.sum(axis=1, keepdims=True)).sum(axis=1)
    offers = np.sort((need > 0).astype(np.float32) @ skill.T, axis=1)[:, ::-1]
    too_few = (offers.cumsum(axis=1) < need.sum(axis=1, keepdims=True)).sum(axis=1)
    return np.asarray(np.maximum(largest + (complete < largest), too_few + (largest > 0)))


def equal_rows(table: np.ndarray) -> tuple[Longs, Longs]:
    """The first row of each kind, and the kind of each row."""
    kinds: dict[bytes, int] = {}
    kind = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in table], np.int64)
    return np.unique(kind, return_index=True)[1], kind
