"""Inequalities that hold for every plan: the jobs that are over by some time weigh at most the capacity until then."""

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Floats, Longs
from colgen.teams.bounds.bin_packing import Scales
from colgen.teams.bounds.staff import Staff
from colgen.teams.model import DAY


class Inequality(NamedTuple):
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


def skill_inequalities(staff: Staff, scales: Scales, skill: int) -> list[Inequality]:
    """The time that jobs take from the holders of one skill, as an inequality on each scale."""
    return [
        Inequality(staff.need[:, skill] * size, staff.supply[:, skill, None], room[:, None])
        for size, room in zip(scales.size.T, scales.room.T, strict=True)
    ]
