"""The routes of one shift as paths in a network with time as a resource.

The shift's unavailabilities cut it into stretches, numbered in order of time. A task has a node for each of its
windows, each stretch, and each side of lunch. No arc skips an unavailability, or goes back to an earlier stretch or to
before lunch, so a path from the source to the sink passes every unavailability and one lunch.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.routing.arrays.workload import NEVER, Workload, stretches_of

SOURCE, SINK = 0, 1


class Nodes(NamedTuple):
    stop: Ints  # -1 for the source and the sink
    place: Ints
    duration: Ints
    opens: Ints  # the earliest start
    closes: Ints  # the latest start
    entered: Ints  # the stretch in which it is reached
    left: Ints  # the stretch in which it is left, which after an unavailability is the next
    after_lunch: Ints  # 1 after lunch, or if none is due


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    minutes: Ints  # from the start of the tail to the arrival at the head
    cost: Floats  # includes the head's preference and least waiting cost


class ShiftNetwork(NamedTuple):
    shift: int
    nodes: Nodes
    arcs: Arcs
    waiting: Floats  # by node: the waiting cost at its earliest start
    whole: bool  # whether it has every task that the shift can do


def shift_network(work: Workload, shift: int, most_nodes: int) -> ShiftNetwork:
    """If the tasks would make more than `most_nodes` nodes, it keeps those nearest to the shift's start and end."""
    fixed, tasks = _fixed_nodes(work, shift), _task_nodes(work, shift)
    origin, destination = work.shifts.origin[shift], work.shifts.destination[shift]
    detour = work.travel[origin, tasks.place] + work.back[destination, tasks.place]
    detour[work.tasks.fixed[tasks.stop] >= 0] = -1  # Fixed tasks are kept first.
    kept = np.sort(np.argsort(detour, kind="stable")[:most_nodes])
    nodes = Nodes(*(np.concatenate((ours, theirs[kept])) for ours, theirs in zip(fixed, tasks, strict=True)))
    waiting = np.zeros(len(nodes.stop))
    for node in range(len(fixed.stop), len(nodes.stop)) if len(work.tasks.point_time) else ():
        own = slice(*work.tasks.first_point[nodes.stop[node] : nodes.stop[node] + 2])
        if own.stop > own.start:
            waiting[node] = np.interp(nodes.opens[node], work.tasks.point_time[own], work.tasks.point_cost[own])
    return ShiftNetwork(shift, nodes, _arcs(work, shift, nodes, waiting), waiting, len(kept) == len(detour))


def _fixed_nodes(work: Workload, shift: int) -> Nodes:
    """The nodes of the source, the sink and the unavailabilities.

    The source's time lies before all others and the sink's after, since working hours do not limit a leg between home
    and an unavailability. `_arcs` imposes the hours on the other legs.
    """
    shifts, stretches = work.shifts, list(stretches_of(work, shift))
    lunch, lunch_over = shifts.lunch[shift], shifts.lunch_earliest[shift] + shifts.lunch[shift]
    first = min(shifts.start[shift], *(stretch.end for stretch in stretches)) - lunch - 1
    last = max(shifts.end[shift], *(stretch.start for stretch in stretches)) + lunch + 1
    rows = [
        (-1, shifts.origin[shift], 0, first, first, -1, 0, not lunch),
        (-1, shifts.destination[shift], 0, first, last, len(stretches) - 1, -2, 1),
    ]
    for k, (before, after) in enumerate(pairwise(stretches)):
        start, end = before.end, after.start
        sides = [0] * bool(lunch and end <= shifts.lunch_latest[shift]) + [1] * bool(start >= lunch_over)
        rows += [(before.away, after.origin, end - start, start, start, k, k + 1, side) for side in sides]
    return Nodes(*np.array(rows, np.int32).T)


def _task_nodes(work: Workload, shift: int) -> Nodes:
    """A node for each window, stretch and side of lunch in which the shift could start a task."""
    shifts, stops, count = work.shifts, work.stops, len(work.tasks.penalty)
    task = np.repeat(np.arange(count, dtype=np.int32), np.diff(stops.first_window[: count + 1]))
    window = np.flatnonzero(work.able[task, shift] & (work.tasks.load[task] <= shifts.capacity[shift]))
    task = task[window]
    place, duration = stops.place[task], stops.duration[task]
    opens = np.maximum(stops.opens[window], np.where(work.tasks.appointment[task], shifts.appointments_from[shift], 0))
    opens = np.maximum(opens, shifts.start[shift])
    closes = np.minimum(stops.closes[window], shifts.end[shift] - duration)
    sides = [(1, shifts.lunch_earliest[shift] + shifts.lunch[shift], NEVER)]
    sides += [(0, 0, shifts.lunch_latest[shift])] * bool(shifts.lunch[shift])
    parts = []
    for k, stretch in enumerate(stretches_of(work, shift)):
        arrive = stretch.start + work.metric * work.travel[stretch.origin, place]
        leave = stretch.end - work.metric * work.back[stretch.destination, place]
        for after_lunch, least, most in sides:
            first = np.maximum(np.maximum(opens, least), arrive)
            last = np.minimum(closes, np.minimum(most, leave) - duration)
            part = np.broadcast_arrays(task, place, duration, first, last, k, k, after_lunch)
            parts.append(np.array(part, np.int32)[:, first <= last])
    return Nodes(*np.hstack(parts))


def _arcs(work: Workload, shift: int, nodes: Nodes, waiting: Floats) -> Arcs:
    """The arcs that the nodes' time windows allow. One that crosses to after lunch includes the break."""
    shifts, is_task = work.shifts, (nodes.stop >= 0) & (nodes.stop < len(work.tasks.penalty))
    follows: Flags = (nodes.left[:, None] == nodes.entered) & (nodes.after_lunch[:, None] <= nodes.after_lunch)
    tail, head = (end.astype(np.int32) for end in np.nonzero(follows & (nodes.stop[:, None] != nodes.stop)))
    trip, lunches = work.travel[nodes.place[tail], nodes.place[head]], nodes.after_lunch[tail] < nodes.after_lunch[head]
    leaves, returns = tail == SOURCE, head == SINK
    exempt = (leaves & ~is_task[head]) | (returns & ~is_task[tail])
    minutes = nodes.duration[tail] + np.where(exempt, 0, trip) + lunches * shifts.lunch[shift]
    minutes[leaves & ~exempt] += shifts.start[shift] - nodes.opens[SOURCE]
    minutes[returns & ~exempt] += nodes.closes[SINK] - shifts.end[shift]
    legal = (trip < NEVER) & (nodes.opens[tail] + minutes <= nodes.closes[head])
    if shifts.start[shift] > shifts.lunch_latest[shift]:
        legal &= ~(lunches & leaves & ~exempt)
    if shifts.end[shift] < shifts.lunch_earliest[shift] + shifts.lunch[shift]:
        legal &= ~(lunches & returns & ~exempt)
    on_arrival = waiting.copy()
    if len(work.preference):
        on_arrival[is_task] += work.preference[nodes.stop[is_task], shifts.technician[shift]]
    cost = work.travel_weight * trip + on_arrival[head] + leaves * shifts.cost[shift]
    return Arcs(tail[legal], head[legal], minutes[legal], cost[legal])
