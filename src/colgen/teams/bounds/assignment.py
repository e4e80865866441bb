"""The assignment LP: shares of technicians cover each job's needs, and nobody works longer than they are present.

Its matrices are dense and it has a variable for each job and technician, so it is solved by a first-order method
(PDHG, with diagonal steps and restarts). Any duals give a valid inequality, so stopping early only weakens the bound.
"""

from collections.abc import Iterator

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Singles
from colgen.teams.bounds.capacity import Inequality
from colgen.teams.bounds.params import ASSIGNMENT
from colgen.teams.bounds.scopes import Scope
from colgen.teams.bounds.staff import Staff, equal_rows
from colgen.teams.model import DAY


class Assignment:
    """Minimises the factor by which every technician's time must be stretched to do a scope. Equal jobs are merged."""

    def __init__(self, staff: Staff, scope: Scope) -> None:
        self._staff, self._scope = staff, scope
        need, size = staff.need[scope.members], staff.scales.size[scope.members]
        first, self._kind = equal_rows(np.column_stack((need, size.astype(np.float32))))
        self._need, self._size = need[first].astype(np.float32), size[first].astype(np.float32)
        self._exact_size = size[first]  # for the inequalities, which must hold in double precision
        shares = len(first) * len(staff.skill) * (1 + need.shape[1] / ASSIGNMENT.skills_per_update)
        self._rounds = int(ASSIGNMENT.updates / ASSIGNMENT.steps / shares) if need.any() else 0

    def inequalities(self, time: int, control: Control) -> Iterator[tuple[Inequality, int]]:
        """An inequality from each round's duals, with the makespan that it proves. `time` is a known lower bound."""
        if self._rounds < ASSIGNMENT.least_rounds:
            return
        staff, scope, need = self._staff, self._scope, self._need
        self._shares = np.repeat(need[:, -1:] / len(staff.skill), len(staff.skill), axis=1)
        self._stretch, self._skill_duals = 1.0, np.zeros_like(need)
        self._time_duals = np.zeros((len(staff.skill), self._size.shape[1]), np.float32)
        self._time_duals[:, 0], self._skill_duals[:, -1] = 1, self._size[:, 0] * (need[:, -1] > 0)
        kept = scope.kept(self._inequality().weight)
        for turn in range(min(self._rounds, ASSIGNMENT.most_rounds)):
            if control.expired:
                return
            self._iterate(np.bincount(self._kind, kept[scope.members]).astype(np.float32), self._room(time))
            inequality = self._inequality()
            time = max(time, proven := inequality.time_for(scope.least(inequality.weight)))
            # The outsourcing is the mean of the best choices under each round's duals.
            kept += (scope.kept(inequality.weight) - kept) / (turn + 2)
            yield inequality, proven

    def _room(self, time: int) -> Singles:
        """[technician, scale]: how much work each can do until `time`."""
        rota, kind, room = self._staff.rota, self._staff.kind, self._staff.scales.room
        day = min(time // DAY, len(kind) - 1)
        whole = np.bincount(kind[:day], minlength=len(rota)).astype(np.float32) @ rota
        return (np.outer(whole, room[DAY]) + np.outer(rota[kind[day]], room[time % DAY])).astype(np.float32)

    def _iterate(self, amounts: Singles, room: Singles) -> None:
        """One round of PDHG, from the mean iterate of the last. `amounts` is how many jobs of each kind are kept."""
        skill, need, asked = self._staff.skill, self._need, (self._need > 0).astype(np.float32)
        load, shares, stretch = self._size * amounts[:, None], self._shares, self._stretch
        skill_duals, time_duals = self._skill_duals, self._time_duals
        balance = 2 * float(shares.mean()) + 1e-4  # About the size of the primal over that of the dual.
        share_step = balance / (asked @ skill.T + self._size.sum(axis=1, keepdims=True))
        skill_step = asked / (balance * np.maximum(skill.sum(axis=0), 1))
        time_step = 1 / (balance * (load.sum(axis=0) + room + 1))
        stretch_cost, stretch_step = float(room[:, 0].sum()), balance / (float(room.sum()) + 1)
        sums: list[np.ndarray] = [np.zeros_like(part) for part in (shares, skill_duals, time_duals)]
        for _ in range(ASSIGNMENT.steps):
            moved = shares + share_step * (skill_duals @ skill.T - self._size @ time_duals.T)
            moved.clip(0, 1, out=moved)
            change = stretch_step * (float((time_duals * room).sum()) - stretch_cost)
            ahead, shares, stretch = 2 * moved - shares, moved, stretch + change
            skill_duals = np.maximum(skill_duals + skill_step * (need - ahead @ skill), 0)
            time_duals = np.maximum(time_duals + time_step * (ahead.T @ load - (stretch + change) * room), 0)
            for total, part in zip(sums, (shares, skill_duals, time_duals), strict=True):
                total += part
        self._shares, self._skill_duals, self._time_duals = (total / ASSIGNMENT.steps for total in sums)
        self._stretch = stretch

    def _inequality(self) -> Inequality:
        """A job weighs what weak duality proves of the cheapest team for it, at the duals' prices of time."""
        skill_duals, time_duals = self._skill_duals.astype(float), self._time_duals.astype(float)
        offer = skill_duals @ self._staff.skill.T.astype(float)
        surplus = np.maximum(offer - self._exact_size @ time_duals.T, 0).sum(axis=1)
        weight: Floats = np.zeros(len(self._staff.need))
        weight[self._scope.members] = np.maximum((skill_duals * self._need).sum(axis=1) - surplus - 1e-9, 0)[self._kind]
        return Inequality(weight, (self._staff.rota @ time_duals)[self._staff.kind], self._staff.scales.room)
