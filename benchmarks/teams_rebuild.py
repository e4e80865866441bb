"""Rebuilding one day of technician teams: team-days as columns in the engine, against a compact MIP in HiGHS.

Each day is filled greedily and offered 30 more jobs. A job is worth its duration times its largest need. Both methods
get the same time and the same loop over parts of the day; the MIP is tried with several sizes of part.
"""

import sys
from functools import partial

import numpy as np
from common import header, parser, row

import colgen
from colgen.core.control import Control
from colgen.engine.mip.program import Program
from colgen.engine.mip.program.model import Model
from colgen.engine.mip.program.solving import Job, run_unscaled
from colgen.teams.arrays.workload import Workload, to_workload
from colgen.teams.model import DAY
from colgen.teams.pricing.parts import Part, Team
from colgen.teams.pricing.sweeps import DayTeam, rebuild_day
from colgen.teams.solve.blas import one_blas_thread

UNPLACED, NODES = 30, 200
UNIT = 256  # of cost. HiGHS's heuristics find far more when costs are small; --mip-unit tries others.


def by_mip(part: Part, start: list[Team], control: Control, rng: np.random.Generator, unit: float) -> list[Team]:
    """There is one more team than now. It is solved in this process, since starting another would take all the time."""
    program, teams = Program(), len(start) + 1
    does = program.variables(np.tile(-part.worth, teams)).reshape(teams, -1)
    joins = program.variables(np.full(teams * len(part.skill), part.wage)).reshape(teams, -1)
    for choice in (does, joins):
        program.add(program.rows(choice.shape[1], upper=1), choice)
    _add_skills(program, part, does, joins)
    for release in np.unique(part.release):
        for due in np.unique(part.due[part.due > release]):
            inside = (part.release >= release) & (part.due <= due)
            program.add(program.rows(teams, upper=due - release)[:, None], does[:, inside], part.duration[inside])
    used = [k for t, team in enumerate(start) for k in (*does[t, list(team.jobs)], *joins[t, list(team.members)])]
    tables = [table.columns for table in (program._variables, program._rows, program._entries)]
    model = Model.of(*tables)
    unused = np.setdiff1d(np.append(does, joins), used)
    answers = []
    job = Job(*tables, int(rng.integers(2**31)), NODES, unused)
    run_unscaled(model._replace(cost=model.cost / unit), job, control, answers.append)
    values = min(answers, key=lambda answer: answer.cost).values
    if values is None:
        return start
    orders = (part.sequence(np.flatnonzero(values[own] > 0.5).tolist()) for own in does)
    members = (tuple(np.flatnonzero(values[own] > 0.5).tolist()) for own in joins)
    return [Team(*team) for team in zip(members, orders, strict=True) if team[1]]


def _add_skills(program: Program, part: Part, does: np.ndarray, joins: np.ndarray) -> None:
    """A team has a step for each holder of a skill, and its jobs that need so many share the time of that step."""
    teams = len(does)
    for need, held in zip(part.need.T, part.skill.T, strict=True):
        heights = np.unique(need[need > 0])
        steps = program.variables(np.zeros(teams * len(heights))).reshape(teams, -1)
        rows = program.rows(teams, lower=0)[:, None]
        program.add(rows, joins[:, held > 0])
        program.add(rows, steps, -np.diff(heights, prepend=0))
        for step, height in zip(steps.T, heights, strict=True):
            rows = program.rows(teams, upper=0)
            program.add(rows[:, None], does[:, need >= height], part.duration[need >= height])
            program.add(rows, step, -DAY)


def greedy_day(work: Workload, day: int, rng: np.random.Generator) -> tuple[np.ndarray, list[DayTeam]]:
    """The candidates, and teams in which each job, in random order, went where it added fewest technicians."""
    idle, teams, unplaced = np.flatnonzero(work.present[day]).tolist(), [], []
    for job in rng.permutation(len(work.duration)).tolist():
        roomy = [team for team in teams if work.duration[[*team[1], job]].sum() <= DAY]
        offers = [(recruits(work, job, team[0], idle), team) for team in [*roomy, ([], [])]]
        if offers := [offer for offer in offers if offer[0] is not None]:
            new, team = min(offers, key=lambda offer: len(offer[0]))
            teams += [] if team[1] else [team]
            team[0].extend(new)
            team[1].append(job)
            idle = [each for each in idle if each not in new]
        else:
            unplaced.append(job)
        if len(unplaced) == UNPLACED:
            break
    start = [
        DayTeam(tuple(members), tuple(jobs), tuple((work.duration[jobs].cumsum() - work.duration[jobs]).tolist()))
        for members, jobs in teams
    ]
    return np.array([job for team in start for job in team.jobs] + unplaced, np.int32), start


def recruits(work: Workload, job: int, members: list[int], idle: list[int]) -> list[int] | None:
    lack, left, new = work.need[job] - work.skill[members].sum(axis=0), list(idle), []
    if (lack > work.skill[idle].sum(axis=0)).any():
        return None
    while (lack > 0).any():
        new.append(left.pop(int((work.skill[left] @ np.maximum(lack, 0)).argmax())))
        lack -= work.skill[new[-1]]
    return new


def gains(work: Workload, day: int, seconds: float, methods: list[dict]) -> list[float]:
    """By method, the worth that it adds to one day, in percent."""
    jobs, start = greedy_day(work, day, np.random.default_rng(day))
    worth = (work.duration * work.need.max(axis=1)).astype(float)
    problem = work, day, jobs, worth[jobs], np.zeros_like(jobs), np.full_like(jobs, DAY), start
    days = [start, *(rebuild_day(*problem, Control(seconds), day, parts=sys.maxsize, **method) for method in methods)]
    before, *after = (sum(worth[job] for team in teams for job in team.jobs) for teams in days)
    return [100 * (value / before - 1) for value in after]


@one_blas_thread()
def main() -> None:
    options = parser(__doc__, "the folder of ROADEF 2007 instances")
    options.add_argument("--days", type=int, default=2)
    options.add_argument("--time-limit", type=float, default=0.5)
    options.add_argument("--mip-sizes", type=int, nargs="+", default=[10, 32, 150], help="technicians in a part")
    options.add_argument("--mip-unit", type=float, default=UNIT, help="by which the MIP's costs are divided")
    arguments = options.parse_args()
    solver = partial(by_mip, unit=arguments.mip_unit)
    methods = [{}, *({"solver": solver, "size": size} for size in arguments.mip_sizes)]
    header("Worth added, %", "Columns", *(f"MIP, parts of {size}" for size in arguments.mip_sizes))
    means = []
    for name in arguments.only or ["A5", "A7", "A9", "B1", "B4", "B5", "B7", "B8"]:
        work = to_workload(colgen.read(arguments.data / name))
        if not means:
            gains(work, 0, 0.1, methods)  # Loads the solvers.
        means.append(np.mean([gains(work, day, arguments.time_limit, methods) for day in range(arguments.days)], 0))
        row(name, *(f"{gain:.1f}" for gain in means[-1]))
    row("Mean", *(f"{gain:.1f}" for gain in np.mean(means, axis=0)))


if __name__ == "__main__":
    main()
