"""Times a method under each value of one setting, such as `disaggregation even shortest-path lp`."""

import argparse
from contextlib import suppress
from pathlib import Path
from statistics import fmean, geometric_mean

from common import header, row

import colgen


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("setting")
    options.add_argument("values", nargs="+")
    options.add_argument("--files", nargs="+", type=Path, required=True)
    options.add_argument("--method", default="mpdca")
    options.add_argument("--objective", default="step")
    options.add_argument("--seeds", type=int, default=3, help="how many")
    arguments = options.parse_args()
    header(arguments.setting, "Seconds (geometric mean)", "Iterations", "Root fractional", "Value")
    for value in arguments.values:
        for kind in (int, float):
            with suppress(ValueError):
                value = kind(value) if isinstance(value, str) else value
        runs = colgen.compare(
            arguments.files,
            methods=[arguments.method],
            objectives=[arguments.objective],
            seeds=range(arguments.seeds),
            settings={arguments.setting: value},
        ).runs
        means = (fmean(getattr(run, name) for run in runs) for name in ("iterations", "root_fractional", "value"))
        row(value, geometric_mean(run.seconds for run in runs), *means)


if __name__ == "__main__":
    main()
