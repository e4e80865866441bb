"""Makes an instance of HiGHS, gives it a model, runs it, and checks what it returns."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike

from colgen.core.control import Control
from colgen.core.options import machine_cores
from colgen.core.precision import NOISE, grain_of, power_of_two
from colgen.errors import SolverError
from colgen.kernels.arrays import Floats

Status = highspy.HighsModelStatus
_MIP_ENDS = (
    *(Status.kOptimal, Status.kInfeasible, Status.kUnbounded, Status.kUnboundedOrInfeasible, Status.kObjectiveBound),
    *(Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit),
)


class MipScale(NamedTuple):
    """HiGHS's tolerances are absolute, so a MIP's costs go to it in a `unit` that makes their differences large."""

    unit: float
    error: float  # what those tolerances, and rounding, can take from a bound

    @staticmethod
    def of(costs: Floats) -> "MipScale":
        sizes = np.abs(costs[costs != 0]) if costs.any() else np.ones(1)
        unit = power_of_two(max(min(float(np.median(sizes)) / 2**16, grain_of(costs) / 8), sizes.max() / 2**32))
        return MipScale(unit, 1e-5 * unit + NOISE * float(sizes.max()))

    def bound(self, reported: float) -> float:
        """A proven one, from HiGHS's."""
        bound = reported * self.unit
        return bound - self.error - NOISE * abs(bound) if np.isfinite(bound) else bound


def new_highs(control: Control, **options: object) -> Any:
    """One that keeps to the threads that the control allows."""
    highs = highspy.Highs()
    if control.threads is not None:
        options["threads"] = min(control.threads, (machine_cores() + 1) // 2)  # The latter is HiGHS's own choice.
    for name, value in ({"output_flag": False, "small_matrix_value": 1e-12} | options).items():
        check(highs.setOptionValue(name, value))
    return highs


def stop_on(control: Control, *callbacks: Any) -> None:
    for callback in callbacks:
        callback.subscribe(lambda event: event.interrupt(control.expired))


def pass_model(
    highs: Any,
    costs: Floats,
    matrix: Any,
    lower: Floats,
    upper: Floats,
    integer: ArrayLike = False,
    most: ArrayLike = np.inf,
    least: ArrayLike = 0.0,
) -> None:
    """Minimises over variables from `least` to `most`, with rows from `lower` to `upper`. The matrix is by column."""
    count = len(costs)
    status = highs.passModel(
        *(count, len(lower), matrix.nnz, highspy.MatrixFormat.kColwise, highspy.ObjSense.kMinimize, 0.0),
        *(costs, np.full(count, least, float), np.full(count, most, float)),
        *(np.ascontiguousarray(lower), np.ascontiguousarray(upper)),
        *(matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        np.full(count, integer, np.int32),
    )
    check(status)


def run(highs: Any) -> Any:
    """Solves the model, and returns its status."""
    try:
        failed = highs.run() == highspy.HighsStatus.kError
        if failed and highs.getModelStatus() == Status.kNotset:  # An earlier solve here had other threads.
            highspy.Highs.resetGlobalScheduler(True)
            failed = highs.run() == highspy.HighsStatus.kError
    except (RuntimeError, ValueError, IndexError, OverflowError, MemoryError) as error:  # C++ exceptions arrive so.
        raise SolverError(f"HiGHS failed: {error or type(error).__name__}") from error
    return Status.kSolveError if failed else highs.getModelStatus()


def run_mip(highs: Any) -> Any:
    """The same, for a status that is an answer or a limit."""
    if (status := run(highs)) not in _MIP_ENDS:
        raise SolverError(f"HiGHS ended a MIP as: {highs.modelStatusToString(status)}")
    return status


def check(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a model, or a change to it")
