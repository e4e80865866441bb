"""Makes an instance of HiGHS, gives it a model, and checks what it returns."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from colgen.arrays import Floats


def new_highs(**options: object) -> Any:
    highs = highspy.Highs()
    for name, value in ({"output_flag": False} | options).items():
        check(highs.setOptionValue(name, value))
    return highs


def pass_model(
    highs: Any,
    costs: Floats,
    matrix: Any,
    lower: Floats,
    upper: Floats,
    integer: ArrayLike = False,
    most: ArrayLike = np.inf,
) -> None:
    """Minimises over variables from zero to `most`, with rows from `lower` to `upper`. The matrix is by column."""
    count = len(costs)
    status = highs.passModel(
        *(count, len(lower), matrix.nnz, highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
        *(costs, np.zeros(count), np.full(count, most, float)),
        *(np.ascontiguousarray(lower), np.ascontiguousarray(upper)),
        *(matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        np.full(count, integer, np.int32),
    )
    check(status)


def check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused a model, or a change to it")
