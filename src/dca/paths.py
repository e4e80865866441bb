"""Columns, as the ordered lists of the tasks that they cover."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dca._inputs import flat, whole_numbers
from dca._kernels import Floats, Ints


class Paths(NamedTuple):
    """Columns, as the ordered lists of the tasks that they cover, in one array.

    Attributes:
        first: Column k covers `tasks[first[k]:first[k + 1]]`, so this has one entry more than there are columns.
        tasks: The tasks of all columns, one column after another.
    """

    first: Ints
    tasks: Ints

    @classmethod
    def of(cls, columns: Sequence[Sequence[int]]) -> Paths:
        """Builds the arrays from lists.

        Args:
            columns: For each column, its tasks in order.

        Returns:
            The columns.

        Raises:
            ValueError: If a column is not a list of whole numbers.
        """
        try:
            first = np.cumsum([0, *map(len, columns)], dtype=np.int64)
            tasks = list(chain.from_iterable(columns))
        except TypeError:
            raise ValueError("each column must be a list of tasks") from None
        return cls(first, whole_numbers("the tasks", tasks))

    @property
    def owner(self) -> Ints:
        """The column of each entry of `tasks`."""
        first = _framed(self).first
        return np.repeat(np.arange(len(first) - 1), np.diff(first))

    def take(self, columns: ArrayLike) -> Paths:
        """Selects columns.

        Args:
            columns: Their numbers, which may repeat.

        Returns:
            Those columns, in that order.

        Raises:
            ValueError: If an argument is bad.
        """
        old, tasks = _framed(self)
        columns = whole_numbers("columns", columns, len(old) - 1)
        lengths = old[columns + 1] - old[columns]
        first = np.concatenate(([0], np.cumsum(lengths)))
        return Paths(first, tasks[np.arange(first[-1]) + np.repeat(old[columns] - first[:-1], lengths)])

    def sums(self, values: ArrayLike) -> Floats:
        """Adds up a value over the tasks of each column.

        Args:
            values: A number for each task, such as its dual.

        Returns:
            The sum for each column.

        Raises:
            ValueError: If the values are not numbers, or a task has none.
        """
        values = flat("values", values, "biuf")
        paths = checked(self, len(values))
        return np.bincount(paths.owner, values[paths.tasks], len(paths.first) - 1).astype(float, copy=False)

    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """Lists every two tasks that follow each other in a column.

        Returns:
            Three arrays with an entry for each pair: its column, its first task and its second.
        """
        owner, tasks = self.owner, _framed(self).tasks
        inner = np.flatnonzero(owner[:-1] == owner[1:])
        return owner[inner], tasks[inner], tasks[inner + 1]


def checked(paths: Paths, tasks: int) -> Paths:
    """Validates columns over so many tasks, and returns them as arrays that a kernel can read safely."""
    first, covered = _framed(paths)
    if len(covered) and not 0 <= covered.min() <= covered.max() < tasks:
        raise ValueError(f"a column covers a task outside 0 to {tasks - 1}")
    return Paths(first, covered)


def _framed(paths: Paths) -> Paths:
    """Validates the arrays and the offsets in `first`, but not the range of the tasks."""
    if not isinstance(paths, Paths):
        raise ValueError(f"paths is {paths!r:.60}, but must be a dca.Paths")
    first, tasks = whole_numbers("first", paths.first), whole_numbers("tasks", paths.tasks)
    if not len(first) or first[0] != 0 or first[-1] != len(tasks) or (first[1:] < first[:-1]).any():
        raise ValueError(f"first must rise from 0 to the number of entries in tasks, {len(tasks)}")
    return Paths(first, tasks)
