"""How kernels are compiled: without the GIL, and cached on disk where that is possible and safe."""

import hashlib
import inspect
import os
import pickle
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.extending import is_jitted

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compiles a function that Python calls."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    if is_jitted(compiled):
        _enable_cache(compiled)
    return compiled


def hot_kernel(function: F) -> F:
    """Like `kernel`, for a function that allocates nothing and so can do without reference counting."""
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)
    if is_jitted(compiled):
        _enable_cache(compiled)
    return compiled


def inline(function: F) -> F:
    """Compiles a small helper that only kernels call, to be merged into its callers.

    A helper must not allocate or return arrays: it does no reference counting, which is what makes passing it a
    tuple of arrays free. Calling one from Python crashes the process; a test calls its `py_func`.
    """
    return numba.njit(error_model="numpy", forceinline=True, no_cpython_wrapper=True, _nrt=False)(function)


def helper(function: F) -> F:
    """Like `inline`, for a helper that is too large to merge into every caller."""
    return numba.njit(error_model="numpy", no_cpython_wrapper=True, _nrt=False)(function)


def _enable_cache(compiled: Any) -> None:
    try:
        compiled._cache = _Cache(compiled.py_func)
    except (RuntimeError, OSError):  # No writable cache folder.
        compiled._cache = _NoCache()


class _Cache(FunctionCache):
    """Keyed on every file that the kernel calls into, where numba watches only one. Its failures end no run."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = tuple(_digest(file) for file in sorted(_source_files(function, set())))

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle raises almost anything.
            self._forget()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except (OSError, EOFError, pickle.UnpicklingError):  # A full disk, or a damaged index that cannot be removed.
            self._forget()  # The index is written first, and may now point to an older kernel's code.
            _warn_of_no_cache()

    def _forget(self) -> None:
        with suppress(OSError):
            os.unlink(self._cache_file._index_path)


class _NoCache(NullCache):
    def load_overload(self, signature: Any, context: Any) -> None:
        _warn_of_no_cache()


@cache
def _warn_of_no_cache() -> None:
    advice = "set the environment variable NUMBA_CACHE_DIR to a writable folder with free space"
    warnings.warn(f"the compiled kernels cannot be saved, so every run compiles them; {advice}", stacklevel=1)


def _source_files(function: Any, seen: set[str]) -> set[str]:
    """The function's file, and those of the kernels and named tuples that its module has imported."""
    if function.__code__.co_filename not in seen:
        seen.add(function.__code__.co_filename)
        for value in list(function.__globals__.values()):
            if is_jitted(value):
                _source_files(value.py_func, seen)
            elif isinstance(value, type) and issubclass(value, tuple) and hasattr(value, "_fields"):
                seen.add(inspect.getfile(value))
    return seen


@cache
def _digest(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()
