"""Calls a user's extension function from a kernel.

The function is passed as a ctypes pointer, which has the same type for every function and for none. So one compiled
kernel serves all, and stays in the disk cache. numba's first-class functions would do that too, but they make each call
of the kernel much dearer, since the type of a tuple that holds one is worked out in Python.
"""

import ctypes
from typing import Any, NamedTuple

import numpy as np
from numba import types

from cachedjit import inline
from spprc._graph import Floats, Ints

# The same function type for numba and for ctypes: (arc, values, their number, data, their number) -> extra cost.
SIGNATURE = types.float64(types.intp, *2 * (types.CPointer(types.float64), types.intp))
_Pointer = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_ssize_t, *2 * (ctypes.POINTER(ctypes.c_double), ctypes.c_ssize_t))
NO_FUNCTION = _Pointer(lambda *_: 0.0)  # It is never called, but numba refuses a null pointer.


class Callback(NamedTuple):
    """An extension function, with its arguments and its report of errors."""

    present: bool
    function: Any  # a ctypes pointer
    data: Floats
    arcs: Ints  # by arc of the model: the user's number for it, or -1 for an artificial one
    fault: Ints  # one entry: the user's number of an arc on which the function broke its contract, or -1


@inline
def call_extension(callback: Callback, arc: int, values: Floats) -> float:
    """Lets the function change `values`, and returns its extra cost. A broken contract counts as infinite."""
    if not callback.present or callback.arcs[arc] < 0:
        return 0.0
    extra = callback.function(callback.arcs[arc], values.ctypes, len(values), callback.data.ctypes, len(callback.data))
    sound = extra >= 0
    for value in values:
        sound &= abs(value) < np.inf or extra == np.inf
    if not sound:
        callback.fault[0] = callback.arcs[arc]
    return extra if sound else np.inf
