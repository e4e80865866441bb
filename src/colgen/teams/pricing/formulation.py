"""A part of a day as set packing in the engine: a column is a team with its jobs."""

import numpy as np

from colgen.core.control import Control
from colgen.engine.column import Column
from colgen.engine.problem import Problem
from colgen.engine.request import BARRED, Priced, Request
from colgen.engine.search import BranchAndPrice
from colgen.teams.pricing.params import DIVE_SETTINGS, REBUILD
from colgen.teams.pricing.parts import Part, Team
from colgen.teams.pricing.pricer import priced_teams


def by_columns(part: Part, start: list[Team], control: Control, rng: np.random.Generator) -> list[Team]:
    """The best teams that the engine's dive finds from `start`. The rows are the jobs and then the technicians.

    A dive that runs out of time has no solution of its own, so its columns are also packed greedily.
    """
    jobs, unit = len(part.worth), float(np.abs(part.worth).max()) / REBUILD.largest_worth
    worth, wage = part.worth / unit, part.wage / unit
    prohibitive = 2 * float(np.abs(worth).sum())  # a price that no team's jobs can pay

    def column(team: Team) -> Column:
        cost = wage * len(team.members) - float(worth[list(team.jobs)].sum())
        return Column(cost, (*team.jobs, *(jobs + member for member in team.members)), data=team)

    def price(request: Request) -> Priced:
        """The rows that the dive has used up are barred."""
        prices = np.where(request.links.enter == BARRED, prohibitive, np.maximum(-request.duals, 0))
        return Priced([column(team) for team in priced_teams(part, worth - prices[:jobs], wage + prices[jobs:], rng)])

    lower, best = np.full(jobs + len(part.skill), -np.inf), [column(team) for team in start]
    problem = Problem(price, lower=lower, upper=1, start=best, penalty=prohibitive)
    search = BranchAndPrice(problem, "cg", DIVE_SETTINGS, control)
    with control.surviving():
        best = list(search.run().columns or ())
    pool = sorted(search.columns, key=lambda each: each.cost)
    best = min(_packed(best + pool), _packed(pool), key=lambda columns: sum(each.cost for each in columns))
    return [each.data for each in best if isinstance(each.data, Team)]


def _packed(columns: list[Column]) -> list[Column]:
    """Takes, in order, each profitable column that shares no row with those taken before it."""
    chosen, taken = [], set[int]()
    for column in columns:
        if column.cost < 0 and taken.isdisjoint(column.rows):
            chosen.append(column)
            taken.update(column.rows)
    return chosen
