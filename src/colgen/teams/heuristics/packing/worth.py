"""What technicians and jobs are worth, from how scarce the skills are."""

import numpy as np

from cachedjit import kernel
from colgen.kernels.arrays import Counts, Floats
from colgen.teams.arrays.skills import add_row, lack, lack_with
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.params import COST
from colgen.teams.heuristics.packing.state import Worth
from colgen.teams.model import DAY


def _wages(work: Workload) -> Floats:
    """1 for the technician whose skills are the least in demand, and up to a premium more for the others."""
    demand = work.duration @ work.need.astype(float) / np.maximum(work.skill.sum(axis=0), 1)
    scarcity = work.skill @ (demand / max(demand.max(), 1e-9)) ** COST.scarcity_power
    return 1 + COST.premium * (scarcity - scarcity.min()) / max(np.ptp(scarcity), 1e-9) if len(scarcity) else scarcity


def worth_of(work: Workload) -> Worth:
    wage = _wages(work)
    team = np.maximum(_team_prices(work.need, work.skill, wage), COST.least_team)
    base = team * work.duration / DAY
    return Worth(wage, work.need.max(axis=1).astype(np.int32), team, base, base, base)


@kernel
def _team_prices(need: Counts, skill: Counts, wage: Floats) -> Floats:
    """By job, the wages of a team that is chosen greedily from all the technicians."""
    prices, have, taken = np.zeros(len(need)), np.zeros_like(need), np.full(len(skill), -1)
    for job in range(len(need)):
        while lack(need, job, have, job):
            short, best, best_rate = lack(need, job, have, job), -1, 0.0
            for technician in range(len(skill)):
                covered = short - lack_with(need, job, have, job, skill, technician)
                rate = covered / wage[technician] ** COST.wage_power
                if taken[technician] != job and rate > best_rate:
                    best, best_rate = technician, rate
            add_row(have, job, skill, best)
            taken[best] = job
            prices[job] += wage[best]
    return prices
