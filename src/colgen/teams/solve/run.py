"""The state of one solve: the best schedule and bound so far."""

import numpy as np

from colgen.core.control import Control
from colgen.core.results import Stage
from colgen.teams.arrays.workload import Schedule, Workload, cost_of
from colgen.teams.bounds import lower_bound

_SECONDS_BETWEEN_REPORTS = 0.05


class Run:
    def __init__(self, work: Workload, control: Control, method: str) -> None:
        self.work, self.control, self._method = work, control, method
        self._due, self._proving = 0.0, list[Stage]()
        self.schedule: Schedule | None = None
        self.cost, self.bound = np.inf, 0

    @property
    def closed(self) -> bool:
        return self.bound >= self.cost

    def offer(self, schedule: Schedule) -> None:
        if (cost := cost_of(self.work, schedule)) < self.cost:
            self.schedule, self.cost = schedule, cost

    def watch(self, cost: int | None = None, detail: str = "") -> None:
        if self.control.elapsed < self._due:
            return
        self._due = self.control.elapsed + _SECONDS_BETWEEN_REPORTS
        best = self.cost if cost is None else min(self.cost, cost)
        self.control.report(self._method, best if best < np.inf else None, self.bound, detail)

    def prove(self, control: Control) -> None:
        started = control.elapsed
        self.bound = lower_bound(self.work, control)
        self._proving.append(Stage("bound", control.elapsed - started))

    def stages(self) -> tuple[Stage, ...]:
        """The bound, if it was sought, and the method, which has had the rest of the time so far."""
        seconds = self.control.elapsed - sum(stage.seconds for stage in self._proving)
        return *self._proving, Stage(self._method, seconds, value=float(self.cost))
