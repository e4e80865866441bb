"""Reruns tables 5.2 to 5.8 of Nantel's thesis on generated months of its sizes, or on the files given."""

import argparse
import math
from pathlib import Path
from statistics import linear_regression

import colgen
from colgen.cli.comparing import table_lines
from colgen.comparison.tables import tables

SIZES = (291, 506, 700, 974, 1187, 1507, 2165, 2924)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("files", nargs="*", type=Path)
    options.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    options.add_argument("--methods", nargs="+", default=["cg", "mpdca", "bdca"])
    options.add_argument("--objectives", nargs="+", default=["step", "truncated"], help="table 5.6 is `truncated`")
    options.add_argument("--seeds", nargs="+", type=int, default=[0])
    options.add_argument("--time-limit", type=float, default=900)
    options.add_argument("--out", help="keeps the runs, so that the benchmark can be resumed")
    options.add_argument("--report")
    arguments = vars(options.parse_args())
    files, sizes = arguments.pop("files"), arguments.pop("sizes")
    runs = colgen.compare(files or [colgen.generate("bidlines", pairings=size) for size in sizes], **arguments).runs
    for table in tables(runs):
        print("\n".join(table_lines(table)))
    for objective in arguments["objectives"]:
        for method in arguments["methods"]:
            own = [run for run in runs if (run.method, run.objective) == (method, objective) and not run.capped]
            if len({run.pairings for run in own}) > 1:
                fit = linear_regression([math.log(r.pairings) for r in own], [math.log(r.seconds) for r in own])
                print(f"{method}, {objective}: time grows as n^{fit.slope:.2f} (least squares)")


if __name__ == "__main__":
    main()
