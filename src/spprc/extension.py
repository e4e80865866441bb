"""Resources that the user's own function extends."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core.errors import NumbaError
from numba.extending import is_jitted
from numpy.typing import ArrayLike

from spprc._graph import Floats
from spprc._hook import SIGNATURE


class Extension:
    """Wraps `function(arc, values, data) -> extra cost`, which numba must be able to compile.

    It is called on every arc, after `consumption` has been added to `values` and before the head's limits apply. It
    may change `values` in place, to finite numbers. It returns an extra cost of zero or more, or infinity to forbid
    the extension. It must depend on its arguments alone. `data` is a flat array that may be changed between solves.

    `monotone` promises that lower values never lead to higher ones, a higher extra cost or a refusal. Without that
    promise, a label dominates only those with equal values, which is always right but slower.
    """

    def __init__(
        self, function: Callable[[int, Floats, Floats], float], data: ArrayLike = (), *, monotone: bool = True
    ) -> None:
        self.data, self.monotone = np.array(data, dtype=np.float64).ravel(), monotone
        compiled = function if is_jitted(function) else numba.njit(boundscheck=True)(function)

        def call(arc: int, values: Any, resources: int, numbers: Any, count: int) -> float:
            try:
                return compiled(arc, numba.carray(values, resources), numba.carray(numbers, count))
            except Exception:
                return np.nan

        try:
            self._compiled = numba.cfunc(SIGNATURE)(call)
        except NumbaError as error:
            raise ValueError(
                f"numba cannot compile the extension function as (arc, values, data) -> float: {error}"
            ) from None
