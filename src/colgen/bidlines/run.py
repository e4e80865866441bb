"""The state of one solve, and the stages that methods are made of."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from colgen.bidlines.bound import arithmetic_bound
from colgen.bidlines.columns import costly_crew_problem, to_problem, to_roster
from colgen.bidlines.month import OPEN, Month
from colgen.bidlines.objective import Objective, inequity, make_objective
from colgen.bidlines.pricing import LinePricer
from colgen.bidlines.search import TabuResult, improve, is_legal, tabu
from colgen.bidlines.solution import Stage
from colgen.control import Control
from colgen.engine.incumbent import Outcome
from colgen.engine.problem import Method
from colgen.engine.search import Search
from colgen.engine.statistics import Iteration, Statistics
from colgen.settings import Settings

OPTIMAL_GAP = 5e-5
"""On the sum of the lines' costs. Moving one credit between two lines changes that sum by more, or not at all."""


class Run:
    """Holds the best roster at all times. `objective` and `bound` exist once `set_targets` has been called."""

    def __init__(self, month: Month, control: Control, seed: int, threads: int) -> None:
        self.month, self.control, self.seed, self.threads = month, control, seed, threads
        self.owner = np.full(len(month.start), OPEN)
        self.objective: Objective | None = None
        self.bound = -np.inf
        self.stages: list[Stage] = []
        self.statistics: Statistics | None = None

    @property
    def legal(self) -> bool:
        return is_legal(self.month, self.owner)

    @property
    def complete(self) -> bool:
        return OPEN not in self.owner and self.legal

    @property
    def value(self) -> float:
        """The objective's value, or infinity without a complete roster."""
        return self.objective.value(self.month, self.owner) if self.objective and self.complete else np.inf

    @property
    def optimal(self) -> bool:
        return self.value < np.inf and (self.value - self.bound) * len(self.month.group) <= OPTIMAL_GAP

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        started = self.control.elapsed
        yield
        reached = inequity(self.month, self.owner) if self.complete else None
        self.stages.append(Stage(name, self.control.elapsed - started, reached))

    def tabu(self, control: Control, iterations: int | None) -> TabuResult:
        with self.stage("tabu"):
            result = tabu(self.month, control, self.seed, iterations)
            self.owner = result.owner
        return result

    def local_search(self, control: Control, moves: int | None) -> None:
        """Lowers inequity, or the objective once it has targets."""
        with self.stage("local search"):
            self.owner = improve(
                *(self.month, self.owner, control, self.seed + len(self.stages)),
                threads=self.threads,
                moves=moves,
                objective=self.objective,
                floor=None if self.objective is None else self.bound,
            )

    def set_targets(self, name: str, step_levels: int = 5) -> None:
        self.objective = make_objective(name, self.month, self.owner, step_levels)
        self.bound = arithmetic_bound(self.month, self.objective)

    def branch_and_price(self, control: Control, method: Method, settings: Settings, threads: int) -> Outcome:
        """Runs the engine from the current roster. `accept` takes what it found."""
        assert self.objective is not None
        crew, best, bound = len(self.month.group), self.value, self.bound

        def report(row: Iteration) -> None:
            value, proven = min(best, row.incumbent / crew), max(bound, row.bound / crew)
            detail = f"node {row.node}, {row.rows:,} rows, LP {row.value / crew:.6g}"
            control.report(method, value if value < np.inf else None, proven if proven < np.inf else None, detail)

        with self._pricer(threads) as pricer:
            problem = to_problem(self.month, self.objective, pricer, self.owner, bound)
            return Search(problem, method, settings, control, report).run()

    def bound_by_costly_crew(self, control: Control, settings: Settings) -> None:
        """Raises the bound by the LP of the crew who are hardest to please. The roster must be complete."""
        assert self.objective is not None
        with self._pricer(self.threads) as pricer:
            problem, others = costly_crew_problem(self.month, self.objective, pricer, self.owner)
            outcome = Search(
                problem, "cg", replace(settings, root_only=True, exact=False, pricing_levels=3), control
            ).run()
        self.bound = max(self.bound, (outcome.bound + others) / len(self.month.group))
        control.report("bound", self.value, self.bound)

    @contextmanager
    def _pricer(self, threads: int) -> Iterator[LinePricer]:
        assert self.objective is not None
        with ThreadPoolExecutor(threads) as executor:
            yield LinePricer(self.month, self.objective, self.seed, executor if threads > 1 else None)

    def accept(self, outcome: Outcome) -> None:
        crew = len(self.month.group)
        self.bound = max(self.bound, outcome.bound / crew)
        self.statistics = self.statistics or outcome.statistics
        if outcome.columns is not None and outcome.value / crew < self.value - 1e-12:
            self.owner = to_roster(self.month, outcome.columns)
