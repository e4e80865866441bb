"""The jobs that must be over once some priorities are, and how much of them outsourcing could take away."""

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Flags, Floats, Longs
from colgen.teams.arrays.workload import Workload, closures


class Scope(NamedTuple):
    """The jobs of some priorities, which are called urgent, and their ancestors. Together they are its members.

    An ancestor of another priority must be done early only if an urgent descendant is not outsourced. So each member
    has an owner, which is itself or the dearest such descendant, and counts unless its owner is outsourced.
    """

    urgent: Flags  # by job: whether it has one of the priorities
    members: Longs
    owner: Longs  # by member
    optional: Longs  # the urgent jobs that the budget could buy, each with its successors
    price: Longs  # by optional job: its own
    budget: int

    def savings(self, weight: Floats) -> Floats:
        """By optional job, the weight of the members that it owns."""
        return np.asarray(np.bincount(self.owner, weight[self.members], len(weight))[self.optional], float)

    def outsourced(self, savings: Floats) -> Floats:
        """By optional job, its share in the fractional knapsack that saves most."""
        useful = np.flatnonzero(savings > 0)
        order = useful[np.argsort(self.price[useful] / savings[useful], kind="stable")]
        price, share = self.price[order], np.zeros(len(savings))
        left = self.budget - (price.cumsum() - price)
        share[order] = np.where(price > 0, np.clip(left / np.maximum(price, 1), 0, 1), 1)
        return share

    def least(self, weight: Floats) -> float:
        """A lower bound on the members' weight that is left after any outsourcing."""
        total = float(weight[self.members].sum())
        saved = float((savings := self.savings(weight)) @ self.outsourced(savings)) if len(self.optional) else 0.0
        return max(0.0, total - saved - 1e-9 * total)  # The margin is for rounding errors.

    def kept(self, weight: Floats) -> Floats:
        """By job, how much of it counts in `least`."""
        share, kept = np.zeros(len(weight)), np.zeros(len(weight))
        share[self.optional] = self.outsourced(self.savings(weight))
        kept[self.members] = 1 - share[self.owner]
        return kept


def affordable(work: Workload) -> Flags:
    """By job, whether the budget covers it together with everything that follows it."""
    within, closure = work.price <= work.budget, closures(work)
    for job in np.unique(work.after.owner)[::-1].tolist():
        within[job] = within[job] and within[work.after.of(job)].all() and _price(work, closure[job]) <= work.budget
    return within


def scope_of(work: Workload, priorities: frozenset[int], within: Flags) -> Scope:
    urgent, after = np.isin(work.priority, list(priorities)), work.after.lists()
    owners = np.where(urgent, np.arange(len(urgent)), -1).tolist()
    price = np.where(within, work.price, work.budget + 1).tolist()
    for job in np.flatnonzero(~urgent)[::-1].tolist():
        choices = (owners[later] for later in after[job] if owners[later] >= 0)
        owners[job] = max(choices, key=price.__getitem__, default=-1)
    owner, optional = np.array(owners, np.int64), np.flatnonzero(urgent & within)
    return Scope(urgent, np.flatnonzero(owner >= 0), owner[owner >= 0], optional, work.price[optional], work.budget)


def _price(work: Workload, jobs: int) -> int:
    """The total price of the jobs whose bits are set."""
    packed = np.frombuffer(jobs.to_bytes(len(work.price) // 8 + 1, "little"), np.uint8)
    return int(work.price[np.unpackbits(packed, count=len(work.price), bitorder="little").view(np.bool_)].sum())
