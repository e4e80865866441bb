"""Times spprc, cspy and routepricer on resource-constrained shortest paths, one solver at a time.

A time covers building and solving from arrays in memory; short runs are repeated and the best is taken. A peer runs
in each of its settings, and its fastest right answer counts. Every path is priced again from the instance. Where
optima.csv has no value, the peers are compared with the optimum that spprc proves.
"""

import argparse
import math
import statistics
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Literal, NamedTuple

from common import header, parser, read_table, row
from isolation import START_UP, Failure, spawned
from path_peers import PEERS, Run, Setting, spprc_setting, timed_runs

from spprc.files import Instance, read

SETS = {"rcsp": ".txt", "dag": ".txt", "spprclib": ".sppcc"}
REPEATS, REPEAT_SECONDS = 20, 1.0  # Runs are repeated until either is reached.
GRACE = 10.0  # spprc stops by itself, and is killed only if it is this late.


class Outcome(NamedTuple):
    """The cost is infinite without a path, and NaN for a path that is not feasible."""

    state: Literal["solved", "capped", "wrong", "failed"]
    seconds: float = math.inf
    cost: float = math.inf
    megabytes: float = math.nan
    note: str = ""

    @property
    def counts(self) -> bool:
        return self.state in ("solved", "capped")

    def __str__(self) -> str:
        time = {"solved": f"{self.seconds:.4g}", "capped": f"> {self.seconds:g}"}.get(self.state, self.state)
        return f"{time} ({self.note})" if self.note else time


def path_cost(instance: Instance, nodes: list[int] | None) -> float:
    """The cost of a path, as in `Outcome`. These instances have no parallel arcs."""
    if nodes is None:
        return math.inf
    arc_of = {ends: arc for arc, ends in enumerate(zip(instance.tails.tolist(), instance.heads.tolist(), strict=True))}
    arcs = [arc_of.get(ends, -1) for ends in pairwise(nodes)]
    if -1 in arcs or (nodes[0], nodes[-1]) != (0, instance.nodes - 1):
        return math.nan
    totals = instance.initial + instance.consumption[arcs].sum(axis=0)
    within = ((instance.total_lower <= totals) & (totals <= instance.total_upper)).all()
    repeats = instance.elementary and len(set(nodes)) < len(nodes)
    return float(instance.costs[arcs].sum()) if within and not repeats else math.nan


def show_cost(cost: float) -> str:
    return "illegal path" if math.isnan(cost) else "no path" if math.isinf(cost) else f"{cost:.12g}"


def repeat(setting: Setting, instance: Instance, patience: float, gigabytes: float) -> list[Run]:
    """The runs that end within `patience` seconds each."""
    runs: list[Run] = []
    with spawned(timed_runs, setting, instance, gigabytes=gigabytes) as receive:
        try:
            receive(START_UP)
            while len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
                runs.append(receive(patience))
        except (TimeoutError, Failure):
            if not runs:
                raise
    return runs


def measure(
    setting: Setting, instance: Instance, optimum: float | None, cap: float, gigabytes: float, grace: float = 0.0
) -> Outcome:
    try:
        runs = repeat(setting, instance, cap + grace, gigabytes)
    except TimeoutError:
        return Outcome("capped", cap)
    except Failure as failure:
        return Outcome("failed", note=str(failure))
    run = min(runs, key=lambda run: run.seconds)
    cost = path_cost(instance, run.nodes)
    if math.isnan(cost) or (run.finished and optimum is not None and not math.isclose(cost, optimum, abs_tol=1e-6)):
        return Outcome("wrong", cost=cost, note=show_cost(cost))
    if not run.finished:
        return Outcome("capped", cap, cost, runs[0].megabytes)
    return Outcome("solved", run.seconds, cost, runs[0].megabytes)


def measure_peer(peer: str, instance: Instance, optimum: float | None, options: argparse.Namespace) -> Outcome:
    """The best outcome over the peer's settings. One that is clearly slower than the best so far is cut short."""
    outcomes, cap = [], options.peer_time_limit
    for name, setting in PEERS[peer](instance).items():
        outcome = measure(setting, instance, optimum, cap, options.memory)
        if options.verbose or not outcome.counts:
            print(f"{peer}, {name}: {outcome}", file=sys.stderr)
        if outcome.state == "solved":
            outcome, cap = outcome._replace(note=name), min(cap, 1.25 * outcome.seconds + 0.2)
        outcomes.append(outcome)
    return min(outcomes, key=lambda outcome: (outcome.state != "solved", outcome.seconds))


