"""Resources that the user's own function extends."""

from __future__ import annotations

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError
from numpy.typing import ArrayLike

from spprc._callback import SIGNATURE
from spprc._graph import Floats
from spprc._inputs import as_floats


class Extension:
    """A resource extension function of the user's own, which numba compiles.

    It is called on every arc, after `consumption` has been added and before the head's limits apply.

    Args:
        function: `function(arc, values, data)` gets the arc's number and the values of the resources, which it may
            change in place to finite numbers. It returns an extra cost of zero or more, or infinity to forbid the
            extension. It must depend on its arguments alone.
        data: Numbers for the function to read.
        monotone: A promise that lower values never lead to higher ones, a higher extra cost or a refusal. Without it, a
            label dominates only those with equal values, which is always right but slower.

    Attributes:
        data: A flat copy of the numbers. It may be changed or replaced between solves.
        monotone: Whether that promise was made.

    Raises:
        ValueError: If `data` is not numbers, or numba cannot compile the function.
    """

    def __init__(
        self, function: Callable[[int, Floats, Floats], float], data: ArrayLike = (), *, monotone: bool = True
    ) -> None:
        self.data, self.monotone = as_floats("data", data).flatten(), bool(monotone)
        plain = getattr(function, "py_func", function)  # One that is compiled already may not check its indices.
        if not isinstance(plain, FunctionType):
            raise ValueError(f"the extension function is {function!r:.60}, but must be a Python function")
        compiled = numba.jit(**getattr(function, "targetoptions", {}) | {"boundscheck": True})(plain)

        def call(arc: int, values: Any, resources: int, numbers: Any, count: int) -> float:
            try:
                return compiled(arc, numba.carray(values, resources), numba.carray(numbers, count))
            except Exception:
                return np.nan

        try:
            self._compiled = numba.cfunc(SIGNATURE)(call)
        except (NumbaError, TypeError) as error:
            raise ValueError(
                f"numba cannot compile the extension function as (arc, values, data) -> float: {error}"
            ) from None
