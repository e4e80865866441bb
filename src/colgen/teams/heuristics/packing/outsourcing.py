"""A first choice of the jobs to outsource: a greedy knapsack in which a job comes with its successors."""

import numpy as np
from scipy import sparse

from colgen.kernels.arrays import Flags, Floats
from colgen.teams.arrays.workload import Workload


class Knapsack:
    def __init__(self, work: Workload) -> None:
        families: list[set[int]] = [set() for _ in work.price]
        for job in reversed(range(len(families))):
            later = [families[other] for other in work.after.of(job)]
            family = {job}.union(*later) if all(later) else set()
            families[job] = family if len(family) <= 200 and work.price[list(family)].sum() <= work.budget else set()
        first = np.cumsum([0, *map(len, families)])
        members = np.array([job for family in families for job in family], np.int64)
        self._families = sparse.csr_array((np.ones(len(members)), members, first), shape=(len(families),) * 2)
        self._work = work

    def choose(self, value: Floats) -> Flags:
        families, price = self._families, self._work.price
        chosen, left = np.zeros(len(value), np.bool_), self._work.budget
        while True:
            gain, cost = families @ (value * ~chosen), families @ (price * ~chosen)
            rate = np.where(cost <= left, gain / (cost + 1e-9), 0.0)
            if not rate.any():
                return chosen
            best = rate.argmax()
            chosen[families.indices[families.indptr[best] : families.indptr[best + 1]]] = True
            left -= round(cost[best])
