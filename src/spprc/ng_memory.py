"""Carries the state-space relaxation from one search for elementary paths to the next."""

import numpy as np

from spprc._graph import Ints
from spprc._memory import Memory
from spprc._search import Search


class NgMemory:
    """Keeps the ng-sets that searches for elementary paths have needed, for later ones with similar costs.

    Pass the same one as `memory` to each. It affects speed, and which of equal paths are found. It starts afresh when
    the sets have grown so large that a search takes more labels than one without them did.
    """

    def __init__(self) -> None:
        self._known: Memory | None = None
        self._cold_labels = 0

    def _recall(self, item: Ints) -> Memory:
        if self._known is None or not np.array_equal(self._known.sets.item, item):
            self._known = None
            return Memory(item)
        return self._known.copy()

    def _learn(self, search: Search) -> None:
        if self._known is None:
            self._cold_labels = search.labels
        self._known = search.memory if search.labels <= self._cold_labels else None
