"""A partition of the tasks into ordered clusters, each of which is one row of the aggregated master."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from dca._inputs import whole_numbers
from dca._kernels import Breaks, Ints, breaks, chains
from dca.paths import Paths, checked

_MOST_TASKS = 2**26  # More, asked for by one number, could exhaust the memory.


class Partition:
    """Clusters are chains of links: `successor[task]` is the next task of its cluster, or -1. It never changes.

    `heads` lists the first task of each cluster, `cluster` gives each task's cluster and `sizes` each cluster's size.
    """

    def __init__(self, successor: ArrayLike) -> None:
        self.successor = whole_numbers("successor", successor).copy()
        count = len(self.successor)
        if ((self.successor < -1) | (self.successor >= count)).any():
            raise ValueError(f"a successor must be -1 or a task below {count}")
        linked = np.flatnonzero(self.successor >= 0)
        self.predecessor = np.full(count, -1)
        self.predecessor[self.successor[linked]] = linked
        self.heads = np.flatnonzero(self.predecessor < 0)
        self.cluster = chains(self.successor, self.heads)
        if (self.cluster < 0).any() or len(self.heads) != count - len(linked):
            raise ValueError("the successors must form chains: no cycle, and no task that follows two")
        self.sizes = np.bincount(self.cluster, minlength=len(self.heads))

    @classmethod
    def from_paths(cls, tasks: int, paths: Paths, mergeable: ArrayLike = True) -> "Partition":
        """The coarsest partition with which all these columns are compatible.

        A task stays alone if no column covers it, or if its flag in `mergeable` is false.
        """
        if not (isinstance(tasks, int | np.integer) and 0 <= tasks <= _MOST_TASKS):
            raise ValueError(f"tasks is {tasks!r:.60}, but must be a whole number from 0 to {_MOST_TASKS:,}")
        paths = checked(paths, tasks := int(tasks))
        if np.shape(mergeable) not in ((), (1,), (tasks,)):
            raise ValueError(f"mergeable must be one flag, or one for each of the {tasks} tasks")
        _, before, after = paths.pairs()
        successor = np.full(tasks, -1)
        successor[before] = after
        covers = np.bincount(paths.tasks, minlength=tasks)
        agree = np.bincount(before[successor[before] == after], minlength=tasks)
        covers = np.where(mergeable, covers, -1)
        return cls(np.where((agree == covers) & (agree == covers[successor]), successor, -1))

    def __len__(self) -> int:
        return len(self.heads)

    def degrees(self, paths: Paths) -> Ints:
        """Each column's degree of incompatibility: how often it enters or leaves a cluster midway. 0 is compatible."""
        return np.diff(self._breaks(paths)[0])

    def refined(self, paths: Paths) -> "Partition":
        """This partition, split just enough to make these columns compatible."""
        successor = self.successor.copy()
        successor[self._breaks(paths)[1]] = -1
        return Partition(successor)

    def affordable(self, paths: Paths, splits: int) -> int:
        """How many of these columns, taken in order, can be made compatible by at most so many splits."""
        if not (isinstance(splits, Real) and splits >= 0):
            raise ValueError(f"splits is {splits!r:.60}, but must be a number from 0")
        start, link, _ = self._breaks(paths)
        new = np.sort(np.unique(link, return_index=True)[1])
        return len(start) - 1 if len(new) <= splits else int(np.searchsorted(start, new[int(splits)], side="right")) - 1

    def aggregate(self, paths: Paths) -> Paths:
        """Compatible columns, as the lists of the clusters that they cover."""
        paths = checked(paths, len(self.successor))
        heads = self.predecessor[paths.tasks] < 0
        return Paths(np.concatenate(([0], np.cumsum(heads)))[paths.first], self.cluster[paths.tasks[heads]])

    def _breaks(self, paths: Paths) -> Breaks:
        return breaks(self.successor, self.predecessor, *checked(paths, len(self.successor)))
