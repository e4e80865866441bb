"""Exit codes, and printing that survives a closed pipe and escapes the control characters in a user's text."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from enum import IntEnum
from typing import TextIO


class Exit(IntEnum):
    OK = 0
    BROKEN_RULE = 1
    BAD_INPUT = 2
    INCOMPLETE = 3
    JOB_FAILED = 4
    INTERRUPTED = 130


def gravest(codes: Iterable[Exit]) -> Exit:
    """The exit code for several instances: that of the worst outcome."""
    order = Exit.OK, Exit.INCOMPLETE, Exit.BROKEN_RULE, Exit.BAD_INPUT, Exit.JOB_FAILED
    return max(codes, key=order.index, default=Exit.OK)


def say(*lines: str) -> None:
    _print(sys.stdout, lines)


def warn(*lines: str) -> None:
    _print(sys.stderr, lines)


def complain(*errors: object) -> None:
    warn(*(f"error: {line}" for error in errors for line in str(error).split("\n")))


def give_up(noun: str) -> Exit:
    warn(f"Interrupted before a {noun} was found. Nothing was written.")
    return Exit.INCOMPLETE


def _print(stream: TextIO | None, lines: tuple[str, ...]) -> None:
    if stream is None:  # Closed before the program started.
        return
    text = "".join(f"{_printable(line)}\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:  # Nobody is reading. Carry on, and spare Python's flush at exit the same error.
        with suppress(OSError), open(os.devnull, "wb") as sink:
            os.dup2(sink.fileno(), stream.fileno())


def _printable(line: str) -> str:
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)
