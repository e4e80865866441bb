"""Races `auto` against OR-Tools CP-SAT and a compact MIP in HiGHS, at equal time and cores."""

import argparse
import math
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import compact
import numpy as np
from common import header, row

import colgen
from colgen.bidlines.arrays.month import to_month
from colgen.bidlines.pricing.formulation import split_lines

PEERS = {"CP-SAT": compact.solve_cp_sat, "MIP": compact.solve_mip}


def peer_inequity(name: str, path: Path, target: int, seconds: float, threads: int) -> float:
    """The least inequity of all the rosters that the peer reports. Building its model is not charged to it."""
    instance = colgen.read(path)
    month, rosters = to_month(instance), []
    PEERS[name](compact.build(month, target), seconds, threads, rosters.append)
    ids, best = np.array([instance.pairings[p].id for p in month.position]), math.inf
    for owner in rosters:
        lines = zip(instance.crew, split_lines(month, owner), strict=True)
        verdict = colgen.check(instance, {"lines": [{"crew": c.id, "pairings": ids[own].tolist()} for c, own in lines]})
        assert verdict.legal and verdict.complete, verdict.broken
        best = min(best, verdict.inequity)
    return best


def seconds_to_reach(instance: colgen.Instance, inequity: float, most: float, threads: int) -> float:
    """Runs `auto` afresh with a time limit that doubles until it has a complete roster that is as fair."""
    limit = 0.025
    while (limit := 2 * limit) <= most:
        result = colgen.solve(instance, time_limit=limit, threads=threads)
        verdict = result.solution and colgen.check(instance, result)
        if verdict and verdict.complete and verdict.inequity <= inequity + 1e-12:
            return result.seconds
    return math.inf


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("files", nargs="+", type=Path)
    options.add_argument("--time-limit", type=float, default=120)
    options.add_argument("--threads", type=int, default=2)
    arguments = options.parse_args()
    limit, threads = arguments.time_limit, arguments.threads
    header("Instance", "auto's inequity", "Peer", "Its inequity", "auto matches it in (s)", "Times sooner")
    for path in arguments.files:
        instance = colgen.read(path)
        ours = colgen.check(instance, colgen.solve(instance, time_limit=limit, threads=threads))
        for name in PEERS:
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:  # HiGHS fixes its threads once in a process.
                theirs = pool.submit(peer_inequity, name, path, round(ours.days_off.mean), limit, threads).result()
            seconds = seconds_to_reach(instance, theirs, limit, threads)
            row(path.stem, ours.inequity, name, theirs if theirs < math.inf else "no roster", seconds, limit / seconds)


if __name__ == "__main__":
    main()
