"""Solomon's C1, R1 and RC1 files with the routing example: the root LP values, or the routes beside VRPy's."""

import time
from itertools import pairwise
from pathlib import Path

import numpy as np
from common import example, header, parser, read_table, row

from colgen.engine import solve

CODE = example("vehicle_routing")


def length(capacity: int, places: np.ndarray, routes: list[list[int]]) -> float:
    """The total distance, after checking every rule."""
    assert sorted(stop for route in routes for stop in route) == list(range(1, len(places)))
    total = 0.0
    for route in routes:
        assert places[route, 2].sum() <= capacity
        clock = 0.0
        for a, b in pairwise([0, *route, 0]):
            leg = np.floor(10 * np.hypot(*(places[a, :2] - places[b, :2])) + 1e-9) / 10
            clock, total = max(clock + places[a, 5] + leg, places[b, 3]), total + leg
            assert clock <= places[b, 4] + 1e-6
    return float(total)


def root_values(cases: list[dict[str, str]], data: Path) -> None:
    header("Instance", "Reference", "Root LP", "Proven bound", "Seconds")
    for case in (case for case in cases if case["root_lp"]):
        problem = CODE.routing_problem(*CODE.read(data / f"{case['instance']}.txt"), most_visits=np.inf)
        started = time.perf_counter()
        outcome = solve(problem, exact=True, settings={"root_only": True})
        figures = f"{outcome.statistics.root_value:.3f}", f"{outcome.bound:.1f}", time.perf_counter() - started
        row(case["instance"], case["root_lp"], *figures)


def race(cases: list[dict[str, str]], data: Path, seconds: float, pricing: str) -> None:
    import vrpy_peer

    solve(CODE.routing_problem(*CODE.read(data / "R101.txt")), exact=True)  # Compiles the kernels.
    header("Instance", "Best known", "Ours", "Status", "Seconds", "VRPy", "Seconds")
    for case in cases:
        instance, started = CODE.read(path := data / f"{case['instance']}.txt"), time.perf_counter()
        outcome = solve(CODE.routing_problem(*instance), exact=True, time_limit=seconds)
        spent, value = (
            time.perf_counter() - started,
            length(*instance, [[k + 1 for k in c.rows] for c in outcome.columns]),
        )
        routes, taken = vrpy_peer.solve(path, seconds, labelling=pricing == "labelling")
        theirs = f"{length(*instance, routes):.1f}" if routes else "none"
        row(case["instance"], case["best_known"], f"{value:.1f}", outcome.status, spent, theirs, taken)


def main() -> None:
    options = parser(__doc__, "the folder of Solomon's files")
    options.add_argument("--time-limit", type=float, default=60)
    options.add_argument("--vrpy", choices=["labelling", "mip"], help="race VRPy, with this pricing")
    arguments = options.parse_args()
    (table,) = arguments.data.glob("*.csv")
    cases = (
        [case for case in read_table(table) if case["instance"] in arguments.only]
        if arguments.only
        else [case for case in read_table(table) if case["instance"][-3] == "1"]
    )
    if arguments.vrpy is None:
        root_values(cases, arguments.data)
    else:
        race(cases, arguments.data, arguments.time_limit, arguments.vrpy)


if __name__ == "__main__":
    main()
