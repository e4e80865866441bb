"""`WindowLimit` and `ResetLimit` forms as resources of the pricing network."""

from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.limits import DUE, RESTART, RESTED
from colgen.bidlines.arrays.month import Month
from colgen.bidlines.pricing.params import PRICING
from colgen.bidlines.rules.forms import BEGIN, DAY, END, OWNER, UNLIMITED, Bools, Ints, WindowLimit


class Layout(NamedTuple):
    """What resources need to know of a network. An owner is as in `arrays.limits`, or -1 for none."""

    tail: Ints  # by arc
    head: Ints
    time: Ints  # by node: no pairing on a path from it starts earlier. A flown pairing has its own start.
    owner: Ints  # by node: the pairing just flown, or the crew member of a source
    sources: Ints  # the owner of each


class Resources(NamedTuple):
    """Some of the columns of the arguments of `spprc.Network` that have these names."""

    consumption: np.ndarray
    resets: Bools
    initial: np.ndarray
    earliest: np.ndarray  # by node, or one row for all
    upper: np.ndarray  # likewise
    exact: bool = True  # If not, a path may still pass the limit.


def window_resources(month: Month, form: WindowLimit, most: int, layout: Layout) -> Resources:
    """A resource counts one window at a time. It is reset when that closes, and goes on to the one `period` later.

    So a limit on k days takes k resources. If the windows are too many, evenly spread ones stand for them all.
    """
    pieces, length, pairings = form.pieces, form.length, len(month.start)
    ticks = np.append(month.start // form.tick, np.zeros_like(month.group))[pieces[:, OWNER]]  # of each one's owner
    history = pieces[:, OWNER] >= pairings
    reach = int((pieces[:, END] - ticks)[~history].max(initial=1))
    # History can only be counted at a source, so no window that it touches may be the second of its resource.
    period = length + reach - 1 if (pieces[history, END] <= reach).all() else UNLIMITED
    first = np.unique(_window_starts(month, form) % period)
    kept = first[:: max(1, -(-len(first) // PRICING.window_resources))]
    earliest_open = ticks[:, None] - length + 1
    amounts = np.zeros((pairings + len(month.group) + 1, len(kept)))  # by owner; the last row is for none
    np.add.at(amounts, pieces[:, OWNER], form.counted(pieces, earliest_open + (kept - earliest_open) % period))
    tail, head = (layout.time[ends, None] // form.tick for ends in (layout.tail, layout.head))
    closes, row = (kept + length - tail - 1) % period < head - tail, np.ones((1, len(kept)))
    flown = amounts[layout.owner[layout.head]]
    return Resources(flown, closes, amounts[layout.sources], -np.inf * row, most * row, len(kept) == len(first))


def _window_starts(month: Month, form: WindowLimit) -> Ints:
    """Of windows such that a line that keeps the limit in these keeps it in all."""
    low = max(1 - form.length, int(form.pieces[:, BEGIN].min(initial=0)))
    high = max(low, int(form.pieces[:, END].max(initial=month.days * DAY // form.tick)) - form.length)
    return np.arange(low, high + 1) if form.tick == DAY else np.clip(form.anchors(form.pieces), low, high)


def reset_resource(month: Month, times: Ints, most: int, layout: Layout) -> Resources:
    """The resource is the time from the end of the last long break to the end of the horizon.

    An arc that makes a break long sets it to zero, and the next pairing raises it to the value for its own start. So
    waiting consumes nothing, and all lines can share the time axis.
    """
    end, left = month.days * DAY, layout.owner[layout.tail]
    rests = (left >= 0) & (layout.time[layout.head] >= times[left, RESTED])
    restarts = (left >= 0) & ~rests & (times[left, RESTART] > -UNLIMITED)
    flown = (layout.owner >= 0) & (layout.owner < len(month.start))
    return Resources(
        consumption=np.where(restarts, np.maximum(end - times[left, RESTART], 0), 0)[:, None],
        resets=(rests | restarts)[:, None],
        initial=np.zeros((len(layout.sources), 1)),
        earliest=np.where(flown, end - layout.time, -np.inf)[:, None],
        upper=np.where(flown, end + most - times[layout.owner, DUE], np.inf)[:, None],
    )
