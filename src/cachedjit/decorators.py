"""numba's `njit`, with the options for each kind of function."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numba
from numba.extending import is_jitted

from cachedjit.cache import attach_cache

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compiles a function that Python calls. It releases the GIL, and is cached on disk."""
    return _cached(_compiled(function))


def hot_kernel(function: F) -> F:
    """Like `kernel`, for a function that allocates nothing and so can do without reference counting."""
    return _cached(_compiled(function, _nrt=False))


def inline(function: F) -> F:
    """Compiles a small helper that only kernels call, to be merged into its callers.

    A helper must not allocate or return arrays: it does no reference counting, which is what makes passing it a
    tuple of arrays free. Calling one from Python crashes the process; a test calls its `py_func`.
    """
    return _compiled(function, forceinline=True, no_cpython_wrapper=True, _nrt=False)


def helper(function: F) -> F:
    """Like `inline`, for a helper that is too large to merge into every caller."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False)


def _compiled(function: Callable[..., Any], **tuning: bool) -> Any:
    """Applies `njit`. The `tuning` options are undocumented and affect only speed, so unknown ones are dropped."""
    known = {name: value for name, value in tuning.items() if _is_option(name)}
    return numba.njit(nogil=True, error_model="numpy", **known)(function)


def _cached(compiled: Any) -> Any:
    if is_jitted(compiled):  # It is not under NUMBA_DISABLE_JIT.
        attach_cache(compiled)
    return compiled


@cache
def _is_option(name: str) -> bool:
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return False
    return hasattr(CPUTargetOptions, name)
