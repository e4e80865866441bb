"""A part of a day as set packing in the engine: a column is a team with its jobs."""

import numpy as np

from colgen.core.control import Control
from colgen.engine.branching.node import Node
from colgen.engine.branching.rules import dive_children
from colgen.engine.column import Column
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.lp import LpSolution
from colgen.engine.problem import Priced, Problem, Request
from colgen.settings import Settings
from colgen.teams.pricing.parts import Part, Team
from colgen.teams.pricing.pricer import priced_teams

_SETTINGS = Settings(smoothing=0.0, stall_iterations=1, stall_gain=0.03, max_iterations=100)
_FIXED_SHARE = 0.4


def by_columns(part: Part, start: list[Team], control: Control, rng: np.random.Generator) -> list[Team]:
    """Column generation and one quick dive. Every LP is rounded, so there is an answer whenever time runs out."""
    return _Packing(part, start, control, rng).dive()


class _Packing:
    """There is a row for each job, and then one for each technician."""

    def __init__(self, part: Part, start: list[Team], control: Control, rng: np.random.Generator) -> None:
        self._part, self._rng, self._jobs = part, rng, len(part.worth)
        unit = float(np.abs(part.worth).max()) / 100
        self._worth, self._wage = part.worth / unit, part.wage / unit
        self._best = [self._column(team) for team in start]
        self._barred = 2 * float(np.abs(self._worth).sum())  # No team can pay such a wage.
        lower = np.full(self._jobs + len(part.skill), -np.inf)
        problem = Problem(self._price, lower=lower, upper=1, penalty=self._barred)
        self._generation = ColumnGeneration(problem, "cg", _SETTINGS, control, self._round)

    def dive(self) -> list[Team]:
        generation = self._generation
        with generation.control.surviving():
            generation.restart(Node.root(generation.problem), self._best)
            while (lp := generation.solve(-np.inf, np.inf)) is not None and lp.value < _cost(self._best):
                if not (children := dive_children(generation, lp, _FIXED_SHARE)):
                    break
                generation.descend(children[0])
        return [column.data for column in self._best if isinstance(column.data, Team)]

    def _column(self, team: Team) -> Column:
        cost = self._wage * len(team.members) - float(self._worth[list(team.jobs)].sum())
        return Column(cost, (*team.jobs, *(self._jobs + member for member in team.members)), data=team)

    def _price(self, request: Request) -> Priced:
        taken = self._generation.node.upper[: len(request.duals)] < 0.5
        prices = np.where(taken, self._barred, np.maximum(-request.duals, 0))
        gain, wage = self._worth - prices[: self._jobs], self._wage + prices[self._jobs :]
        return Priced([self._column(team) for team in priced_teams(self._part, gain, wage, self._rng)])

    def _round(self, lp: LpSolution) -> None:
        """Takes each column that still fits: the fixed ones, the LP's from the largest, and then the cheapest."""
        generation, chosen, taken = self._generation, [], set[int]()
        others = (generation.pool.columns[k] for k in np.argsort(generation.pool.cost, kind="stable").tolist())
        for column in (*generation.node.fixed, *generation.support(lp), *others):
            if column.cost < 0 and taken.isdisjoint(column.rows):
                chosen.append(column)
                taken.update(column.rows)
        self._best = min(chosen, self._best, key=_cost)


def _cost(columns: list[Column]) -> float:
    return sum(column.cost for column in columns)
