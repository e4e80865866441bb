"""Prints a digest of the solution of each of many seeded runs. Two commits that print the same behave the same."""

import hashlib
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from common import example, parser

import colgen

Case = tuple[str, Callable[[], object]]
SHORT = {"max_iterations": 25, "mip_nodes": 5, "neighbourhoods": 1}


def solved(instance: object, **options: object) -> object:
    solution = colgen.solve(instance, **{"seed": 3, "threads": 2, "workers": 1} | options).solution
    return solution and solution.model_dump_json()


def repaired(path: Path) -> object:
    month = colgen.read(path)
    start = colgen.solve(month, iterations=100, threads=2, workers=1)
    return solved(month.replace(crew=month.crew[1:], pairings=month.pairings[20:]), start=start, iterations=100)


def bidlines(data: Path) -> Iterator[Case]:
    names = ["gerad-1-base2", "gerad-4-base1-personal", "gerad-4-base1-bids", "gerad-7-base3-short", "synthetic-291"]
    for name in names:
        path = data / "bidlines" / f"{name}.json"
        for method in ("auto", "tabu", "cg", "dca", "mpdca", "bdca"):
            yield f"{name} {method}", partial(solved, path, method=method, iterations=200, settings=SHORT)
    path = data / "bidlines/synthetic-506.json"
    for objective in ("step", "truncated"):
        for method in ("auto", "mpdca"):
            options = {"method": method, "objective": objective, "iterations": 200, "settings": SHORT}
            yield (
                f"synthetic-506 {objective} {method}",
                partial(solved, data / "bidlines/synthetic-506.json", **options),
            )
    yield "repair", partial(repaired, data / "bidlines/gerad-4-base1-personal.json")


def routing(data: Path) -> Iterator[Case]:
    days = {name: data / "routing" / f"Instance{name}.xlsx" for name in ("BordeauxV2", "AustriaV2", "ColumbiaV3")}
    days["generated"] = colgen.generate("routing", technicians=4, tasks=40, days=2, seed=1)
    for name, day in days.items():
        for method in ("auto", "annealing", "destroy-repair", *(() if name == "ColumbiaV3" else ("cg", "mpdca"))):
            yield f"{name} {method}", partial(solved, day, method=method, iterations=300, settings=SHORT)
    yield "BordeauxV2 mip", partial(solved, days["BordeauxV2"], method="mip", iterations=20)
    yield "large auto", partial(solved, colgen.generate("routing", technicians=60, tasks=1500, seed=2), iterations=3000)


def teams(data: Path) -> Iterator[Case]:
    for name in ("A3", "A7", "A9", "B4"):
        for method, iterations in {"auto": 6, "local-search": 100_000, "grasp": 3}.items():
            yield f"{name} {method}", partial(solved, data / "teams" / name, method=method, iterations=iterations)


def engine(data: Path) -> Iterator[Case]:
    def told(solve: Callable, *arguments: object) -> object:
        outcome = solve(*arguments)
        return outcome.status, outcome.value, outcome.bound, outcome.columns

    crews = example("crew_scheduling")
    for method in ("cg", "dca", "mpdca"):
        yield f"csp150 {method}", partial(told, crews.schedule, *crews.read(data / "csp/csp150.txt"), 69, method)
    widths, demands = np.random.default_rng(0).integers(10, 60, (2, 15)).tolist()
    yield "cutting stock", partial(told, example("cutting_stock").cut, 150, widths, demands)


def main() -> None:
    options = parser(__doc__, "the folder that holds bidlines/, routing/, teams/ and csp/").parse_args()
    warnings.simplefilter("ignore", colgen.InputWarning)
    for family in (bidlines, routing, teams, engine):
        if family.__name__ in (options.only or [family.__name__]):
            for name, run in family(options.data):
                print(family.__name__, name, hashlib.sha256(repr(run()).encode()).hexdigest()[:16], flush=True)


if __name__ == "__main__":
    main()
