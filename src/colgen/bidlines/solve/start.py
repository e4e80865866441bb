"""The tabu roster that the runs of a comparison start from."""

from typing import Any

import numpy as np

from colgen.bidlines.arrays.month import line_totals, split_bases, to_month
from colgen.bidlines.heuristics.tabu_search import TabuResult, tabu
from colgen.bidlines.model import Instance
from colgen.bidlines.solve.results import Start
from colgen.bidlines.solve.warmup import warm_up
from colgen.core.control import Control, Listener
from colgen.core.options import Options


def common_start(instance: Instance, options: Options, progress: Listener) -> Start:
    """Over several bases, counts and times add up, and the first legal rosters' deviations are the largest."""
    warm_up(False, False, progress)
    control, months = Control(options.time_limit, progress), [to_month(base) for base in split_bases(instance).values()]
    with control.catching_ctrl_c():
        results = [tabu(month, control, options.seed, options.iterations) for month in months]
    if control.interrupted:
        raise KeyboardInterrupt
    columns = dict(zip(TabuResult._fields, zip(*results, strict=True), strict=True))
    owners = list(columns.pop("owner"))
    figures: dict[str, Any] = {
        name: None if None in values else max(values) if name.endswith("_sd") else sum(values)
        for name, values in columns.items()
    }
    for name, totals in zip(("credits", "days_off"), np.hstack(list(map(line_totals, months, owners))), strict=True):
        figures |= {f"{name}_min": int(totals.min()), f"{name}_max": int(totals.max()), f"{name}_sd": totals.std()}
    return Start(owners, control.elapsed, figures)
