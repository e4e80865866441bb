"""A kernel's cache on disk. Any failure of it leads to a compilation, and never to an error.

numba keys a kernel on its own file alone, so a cached caller keeps the old code of a callee in another file. This cache
uses numba's folders and file format, with keys from `fingerprint`. All use of numba's cache classes is in `_Files`.
"""

import hashlib
import os
import pickle
import sys
import warnings
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from cachedjit.fingerprint import code_fingerprint, describe_types

_NO_ROOM = "set the environment variable NUMBA_CACHE_DIR to a writable folder with free space"
_OTHER_NUMBA = "this version of numba keeps its cache in another way"


def attach_cache(dispatcher: Any) -> None:
    """Replaces the cache of a jitted function by ours, or warns if this version of numba does not allow that."""
    if hasattr(dispatcher, "_cache"):
        dispatcher._cache = _Cache(dispatcher)
    else:
        _warn_of_no_cache(_OTHER_NUMBA)


class _Cache:
    """Has the methods that a dispatcher calls on its cache, and touches no file before the kernel's first call."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    @cached_property
    def _files(self) -> "_Files":
        return _Files(self._dispatcher)

    @property
    def cache_path(self) -> str | None:
        return self._files.folder if "_files" in vars(self) else None

    def load_overload(self, signature: Any, context: Any, *_: Any, **__: Any) -> Any:
        try:
            return self._files.load(signature, context)
        except Exception:  # A damaged pickle raises almost anything.
            self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any, *_: Any, **__: Any) -> None:
        try:
            self._files.save(signature, compiled)
        except (AttributeError, ImportError, TypeError):
            _warn_of_no_cache(_OTHER_NUMBA)
        except Exception:  # No writable folder, a full disk, or a damaged index that cannot be removed.
            _warn_of_no_cache(_NO_ROOM)

    def flush(self) -> None:
        with suppress(Exception):
            os.unlink(self._files.index)

    def __getattr__(self, name: str) -> Any:
        """A method that a later numba expects does nothing."""
        if name.startswith("_"):
            raise AttributeError(name)
        return lambda *_, **__: None


class _Files:
    """An index, and a file of machine code for each signature.

    Each file carries a checksum of its code and its key. An index can point to the wrong file after a failed write or
    a race between processes, and to run damaged machine code would crash.
    """

    def __init__(self, dispatcher: Any) -> None:
        from numba.core.caching import CompileResultCacheImpl, IndexDataCacheFile

        function = dispatcher.py_func
        self._format, self._stamp = CompileResultCacheImpl(function), code_fingerprint(dispatcher)
        self.folder = self._format.locator.get_cache_path()
        name = f"{function.__module__}.{function.__name__}.{sys.implementation.cache_tag}"
        self.index, self._store = (
            os.path.join(self.folder, f"{name}.nbi"),
            IndexDataCacheFile(self.folder, name, self._stamp),
        )

    def load(self, signature: Any, context: Any) -> Any:
        context.refresh()
        key = self._key(signature, context.codegen())
        if (entry := self._store.load(key)) is None:
            return None
        checksum, code = entry
        return self._format.rebuild(context, pickle.loads(code)) if checksum == self._checksum(key, code) else None

    def save(self, signature: Any, compiled: Any) -> None:
        from numba.core.serialize import dumps

        if self._format.check_cachable(compiled):
            self._format.locator.ensure_cache_path()
            key, code = self._key(signature, compiled.codegen), dumps(self._format.reduce(compiled))
            self._store.save(key, (self._checksum(key, code), code))

    def _key(self, signature: Any, codegen: Any) -> str:
        """The arguments' types and the processor."""
        return hashlib.sha256(f"{describe_types(signature)} {codegen.magic_tuple()}".encode()).hexdigest()

    def _checksum(self, key: str, code: bytes) -> str:
        return hashlib.sha256(f"{self._stamp} {key}".encode() + code).hexdigest()


@cache
def _warn_of_no_cache(cause: str) -> None:
    warnings.warn(f"the compiled kernels cannot be saved, so every run compiles them; {cause}", stacklevel=1)
