"""auto on ever larger generated months of one base: the time to a first legal roster, the last roster, and memory."""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from common import header, row

import colgen


def measure(pairings: int, seconds: float) -> tuple[float, ...]:
    """In a process of its own, so that the memory is this month's."""
    instance = colgen.generate("bidlines", pairings=pairings)
    result = colgen.solve(instance, time_limit=seconds)
    verdict, first = colgen.check(instance, result), result.stages[0]
    assert verdict.legal and verdict.complete and first.inequity is not None, verdict.broken
    legal_after = first.seconds + result.seconds - sum(stage.seconds for stage in result.stages)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return len(instance.crew), legal_after, result.seconds, verdict.credits.sd, verdict.days_off.sd, megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairings", type=int, nargs="+", default=(2924, 7310, 14620, 29240))
    parser.add_argument("--time-limit", type=float, default=300)
    arguments, rows = parser.parse_args(), []
    header("Pairings", "Crew", "Legal at s", "Seconds", "Credits sd", "Days off sd", "MB")
    for pairings in arguments.pairings:
        with ProcessPoolExecutor(1, get_context("spawn")) as executor:
            rows.append(executor.submit(measure, pairings, arguments.time_limit).result())
        row(pairings, *rows[-1])
    if len(rows) > 1:
        time, memory = np.polyfit(np.log(arguments.pairings), np.log(np.array(rows)[:, [1, 5]]), 1)[0]
        print(f"The time to a legal roster grows as n^{time:.2f}, and memory as n^{memory:.2f}.")


if __name__ == "__main__":
    main()
