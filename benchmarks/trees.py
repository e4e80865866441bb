"""Proves optima with the examples, beside GCG and beside a compact model in HiGHS. Each run has its own process."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby, product
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy as np
import tree_peers
from common import example, header, parser, read_table, resumable, row
from isolation import START_UP, Failure, peak_megabytes, spawned
from solomon import length

from colgen.engine import solve

LIMITS = {"gap": 60, "cvrp": 120, "solomon": 120, "triplets": 120}
SOLVERS = ("colgen", "GCG", "HiGHS")


def triplets(items: int, seed: int) -> tuple[list[int], list[int]]:
    """Falkenauer's recipe: the widths and demands of pieces that fill rolls of 1,000 exactly, three to each."""
    rng = np.random.default_rng(seed)
    first = rng.integers(380, 491, items // 3)
    second = rng.integers(250, (1000 - first) // 2 + 1)
    widths, demands = np.unique([first, second, 1000 - first - second], return_counts=True)
    return widths.tolist(), demands.tolist()


def cases(data: Path, family: str) -> dict[str, float]:
    """The optimum of each."""
    if family == "triplets":
        return {f"triplets-{seed}": 40 for seed in range(10)}
    (table,) = (data / family).glob("*.csv")
    optima = {one["instance"]: float(one.get("optimum") or one["best_known"]) for one in read_table(table)}
    return {name: value for name, value in optima.items() if family != "solomon" or name[-3] == "1"}


def load(data: Path, family: str, name: str) -> tuple[Any, ...]:
    if family == "triplets":
        return 1000, *triplets(120, int(name.rpartition("-")[2]))
    module = {"gap": "assignment", "cvrp": "capacitated_routing", "solomon": "vehicle_routing"}[family]
    return example(module).read(data / family / f"{name}.{'vrp' if family == 'cvrp' else 'txt'}")


def checked_cost(family: str, case: tuple[Any, ...], columns: Any) -> float:
    """From the instance's own figures."""
    rows = [row for column in columns for row in column.rows]
    if family == "triplets":
        roll, widths, demands = case
        assert (np.bincount(rows) >= demands).all() and all(np.take(widths, c.rows).sum() <= roll for c in columns)
        return len(columns)
    if family == "solomon":
        return length(*case, [[row + 1 for row in column.rows] for column in columns])
    if family == "gap":
        costs, weights, capacities = case
        assert sorted(rows) == list(range(costs.shape[1])) and len({c.group for c in columns}) == len(columns)
        assert all(weights[c.group, list(c.rows)].sum() <= capacities[c.group] for c in columns)
        return sum(costs[c.group, list(c.rows)].sum() for c in columns)
    (distance, demand, capacity, routes), tours = case, [np.add([-1, *c.rows, -1], 1) for c in columns]
    assert sorted(rows) == list(range(len(demand) - 1)) and len(tours) == routes
    assert all(demand[tour].sum() <= capacity for tour in tours)
    return sum(distance[tour[:-1], tour[1:]].sum() for tour in tours)


def problem_of(family: str, case: tuple[Any, ...]) -> Any:
    module, function = {
        "gap": ("assignment", "assignment_problem"),
        "cvrp": ("capacitated_routing", "routing_problem"),
        "solomon": ("vehicle_routing", "routing_problem"),
        "triplets": ("cutting_stock", "cutting_problem"),
    }[family]
    return getattr(example(module), function)(*case)


def run(data: Path, family: str, name: str, solver: str, seconds: float) -> Iterator[Any]:
    """Yields once when it is ready, and then whether it has a proof, its value, its bound, seconds and megabytes."""
    case = load(data, family, name)
    if solver == "colgen":
        solve(problem_of(family, case), time_limit=0.2)  # Loads the kernels.
    yield
    started = time.perf_counter()
    if solver == "colgen":
        outcome = solve(problem_of(family, case), exact=True, time_limit=seconds)
        value = math.inf if outcome.columns is None else checked_cost(family, case, outcome.columns)
        answer = outcome.status == "optimal", value, outcome.bound
    else:
        answer = (tree_peers.by_gcg if solver == "GCG" else tree_peers.by_highs)(family, case, seconds)
    yield *answer, time.perf_counter() - started, peak_megabytes()


def measure(data: Path, case: tuple[str, str, str]) -> dict[str, Any]:
    """`seconds` are infinite without a proof."""
    family, name, _ = case
    try:
        with spawned(run, data, *case, LIMITS[family], gigabytes=4) as receive:
            receive(START_UP)
            proven, value, bound, seconds, megabytes = receive(1.25 * LIMITS[family])
    except (TimeoutError, Failure) as error:
        return {"seconds": math.inf, "text": f"failed: {error}" if isinstance(error, Failure) else "no answer"}
    optimum = cases(data, family)[name]
    if bound > optimum + 0.01 or (proven and abs(value - optimum) > 0.01):
        return {"seconds": math.inf, "text": f"WRONG: {bound:.6g} to {value:.6g}"}
    text = f"{seconds:.1f} s" if proven else f"{bound:.6g} to {value:.6g}"
    return {"seconds": seconds if proven else math.inf, "text": text, "megabytes": megabytes}


def print_table(results: list[dict[str, Any]], optima: dict[str, float], solvers: list[str], limit: float) -> None:
    header("Instance", "Optimum", *solvers)
    for name, own in groupby(results, lambda result: result["case"][1]):
        row(name, f"{optima[name]:g}", *(result["text"] for result in own))
    for solver in solvers:
        own = [result for result in results if result["case"][2] == solver]
        times, most = np.array([result["seconds"] for result in own]), max(one.get("megabytes", 0) for one in own)
        mean = f"{geometric_mean(times.clip(max=limit)):.1f} s in geometric mean, with {limit} for the others"
        print(f"{solver}: {np.isfinite(times).sum()} of {len(own)} proven; {mean}; at most {most:.0f} MB")


def main() -> None:
    options = parser(__doc__, "the folder that holds gap/, cvrp/ and solomon/")
    options.add_argument("--families", nargs="+", choices=LIMITS, default=list(LIMITS))
    options.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    options.add_argument("--workers", type=int, default=1, help="runs at once")
    options.add_argument("--out", type=Path, default=Path("trees.jsonl"), help="keeps results, to resume from")
    arguments = options.parse_args()
    task = partial(measure, arguments.data.resolve())
    for family in arguments.families:
        optima = cases(arguments.data, family)
        names = [name for name in optima if name in (arguments.only or [name])]
        if runs := list(product([family], names, arguments.solvers)):
            results = resumable(task, runs, ThreadPoolExecutor(arguments.workers), arguments.out)
            print_table(results, optima, arguments.solvers, LIMITS[family])


if __name__ == "__main__":
    main()
