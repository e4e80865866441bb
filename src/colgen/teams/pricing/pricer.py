"""Greedy pricing of team-days: one team grows from each job, and all of them grow at once, as arrays."""

import numpy as np

from colgen.kernels.arrays import Flags, Floats, Longs
from colgen.teams.pricing.params import REBUILD
from colgen.teams.pricing.parts import Part, Team


def priced_teams(part: Part, gain: Floats, wage: Floats, rng: np.random.Generator) -> list[Team]:
    """Teams whose jobs gain more than their members' wages, which are the columns of negative reduced cost.

    `gain` is by job and `wage` by technician, both net of the duals. Wages must be positive, and the part's jobs sorted
    by due time.
    """
    growth = _GrowingTeams(part, gain, wage, rng)
    rows = jobs = np.flatnonzero(gain > 0)
    best, members, done = np.zeros(len(gain)), growth.members.copy(), growth.done.copy()
    while len(rows):
        growth.add(rows, jobs)
        profit = growth.done[rows] @ gain - growth.members[rows] @ wage
        better = rows[profit > best[rows]]
        best[rows] = np.maximum(best[rows], profit)
        members[better], done[better] = growth.members[better], growth.done[better]
        rows, jobs = growth.next_jobs(rows)
    teams = []
    for row in np.flatnonzero(best > 0):
        own = np.flatnonzero(done[row]).tolist()
        if order := part.sequence(own) if growth.released_late[own].any() else tuple(own):
            teams.append(Team(tuple(np.flatnonzero(members[row]).tolist()), order))
    return teams


class _GrowingTeams:
    """Row k of each table is the team that began with job k. `done` marks its jobs."""

    def __init__(self, part: Part, gain: Floats, wage: Floats, rng: np.random.Generator) -> None:
        count, self._part = len(gain), part
        self._wage = wage * rng.lognormal(0, REBUILD.noise, (count, len(wage)))
        self._gain = gain * rng.lognormal(0, REBUILD.noise, (count, count))
        self._hire = (wage @ part.skill) / np.maximum(part.skill.sum(axis=0), 1) * rng.uniform(*REBUILD.hire_guess)
        self._open = np.tile(gain > 0, (count, 1))
        self._need = np.zeros_like(part.need)
        self.released_late: Flags = part.release > 0
        self.members: Flags = np.zeros((count, len(wage)), np.bool_)
        self.done: Flags = np.zeros((count, count), np.bool_)

    def add(self, rows: Longs, jobs: Longs) -> None:
        """Gives each row its job and the people for it."""
        self.done[rows, jobs], self._open[rows, jobs] = True, False
        self._need[rows] = np.maximum(self._need[rows], self._part.need[jobs])
        self._dismiss(self._recruit(rows))

    def next_jobs(self, rows: Longs) -> tuple[Longs, Longs]:
        """For the rows that can go on, the job that gains most for its time, less a guess at the wages it adds."""
        part, done = self._part, self.done[rows]
        slack = part.due - (done * part.duration).cumsum(axis=1)
        self._open[rows] &= part.duration <= np.minimum.accumulate(slack[:, ::-1], axis=1)[:, ::-1]
        row, job = np.nonzero(self._open[rows])
        lack = part.need[job] - (self.members[rows] @ part.skill)[row]
        score = np.full(done.shape, -np.inf)
        score[row, job] = (self._gain[rows[row], job] - (lack * self._hire).max(axis=1, initial=0)) / part.duration[job]
        jobs = score.argmax(axis=1)
        for k in np.flatnonzero(self.released_late[jobs] | (done & self.released_late).any(axis=1)):
            while score[k, jobs[k]] > -np.inf and not part.sequence([*np.flatnonzero(done[k]), jobs[k]]):
                score[k, jobs[k]], self._open[rows[k], jobs[k]] = -np.inf, False
                jobs[k] = score[k].argmax()
        going = score.max(axis=1) > -np.inf
        return rows[going], jobs[going]

    def _recruit(self, rows: Longs) -> Longs:
        """Adds whoever meets most of the lack for their wage, until none is left. Returns the rows that grew."""
        skill, grown = self._part.skill, None
        while True:
            lack = np.maximum(self._need[rows] - self.members[rows] @ skill, 0)
            short = lack.any(axis=1)
            rows, lack = rows[short], lack[short]
            grown = rows if grown is None else grown
            if not len(rows):
                return grown
            use = ((lack * lack) @ skill.T) * ~self.members[rows]
            self.members[rows, (use * use / self._wage[rows]).argmax(axis=1)] = True

    def _dismiss(self, rows: Longs) -> None:
        """Removes the members whom a team does not need, the dearest first."""
        skill = self._part.skill
        while len(rows):
            members = self.members[rows]
            spare = members & ((members @ skill <= self._need[rows]) @ skill.T == 0)
            some = spare.any(axis=1)
            rows = rows[some]
            self.members[rows, (spare[some] * self._wage[rows]).argmax(axis=1)] = False
