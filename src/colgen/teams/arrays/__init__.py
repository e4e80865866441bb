"""An instance as the arrays that the solvers work on, and arithmetic on them."""
