"""Solomon's C1, R1 and RC1 files with the routing example: the root LP values, or the routes beside VRPy's."""

import time
from itertools import pairwise
from pathlib import Path
from statistics import fmean

import numpy as np
from common import example, header, parser, read_table, row

from colgen.engine import solve

CODE = example("vehicle_routing")


def length(path: Path, routes: list[list[int]]) -> float:
    """The total distance, after checking every rule."""
    capacity, places = CODE.read(path)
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
        problem = CODE.routing_problem(*CODE.read(data / f"{case['instance']}.txt"), rounds=1, most_visits=np.inf)
        started = time.perf_counter()
        outcome = solve(problem, exact=True, settings=CODE.SETTINGS | {"root_only": True})
        figures = f"{outcome.statistics.root_value:.3f}", f"{outcome.bound:.1f}", time.perf_counter() - started
        row(case["instance"], case["root_lp"], *figures)


def race(cases: list[dict[str, str]], data: Path, seconds: float, rounds: int, peer: str | None) -> None:
    solve(CODE.routing_problem(*CODE.read(data / "R101.txt"), 1), time_limit=0.1)  # Compiles the kernels.
    header("Instance", "Best known", "Ours", "Gap %", "Status", "Bound", "Seconds", "VRPy", "Gap %", "Seconds")
    gaps: dict[str, list[float]] = {"our start": [], "ours": [], "VRPy": []}
    for case in cases:
        path, best, theirs = data / f"{case['instance']}.txt", float(case["best_known"]), ["-"] * 3
        started = time.perf_counter()
        problem = CODE.routing_problem(*CODE.read(path), rounds)
        outcome = solve(
            problem, exact=True, settings=CODE.SETTINGS, time_limit=seconds - (time.perf_counter() - started)
        )
        gaps["our start"].append(100 * (outcome.statistics.log[0].incumbent / best - 1))
        spent, value = (
            time.perf_counter() - started,
            length(path, [[row + 1 for row in c.rows] for c in outcome.columns]),
        )
        gaps["ours"].append(100 * (value / best - 1))
        if peer is not None:
            import vrpy_peer

            routes, taken = vrpy_peer.solve(path, seconds, labelling=peer == "labelling")
            gaps["VRPy"] += [100 * (length(path, routes) / best - 1)] if routes else []
            theirs = (
                [f"{length(path, routes):.1f}", f"{gaps['VRPy'][-1]:.2f}", taken] if routes else ["none", "-", taken]
            )
        row(
            case["instance"],
            case["best_known"],
            f"{value:.1f}",
            f"{gaps['ours'][-1]:.2f}",
            outcome.status,
            f"{outcome.bound:.1f}",
            spent,
            *theirs,
        )
    for name, own in gaps.items():
        if own:
            print(f"{name}: mean gap {fmean(own):.2f}% and worst {max(own):.2f}% on {len(own)} of {len(cases)} files")


def main() -> None:
    options = parser(__doc__, "the folder of Solomon's files")
    options.add_argument("--root-only", action="store_true")
    options.add_argument("--time-limit", type=float, default=60)
    options.add_argument("--rounds", type=int, default=25_000, help="of each starting run")
    options.add_argument("--vrpy", choices=["labelling", "mip"], help="also run VRPy, with this pricing")
    arguments = options.parse_args()
    (table,) = arguments.data.glob("*.csv")
    cases = (
        [case for case in read_table(table) if case["instance"] in arguments.only]
        if arguments.only
        else [case for case in read_table(table) if case["instance"][-3] == "1"]
    )
    if arguments.root_only:
        root_values(cases, arguments.data)
    else:
        race(cases, arguments.data, arguments.time_limit, arguments.rounds, arguments.vrpy)


if __name__ == "__main__":
    main()
