"""The GRASP of Boussier, Hashimoto, Vasquez and Wilbaut: a greedy that remembers which jobs ended last."""

import math
from itertools import cycle, permutations

import numpy as np

from colgen.core.control import Control
from colgen.teams.arrays.orders import Order, spelled
from colgen.teams.arrays.workload import Schedule, Workload
from colgen.teams.heuristics.papers.greedy import Greedy, random_ties
from colgen.teams.heuristics.papers.knapsack import choose_outsourced, team_sizes
from colgen.teams.heuristics.papers.polishing import polish
from colgen.teams.heuristics.papers.search import Allowance, Best, Effort, Watch, cost_now
from colgen.teams.heuristics.papers.state import Snapshot, new_state
from colgen.teams.model import DAY, WEIGHTS

_KEPT = (12, 6, 2)  # orders, after each round of sampling
_KNAPSACK_SHARE = 0.25  # at most
_SAMPLING_SHARE = 0.08  # for each round
_RESTART = 60  # constructions without a record, after which a memory starts afresh
_BATCH = 5000  # moves
_PATIENCE = 400  # moves for each job, without a gain, that end a local search


def grasp(
    work: Workload, control: Control, seed: int, iterations: int | None, watch: Watch, effort: Effort | None = None
) -> Schedule:
    """Builds up to `iterations` schedules after the first, or with None goes on for the control's time."""
    allowance = Allowance(control, iterations)
    search = _Search(work, allowance, seed, watch, effort or Effort())
    if search.best.cost > 0 and not allowance.spent:
        search.iterate(search.sample(allowance), allowance)
    watch(search.best.cost, "done")
    return search.best.schedule


class _Memory:
    """The weights of the jobs, starting from those of one order of the priorities."""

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
                before = work.before.of(job)
                self.weight[[job, *before]] += self._base[job]
        self.best, self._record = min(self.best, cost), min(self._record, cost)
        self._idle = 0 if record else self._idle + 1
        if self._idle == _RESTART:
            self.forget()
        return record

    def forget(self) -> None:
        self.weight, self._record, self._idle = self._base.copy(), math.inf, 0


class _Search:
    def __init__(self, work: Workload, allowance: Allowance, seed: int, watch: Watch, effort: Effort) -> None:
        self._work, self._generator, self._watch, self._effort = work, np.random.default_rng(seed), watch, effort
        self._state = state = new_state(work, self._generator)
        sizes = team_sizes(work, state, allowance.part(_KNAPSACK_SHARE).control)
        state.jobs["outsourced"] = choose_outsourced(work, sizes * work.duration)
        self._greedy, self._empty = Greedy(state, allowance.control), Snapshot(state)
        self._greedy.place(4 - work.priority + random_ties(state, self._generator))
        self.best = Best(state)

    def sample(self, allowance: Allowance) -> list[_Memory]:
        """The two orders under which the greedy does best. Of orders that differ in empty priorities, one is tried."""
        used = set(self._work.priority[self._state.jobs["outsourced"] == 0].tolist())
        memories = [_Memory(self._work, (*order, *sorted({0, 1, 2, 3} - used))) for order in permutations(sorted(used))]
        for kept in _KEPT:
            part = allowance.part(_SAMPLING_SHARE)
            for memory in cycle(memories):
                if part.spent:
                    break
                self._construct(memory, part, f"sampling {len(memories)} orders")
            memories = sorted(memories, key=lambda memory: memory.best)[:kept]
        return memories

    def iterate(self, memories: list[_Memory], allowance: Allowance) -> None:
        for memory in memories:
            memory.forget()
        for memory in cycle(memories):
            if allowance.spent:
                return
            detail = f"order {spelled(memory.order)}"
            if self._construct(memory, allowance, detail):
                self._improve(allowance.control, detail)

    def _construct(self, memory: _Memory, allowance: Allowance, detail: str) -> bool:
        """Returns whether the memory has set a record."""
        jobs = self._state.jobs
        self._empty.restore()
        self._greedy.place(memory.weight + random_ties(self._state, self._generator))
        allowance.spend(1)
        self._effort.constructions += 1
        cost = self.best.offer()
        self._watch(self.best.cost, detail)
        return memory.learn(cost, (jobs["day"] * DAY + jobs["start"] + jobs["duration"]) * (jobs["team"] >= 0))

    def _improve(self, control: Control, detail: str) -> None:
        """Alternates the two searches until they have stopped gaining."""
        state, cost, idle = self._state, cost_now(self._state), 0
        moves = min(_BATCH, 20 * len(state.jobs))
        while idle < _PATIENCE * len(state.jobs) and not control.expired:
            polish(state, True, moves)
            polish(state, False, moves)
            self._effort.moves += 2 * moves
            cost, before = self.best.offer(), cost
            idle = 0 if cost < before else idle + 2 * moves
            self._watch(self.best.cost, detail)
