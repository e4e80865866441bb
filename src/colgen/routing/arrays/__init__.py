"""An instance in the forms that the solvers work on."""
