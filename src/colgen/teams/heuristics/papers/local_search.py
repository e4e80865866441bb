"""The local search of Estellon, Gardi and Nouioua: one phase for each priority, in an order that is chosen first."""

from itertools import permutations

import numpy as np

from colgen.teams.arrays.workload import Order, Schedule, Workload, spelled
from colgen.teams.heuristics.papers.descent import descend, mark_all
from colgen.teams.heuristics.papers.greedy import inherited, trim_all
from colgen.teams.heuristics.papers.moves import set_penalties
from colgen.teams.heuristics.papers.params import DESCENT
from colgen.teams.heuristics.papers.search import Allowance, Search, Watch
from colgen.teams.heuristics.papers.state import ACTIVE, LEFT_OUT, VIOLATED, Snapshot, ends_of
from colgen.teams.model import DAY, WEIGHTS


def local_search(work: Workload, allowance: Allowance, seed: int, watch: Watch) -> Schedule:
    """The best schedule found. A step of the allowance is a move that is tried."""
    search = _LocalSearch(work, allowance.control, seed, watch)
    set_penalties(search.state)
    search.start()
    if len(work.duration) and not allowance.spent:
        search.run(search.choose_order(allowance), allowance)
    watch(search.best_cost, "done")
    return search.best


class _LocalSearch(Search):
    def choose_order(self, allowance: Allowance) -> Order:
        """Ranks the orders by adding up the times that the priorities take alone, and gives the best a short trial."""
        used = [priority for priority in range(3) if priority in self._work.priority]
        last = (3,) if 3 in self._work.priority else ()
        if len(used) < 2:
            return (*used, *last)
        spans = {}
        for priority in used:
            self._empty.restore()
            self._phase((priority,), allowance.part(DESCENT.span_share), f"priority {priority + 1} alone")
            spans[priority] = ends_of(self.state)[priority]

        def estimate(order: Order) -> int:
            return int(np.dot([WEIGHTS[k] for k in order], np.cumsum([spans[k] for k in order])))

        orders = [(*order, *last) for order in sorted(permutations(used), key=estimate)[: DESCENT.trials]]
        return min(orders, key=lambda order: self.run(order, allowance.part(DESCENT.trial_share)))

    def run(self, order: Order, allowance: Allowance) -> float:
        """Runs a phase for each priority of the order, from an empty schedule. Returns the cost that they reach."""
        if self._control.expired:
            return self.best_cost
        self._empty.restore()
        shares = np.sqrt(np.bincount(self._work.priority, minlength=4) * WEIGHTS)[list(order)]
        for done, priority in enumerate(order):
            detail = f"order {spelled(order)}, priority {priority + 1}"
            self._phase(order[: done + 1], allowance.part(shares[done] / shares[done:].sum()), detail)
        return self.offer()

    def _phase(self, order: Order, allowance: Allowance, detail: str) -> None:
        """Adds the jobs of the order's last priority, and brings their end forward while holding the others'."""
        state, priority = self.state, order[-1]
        self._add(priority)
        while True:
            ends, legal = ends_of(state), Snapshot(state)
            if state.jobs["active"].all():
                self.offer()
            if allowance.spent or ends[priority] <= (max(ends[:3]) if priority == 3 else 0):
                return
            ends[priority] -= 1
            state.due[list(order)] = [ends[each] for each in order]
            state.counters["horizon"] = -(-ends[3] // DAY)
            mark_all(state)
            while state.sizes[VIOLATED] and not allowance.spent:
                allowance.spend(descend(state, allowance.at_most(DESCENT.batch)))
                self._watch(self.best_cost, detail)
            if state.sizes[VIOLATED]:
                legal.restore()
                return

    def _add(self, priority: int) -> None:
        """Makes a priority's jobs and their predecessors active, and places them greedily."""
        state, jobs = self.state, self.state.jobs
        jobs["active"] |= inherited(jobs, state.links, (jobs["priority"] == priority).astype(float)) > 0
        trim_all(state)
        self.place(jobs["active"])
        active, outsourced = np.flatnonzero(jobs["active"]), np.flatnonzero(jobs["active"] & jobs["outsourced"])
        for which, members in ((ACTIVE, active), (LEFT_OUT, outsourced)):
            state.lists[which, : len(members)], state.sizes[which] = members, len(members)
        jobs["left_out_at"][outsourced] = np.arange(len(outsourced))
