"""Calls a user's extension function from a cached kernel, through its address."""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from cachedjit import inline
from spprc._graph import Floats, Ints

SIGNATURE = types.float64(
    types.intp, types.CPointer(types.float64), types.intp, types.CPointer(types.float64), types.intp
)


class Callback(NamedTuple):
    address: int  # 0 for no function
    data: Floats
    arcs: Ints  # the caller's number for each of our arcs, or -1
    fault: Ints  # the caller's number of an arc on which the function broke its contract, or -1


@intrinsic
def _call(_: Any, address: Any, arc: Any, values: Any, data: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        passed = [arguments[1]]
        for kind, argument in zip(signature.args[2:], arguments[2:], strict=True):
            array = context.make_array(kind)(context, builder, argument)
            passed += [array.data, array.nitems]
        function = ir.FunctionType(ir.DoubleType(), [argument.type for argument in passed])
        return builder.call(builder.inttoptr(arguments[0], function.as_pointer()), passed)

    return types.float64(types.intp, types.intp, values, data), generate


@inline
def call_extension(callback: Callback, arc: int, values: Floats) -> float:
    if callback.address == 0 or callback.arcs[arc] < 0:
        return 0.0
    extra = _call(callback.address, callback.arcs[arc], values, callback.data)
    sound = extra >= 0
    for value in values:
        sound &= abs(value) < np.inf or extra == np.inf
    if not sound:
        callback.fault[0] = callback.arcs[arc]
    return extra if sound else np.inf
