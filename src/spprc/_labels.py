"""What all the searches share: the codes in their arrays of labels, and the means to read and enlarge those."""

from typing import Any

import numpy as np

from cachedjit import kernel
from spprc._graph import Ints

# Why a kernel returned. After all but DONE it can be called again, once the array that is full has been enlarged.
DONE, PAUSED, LABELS_FULL, QUEUE_FULL = range(4)
# The entries of `counts`: the numbers of labels, of queued extensions and of paths found; the label to extend next,
# or -1; and, in best-first search, the number of steps taken in plunges.
LABELS, QUEUED, FOUND, NEXT, PLUNGED = range(5)
# The first columns of `links`: a label's node, the label that it extends (-1 for the first), and the arc between them.
NODE, PARENT, ARC = range(3)


@kernel
def trace(links: Ints, label: int) -> Ints:
    """The arcs that lead to a label."""
    count, at = 0, label
    while links[at, PARENT] >= 0:
        count, at = count + 1, links[at, PARENT]
    arcs = np.empty(count, np.int32)
    for k in range(count - 1, -1, -1):
        arcs[k], label = links[label, ARC], links[label, PARENT]
    return arcs


def doubled(array: np.ndarray) -> np.ndarray:
    """A copy with twice the rows. The new ones are not initialised."""
    larger = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


def with_doubled(arrays: Any, *fields: str) -> Any:
    """A named tuple of arrays, with twice the rows in these fields."""
    return arrays._replace(**{field: doubled(getattr(arrays, field)) for field in fields})
