"""How each run does beside the others on its case."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from colgen.comparison.curves import primal_integral, time_to
from colgen.comparison.records import Record


class Measures(NamedTuple):
    """Of one run, beside the others on the same instance, objective and seed."""

    target_seconds: float | None  # until it is as good as the first method ends; infinite if never
    speed_up: float | None  # the first method's such time over its own, if neither run was capped
    primal_integral: float


def by_case(records: Sequence[Record]) -> list[list[Record]]:
    """Groups the runs that differ in their method alone."""
    return [list(runs) for _, runs in groupby(records, lambda run: (run.instance, run.objective, run.seed))]


def measures(records: Sequence[Record]) -> list[Measures]:
    first: dict[tuple[str, str], str] = {}
    for run in records:
        first.setdefault((run.instance, run.objective), run.method)
    return [each for runs in by_case(records) for each in _of_case(runs, first[runs[0].instance, runs[0].objective])]


def _of_case(runs: Sequence[Record], baseline: str) -> list[Measures]:
    """There is no target if the baseline's run is missing, has no solution, or has only the common start."""
    sign = -1 if runs[0].maximised else 1
    curves = [[(seconds, sign * value) for seconds, value in run.curve] for run in runs]
    best, horizon = min((curve[-1][1] for curve in curves if curve), default=0.0), max(run.seconds for run in runs)
    integrals = [primal_integral(curve, best, horizon) for curve in curves]
    if runs[0].method != baseline or len(curves[0]) <= (runs[0].start is not None):
        return [Measures(None, None, integral) for integral in integrals]
    times = [time_to(curve, curves[0][-1][1]) for curve in curves]
    return [
        Measures(seconds, None if run.capped or runs[0].capped or not seconds else times[0] / seconds, integral)
        for run, seconds, integral in zip(runs, times, integrals, strict=True)
    ]
