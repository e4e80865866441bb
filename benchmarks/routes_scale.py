"""auto on a large generated routing instance: the time to a first plan, the cost on the way, and the memory."""

import argparse
import resource

from common import header, row

import colgen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--technicians", type=int, default=500)
    parser.add_argument("--tasks", type=int, default=10_000)
    parser.add_argument("--time-limit", type=float, default=30)
    arguments = parser.parse_args()
    instance, course = colgen.generate("routing", technicians=arguments.technicians, tasks=arguments.tasks), []
    result = colgen.solve(instance, time_limit=arguments.time_limit, progress=course.append)
    verdict = colgen.check(instance, result)
    assert verdict.legal and verdict.complete, verdict.broken
    course = [event for event in course if event.stage == "search" and event.value is not None]
    header("Seconds", "Cost")
    for event in dict.fromkeys(course[round(share * (len(course) - 1))] for share in (0, 0.25, 0.5, 0.75, 0.9, 1)):
        row(f"{event.seconds:.1f}", f"{event.value:,.0f}")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{verdict.done:,} tasks done, bound {result.solution.bound:,.0f}, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main()