def measure_all(path: Path, optimum: float | None, options: argparse.Namespace) -> dict[str, Outcome]:
    instance = read(path)
    ours = measure(spprc_setting(options.time_limit), instance, optimum, options.time_limit, options.memory, GRACE)
    if optimum is None and ours.state == "solved":
        optimum = ours.cost
    return {"spprc": ours} | {peer: measure_peer(peer, instance, optimum, options) for peer in options.peers}


def instances(options: argparse.Namespace) -> Iterator[tuple[str, Path, float | None]]:
    """The set, the file and the optimum, which is infinite if there is no path and None if it is not known."""
    for name in options.sets:
        for line in read_table(options.data / name / "optima.csv"):
            if not options.only or line["instance"] in options.only:
                optimum = float(line["optimum"].replace("infeasible", "inf")) if line["optimum"] else None
                yield name, options.data / name / (line["instance"] + SETS[name]), optimum


def mean_ratio(pairs: list[tuple[Outcome, Outcome]]) -> str:
    """The peer's time over ours. A capped run counts at its cap, which makes the ratio a bound."""
    if not pairs:
        return "none"
    we_capped, they_capped = (any(o.state == "capped" for o in side) for side in zip(*pairs, strict=True))
    mark = ["", "≥ ", "≤ ", "≈ "][2 * we_capped + they_capped]
    return f"{mark}{statistics.geometric_mean(theirs.seconds / ours.seconds for ours, theirs in pairs):.1f}"


def summarise(results: dict[str, list[dict[str, Outcome]]], peers: list[str]) -> None:
    print()
    header("set", "peer", "spprc solved", "peer solved", "peer capped", "left out", "geometric mean of peer / spprc")
    for name, lines in results.items():
        for peer in peers:
            pairs = [(line["spprc"], line[peer]) for line in lines if line["spprc"].counts and line[peer].counts]
            ours, theirs = ([line[solver].state for line in lines] for solver in ("spprc", peer))
            counts = theirs.count("solved"), theirs.count("capped"), len(lines) - len(pairs)
            row(name, peer, f"{ours.count('solved')} of {len(lines)}", *counts, mean_ratio(pairs))
    print("\nCapped runs count at their cap: ≥ if only the peer has some, ≤ if only spprc, ≈ if both.")
    print("Wrong answers and failed runs are left out.")


def parse_options() -> argparse.Namespace:
    arguments = parser(__doc__, "the folder that holds rcsp, dag and spprclib")
    arguments.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    arguments.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    arguments.add_argument("--time-limit", type=float, default=60.0, metavar="S")
    arguments.add_argument("--peer-time-limit", type=float, metavar="S", help="default: the time limit")
    arguments.add_argument("--memory", type=float, default=16.0, metavar="GB", help="address space of each solver")
    arguments.add_argument("--verbose", action="store_true", help="show every setting's time on standard error")
    options = arguments.parse_args()
    if options.peer_time_limit is None:
        options.peer_time_limit = options.time_limit
    if unknown := set(options.only or ()) - {path.stem for _, path, _ in instances(options)}:
        arguments.error(f"not in these sets: {', '.join(sorted(unknown))}")
    return options


def main() -> None:
    options = parse_options()
    results: dict[str, list[dict[str, Outcome]]] = {}
    header("instance", "spprc cost", "spprc peak MB", *(f"{solver} s" for solver in ("spprc", *options.peers)))
    for name, path, optimum in instances(options):
        line = measure_all(path, optimum, options)
        row(path.stem, show_cost(line["spprc"].cost), f"{line['spprc'].megabytes:.0f}", *map(str, line.values()))
        results.setdefault(name, []).append(line)
    summarise(results, options.peers)
    if not all(line["spprc"].counts for lines in results.values() for line in lines):
        sys.exit("spprc failed or gave a wrong answer")


if __name__ == "__main__":
    main()
