"""By how much a line passes the month's `WindowLimit` and `ResetLimit` forms."""

from collections.abc import Callable
from typing import TypeVar

from cachedjit import inline, kernel
from colgen.bidlines.arrays import limits
from colgen.bidlines.arrays.limits import Resets, Windows
from colgen.bidlines.arrays.month import Ints, Month, unsigned
from colgen.bidlines.rules.forms import AMOUNT, BEGIN, END

F = TypeVar("F", bound=Callable[..., int])


def _out_of_line(function: F) -> F:
    """A helper that is never merged into its callers, as a `helper` is when it inherits that from an `inline` caller.

    Every move checks the limits somewhere, and a copy of these loops in each would make compiling much slower.
    """
    compiled = inline(function)
    if "forceinline" in (options := getattr(compiled, "targetoptions", {})):
        options["forceinline"] = False
    return compiled


@inline
def has_limits(month: Month) -> bool:
    return len(month.windows.most) + len(month.resets.most) > 0


@inline
def excess(month: Month, line: int, row: Ints, size: int) -> int:
    """Zero exactly if the line keeps every limit when it flies row[:size], which is in order of start."""
    total = _window_excess(month.windows, month.start, line, row, size) if len(month.windows.most) else 0
    for limit in range(len(month.resets.most)):
        total += _reset_excess(month.resets, month.start, limit, line, row, size)
    return total


@kernel
def keeps_limits(month: Month, line: int, row: Ints) -> bool:
    return excess(month, line, row, len(row)) == 0


@_out_of_line
def _window_excess(windows: Windows, start: Ints, line: int, row: Ints, size: int) -> int:
    """Sums over one window for each piece of the line.

    A running sum of the owners' totals bounds what those windows count, and is exact for a simple limit.
    """
    history, over = len(start) + line, 0
    for limit in range(len(windows.most)):
        owners, most, simple = windows.owners[limit], windows.most[limit, line], windows.shape[limit, limits.SIMPLE]
        bound, end = owners[history, limits.TOTAL], 0
        if bound > 0:
            over += _anchored_excess(windows, limit, line, history, history, row[:size])
        for slot in range(size):
            own = owners[unsigned(row[slot])]
            while end < size and (end <= slot or start[unsigned(row[unsigned(end)])] < own[limits.REACH]):
                bound, end = bound + owners[unsigned(row[unsigned(end)]), limits.TOTAL], end + 1
            if simple:
                over += max(0, bound - most)
            elif bound > most:
                over += _anchored_excess(windows, limit, line, history, row[slot], row[slot:end])
            bound -= own[limits.TOTAL]
    return over


@_out_of_line
def _anchored_excess(windows: Windows, limit: int, line: int, history: int, owner: int, row: Ints) -> int:
    """Of the history and these pairings, in the windows that `WindowLimit.anchors` gives for one owner's pieces."""
    length, prorated = windows.shape[limit, limits.LENGTH], windows.shape[limit, limits.PRORATED]
    owners, pieces, over = windows.owners[limit], windows.pieces, 0
    for anchor in range(owners[owner, limits.FIRST], owners[owner + 1, limits.FIRST]):
        first, total = max(pieces[anchor, BEGIN] if prorated else pieces[anchor, END] - 1, 1 - length), 0
        for slot in range(-1, len(row)):
            counted = history if slot < 0 else row[slot]
            for piece in range(owners[counted, limits.FIRST], owners[counted + 1, limits.FIRST]):
                if pieces[piece, BEGIN] >= first + length:
                    break
                overlap = min(pieces[piece, END], first + length) - max(pieces[piece, BEGIN], first)
                total += max(0, overlap) if prorated else pieces[piece, AMOUNT] * (overlap > 0)
        over += max(0, total - windows.most[limit, line])
    return over


@_out_of_line
def _reset_excess(resets: Resets, start: Ints, limit: int, line: int, row: Ints, size: int) -> int:
    times, previous = resets.times[limit], len(start) + line
    since, over = times[previous, limits.RESTART], 0
    for slot in range(size):
        pairing = row[slot]
        if start[pairing] >= times[previous, limits.RESTED]:
            since = start[pairing]
        over += max(0, times[pairing, limits.DUE] - since - resets.most[limit, line])
        since, previous = max(since, times[pairing, limits.RESTART]), pairing
    return over
