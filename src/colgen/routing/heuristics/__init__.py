"""The heuristics, as numba kernels that work for a while and are resumed from Python."""
