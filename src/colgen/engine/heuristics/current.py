"""The solution that a search changes part by part."""

from dataclasses import replace

import numpy as np

from colgen.core.precision import ROUNDING
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.incumbent import Incumbent
from colgen.engine.params import NEIGHBOURHOOD
from colgen.kernels.arrays import Floats, Longs


class CurrentSolution:
    """Begins as the best, and moves on to solutions of equal cost too. A column keeps its name as others change."""

    def __init__(self, root: Node, best: Incumbent) -> None:
        self._root, self._best, self._gains = root, best, 0
        self.columns = Batch.listing(best.columns or ())
        self.names, self._activity = np.arange(self.columns.size), self._use(self.columns)

    @property
    def cost(self) -> float:
        return float(self.columns.cost.sum())

    def without(self, own: Batch) -> Node:
        """The limits that its other columns leave."""
        kept = self._activity - self._use(own)
        return replace(self._root, lower=self._root.lower - kept, upper=self._root.upper - kept)

    def exchange(self, names: Longs, new: Batch) -> float:
        """Takes the new columns for those named if they cost no more, and still fit. Returns the gain."""
        old, root = np.isin(self.names, names), self._root
        own = self.columns.take(np.flatnonzero(old))
        gain, activity = float(own.cost.sum() - new.cost.sum()), self._activity - self._use(own) + self._use(new)
        if gain < 0 or (activity < root.lower - root.slack[0]).any() or (activity > root.upper + root.slack[1]).any():
            return 0.0
        self.columns, self._activity = self.columns.take(np.flatnonzero(~old)).joined(new), activity
        self.names = np.append(self.names[~old], self.names.max() + 1 + np.arange(new.size))
        if gain <= ROUNDING * np.abs(own.cost).sum():
            return 0.0
        self._gains += 1
        if self._gains * NEIGHBOURHOOD.columns_per_offer > self.columns.size:
            self.offer()
        return gain

    def offer(self) -> None:
        """Makes it the best solution, if it has gained."""
        if self._gains:
            self._gains = 0
            self._best.offer(self._root, self.columns.columns())

    def _use(self, columns: Batch) -> Floats:
        """By row and then by group."""
        rows = np.bincount(columns.paths.tasks, columns.weights, self._root.rows)
        return np.append(rows, np.bincount(columns.group, minlength=len(self._root.lower) - self._root.rows))
