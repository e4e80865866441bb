"""Builds pairings for the real schedules from their flights alone, each in a process of its own."""

import json
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from common import check_outside, header, parser, read_table, row

import colgen

SMALL = 2000  # legs


def run(path: Path, options: dict, checker: Path | None) -> list[object]:
    result = colgen.solve(path, **options)
    verdict, plan, statistics = colgen.check(path, result), result.solution, result.statistics
    if not verdict.legal:
        sys.exit(f"{path.name}: the plan is not legal: {verdict.broken}")
    check_outside(path, result, checker)
    root = next((one for one in statistics.log if one.node), statistics.log[-1])
    dived = next((one for one in statistics.log if one.incumbent < statistics.log[0].incumbent), statistics.log[-1])
    value = statistics.root_value or float("nan")
    return [
        *(f"{verdict.cost:,.2f}", f"{plan.bound:,.2f}", f"{1 - plan.bound / verdict.cost:.2%}", len(verdict.uncovered)),
        *(f"{1 - root.bound / value:.3%}", f"{root.seconds:.1f}"),
        *(f"{1 - plan.bound / dived.incumbent:.2%}", f"{dived.seconds:.0f}", f"{result.seconds:.0f}"),
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10,
    ]


def main() -> None:
    options = parser(__doc__, "the folder of schedules")
    options.add_argument("--time-limits", type=float, nargs=2, default=(60, 300), metavar=("SMALL", "LARGE"))
    options.add_argument("--method", default="auto")
    options.add_argument("--seed", type=int, default=0)
    options.add_argument("--settings", type=json.loads, default={}, help="as a JSON object")
    options.add_argument("--checker", type=Path, help="an outside checker, which must accept every plan")
    arguments = options.parse_args()
    names = "Cost", "Bound", "Gap", "Uncovered", "Root's gap", "Root, s", "Dive's gap", "Dive, s", "Seconds", "MB"
    header("Instance", "Legs", "Best reference", *names)
    for case in read_table(arguments.data / "reference.csv"):
        if case["instance"] in (arguments.only or [case["instance"]]):
            best = min(float(case[name]) for name in ("published_cost", "trial_cost") if case[name])
            own = {name: getattr(arguments, name) for name in ("method", "seed", "settings")}
            own["time_limit"] = arguments.time_limits[int(case["legs"]) > SMALL]
            with ProcessPoolExecutor(1, get_context("spawn")) as process:
                cells = process.submit(
                    run, arguments.data / f"{case['instance']}.json", own, arguments.checker
                ).result()
            row(case["instance"], f"{int(case['legs']):,}", f"{best:,.2f}", *cells)


if __name__ == "__main__":
    main()
