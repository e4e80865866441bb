"""Checks the arguments of the generators."""

from colgen.errors import InputError


def require_seed(seed: object) -> None:
    if isinstance(seed, bool) or not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}")


def require_count(name: str, value: object, most: int) -> None:
    """Raises InputError unless the value is from 1 to `most`, or None for the default."""
    if value is not None and (isinstance(value, bool) or not isinstance(value, int) or not 1 <= value <= most):
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {value!r}")
