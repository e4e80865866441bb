"""Where one more task fits in a route. The route keeps its order, but its tasks and its lunch may move in time."""

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Flags, Floats
from colgen.routing.arrays.placement import shift_spans
from colgen.routing.check.reasons.undone_tasks import NEVER, Rows, UndoneTasks
from colgen.routing.check.tours import Tour

_NO_LUNCH = -1
_EXEMPT = 1e7
"""Minutes beyond the working hours for a leg between home and an unavailability: more than any trip takes."""


class Insertions(NamedTuple):
    """Legal insertions, the appointments' share aside. `cost` is what each adds, leaving the penalty out."""

    rows: Rows
    start: Floats
    cost: Floats


class RouteSlack:
    """A route's earliest departures and latest arrivals, once for each leg that could hold its lunch.

    In the methods, `gap` is the leg on which a task is inserted, and `plan` says which of those schedules is used.
    Without `on_call`, a night on call does not bar the inserted task.
    """

    def __init__(self, undone: UndoneTasks, tour: Tour, *, on_call: bool = True) -> None:
        self._undone, self._tour, shift, rules = undone, tour, tour.shift, undone.instance.rules
        self._noon = shift.midnight + rules.noon if on_call and shift.on_call_before else 0
        self._stops = stops = tour.stops
        self._places = [shift.start_place, *(stop.place for stop in stops), shift.last_place]
        self._trips = [NEVER if leg.minutes is None else leg.minutes for leg in tour.legs] or [0]
        self._spans = [shift_spans(rules, shift, s.task) if s.task else [(s.start, s.start)] for s in stops]
        self._loose = self._schedule(_NO_LUNCH)
        self._lunches = np.array(self._lunch_legs(), np.intp)
        schedules = [self._schedule(leg) for leg in self._lunches.tolist()]
        self._leave, self._due = np.array(schedules).reshape(-1, 2, len(stops) + 1).transpose(1, 0, 2)

    def fits(self, rows: Rows, below: Floats | None = None) -> Insertions:
        """Every legal insertion of these tasks.

        `below` has a cost for each undone task. If it is given, the costs include waiting, and insertions that cost no
        less may be left out.
        """
        undone, weights = self._undone, self._undone.instance.weights
        to, back = undone.trips(self._places, rows)
        leave, due = self._loose
        gap, column = np.nonzero(to[:-1] + back[1:] + undone.duration[rows] <= (due - leave)[:, None])
        rows, to, back = rows[column], to[gap, column], back[gap + 1, column]
        start, direct = self._start(rows, leave[gap] + to), np.array(self._trips)[gap]
        keep = start + undone.duration[rows] + back <= due[gap]
        cost = weights.travel * (to + back - direct) - weights.preference * undone.points(self._tour)[rows]
        cost += 0 if self._tour.visits else weights.technician * (self._tour.shift.end - self._tour.shift.start)
        if below is not None:  # Only a shortcut can lower the other tasks' waiting costs.
            shortcut = to + undone.duration[rows] + back < direct
            keep &= shortcut | (cost + weights.waiting * undone.waiting(rows, start) < below[rows])
        pick, plan, lunch_after = self._with_lunches(gap, np.flatnonzero(keep))
        rows, gap, here = rows[pick], gap[pick], self._lunches[plan] == gap[pick]
        start = self._start(rows, self._arrival(self._leave[plan, gap], to[pick], here & ~lunch_after))
        onward = self._arrival(start + undone.duration[rows], back[pick], lunch_after)
        legal = onward <= self._due[plan, gap]
        rows, start, cost = rows[legal], start[legal], cost[pick][legal]
        if below is not None and weights.waiting and len(rows):
            delay = self._delay(plan[legal], gap[legal], onward[legal])
            cost += weights.waiting * (undone.waiting(rows, start) + delay)
        return Insertions(rows, start, cost)

    def _with_lunches(self, gap: Rows, kept: Rows) -> tuple[Rows, Rows, Flags]:
        """Pairs each insertion with each lunch leg; twice if it is on that leg, for lunch before and after the task."""
        pick, plan = np.repeat(kept, len(self._lunches)), np.tile(np.arange(len(self._lunches)), len(kept))
        split = self._lunches[plan] == gap[pick]
        after = np.arange(len(pick) + split.sum()) >= len(pick)
        return np.concatenate([pick, pick[split]]), np.concatenate([plan, plan[split]]), after

    def _start(self, rows: Rows, arrival: Floats) -> Floats:
        undone, shift = self._undone, self._tour.shift
        start = undone.start(rows, np.maximum(arrival, np.maximum(undone.appointment[rows] * self._noon, shift.start)))
        return np.where(start + undone.duration[rows] <= shift.end, start, NEVER)

    def _arrival(self, leave: Floats, trip: Floats | float, with_lunch: Flags) -> Floats:
        if (lunch := self._tour.lunch) is None:
            return leave + trip
        midnight = self._tour.shift.midnight
        after_lunch = np.maximum(leave + trip, midnight + lunch.earliest) + lunch.duration
        return np.where(with_lunch, np.where(leave <= midnight + lunch.latest, after_lunch, NEVER), leave + trip)

    def _delay(self, plan: Rows, gap: Rows, onward: Floats) -> Floats | float:
        """What the route's own tasks pay for waiting, beyond the least that they pay without the insertion."""
        if not any(stop.task is not None and stop.task.waiting for stop in self._stops):
            return 0.0
        total, own = np.zeros(len(plan)), np.zeros(len(self._lunches))
        leave = self._leave[plan, 0]
        for k, stop in enumerate(self._stops):
            arrival = np.where(gap == k, onward, self._arrival(leave, self._trips[k], self._lunches[plan] == k))
            start = np.full(len(plan), NEVER)
            for first, last in self._spans[k]:
                start = np.where(arrival <= last, np.minimum(start, np.maximum(arrival, first)), start)
            leave = np.where(gap > k, self._leave[plan, k + 1], start + stop.end - stop.start)
            if stop.task is not None and stop.task.waiting:
                curve = [point.time + stop.task.duration for point in stop.task.waiting]
                costs = [point.cost for point in stop.task.waiting]
                total += np.interp(leave, curve, costs)
                own += np.interp(self._leave[:, k + 1], curve, costs)
        return total - own[self._due[:, 0] >= self._first_arrivals()].min()

    def _first_arrivals(self) -> Floats:
        leave = self._leave[:, 0] - (_EXEMPT if self._stops[0].task is None else 0)
        return self._arrival(leave, self._trips[0], self._lunches == 0)

    def _lunch_legs(self) -> list[int]:
        """The legs that might hold lunch."""
        if (lunch := self._tour.lunch) is None:
            return [_NO_LUNCH]
        leave, due = self._loose - self._tour.shift.midnight
        if self._stops and self._stops[0].task is None:
            leave[0] = -_EXEMPT
        if self._stops and self._stops[-1].task is None:
            due[-1] = _EXEMPT
        return np.flatnonzero((leave <= lunch.latest) & (due >= lunch.earliest + lunch.duration)).tolist()

    def _schedule(self, lunch_leg: int) -> Floats:
        """For each leg, the earliest departure and the latest arrival, were a task to be put on it."""
        shift, lunch, stops = self._tour.shift, self._tour.lunch, self._stops
        pauses = [(0, -NEVER, NEVER)] * len(self._trips)  # each leg's lunch: its length, earliest and latest start
        if lunch is not None and lunch_leg != _NO_LUNCH:
            pauses[lunch_leg] = lunch.duration, shift.midnight + lunch.earliest, shift.midnight + lunch.latest
        leave, due = [float(shift.start)], [float(shift.end)]
        for k, stop in enumerate(stops):
            length, earliest, latest = pauses[k]
            time = leave[-1] - (_EXEMPT if k == 0 and stop.task is None else 0)
            time = max(time + self._trips[k], earliest) + length if time <= latest else NEVER
            start = min((max(time, first) for first, last in self._spans[k] if time <= last), default=NEVER)
            leave.append(start + stop.end - stop.start)
        for k, stop in reversed(list(enumerate(stops))):
            length, earliest, latest = pauses[k + 1]
            time = due[-1] + (_EXEMPT if k == len(stops) - 1 and stop.task is None else 0) - length
            time = (min(time - self._trips[k + 1], latest) if time >= earliest else -NEVER) - (stop.end - stop.start)
            due.append(max((min(time, last) for first, last in self._spans[k] if time >= first), default=-NEVER))
        return np.array([leave, due[::-1]])
