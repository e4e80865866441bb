"""The state of one solve: the best schedule and bound so far."""

from colgen.core.control import Control
from colgen.core.run import Run, Score
from colgen.teams.arrays.workload import Schedule, Workload, cost_of
from colgen.teams.bounds.combination import lower_bound

_SECONDS_BETWEEN_REPORTS = 0.05


class TeamsRun(Run[Schedule]):
    step = 1

    def __init__(self, work: Workload, control: Control) -> None:
        super().__init__(control)
        self.work, self.bound, self._due = work, 0, 0.0

    def evaluate(self, solution: Schedule) -> Score:
        return Score(cost_of(self.work, solution), complete=True)

    def report(self, cost: float, detail: str = "") -> None:
        """`watch`, for a search that calls far more often than anyone can read."""
        if self.control.elapsed >= self._due:
            self._due = self.control.elapsed + _SECONDS_BETWEEN_REPORTS
            self.watch(cost, detail=detail)

    def find_bound(self, control: Control) -> None:
        with self.stage("bound"):
            self.prove(lower_bound(self.work, control))
