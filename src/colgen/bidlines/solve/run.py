"""The state of the solve of one base, and the stages that methods are made of."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, to_month
from colgen.bidlines.arrays.objective import Objective, bid_points, inequity, make_objective, points_objective
from colgen.bidlines.bounds.arithmetic import arithmetic_bound
from colgen.bidlines.generate import generate
from colgen.bidlines.heuristics.lines import is_legal
from colgen.bidlines.heuristics.local_search import Effort, improve, measure_pace
from colgen.bidlines.heuristics.tabu_search import tabu
from colgen.bidlines.model import Instance
from colgen.bidlines.pricing.formulation import costly_crew_problem, to_problem, to_roster
from colgen.bidlines.pricing.pricer import LinePricer
from colgen.bidlines.solve.params import RUN
from colgen.core.control import Control
from colgen.core.options import Options
from colgen.core.precision import NOISE
from colgen.core.results import Stage
from colgen.core.run import Run, Score
from colgen.core.statistics import Iteration
from colgen.engine.outcome import Outcome
from colgen.engine.params import NEIGHBOURHOOD
from colgen.engine.problem import Method
from colgen.engine.search import BranchAndPrice
from colgen.settings import Settings, for_polishing


class RosterRun(Run[Ints]):
    """`best` has the line of each pairing, and need not be legal. `set_targets` gives it an objective."""

    def __init__(self, base: Instance, control: Control, options: Options, threads: int) -> None:
        self.objective_name, month = options.objective or base.default_objective, to_month(base)
        self.bids = bid_points(base, month) if self.objective_name == "bids" else None
        self.month = month if self.bids is None else self.bids.regrouped(month)
        super().__init__(control)
        self.options, self.threads, self.days_off_target = options, threads, base.equity.days_off_target
        self.best = np.full(len(month.start), OPEN)
        self.objective: Objective | None = None
        self.uncovered_bound = 0

    def evaluate(self, solution: Ints) -> Score:
        """The cost is the objective's value, or infinity without an objective or a complete, legal roster."""
        complete = OPEN not in solution and is_legal(self.month, solution)
        value = self.objective.value(self.month, solution) if self.objective and complete else np.inf
        return Score(value, value if value < np.inf else 0.0, complete)

    @property
    def score(self) -> Score:
        """Never stored, since the objective changes as its targets are set."""
        return self.evaluate(self.best)

    @property
    def legal(self) -> bool:
        return is_legal(self.month, self.best)

    @property
    def uncovered(self) -> int:
        return int(self.month.credits[self.best == OPEN].sum())

    @property
    def scale(self) -> float:
        """From the sum of the lines' costs, which the engine works with, to the objective's value."""
        assert self.objective is not None
        return self.objective.scale(self.month)

    @cached_property
    def pace(self) -> float:
        """Moves of annealing a second, measured on first use.

        The month that is timed is always the same. On the run's own, a single crew member or lines that are nearly
        empty would make moves almost free, and say nothing about the machine.
        """
        pairings, moves = RUN.probe
        return measure_pace(to_month(generate(pairings)), moves)

    def ended(self, name: str, seconds: float) -> Stage:
        return Stage(name, seconds, inequity(self.month, self.best) if self.complete else None)

    def part(self, seconds: float) -> Control:
        """The time for one stage. Under a budget of iterations, only the limit of the whole run holds."""
        return self.control.within(seconds) if self.options.iterations is None else self.control

    def effort(self, control: Control) -> Effort:
        """For the next stage of annealing, which gets a seed of its own."""
        moves = None if self.options.iterations is None else RUN.moves_per_iteration * self.options.iterations
        return Effort(control, self.options.seed + len(self.stages), self.threads, moves)

    def tabu(self, control: Control, iterations: int | None) -> None:
        with self.stage("tabu"):
            result = tabu(self.month, control, self.options.seed, iterations)
            if result.first_legal_iteration is not None or not self.complete:
                self.best = result.owner

    def local_search(self, control: Control) -> None:
        """Lowers inequity, or the objective once it has targets."""
        with self.stage("local search"):
            self.best = improve(self.month, self.best, self.effort(control), self.objective, self.bound)

    def set_targets(self, flown: Ints | None = None) -> None:
        if self.bids is not None:
            self.objective = points_objective(self.month, self.best, self.bids)
        else:
            start = self.best if self.days_off_target is None else self.days_off_target
            levels = self.options.settings.step_levels
            self.objective = make_objective(self.objective_name, self.month, start, levels, flown)
        self.bound, self.step = arithmetic_bound(self.month, self.objective), 0 if self.bids is None else 1
        self.grain = self.scale / self.month.credits_per_day_off**2  # the cost of a line one credit off its target

    def branch_and_price(self, control: Control, method: Method, settings: Settings, threads: int) -> Outcome:
        """Runs the engine from the current roster. `accept` takes what it found."""
        assert self.objective is not None
        scale, best, bound = self.scale, self.cost, self.bound

        def report(row: Iteration) -> None:
            value, proven = min(best, row.incumbent * scale), max(bound, row.bound * scale)
            detail = f"node {row.node}, {row.rows:,} rows, LP {row.value * scale:.6g}" if row.rows else ""
            control.report(method, value if value < np.inf else None, proven if proven < np.inf else None, detail)

        with self.pricer(self.objective, threads) as pricer:
            problem, settings = to_problem(pricer, self.best, bound / scale), self._suited(method, settings)
            if self.bids is None and not settings.exact:  # Under equity, a proof at the top level takes many minutes.
                problem.levels = min(problem.levels, settings.pricing_levels)
            return BranchAndPrice(problem, method, settings, control, report, seed=self.options.seed).run()

    def _suited(self, method: Method, settings: Settings) -> Settings:
        """With the master that does best on this month, and a search that ends by itself."""
        large = len(self.month.start) >= RUN.first_order_pairings[self.objective_name]
        published = method in ("dca", "mpdca") or (method == "bdca" and settings.aggregate_around == "lp")
        if method == "bdca" and self.objective_name == "step" and settings.neighbourhoods is None:
            return replace(for_polishing(settings), neighbourhoods=0)  # The aggregated LP ends the last gap sooner.
        if published or not large or not self.complete:
            settings = for_polishing(settings)
        if settings.by_gap and settings.neighbourhoods is None:
            return replace(settings, neighbourhoods=NEIGHBOURHOOD.patience)  # as without a time limit
        return settings

    def bound_by_costly_crew(self, control: Control, settings: Settings) -> None:
        """Raises the bound by the LP of the crew whose lines cost most. The roster must be complete."""
        assert self.objective is not None
        settings = replace(settings, root_only=True, exact=False, pricing_levels=3, ascent_rounds=0)
        with self.pricer(self.objective, self.threads) as pricer:
            problem, others = costly_crew_problem(pricer, self.best)
            outcome = BranchAndPrice(problem, "cg", for_polishing(settings), control).run()
        self.prove((outcome.bound + others) * self.scale)
        control.report("bound", self.cost, self.bound)

    @contextmanager
    def pricer(self, objective: Objective, threads: int) -> Iterator[LinePricer]:
        with ThreadPoolExecutor(threads) as executor:
            yield LinePricer(self.month, objective, self.options.seed, executor if threads > 1 else None)

    def accept(self, outcome: Outcome) -> None:
        self.prove(outcome.bound * self.scale)
        self.statistics = self.statistics or outcome.statistics
        if outcome.columns is not None and outcome.value * self.scale + NOISE * abs(outcome.value) < self.cost:
            self.best = to_roster(self.month, outcome.columns)
