"""The general forms that rules are translated into. Search and pricing know these, and no rule.

A *task* is one seat of a pairing. Times are minutes, and days are numbered, from the start of the horizon. A value
that is `Each` is one number for all, or one for each task or crew member. A form's `name` is what a message calls it,
as in "every crew member is barred from it by a vacation".
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

DAY = 1440
UNLIMITED = 10**12
OWNER, BEGIN, END, AMOUNT = range(4)
"""The columns of a `WindowLimit`'s pieces."""

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Each = int | Sequence[int] | Ints


class Tasks(NamedTuple):
    """What a rule states its forms over: the seats of a month, in order of start."""

    origin: datetime  # the start of the horizon
    pairings: Sequence[Any]  # the model's `Pairing` of each task
    start: Ints
    end: Ints
    first_day: Ints
    last_day: Ints  # may lie after the horizon
    credits: Ints

    def minute(self, moment: date) -> int:
        """A plain date stands for the midnight that begins it."""
        moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
        return (moment - self.origin) // timedelta(minutes=1)


class Eligibility(NamedTuple):
    """Who may take what: crew member c may take task t if allowed[c, kind[t]]."""

    kind: Ints
    allowed: Bools

    def both(self, other: "Eligibility") -> "Eligibility":
        """What this form and the other both allow."""
        width = other.allowed.shape[1]
        pairs, kind = np.unique(self.kind * width + other.kind, return_inverse=True)
        allowed = self.allowed[:, pairs // width] & other.allowed[:, pairs % width]
        return Eligibility(kind, np.ascontiguousarray(allowed))


def eligibility(needs: Iterable[Hashable], crew: Sequence[Any], meets: Callable[[Any, Any], bool]) -> Eligibility:
    """The form in which a crew member may take a task if `meets(member, need)`, given the need of each task."""
    kinds: dict[Hashable, int] = {}
    kind = np.array([kinds.setdefault(need, len(kinds)) for need in needs], np.int64)
    return Eligibility(kind, np.array([[meets(member, need) for need in kinds] for member in crew], np.bool_))


class Absences(NamedTuple):
    """Who may take what, by time: neither a task nor the gap after it may overlap one of a crew member's spans."""

    name: str
    spans: Sequence[Sequence[tuple[int, int]]]  # by crew member: [begin, end), none during work that is carried in


class Gap(NamedTuple):
    """A least gap between two tasks of a line. Of several gaps, the longest holds."""

    name: str
    after: Each = 0  # by task: the minutes from its end to the next start
    free_from: Each = 0  # by crew member: the earliest start of their first task


class LineStart(NamedTuple):
    """What each crew member's line holds before any task. Several add up, and the latest work counts."""

    credits: Each = 0
    days_off: Each = 0  # beyond the days of the horizon that are not worked; may be negative
    worked_until: Each = -1  # every day of the horizon up to this one is worked
    run: Each = 0  # the consecutive worked days that end on that day


class LineLimit(NamedTuple):
    """Limits, by crew member, on the three figures that search and pricing keep for every line.

    The first two are sums over the whole horizon, and the run of worked days is a resource that a day off resets.
    Stating a limit here is much faster than stating it as a `WindowLimit` or a `ResetLimit`.
    """

    name: str
    min_credits: Each = 0
    max_credits: Each = UNLIMITED
    min_days_off: Each = 0
    max_run: Each = UNLIMITED


class WindowLimit(NamedTuple):
    """A limit on a sum over every window of `length` ticks that does not end before the horizon begins.

    What is summed comes in pieces, such as the duties of a pairing. Each is a row (OWNER, BEGIN, END, AMOUNT), and
    lasts for the ticks [BEGIN, END). A window counts the whole amount of every piece that it overlaps.
    """

    name: str
    length: int
    tick: int  # DAY for calendar days, or 1 for windows that may begin at any minute
    most: Each  # by crew member
    pieces: Ints  # OWNER is a task. They lie within the ticks that it touches, and no amount is negative.
    history: Ints = np.empty((0, 4), np.int64)  # OWNER is a crew member, whose line always has these pieces.
    prorated: bool = False  # Count the minutes of overlap instead. The pieces of a line must not overlap each other.

    def counted(self, pieces: Ints, first: Ints) -> Ints:
        """What the windows that begin at first[k, :] count of pieces[k]."""
        overlap = np.minimum(pieces[:, [END]], first + self.length) - np.maximum(pieces[:, [BEGIN]], first)
        return np.maximum(overlap, 0) if self.prorated else pieces[:, [AMOUNT]] * (overlap > 0)

    def alone(self, pieces: Ints) -> Ints:
        """The most that any window counts of each piece."""
        return np.minimum(pieces[:, END] - pieces[:, BEGIN], self.length) if self.prorated else pieces[:, AMOUNT]

    def anchors(self, pieces: Ints) -> Ints:
        """For each piece, where the last window begins that counts it in full. One of these is a line's fullest."""
        return np.maximum(pieces[:, BEGIN] if self.prorated else pieces[:, END] - 1, 1 - self.length)


class ResetLimit(NamedTuple):
    """A resource that resets: the minutes since the last long break, which ends when the next task starts.

    Dropping a task from a line must never take a long break away.
    """

    name: str
    most: Each  # by crew member
    due: Each  # by task: the moment at which the resource must still be within the limit
    rested: Each  # by task: the break after it is a long one if the next task starts no earlier than this
    restart: Each = -UNLIMITED  # by task: the end of the last long break inside it, if it has one
    first_rested: Each = 0  # by crew member: `rested` of the work before their first task
    first_restart: Each = 0  # by crew member: the end of the last long break before that work


Form = Eligibility | Absences | Gap | LineStart | LineLimit | WindowLimit | ResetLimit
