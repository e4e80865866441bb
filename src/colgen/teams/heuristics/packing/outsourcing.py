"""A first choice of the jobs to outsource: a greedy knapsack in which a job comes with its successors."""

import numpy as np
from scipy import sparse

from colgen.kernels.arrays import Flags, Floats
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.params import ATTEMPT


class Knapsack:
    """A job's closure is the job with all its descendants. It is left empty if it is too large or too dear."""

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
