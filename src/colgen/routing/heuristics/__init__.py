"""The heuristics, as numba kernels that work for a while and are resumed from Python."""

from collections.abc import Callable

Watch = Callable[[float], None]
"""What a search calls with its best cost, after each batch of work."""
