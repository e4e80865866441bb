"""Builds pairings for generated schedules of equal density and growing length, with a set number of window passes."""

import argparse
import resource

from common import header, row

import colgen


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("--days", type=int, nargs="+", default=(8, 16, 31))
    options.add_argument("--legs-per-day", type=float, default=50_000 / 31)
    options.add_argument("--passes", type=int, default=2)
    options.add_argument("--time-limit", type=float, default=900)
    arguments = options.parse_args()
    header("Days", "Legs", "Greedy, s", "Its cost / flying", "In all, s", "Cost / flying", "Uncovered", "Stopped", "MB")
    for days in arguments.days:
        instance = colgen.generate("pairings", legs=round(days * arguments.legs_per_day), days=days)
        result = colgen.solve(instance, time_limit=arguments.time_limit, settings={"window_passes": arguments.passes})
        verdict, greedy = colgen.check(instance, result), result.stages[0]
        assert verdict.legal, verdict.broken
        flying = sum(arrival - departure for departure, arrival in instance.times)
        first = greedy.seconds, greedy.value / flying if greedy.value else "partial"
        last = result.seconds, verdict.cost / flying, len(verdict.uncovered), result.stopped
        row(days, f"{len(instance.legs):,}", *first, *last, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10)


if __name__ == "__main__":
    main()
