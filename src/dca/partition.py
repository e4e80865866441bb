"""A partition of the tasks into ordered clusters, each of which is one row of the aggregated master."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from dca._inputs import whole_numbers
from dca._kernels import Breaks, Ints, breaks, chains
from dca.paths import Paths, checked

_MOST_TASKS = 2**26  # More, asked for by one number, could exhaust the memory.


class Partition:
    """A partition of the tasks into ordered clusters. It never changes, and its `len` is the number of clusters.

    Args:
        successor: For each task, the next task of its cluster, or -1 for the last.

    Attributes:
        successor: A copy of that argument.
        predecessor: For each task, the previous task of its cluster, or -1 for the first.
        heads: The first task of each cluster, in increasing order, which numbers the clusters.
        cluster: The cluster of each task.
        sizes: The number of tasks in each cluster.

    Raises:
        ValueError: If a successor is no task, two tasks have the same one, or they form a cycle.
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
    def from_paths(cls, tasks: int, paths: Paths, mergeable: ArrayLike = True) -> Partition:
        """Makes the coarsest partition with which all these columns are compatible.

        Args:
            tasks: The number of tasks.
            paths: The columns, such as those of a good solution.
            mergeable: For each task, or for all, whether it may share a cluster.

        Returns:
            The partition. A task that no column covers is a cluster of its own.

        Raises:
            ValueError: If an argument is bad.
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
        """Measures how incompatible columns are.

        Args:
            paths: The columns.

        Returns:
            For each column, how often it enters or leaves a cluster midway. It is compatible if that is 0.

        Raises:
            ValueError: If an argument is bad.
        """
        return np.diff(self._breaks(paths)[0])

    def refined(self, paths: Paths) -> Partition:
        """Splits clusters just enough to make columns compatible.

        Args:
            paths: The columns.

        Returns:
            A new partition, without the links that they break.

        Raises:
            ValueError: If an argument is bad.
        """
        successor = self.successor.copy()
        successor[self._breaks(paths)[1]] = -1
        return Partition(successor)

    def affordable(self, paths: Paths, splits: int) -> int:
        """Counts the columns that a limited number of splits can make compatible.

        Args:
            paths: The columns, in order of preference.
            splits: The most links to break, each of which adds a cluster.

        Returns:
            The largest k for which the first k columns together break at most so many links.

        Raises:
            ValueError: If an argument is bad.
        """
        if not (isinstance(splits, Real) and splits >= 0):
            raise ValueError(f"splits is {splits!r:.60}, but must be a number from 0")
        start, link, _ = self._breaks(paths)
        new = np.sort(np.unique(link, return_index=True)[1])
        return len(start) - 1 if len(new) <= splits else int(np.searchsorted(start, new[int(splits)], side="right")) - 1

    def aggregate(self, paths: Paths) -> Paths:
        """Translates columns to the rows of the aggregated master.

        Args:
            paths: Compatible columns. That they are compatible is not checked.

        Returns:
            The same columns, as lists of the clusters that they cover.

        Raises:
            ValueError: If an argument is bad.
        """
        paths = checked(paths, len(self.successor))
        heads = self.predecessor[paths.tasks] < 0
        return Paths(np.concatenate(([0], np.cumsum(heads)))[paths.first], self.cluster[paths.tasks[heads]])

    def _breaks(self, paths: Paths) -> Breaks:
        return breaks(self.successor, self.predecessor, *checked(paths, len(self.successor)))
