"""By how much a line passes the month's `WindowLimit` and `ResetLimit` forms."""

from cachedjit import helper, inline, kernel
from colgen.bidlines.arrays.limits import (
    DUE,
    FIRST,
    LENGTH,
    PRORATED,
    REACH,
    RESTART,
    RESTED,
    SIMPLE,
    TOTAL,
    Resets,
    Windows,
)
from colgen.bidlines.arrays.month import Ints, Month, unsigned
from colgen.bidlines.rules.forms import AMOUNT, BEGIN, END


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


@helper
def _window_excess(windows: Windows, start: Ints, line: int, row: Ints, size: int) -> int:
    """Sums over one window for each piece of the line.

    A running sum of the owners' totals bounds what those windows count, and is exact for a simple limit.
    """
    history, over = len(start) + line, 0
    for limit in range(len(windows.most)):
        owners, most, simple = windows.owners[limit], windows.most[limit, line], windows.shape[limit, SIMPLE]
        bound, end = owners[history, TOTAL], 0
        if bound > 0:
            over += _anchored_excess(windows, limit, line, history, history, row[:size])
        for slot in range(size):
            own = owners[unsigned(row[slot])]
            while end < size and (end <= slot or start[unsigned(row[unsigned(end)])] < own[REACH]):
                bound, end = bound + owners[unsigned(row[unsigned(end)]), TOTAL], end + 1
            if simple:
                over += max(0, bound - most)
            elif bound > most:
                over += _anchored_excess(windows, limit, line, history, row[slot], row[slot:end])
            bound -= own[TOTAL]
    return over


@helper
def _anchored_excess(windows: Windows, limit: int, line: int, history: int, owner: int, row: Ints) -> int:
    """Of the history and these pairings, in the windows that `WindowLimit.anchors` gives for one owner's pieces."""
    length, prorated, owners = windows.shape[limit, LENGTH], windows.shape[limit, PRORATED], windows.owners[limit]
    over = 0
    for anchor in range(owners[owner, FIRST], owners[owner + 1, FIRST]):
        first = max(windows.pieces[anchor, BEGIN] if prorated else windows.pieces[anchor, END] - 1, 1 - length)
        total = _counted(windows.pieces, owners, history, first, first + length, prorated)
        for slot in range(len(row)):
            total += _counted(windows.pieces, owners, row[slot], first, first + length, prorated)
        over += max(0, total - windows.most[limit, line])
    return over


@inline
def _counted(pieces: Ints, owners: Ints, owner: int, first: int, end: int, prorated: bool) -> int:
    """What the window [first, end) counts of one owner's pieces."""
    total = 0
    for piece in range(owners[owner, FIRST], owners[owner + 1, FIRST]):
        overlap = min(pieces[piece, END], end) - max(pieces[piece, BEGIN], first)
        if overlap > 0:
            total += overlap if prorated else pieces[piece, AMOUNT]
    return total


@helper
def _reset_excess(resets: Resets, start: Ints, limit: int, line: int, row: Ints, size: int) -> int:
    times, previous = resets.times[limit], len(start) + line
    since, over = times[previous, RESTART], 0
    for slot in range(size):
        pairing = row[slot]
        if start[pairing] >= times[previous, RESTED]:
            since = start[pairing]
        over += max(0, times[pairing, DUE] - since - resets.most[limit, line])
        since, previous = max(since, times[pairing, RESTART]), pairing
    return over
