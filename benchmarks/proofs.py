"""Looks for false bounds and statuses, with the tests' random cases but many more of them."""

import argparse
import sys
from collections import Counter
from importlib import import_module
from pathlib import Path

CASES = {"engine": "listed", "models": "models", "routing": "extreme_routes"}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=CASES)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=20_000)
    options, faulty = parser.parse_args(), 0
    sys.path.append(str(Path(__file__).parent.parent / "tests" / "support"))
    for name in [options.only] if options.only else CASES:
        falsehoods, statuses = import_module(CASES[name]).falsehoods, Counter[str]()
        for seed in range(options.first, options.first + options.cases):
            try:
                found, status = falsehoods(seed)
            except Exception as error:
                found, status = [f"raises {error!r:.200}"], "error"
            statuses[status] += 1
            faulty += bool(found)
            for line in found:
                print(f"{name}, seed {seed}: {line}", flush=True)
        print(f"{name}: {dict(statuses)}", flush=True)
    print(f"{faulty} cases with a fault")
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main())
