"""What the applications' numba kernels share: array types, random numbers, annealing and work budgets."""
