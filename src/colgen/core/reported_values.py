"""The objective value, bound and status that a solution file reports: their checks, and their summary rows."""

import math
from collections.abc import Iterator, Sized
from typing import Annotated

from pydantic import Field

from colgen.core.wording import amount, count
from colgen.io.fields import Text
from colgen.io.validation import OpenEntry

TOLERANCE = 1e-4
"""The absolute error allowed in a reported value, so that a file may round it to four decimals."""

NO_BOUND = "none proven, so the gap is unknown"

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]


class Value(OpenEntry):
    """The objective as a solution file reports it."""

    name: Text | None = None
    value: Number


def value_faults(reported: Value | None, name: str, value: float, source: str, rounding: float = 0.0) -> Iterator[str]:
    """A message if the reported value is not the true `value`, which comes from the `source`, such as "bookings"."""
    if reported is not None and not math.isclose(reported.value, value, abs_tol=TOLERANCE + rounding):
        yield f"the stated {name} is {reported.value:.12g}, but the {source} give {value:.12g}"


def bound_faults(
    bound: float | None, status: str | None, name: str, value: float, *, minimised: bool = True, relative: float = 0.0
) -> Iterator[str]:
    """A message if the reported bound lies beyond the true `value`, or does not support the status optimal.

    A bound within the `relative` gap of the value counts as equal to it.
    """
    if bound is None or math.isclose(bound, value, rel_tol=relative, abs_tol=TOLERANCE):
        return
    side = "above" if bound > value else "below"
    if (bound > value) == minimised:
        yield f"the stated bound, {bound:.12g}, is {side} the plan's own {name}, {value:.12g}"
    elif status == "optimal":
        yield f'the status is "optimal", but the bound, {bound:.12g}, is {side} the {name}, {value:.12g}'


def not_legal(broken: Sized) -> str:
    return f"not legal: {count(len(broken), 'broken rule')}"


def gap_share(gap: float, value: float) -> str:
    """A percentage in brackets, or nothing for a gap from a value of zero."""
    return f" ({gap / abs(value or 1):.2%})" if value or not gap else ""


def bound_rows(
    bound: float | None, status: str | None, value: float | None, *, minimised: bool = True
) -> Iterator[tuple[str, str]]:
    """The summary's row for the bound and the gap, if any. A plan that is illegal or partial has no `value`."""
    if bound is not None:
        yield "Bound", f"{'at least' if minimised else 'at most'} {amount(bound)}{_gap(bound, value, minimised)}"
    elif status == "feasible":
        yield "Bound", NO_BOUND


def _gap(bound: float, value: float | None, minimised: bool) -> str:
    if value is None:
        return " for a legal, complete plan"
    gap = max(0.0, value - bound if minimised else bound - value)
    return f", gap {amount(gap)}{gap_share(gap, value)}"
