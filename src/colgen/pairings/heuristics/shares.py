"""Divides a dense schedule into shares, each of which is a thinner schedule of the whole period."""

from collections import defaultdict, deque

import numpy as np

from colgen.kernels.arrays import Longs
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.clock import DAY
from colgen.pairings.heuristics.params import GREEDY


def shares_of(schedule: Schedule) -> Longs:
    """By leg. It strings legs together as aircraft might fly them, first in and first out, and deals the strings."""
    waiting, strings, count = defaultdict[int, deque[int]](deque), np.zeros(schedule.legs, np.int64), 0
    ready = schedule.arrival + schedule.connection[schedule.destination]
    origin, destination = schedule.origin.tolist(), schedule.destination.tolist()
    for event in np.argsort(np.append(ready, schedule.departure), kind="stable").tolist():
        departs, leg = divmod(event, schedule.legs)
        if not departs:
            waiting[destination[leg]].append(leg)
        elif waiting[origin[leg]]:
            strings[leg] = strings[waiting[origin[leg]].popleft()]
        else:
            strings[leg], count = count, count + 1
    shares = 1 + np.bincount(schedule.departure // DAY).max() // GREEDY.legs_per_day
    return strings * shares // count
