"""The GRASP of Boussier, Hashimoto, Vasquez and Wilbaut: a greedy that remembers which jobs ended last."""

import math
from itertools import cycle, permutations

import numpy as np

from colgen.teams.arrays.workload import Order, Schedule, Workload, spelled
from colgen.teams.heuristics.papers.knapsack import choose_outsourced, team_sizes
from colgen.teams.heuristics.papers.params import GRASP
from colgen.teams.heuristics.papers.polishing import polish
from colgen.teams.heuristics.papers.search import Allowance, Search, Watch
from colgen.teams.heuristics.papers.state import job_ends
from colgen.teams.model import WEIGHTS


def grasp(work: Workload, allowance: Allowance, seed: int, watch: Watch) -> Schedule:
    """The best schedule found. A step of the allowance is a construction after the first."""
    search = _Grasp(work, allowance.control, seed, watch)
    sizes = team_sizes(work, search.state, allowance.part(GRASP.knapsack_share).control)
    search.state.jobs["outsourced"] = choose_outsourced(work, sizes * work.duration)
    search.start()
    if search.best_cost > 0 and not allowance.spent:
        search.iterate(search.sample(allowance), allowance)
    watch(search.best_cost, "done")
    return search.best


class _Memory:
    """GRASP's adaptive memory for one order of the priorities: the weights by which the greedy sorts the jobs."""

    def __init__(self, work: Workload, order: Order) -> None:
        self.order, self._work = order, work
        self._base = np.array(WEIGHTS, np.float64)[np.argsort(order)][work.priority]
        self.weight, self.best, self._record, self._idle = self._base.copy(), math.inf, math.inf, 0

    def learn(self, cost: int, ends: np.ndarray) -> bool:
        """Each priority's last job, and its predecessors, gain weight. Returns whether the cost is a record."""
        work, record = self._work, cost < self._record
        for priority in range(4):
            own = ends * (work.priority == priority)
            if own.any():
                job = own.argmax()
                self.weight[[job, *work.before.of(job)]] += self._base[job]
        self.best, self._record = min(self.best, cost), min(self._record, cost)
        self._idle = 0 if record else self._idle + 1
        if self._idle == GRASP.restart:
            self.forget()
        return record

    def forget(self) -> None:
        self.weight, self._record, self._idle = self._base.copy(), math.inf, 0


class _Grasp(Search):
    def sample(self, allowance: Allowance) -> list[_Memory]:
        """The two orders under which the greedy does best. Of orders that differ in empty priorities, one is tried."""
        used = set(self._work.priority[self.state.jobs["outsourced"] == 0].tolist())
        memories = [_Memory(self._work, (*order, *sorted({0, 1, 2, 3} - used))) for order in permutations(sorted(used))]
        for kept in GRASP.kept:
            part = allowance.part(GRASP.sampling_share)
            for memory in cycle(memories):
                if part.spent:
                    break
                self._step(memory, part, f"sampling {len(memories)} orders")
            memories = sorted(memories, key=lambda memory: memory.best)[:kept]
        return memories

    def iterate(self, memories: list[_Memory], allowance: Allowance) -> None:
        for memory in memories:
            memory.forget()
        for memory in cycle(memories):
            if allowance.spent:
                return
            detail = f"order {spelled(memory.order)}"
            if self._step(memory, allowance, detail):
                self._improve(detail)

    def _step(self, memory: _Memory, allowance: Allowance, detail: str) -> bool:
        """Builds a schedule from the memory's weights, and updates them. Returns whether it is the memory's record."""
        cost = self.construct(memory.weight)
        allowance.spend(1)
        self._watch(self.best_cost, detail)
        return memory.learn(cost, job_ends(self.state))

    def _improve(self, detail: str) -> None:
        """Alternates the two searches until they have stopped gaining."""
        state, cost, idle = self.state, self.offer(), 0
        moves = min(GRASP.batch, GRASP.batch_per_job * len(state.jobs))
        while idle < GRASP.patience * len(state.jobs) and not self._control.expired:
            polish(state, True, moves)
            polish(state, False, moves)
            cost, before = self.offer(), cost
            idle = 0 if cost < before else idle + 2 * moves
            self._watch(self.best_cost, detail)
