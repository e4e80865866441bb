"""Eight equal bases under an iteration budget: one single-threaded worker against two, locally and on Dask.

Each figure is the wall time of a whole `colgen solve` command. The default method is tabu, which spends its whole
budget on every base, where auto ends a base once it meets the bound. Every Dask run gets a new cluster, which is up
before the command starts but has not yet imported colgen.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import header, row
from loopback import Loopback

import colgen


def equal_bases(bases: int, pairings: int) -> colgen.Instance:
    parts = {f"B{k + 1}": colgen.generate("bidlines", pairings=pairings, seed=k) for k in range(bases)}
    entries = {
        field: tuple(
            entry.model_copy(update={"id": f"{base}-{entry.id}", "base": base})
            for base, part in parts.items()
            for entry in getattr(part, field)
        )
        for field in ("pairings", "crew")
    }
    return parts["B1"].model_copy(update=entries | {"name": "equal bases"})


def timed(month: Path, *options: str) -> tuple[float, bytes]:
    """The seconds, and the roster's file."""
    out = month.with_name("roster.json")
    command = [sys.executable, "-m", "colgen", "solve", month, "--threads", "1"]
    started = time.perf_counter()
    done = subprocess.run([*command, "--out", out, *options], capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - started, out.read_bytes()


def on_dask(month: Path, workers: int, *options: str) -> tuple[float, bytes]:
    with Loopback(workers) as cluster:
        return timed(month, *options, "--scheduler", cluster.address)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bases", type=int, default=8)
    parser.add_argument("--pairings", type=int, default=500, help="of each base")
    parser.add_argument("--iterations", type=int, default=1_400_000)
    parser.add_argument("--method", default="tabu")
    options = parser.parse_args()
    budget = "--method", options.method, "--iterations", str(options.iterations)
    colgen.solve(equal_bases(1, 10), iterations=1)  # Fills numba's cache.
    with tempfile.TemporaryDirectory() as folder:
        colgen.write(equal_bases(options.bases, options.pairings), month := Path(folder, "month.json"))
        places = {
            "local": lambda workers: timed(month, *budget, "--workers", str(workers)),
            "Dask": lambda workers: on_dask(month, workers, *budget),
        }
        header("Where", "One worker, s", "Two workers, s", "Ratio", "Identical rosters")
        rosters = set()
        for place, run in places.items():
            (one, first), (two, second) = run(1), run(2)
            rosters |= {first, second}
            row(place, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", "yes" if len(rosters) == 1 else "NO")


if __name__ == "__main__":
    main()
