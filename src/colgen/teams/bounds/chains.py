"""The chain bound: a job waits for its predecessors, for a day with room left, and for a day with the right people."""

import numpy as np

from colgen.kernels.arrays import Longs
from colgen.teams.arrays.workload import Workload
from colgen.teams.bounds.scopes import Scope
from colgen.teams.bounds.staff import Staff
from colgen.teams.model import DAY


def earliest_ends(work: Workload, staff: Staff) -> Longs:
    """By job, its earliest end if it and its ancestors had all the technicians to themselves."""
    ends: list[int] = []
    always = (staff.need <= staff.supply.min(axis=0)).all(axis=1).tolist()
    for job, (duration, before) in enumerate(zip(work.duration.tolist(), work.before.lists(), strict=True)):
        ready = max((ends[earlier] for earlier in before), default=0)
        day = (ready + duration - 1) // DAY
        if not always[job]:
            day = _staffed_day(staff, job, day)
        ends.append(max(ready, day * DAY) + duration)
    return np.array(ends, np.int64)


def chain_bound(work: Workload, scope: Scope, ends: Longs) -> int:
    """The first time such that the budget buys every urgent job that cannot end by then, and its successors."""
    kept_from = np.where(scope.urgent, ends, 0).tolist()
    for job, own in enumerate(work.before.lists()):
        if own and not scope.urgent[job]:
            kept_from[job] = max(kept_from[earlier] for earlier in own)
    order = np.argsort(kept_from)[::-1]
    beyond = order[work.price[order].cumsum() > work.budget]
    return int(kept_from[beyond[0]]) if len(beyond) else 0


def _staffed_day(staff: Staff, job: int, day: int) -> int:
    """The first day from `day` on with enough holders of each skill."""
    span = 1
    while len(days := staff.supply[day : day + span]):
        enough = (days >= staff.need[job]).all(axis=1)
        if enough.any():
            return day + int(enough.argmax())
        day, span = day + len(days), 4 * span
    return day
