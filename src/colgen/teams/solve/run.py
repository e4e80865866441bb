"""The state of one solve: the best schedule and bound so far."""

import math

from colgen.core.control import Control
from colgen.core.run import Run, Score
from colgen.teams.arrays.workload import Schedule, Workload, cost_of
from colgen.teams.bounds.combination import lower_bound
from colgen.teams.solve.params import SOLVE


class TeamsRun(Run[Schedule]):
    step = 1

    def __init__(self, work: Workload, control: Control) -> None:
        super().__init__(control)
        self.work, self.bound, self._due = work, 0, 0.0
        self._least = math.inf  # of the costs that the searches have reported; they offer their schedules at the end

    def evaluate(self, solution: Schedule) -> Score:
        return Score(cost_of(self.work, solution), complete=True)

    def watch(self, cost: float = math.inf, bound: float = -math.inf, detail: str = "") -> None:
        super().watch(min(cost, self._least), bound, detail)

    def report(self, cost: float, detail: str = "") -> None:
        """`watch`, for a search that calls far more often than anyone can read."""
        self._least = min(self._least, cost)
        if self.control.elapsed >= self._due:
            self._due = self.control.elapsed + SOLVE.report_seconds
            self.watch(cost, detail=detail)

    def find_bound(self, time_share: float | None) -> None:
        """Within a share of the time that is left. A run that is to repeat exactly passes None."""
        control = self.control if time_share is None else self.control.within(time_share * self.control.remaining)
        with self.stage("bound"):
            self.prove(lower_bound(self.work, control))
