"""The errors that colgen raises on purpose."""


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Input that was read, but with something ignored or assumed."""
