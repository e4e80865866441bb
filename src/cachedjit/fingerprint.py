"""A digest of everything that a kernel's machine code depends on.

It follows the names that the kernel uses, through other kernels, modules and closures, down to the values of constants.
It reads the code in memory, so neither a comment nor a file that was edited after its import changes it.
"""

import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.extending import is_jitted

_LIBRARIES = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}  # Their versions stand for their code.
_SETTINGS = ("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE")


def code_fingerprint(kernel: Any) -> str:
    """A digest of the kernel, all that it can reach, the libraries' versions and numba's settings."""
    versions = sys.version, llvmlite.__version__, numba.__version__, np.__version__
    digest = hashlib.sha256(repr((versions, [getattr(numba.config, name, None) for name in _SETTINGS])).encode())
    reached = [kernel]
    for function in reached:  # The list grows as it is read.
        description, called = _own_part(function)
        reached += [other for other in called if other not in reached]
        digest.update(f"{description} {[reached.index(other) for other in called]}".encode())
    return digest.hexdigest()


def describe_types(kind: Any) -> str:
    """Names types for a cache key. numba's own names leave out the fields of named tuples, whose order matters."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        return f"{kind.instance_class}{kind.fields}{describe_types(kind.types)}"
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return f"({', '.join(map(describe_types, kind))})"
    return str(kind)


@cache
def _own_part(function: Any) -> tuple[str, tuple[Any, ...]]:
    """Returns a text for the function's own code and constants, and the other functions that it refers to."""
    options = sorted(function.targetoptions.items()) if is_jitted(function) else []
    plain = function.py_func if is_jitted(function) else function
    names = sorted({name for code in _nested_code(plain.__code__) for name in code.co_names})
    describer = _Describer(names)
    used = {name: plain.__globals__[name] for name in names if name in plain.__globals__}
    closure = [cell.cell_contents for cell in plain.__closure__ or ()]
    parts = plain.__module__, plain.__qualname__, options, plain.__code__, plain.__defaults__, closure, used
    return describer.describe(parts), tuple(describer.functions)


def _nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested_code(constant)


class _Describer:
    """Turns values into text that is the same in every process, and collects the functions among them.

    Of a module it describes only the attributes in `names`, which are the names that occur in the function's code.
    """

    def __init__(self, names: list[str]) -> None:
        self._names, self._modules = names, set[ModuleType]()
        self.functions: list[Any] = []

    def describe(self, value: Any) -> str:
        if isinstance(value, ModuleType):
            return self._module(value)
        if isinstance(value, CodeType):
            return self.describe((value.co_code, value.co_consts, value.co_names, value.co_varnames))
        if isinstance(value, np.ndarray):
            return f"{value.dtype.descr}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
        if isinstance(value, tuple | list):
            return f"{getattr(value, '_fields', '')}({', '.join(map(self.describe, value))})"
        if isinstance(value, dict):
            return self.describe(list(value.items()))
        if isinstance(value, set | frozenset):
            return str(sorted(map(self.describe, value)))
        if isinstance(value, type):
            layout = [getattr(value, name, None) for name in ("_fields", "_field_defaults")]
            members = [(member.name, member.value) for member in getattr(value, "__members__", {}).values()]
            return f"{value.__module__}.{value.__qualname__}{self.describe((layout, members))}"
        if callable(value):
            return self._callable(value)
        return str(value) if _in_library(type(value), "llvmlite") else repr(value)  # Its repr has an address.

    def _module(self, module: ModuleType) -> str:
        if module.__name__.partition(".")[0] in _LIBRARIES or module in self._modules:
            return module.__name__
        self._modules.add(module)
        return self.describe({name: vars(module)[name] for name in self._names if name in vars(module)})

    def _callable(self, value: Any) -> str:
        function = value if is_jitted(value) else getattr(value, "__wrapped__", value)  # An intrinsic wraps one.
        if is_jitted(function) or (isinstance(function, FunctionType) and not _in_library(function, *_LIBRARIES)):
            self.functions.append(function)
        return getattr(value, "__name__", None) or str(value)


def _in_library(definition: Any, *libraries: str) -> bool:
    return definition.__module__.partition(".")[0] in libraries
