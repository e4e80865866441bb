"""How each run does beside the others on its case."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from colgen.comparison.curves import primal_integral, time_to
from colgen.comparison.records import Record


class Measures(NamedTuple):
    """Of one run, beside the others on the same instance, objective and seed."""

    target_seconds: float  # until it is as good as the first method ends; infinite if never
    speed_up: float | None  # the first method's such time over its own, if both are known and neither run was capped
    primal_integral: float


def by_case(records: Sequence[Record]) -> list[list[Record]]:
    """Groups the runs that differ in their method alone."""
    return [list(runs) for _, runs in groupby(records, lambda run: (run.instance, run.objective, run.seed))]


def measures(records: Sequence[Record]) -> list[Measures]:
    return [each for runs in by_case(records) for each in _of_case(runs)]


def _of_case(runs: Sequence[Record]) -> list[Measures]:
    sign = -1 if runs[0].maximised else 1
    curves = [[(seconds, sign * value) for seconds, value in run.curve] for run in runs]
    target = curves[0][-1][1] if curves[0] else -math.inf
    best, horizon = min((curve[-1][1] for curve in curves if curve), default=0.0), max(run.seconds for run in runs)
    times = [time_to(curve, target) for curve in curves]
    return [
        Measures(
            seconds,
            None if run.capped or runs[0].capped or not 0 < seconds < math.inf else times[0] / seconds,
            primal_integral(curve, best, horizon),
        )
        for run, curve, seconds in zip(runs, curves, times, strict=True)
    ]
