"""The errors that colgen raises on purpose."""


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class BrokenPromise(InputError):
    """The engine has found a column or a solution that refutes what it was told."""


class SolverError(RuntimeError):
    """HiGHS has failed. Whoever catches this goes on with the best solution so far."""


class InputWarning(UserWarning):
    """Input that was read, but with something ignored or assumed."""
