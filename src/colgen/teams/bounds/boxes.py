"""The box bound: for one skill, a job is a box as high as its need, and a team's day is as high as its highest box."""

import math

import numpy as np

from colgen.teams.bounds.bin_packing import Scales
from colgen.teams.bounds.params import BOUND
from colgen.teams.bounds.scopes import Scope
from colgen.teams.bounds.staff import Staff
from colgen.teams.model import DAY


def box_bound(staff: Staff, scales: Scales, scope: Scope, skill: int) -> int:
    """A lower bound on the scope's makespan, from the days of holders of one skill that it takes.

    For each height h, the jobs that need at least h holders fill some number of team-days, and each of those has an
    h-th holder. Outsourcing is chosen anew for each height. The bound is the first moment of the day on which enough
    holders have been present.
    """
    need, holder_days, below = staff.need[:, skill], 0, 0
    heights = np.unique(need[scope.members])
    for height in heights[:: len(heights) // BOUND.heights + 1].tolist():
        if height:
            loads = (scope.least(size * (need >= height)) for size in scales.size.T)
            days = max(math.ceil(load / room - 1e-9) for load, room in zip(loads, scales.room[DAY], strict=True))
            holder_days, below = holder_days + (height - below) * days, height
    return int(np.searchsorted(staff.supply[:, skill].cumsum(), holder_days)) * DAY + 1 if holder_days else 0
