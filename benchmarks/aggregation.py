"""How much sooner `bdca` reaches the value with which `cg` ends, on every family of problems."""

import math
import signal
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import dropwhile, groupby, takewhile
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
from common import checked, example, header, parser, resumable, row
from vehicles import first_schedule

import colgen
from colgen.comparison.curves import improvements, time_to

MONTHS = ("synthetic-506", "gerad-7-base1", "gerad-7-base1-personal", "synthetic-1187", "synthetic-2924")
FAMILIES = {  # The largest of each is last.
    **dict.fromkeys(("step", "truncated", "quadratic"), MONTHS),
    "bids": ("gerad-4-base1-bids", "gerad-7-base2-bids", "gerad-7-base1-bids"),
    "pairings": ("gerad-1", "gerad-3", "gerad-5", "gerad-7"),
    "depots": ("m4n500s0", "m8n500s1", "m4n1000s0"),
}
METHODS = ("cg", "bdca")
Watch = Callable[[float, float], None]
SETTINGS = {"neighbourhoods": 25}  # the default without a time limit, so that a run ends by itself


def run(data: Path, family: str, name: str, watch: Watch, **options: object) -> tuple[float, float]:
    """The seconds and the value at the end. `watch` is told them on the way."""
    if family == "depots":
        code = example("depots")
        case = code.read(data / "depots" / f"{name}.inp")
        start = first_schedule(*case)
        outcome = code.schedule(*case, start, progress=lambda one: watch(one.seconds, one.incumbent), **options)
        return outcome.statistics.log[-1].seconds, outcome.value

    def progress(event: colgen.Progress) -> None:
        if event.value is not None:
            watch(event.seconds, event.value)

    if family == "pairings":
        result = colgen.solve(path := data / "pairings" / f"{name}.json", progress=progress, **options)
        verdict = colgen.check(path, result)
        assert verdict.legal  # A schedule may have legs that no crew can fly, which have a price.
        return result.seconds, verdict.cost
    path = data / "bidlines" / f"{name}.json"
    checked(path, result := colgen.solve(path, objective=family, progress=progress, **options), None)
    return result.seconds, result.solution.objective.value


def race(data: Path, limit: float, case: tuple[str, str, int]) -> dict[str, Any]:
    """Both methods have one thread and the same seed, and so the same start. `bdca` is stopped at the target."""
    family, name, seed = case
    settings = None if family == "step" else SETTINGS  # That objective ends by itself, at its bound.

    def timed(method: str, limit: float, target: float = -math.inf) -> dict[str, Any]:
        points: list[tuple[float, float]] = []

        def watch(seconds: float, value: float) -> None:
            if value <= target and all(earlier > target for _, earlier in points):
                signal.raise_signal(signal.SIGINT)
            points.append((seconds, value))

        end = run(data, family, name, watch, method=method, seed=seed, time_limit=limit, threads=1, settings=settings)
        return {"curve": improvements([*points, end]), "seconds": end[0]}

    timed("bdca", 1)  # Loads the kernels.
    plain = timed("cg", limit)
    return {"cg": plain, "bdca": timed("bdca", limit, plain["curve"][-1][1])}


def times(result: dict[str, Any], gap_left: float = 0.0) -> tuple[float, float]:
    """Until each method has come from the start to the last value of `cg`, but for this share of the way."""
    curves = [result[method]["curve"] for method in METHODS]
    *earlier, last = (value for _, value in curves[0])

    def shared(value: float) -> bool:
        return any(math.isclose(value, other) for other in earlier)

    # Values before the start are those of its construction.
    start = min(takewhile(shared, dropwhile(lambda value: not shared(value), np.array(curves[1])[:, 1])), default=last)
    plain, aggregated = (time_to(curve, last + gap_left * (start - last)) for curve in curves)
    return plain, aggregated


def speed_up(result: dict[str, Any], gap_left: float = 0.0) -> float:
    """Zero if `bdca` ends short of the target."""
    plain, aggregated = times(result, gap_left)
    return plain / aggregated


def short(number: float) -> str:
    return "never" if number in (0, math.inf) else f"{number:.0f}" if number >= 10 else f"{number:.1f}"


def print_table(results: list[dict[str, Any]], limit: float) -> None:
    header("Family", "Instance", "`cg`'s value", "`cg`, s", "`bdca`, s", "Speed-up for each seed", "Speed-up to 95%")
    for (family, name), group in groupby(results, lambda result: result["case"][:2]):
        own = list(group)
        plain, aggregated = (short(median(each)) for each in zip(*map(times, own), strict=True))
        each = ", ".join(short(speed_up(one)) + "†" * (one["cg"]["seconds"] >= 0.99 * limit) for one in own)
        value = median(one["cg"]["curve"][-1][1] for one in own)
        row(
            family,
            name,
            value if abs(value) < 100 else f"{abs(value):,.0f}",
            plain,
            aggregated,
            each,
            short(median(speed_up(one, 0.05) for one in own)),
        )
    largest = [one for one in results if one["case"][1] == FAMILIES[one["case"][0]][-1]]
    if reached := [ratio for ratio in map(speed_up, largest) if ratio]:
        print(f"Largest instances: {geometric_mean(reached):.1f} in geometric mean of {len(reached)} of {len(largest)}")


def main() -> None:
    options = parser(__doc__, "the folder that holds bidlines/, pairings/ and depots/")
    options.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    options.add_argument("--seeds", nargs="+", type=int, default=[0, 1, 2])
    options.add_argument("--time-limit", type=float, default=300)
    options.add_argument("--workers", type=int, default=1, help="cases at once")
    options.add_argument("--out", type=Path, default=Path("aggregation.jsonl"), help="keeps results, to resume from")
    arguments = options.parse_args()
    names = [(family, name) for family in arguments.families for name in FAMILIES[family]]
    cases = [(*each, seed) for each in names if each[1] in (arguments.only or each) for seed in arguments.seeds]
    task, pool = partial(race, arguments.data, arguments.time_limit), ProcessPoolExecutor(arguments.workers)
    print_table(resumable(task, cases, pool, arguments.out), arguments.time_limit)


if __name__ == "__main__":
    main()
