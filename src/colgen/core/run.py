"""One solve of any problem: its clock, its best solution and bound so far, and the stages that have run."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from colgen.core.control import Control, Listener
from colgen.core.options import Options
from colgen.core.precision import ROUNDING, is_optimal, round_up
from colgen.core.results import Result, Stage
from colgen.core.statistics import Statistics

S = TypeVar("S")
T = TypeVar("T")


@contextmanager
def started(options: Options, progress: Listener | None) -> Iterator[Control]:
    """Starts a solve's clock, which Ctrl-C interrupts for as long as the block lasts. Load the kernels first."""
    control = Control(options.seconds, progress, options.cores)
    with control.catching_ctrl_c():
        yield control


class Score(NamedTuple):
    """A solution's cost, which a run minimises, and whether the solution is complete."""

    cost: float = math.inf
    size: float = 0.0  # the sum of the magnitudes of the cost's terms, on which its rounding error depends
    complete: bool = False  # whether it does all the work that must be done


class Run(ABC, Generic[S]):
    """An application says how to score its solutions, and adds the stages that its methods are made of."""

    best: S
    step = 0.0  # Every cost is a multiple of this, if it is not zero.
    grain = 0.0  # the least difference between two costs that matters; see docs/precision.md

    def __init__(self, control: Control) -> None:
        self.control, self.bound = control, -math.inf
        self.stages: list[Stage] = []
        self.statistics: Statistics | None = None  # of the engine's first search
        self._score, self._lock = Score(), threading.Lock()
        self._stage, self._created = "", control.elapsed

    @abstractmethod
    def evaluate(self, solution: S) -> Score: ...

    def objective_value(self, cost: float) -> float:
        """A cost or a bound in the terms of the user's objective, which may be maximised."""
        return cost

    @property
    def score(self) -> Score:
        """That of the best solution."""
        return self._score

    @property
    def cost(self) -> float:
        return self.score.cost

    @property
    def complete(self) -> bool:
        return self.score.complete

    @property
    def closed(self) -> bool:
        """Whether the bound proves that nothing beats the best solution."""
        cost, size, _ = self.score
        return cost < math.inf and is_optimal(cost, self.bound, size, self.grain, self.step)

    def offer(self, solution: S) -> None:
        """Keeps a solution that beats the best by more than rounding. Safe from any thread."""
        with self._lock:
            old, new = self.score, self.evaluate(solution)
            if new.cost < old.cost - ROUNDING / 8 * old.size:
                self.best, self._score = solution, new

    def prove(self, bound: float) -> None:
        """Raises the lower bound, if this one is higher."""
        self.bound = max(self.bound, round_up(bound, self.step))

    def watch(self, cost: float = math.inf, bound: float = -math.inf, detail: str = "") -> None:
        """Reports progress, with a cost or a bound that has not been offered yet."""
        cost = min(cost, self.cost)
        figures = cost, min(max(bound, self.bound), cost)
        value, proven = (self.objective_value(figure) if math.isfinite(figure) else None for figure in figures)
        self.control.report(self._stage, value, proven, detail)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Times a block, less any stage inside it. The first stage includes the set-up before it."""
        outer, earlier = self._stage, len(self.stages)
        self._stage, began = name, self.control.elapsed if outer or earlier else self._created
        self.watch()
        try:
            yield
        finally:
            inner = sum(stage.seconds for stage in self.stages[earlier:])
            self.stages.append(self.ended(name, self.control.elapsed - began - inner))
            self._stage = outer

    def ended(self, name: str, seconds: float) -> Stage:
        """The record of a stage that ends now."""
        return Stage(name, seconds, value=float(self.objective_value(self.cost)) if self.complete else None)

    def result(self, solution: T, method: str, impossible: tuple[str, ...] = ()) -> Result[T]:
        """`solution` is the best one, as it is stored. The times of stages of one name add up."""
        control, stages = self.control, dict[str, Stage]()
        for stage in self.stages:
            before = stages[stage.name].seconds if stage.name in stages else 0.0
            stages[stage.name] = replace(stage, seconds=before + stage.seconds)
        course = control.elapsed, control.stopped(finished=self.closed), tuple(stages.values())
        return Result(solution, method, *course, impossible, self.statistics, setbacks=tuple(control.setbacks))
