"""The errors that colgen raises on purpose."""


class InputError(ValueError):
    """Bad input or usage. The message names the file, the place in it and the cause, with a line for each fault."""


class BrokenPromise(InputError):
    """A problem has broken its contract with the engine: a column or a solution refutes a bound that it gave."""


class SolverError(RuntimeError):
    """HiGHS has failed. Whoever catches this goes on with the best solution so far."""


class InputWarning(UserWarning):
    """Input that was read, but with something ignored or assumed, such as an unknown column or an encoding."""
