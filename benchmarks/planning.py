"""Bids, open time and repair, on the files of a bidlines folder."""

import argparse
import random
from datetime import timedelta
from pathlib import Path
from statistics import fmean

from common import checked, header, read_table, row

import colgen
from colgen.bidlines.rules.vacations import Vacation


def bids(data: Path, checker: Path | None) -> None:
    header("Instance", "Reference points", "Points", "Proven most", "Gap %", "Seconds")
    for reference in (reference for reference in read_table(data / "reference.csv") if reference["points"]):
        result = colgen.solve(path := data / f"{reference['instance']}.json")
        points, most = checked(path, result, checker).points, -result.solution.bound
        row(path.stem, reference["points"], points, round(most), 100 * (most / points - 1), result.seconds)


def open_time(data: Path) -> None:
    header("Instance", "Uncovered credits", "Proven least", "Seconds")
    for path in sorted(data.glob("*-short.json")):
        verdict = colgen.check(path, result := colgen.solve(path))
        assert verdict.legal
        row(path.stem, verdict.uncovered_credits, round(result.solution.uncovered_bound), result.seconds)


def repairs(path: Path, trials: int) -> None:
    """Gives a random crew member without a vacation a random week off, after the roster has been made."""
    instance, rng, outcomes = colgen.read(path), random.Random(0), []
    roster = colgen.solve(instance, time_limit=5)
    for k in rng.sample([k for k, member in enumerate(instance.crew) if not member.vacations], trials):
        first = instance.horizon.start + timedelta(rng.randint(5, instance.horizon.days - 7))
        away = instance.crew[k].model_copy(
            update={"vacations": (Vacation(first_day=first, last_day=first + timedelta(6)),)}
        )
        changed = instance.model_copy(update={"crew": (*instance.crew[:k], away, *instance.crew[k + 1 :])})
        result = colgen.solve(changed, start=roster)
        verdict = colgen.check(changed, result)
        assert verdict.legal and verdict.complete
        touched = {name for change in result.changes for name in (change.before, change.after)} - {away.id, None}
        outcomes.append((result.seconds, len(touched), len(result.changes)))
    header(f"{trials} repairs of {path.stem}", "Seconds", "Other lines touched", "Changes")
    for name, summary in (("mean", fmean), ("most", max)):
        row(name, *map(summary, zip(*outcomes, strict=True)))


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("data", type=Path, help="a folder of bidlines files with a reference.csv")
    options.add_argument("--checker", type=Path, help="a program that also checks each roster with bids")
    options.add_argument("--repair", default="gerad-7-base1-personal", metavar="NAME")
    options.add_argument("--parts", nargs="+", default=["bids", "open", "repair"], choices=["bids", "open", "repair"])
    arguments = options.parse_args()
    if "bids" in arguments.parts:
        bids(arguments.data, arguments.checker)
    if "open" in arguments.parts:
        open_time(arguments.data)
    if "repair" in arguments.parts:
        repairs(arguments.data / f"{arguments.repair}.json", 20)


if __name__ == "__main__":
    main()
