"""What each stage of `auto` contributes: the inequity that is reached in equal time with parts left out."""

import argparse
from collections.abc import Callable
from pathlib import Path

from common import header, row

import colgen
from colgen.bidlines.arrays.objective import inequity, make_objective
from colgen.bidlines.bounds.arithmetic import arithmetic_bound
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.core.options import Options


def without_tabu(run: RosterRun) -> None:
    run.local_search(run.control)


def search_alone(run: RosterRun) -> None:
    run.tabu(run.control, 0)
    run.local_search(run.control)


def without_local_search(run: RosterRun) -> None:
    run.tabu(run.control, None)
    run.set_targets()
    run.accept(run.branch_and_price(run.control, "mpdca", colgen.Settings(), run.threads))


VARIANTS: dict[str, Callable[[RosterRun], None]] = {
    "Tabu and local search": search_alone,
    "Local search alone": without_tabu,
    "Tabu and MPDCA": without_local_search,
}


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("files", nargs="+", type=Path)
    options.add_argument("--time-limit", type=float, default=10)
    arguments = options.parse_args()
    header("Instance", "auto", *VARIANTS, "Arithmetic bound", "auto's bound")
    for path in arguments.files:
        instance = colgen.read(path)
        result = colgen.solve(instance, time_limit=arguments.time_limit)
        cells = [f"{colgen.check(instance, result).inequity:.6f} ({result.seconds:.1f} s)"]
        for variant in VARIANTS.values():
            variant(run := RosterRun(instance, Control(arguments.time_limit), Options(objective="quadratic"), 2))
            reached = f"{inequity(run.month, run.best):.6f}" if run.complete else "incomplete"
            cells.append(f"{reached} ({run.control.elapsed:.1f} s)")
        arithmetic = arithmetic_bound(
            run.month, make_objective("quadratic", run.month, result.solution.objective.targets.days_off)
        )
        row(path.stem, *cells, f"{arithmetic:.6f}", f"{result.solution.bound:.6f}")


if __name__ == "__main__":
    main()
