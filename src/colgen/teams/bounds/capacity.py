"""How much work fits into a given time: ways to count durations, inequalities on them, and the possible ends."""

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Floats, Ints, Longs
from colgen.teams.bounds.params import BOUND
from colgen.teams.model import DAY


class Scales(NamedTuple):
    """Dual feasible functions, which round durations so that bin-packing bounds get stronger. Each is a scale."""

    size: Floats  # [job, scale], in days
    room: Floats  # [time from 0 to DAY, scale]: the most that one team can do in so long


class Inequality(NamedTuple):
    """In every plan, the jobs that are over by some time weigh at most the capacity until then."""

    weight: Floats  # by job
    supply: Floats  # [day, scale]: the weight that a unit of room can carry, summed over the technicians present
    room: Floats  # [time of day, scale], as in Scales

    def capacity(self, times: Longs) -> Floats:
        """The capacity until each of these times. Past the last day it is infinite."""
        day, before = np.minimum(times // DAY, len(self.supply) - 1), self._before_days()
        begun = (self.supply[day] * self.room[times % DAY]).sum(axis=1)
        return np.where(times // DAY > day, np.inf, before[day] + begun)

    def time_for(self, load: float) -> int:
        """The first time with so much capacity."""
        before = self._before_days()
        day = int(np.searchsorted(before, load)) - 1
        if not 0 <= day < len(self.supply):
            return max(day, 0) * DAY
        return day * DAY + min(DAY, int(np.searchsorted(self.room @ self.supply[day], load - before[day])))

    def _before_days(self) -> Floats:
        return np.append(0.0, (self.supply * self.room[DAY]).sum(axis=1).cumsum())


def scales_of(durations: Ints) -> Scales:
    """Plain time, and then a scale for each of a few thresholds.

    A job that is shorter than the threshold counts for nothing, and one that leaves less of the day for all of it.
    Room is found by a knapsack over the real durations, so that any scale would be valid.
    """
    loads = np.bincount(durations, durations, DAY + 1)
    common = np.argsort(-loads, kind="stable")[: min(BOUND.thresholds, np.count_nonzero(loads))]
    lengths, thresholds = np.arange(DAY + 1)[:, None], np.array([1, DAY // 2, DAY // 2 + 1, *common])
    size = np.where(lengths < thresholds, 0, np.where(lengths > DAY - thresholds, DAY, lengths)) / DAY
    size = size[:, np.sort(np.unique(size[loads > 0], axis=1, return_index=True)[1])]
    size = size[:, size[loads > 0].any(axis=0)]
    room = np.zeros_like(size)
    for length in _pieces(durations):
        room[length:] = np.maximum(room[length:], room[:-length] + size[length])
    return Scales(size[durations], room)


def possible_ends(durations: Ints) -> Longs:
    """The times of day at which work can end if none of it waits without cause: the sums of durations."""
    sums = 1
    for length in _pieces(durations):
        sums = (sums | sums << length) % (2 << DAY)
    return np.array([time for time in range(1, DAY + 1) if sums >> time & 1], np.int64)


def next_possible_end(time: int, ends: Longs) -> int:
    """The first time from `time` on that is 0 or one of the possible ends of a day."""
    if time <= 0 or not len(ends):
        return 0
    day = (time - 1) // DAY
    later = ends[ends >= time - day * DAY]
    return day * DAY + int(later[0] if len(later) else DAY + ends[0])


def _pieces(durations: Ints) -> list[int]:
    """The durations, each no more often than it fits into a day."""
    lengths, counts = np.unique(durations, return_counts=True)
    return list(np.repeat(lengths, np.minimum(counts, DAY // lengths)).tolist())
