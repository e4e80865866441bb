"""The three things that auto tries: a fresh schedule, the later priorities again, and a trade between two ends."""

import numpy as np
from scipy import sparse

from colgen.kernels.arrays import Flags, Floats
from colgen.teams.arrays.workload import OUTSOURCED, Order, Schedule, Workload, last_ends
from colgen.teams.heuristics.packing.board import DEFERRED
from colgen.teams.heuristics.packing.packer import Packer, deferring_others
from colgen.teams.heuristics.packing.params import ATTEMPT
from colgen.teams.heuristics.packing.ruin import NO_DEADLINE
from colgen.teams.model import DAY, WEIGHTS


class Knapsack:
    """A first choice of the jobs to outsource, by a greedy knapsack.

    Its items are closures: a job with all its descendants. One is left empty if it is too large or too dear.
    """

    def __init__(self, work: Workload) -> None:
        closures: list[set[int]] = [set() for _ in work.price]
        for job in reversed(range(len(closures))):
            later = [closures[other] for other in work.after.of(job)]
            closure = {job}.union(*later) if all(later) else set()
            small = len(closure) <= ATTEMPT.largest_closure
            closures[job] = closure if small and work.price[list(closure)].sum() <= work.budget else set()
        first = np.cumsum([0, *map(len, closures)])
        members = np.array([job for closure in closures for job in closure], np.int64)
        self._closures = sparse.csr_array((np.ones(len(members)), members, first), shape=(len(closures),) * 2)
        self._work = work

    def choose(self, value: Floats) -> Flags:
        """By job, whether to outsource it. Takes the closure of most `value` for its price while the budget lasts."""
        closures, price = self._closures, self._work.price
        chosen, left = np.zeros(len(value), np.bool_), self._work.budget
        while True:
            gain, cost = closures @ (value * ~chosen), closures @ (price * ~chosen)
            rate = np.where(cost <= left, gain / (cost + 1e-9), 0.0)
            if not rate.any():
                return chosen
            best = rate.argmax()
            chosen[closures.indices[closures.indptr[best] : closures.indptr[best + 1]]] = True
            left -= round(cost[best])


class Attempts:
    """For one thread. Each attempt returns a complete schedule even if the control expires."""

    def __init__(self, packer: Packer, knapsack: Knapsack) -> None:
        self._packer, self._knapsack, self._work, self._generator = packer, knapsack, packer.work, packer.generator
        self._grain = int(np.gcd.reduce(packer.work.duration, initial=DAY))  # Every end is a multiple of this.

    def fresh(self, order: Order, patience: int) -> Schedule:
        """Outsources the work that a noisy estimate says delays the ends most, and schedules the rest from nothing."""
        generator, base = self._generator, self._packer.worth.base
        urgency = _urgency(order) * generator.lognormal(0, ATTEMPT.priority_noise, 4)
        value = base * urgency[self._work.priority] * generator.lognormal(0, ATTEMPT.job_noise, len(base))
        start = np.where(self._knapsack.choose(value), OUTSOURCED, DEFERRED).astype(np.int32)
        empty = Schedule(start, np.zeros_like(start), np.zeros((0, len(self._work.skill)), np.int32))
        return self._phases(empty, order, 0, [NO_DEADLINE] * 4, patience)

    def redo_later(self, order: Order, schedule: Schedule, patience: int) -> Schedule:
        """Keeps the first priorities, tightens or relaxes the last of their deadlines, and does the others anew."""
        generator, kept = self._generator, int(self._generator.integers(1, max(2, len(order))))
        ends, rank = last_ends(self._work, schedule.start), order[kept - 1]
        deadlines = [ends[k] if k in order[:kept] else NO_DEADLINE for k in range(4)]
        schedule = deferring_others(self._work, schedule, order[:kept])
        if generator.random() < ATTEMPT.tighten:
            return self._phases(schedule, order, kept - 1, deadlines, patience)
        deadlines[rank] += self._step(-ends[rank])
        return self._tightened(self._phases(schedule, order, kept, deadlines, patience), order, patience)

    def trade(self, order: Order, schedule: Schedule, patience: int) -> Schedule:
        """Tightens one deadline, and relaxes others for no more cost than that saves. Returns `schedule` on failure."""
        generator, ends = self._generator, last_ends(self._work, schedule.start)
        rank, deadlines = int(generator.choice(order)), list(ends)
        deadlines[rank] -= self._step(ends[rank])
        if rank < 3 and ends[rank] == ends[3] and generator.random() < ATTEMPT.joint:
            deadlines[3] = deadlines[rank]
        draws = ATTEMPT.relax_draws if generator.random() < ATTEMPT.relax else 0
        for other in generator.choice(order, draws).tolist():
            later = [time + self._step(-time) * (k == other != rank) for k, time in enumerate(deadlines)]
            later[3] = max(later) if rank < 3 else later[3]
            deadlines = later if _cost(later) <= _cost(ends) else deadlines
        if deadlines[rank] <= 0 or (better := self._packer.meet_deadlines(schedule, deadlines, patience)) is None:
            return schedule
        return self._tightened(better, order, patience)

    def _tightened(self, schedule: Schedule, order: Order, patience: int) -> Schedule:
        """Tightens each deadline in turn, briefly, since a relaxed one may not have been used in full."""
        for rank in order:
            ends = last_ends(self._work, schedule.start)
            schedule = self._packer.tighten(schedule, ends, rank, int(ATTEMPT.final_patience * patience))
        return schedule

    def _step(self, to_boundary: int) -> int:
        """By how much to move a deadline: a usual duration, or the time to the boundary of a day."""
        step = self._generator.choice((*ATTEMPT.steps, to_boundary % DAY or DAY, to_boundary % DAY or DAY))
        return int(-(-step // self._grain) * self._grain)

    def _phases(self, schedule: Schedule, order: Order, first: int, deadlines: list[int], patience: int) -> Schedule:
        """Adds the priorities of `order[first:]` in turn, and ends each as early as it can before the next."""
        urgency, worth = _urgency(order), self._packer.worth
        for rank in order[first:]:
            # Outsourcing a deferred job is worth a share, by priority, of what it would weigh if it waited.
            shares = urgency / urgency[rank] * self._generator.lognormal(0, ATTEMPT.deferred_noise)
            worth.deferred[:] = worth.base * shares[self._work.priority]
            deadlines[rank] = NO_DEADLINE
            schedule = self._packer.add_priority(schedule, deadlines, rank)
            share = (urgency[rank] / urgency[order[first]]) ** ATTEMPT.patience_power
            schedule = self._packer.tighten(schedule, deadlines, rank, int(share * patience))
            deadlines[rank] = last_ends(self._work, schedule.start)[rank]
        return schedule


def _urgency(order: Order) -> Floats:
    """By priority, what a delay of its work costs: the weights of its end and of all the ends after it."""
    urgency = np.ones(4)
    urgency[list(order)] = np.cumsum([WEIGHTS[rank] for rank in reversed(order)])[::-1]
    return urgency


def _cost(deadlines: list[int]) -> int:
    return int(np.dot(WEIGHTS, np.minimum(deadlines, deadlines[3])))
