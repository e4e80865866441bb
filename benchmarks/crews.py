"""Solves the OR-Library crew scheduling cases with the example, and checks each answer against optima.csv."""

import time

from common import example, header, parser, read_table, row


def main() -> None:
    options = parser(__doc__, "the folder of csp files")
    options.add_argument("--methods", nargs="+", default=["cg", "mpdca"])
    arguments, code = options.parse_args(), example("crew_scheduling")
    cases = [
        case
        for case in read_table(arguments.data / "optima.csv")
        if case["instance"] in (arguments.only or [case["instance"]])
    ]
    code.schedule(*code.read(arguments.data / "csp50.txt"), 30, "mpdca")  # Compiles the kernels.
    header("Instance", "Crews", "Optimum", *(f"{method} (s)" for method in arguments.methods))
    times: dict[str, list[float]] = {method: [] for method in arguments.methods}
    for case in cases:
        data, cells = code.read(arguments.data / f"{case['instance']}.txt"), []
        for method in arguments.methods:
            started = time.perf_counter()
            outcome = code.schedule(*data, int(case["crews"]), method, time_limit=60)
            seconds, answer = (
                time.perf_counter() - started,
                f"{outcome.value:g}" if outcome.status == "optimal" else outcome.status,
            )
            times[method] += [seconds] if answer == case["optimum"] else []
            cells.append(seconds if answer == case["optimum"] else f"not proven: {answer}")
        row(*case.values(), *cells)
    for method, own in times.items():
        print(
            f"{method}: {len(own)} of {len(cases)} proven; mean {sum(own) / len(own):.2f} s, longest {max(own):.2f} s"
        )


if __name__ == "__main__":
    main()
