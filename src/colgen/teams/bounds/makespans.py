"""For each set of priorities, a time before which they cannot all be over."""

import math
from dataclasses import dataclass

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Longs
from colgen.teams.arrays.workload import Workload
from colgen.teams.bounds.assignment import Assignment
from colgen.teams.bounds.capacity import Inequality, next_possible_end, possible_ends
from colgen.teams.bounds.chains import chain_bound, earliest_ends
from colgen.teams.bounds.params import BOUND
from colgen.teams.bounds.scopes import Scope, affordable, scope_of
from colgen.teams.bounds.staff import Staff, staff_of
from colgen.teams.model import DAY


@dataclass
class Makespan:
    """`time` is a lower bound on the end of the scope's jobs."""

    scope: Scope
    ends: Longs  # the times of day at which it can fall
    inequalities: list[Inequality]
    time: int = 0
    effort: int = 0  # how many of the bounds by skills, boxes and assignment have been tried

    def at_least(self, time: int) -> None:
        self.time = max(self.time, next_possible_end(time, self.ends))


class Makespans:
    """Each starts from its chain bound, and is raised on request."""

    def __init__(self, work: Workload) -> None:
        self._work, self._staff, self._affordable = work, staff_of(work), affordable(work)
        self._known: dict[frozenset[int], Makespan] = {}
        self._bounds = (self._by_skills, self._by_boxes, self._by_assignment)
        self.earliest = earliest_ends(work, self._staff)

    def __getitem__(self, priorities: frozenset[int]) -> Makespan:
        priorities &= frozenset(np.unique(self._work.priority).tolist())
        if priorities not in self._known:
            scope = scope_of(self._work, priorities, self._affordable)
            self._known[priorities] = span = Makespan(scope, possible_ends(self._work.duration[scope.members]), [])
            span.at_least(chain_bound(self._work, scope, self.earliest))
        return self._known[priorities]

    def improve(self, spans: list[Makespan], control: Control) -> bool:
        """Tries the quickest bound that one of them has not had yet. False if they have all had every one."""
        span = min(spans, key=lambda span: span.effort)
        if span.effort == len(self._bounds):
            return False
        if len(span.scope.members):
            self._bounds[span.effort](span, control)
        span.effort += 1
        return True

    def _by_skills(self, span: Makespan, control: Control) -> None:
        """The time that jobs take from the holders of a skill gives an inequality on each scale."""
        staff = self._staff
        for skill in self._scarce(span.scope):
            for size, room in zip(staff.scales.size.T, staff.scales.room.T, strict=True):
                inequality = Inequality(staff.need[:, skill] * size, staff.supply[:, skill, None], room[:, None])
                span.inequalities.append(inequality)
                span.at_least(inequality.time_for(span.scope.least(inequality.weight)))
            if control.expired:
                return

    def _by_boxes(self, span: Makespan, control: Control) -> None:
        for skill in self._scarce(span.scope):
            if not control.expired:
                span.at_least(box_bound(self._staff, span.scope, skill))

    def _by_assignment(self, span: Makespan, control: Control) -> None:
        for inequality, time in Assignment(self._staff, span.scope).inequalities(span.time, control):
            span.inequalities.append(inequality)
            span.at_least(time)

    def _scarce(self, scope: Scope) -> list[int]:
        """The skills with most of the scope's work for each holder."""
        durations, need = self._work.duration[scope.members].astype(float), self._staff.need[scope.members]
        load = np.einsum("j,js->s", durations, need) / np.maximum(self._staff.skill.sum(axis=0), 1)
        return list(np.argsort(-load, kind="stable")[: min(BOUND.skills, np.count_nonzero(load))].tolist())


def box_bound(staff: Staff, scope: Scope, skill: int) -> int:
    """A lower bound on the scope's makespan, from the days of holders of one skill that it takes.

    A job is a box as high as its need, and a team's day is as high as its highest box. For each height h, the jobs that
    need at least h holders fill some number of team-days, and each of those has an h-th holder. Outsourcing is chosen
    anew for each height. The bound is the first moment of the day on which enough holders have been present.
    """
    need, scales, holder_days, below = staff.need[:, skill], staff.scales, 0, 0
    heights = np.unique(need[scope.members])
    for height in heights[:: len(heights) // BOUND.heights + 1].tolist():
        if height:
            loads = (scope.least(size * (need >= height)) for size in scales.size.T)
            days = max(math.ceil(load / room - 1e-9) for load, room in zip(loads, scales.room[DAY], strict=True))
            holder_days, below = holder_days + (height - below) * days, height
    return int(np.searchsorted(staff.supply[:, skill].cumsum(), holder_days)) * DAY + 1 if holder_days else 0
