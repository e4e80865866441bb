"""Solves an rcsp or .sppcc file and prints the answer as one JSON object."""

import argparse
import json
import math
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from spprc._text import to_number
from spprc.files import Instance, read
from spprc.result import Result


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command.

    Args:
        arguments: The words of the command line; by default, those of this process.

    Returns:
        The exit code: 0, 2 for bad input, or 130 after a second Ctrl-C.
    """
    options = _parser().parse_args(arguments)
    try:
        with _interruption() as interrupted, warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
            instance = read(options.file)
            print(json.dumps(_answer(instance, _solve(instance, options, interrupted))))
    except ValueError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m spprc", description=__doc__)
    parser.add_argument("file", metavar="FILE", help="an rcsp or .sppcc file")
    parser.add_argument("--time-limit", type=_seconds, metavar="S", help="stop the search after S seconds")
    cycles = parser.add_mutually_exclusive_group()
    cycles.add_argument("--elementary", action="store_true", help="visit no node twice (the default for .sppcc)")
    cycles.add_argument("--ng", type=_size, metavar="N", help="relax a .sppcc tour to an ng-route with sets of N nodes")
    return parser


def _seconds(word: str) -> float:
    if not to_number(word) >= 0:
        raise argparse.ArgumentTypeError(f"must be a number of seconds, 0 or more, not {word!r}")
    return float(word)


def _size(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number, 1 or more, not {word!r}")
    return int(word)


@contextmanager
def _interruption() -> Iterator[Callable[[], bool]]:
    """Gives a function that says whether Ctrl-C was pressed. A second press raises `KeyboardInterrupt`."""
    pressed = threading.Event()

    def handle(*_: object) -> None:
        if pressed.is_set():
            raise KeyboardInterrupt
        pressed.set()

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)


def _solve(instance: Instance, options: argparse.Namespace, stop: Callable[[], bool]) -> Result:
    try:
        ng = None if options.ng is None else instance.ng_sets(options.ng)
        elementary = (instance.elementary or options.elementary) and ng is None
        network = (_tightened(instance) if elementary else instance).network()
        network.warm_up(elementary=instance.elementary or options.elementary)
        return network.solve(elementary=elementary, ng=ng, time_limit=options.time_limit, stop=stop)
    except ValueError as error:
        raise ValueError(f"{options.file}: {error}") from None


def _tightened(instance: Instance) -> Instance:
    """Lowers limits that are far above what any elementary path can use.

    The search starts from a relaxation that allows cycles, and would follow them all the way up to such a limit.
    """
    most = np.zeros((instance.nodes, len(instance.initial)))
    np.maximum.at(most, instance.heads, instance.consumption)
    with np.errstate(over="ignore"):
        ample = np.maximum(2 * (most.sum(axis=0) + np.abs(instance.initial)), instance.total_lower)
    upper = instance.total_upper
    return replace(instance, total_upper=np.where(np.isfinite(upper), np.minimum(upper, ample), upper))


def _answer(instance: Instance, result: Result) -> dict[str, object]:
    path = result.path
    return {
        "status": result.status,
        "cost": None if path is None else _number(path.cost),
        "path": None if path is None else instance.file_numbers(path.nodes),
        "bound": _number(result.bound),
    }


def _number(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    return int(value) if value == int(value) else float(value)


if __name__ == "__main__":
    sys.exit(main())
