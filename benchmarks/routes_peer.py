"""OR-Tools routing on a DecisionBrain workbook, under the same rules, with guided local search.

There are two ways to state a lunch that may interrupt a trip but no stop. `breaks` uses the solver's break intervals.
`clock` takes the hour off the clock: a stop that starts before noon must end by the latest lunch, and any other starts
an hour later than the solver thinks. That leaves plain time windows, and did better in trials on the large files. It
only loses plans that need a stop to start after noon and yet before lunch.
"""

from itertools import pairwise

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from colgen.routing.arrays.workload import NEVER, Workload, to_workload
from colgen.routing.model import Instance
from colgen.routing.solution import Plan, Route, Visit

LUNCHES = ("clock", "breaks")
FIRST_SOLUTION = "PARALLEL_CHEAPEST_INSERTION"
HORIZON = 2 * 1440


class Model:
    """Its nodes are the stops, the shifts' starts, and their ends."""

    def __init__(self, work: Workload, lunch: str) -> None:
        stops, shifts = work.stops, work.shifts
        self.work, self.tasks, self.count = work, len(work.able), len(shifts.start)
        self.pause = int(shifts.lunch[0]) if lunch == "clock" and shifts.lunch.all() else 0
        places = np.r_[stops.place, shifts.origin, shifts.destination]
        self.starts, self.ends = np.arange(len(stops.place), len(places)).reshape(2, -1).tolist()
        self.duration = np.r_[stops.duration, np.zeros(2 * self.count, int)]
        self.manager = pywrapcp.RoutingIndexManager(len(places), self.count, self.starts, self.ends)
        self.routing = pywrapcp.RoutingModel(self.manager)
        travel = work.travel[np.ix_(places, places)]
        self.routing.SetArcCostEvaluatorOfAllVehicles(self.routing.RegisterTransitMatrix(travel.tolist()))
        self.routing.AddDimension(self._transit(travel), HORIZON, HORIZON, False, "time")
        self.time = self.routing.GetDimensionOrDie("time")
        for task in range(self.tasks):
            self._add_task(task)
        for shift in range(self.count):
            self._add_shift(shift)

    def _aways(self, shift: int) -> range:
        return range(*self.work.shifts.first_away[shift : shift + 2])

    def _transit(self, travel: np.ndarray) -> int:
        """A direct leg between home and an unavailability takes no working time."""
        minutes = self.duration[:, None] + travel
        for shift in range(self.count):
            minutes[self.starts[shift], self._aways(shift)] = 0
            minutes[self._aways(shift), self.ends[shift]] = 0
        return self.routing.RegisterTransitMatrix(minutes.tolist())

    def _on_clock(self, stop: int) -> list[tuple[int, int]]:
        """The spans in which the solver may start a stop."""
        spans, shifts = windows(self.work, stop), self.work.shifts
        if not self.pause:
            return spans
        noon, latest = int(shifts.lunch_earliest[0]), int(shifts.lunch_latest[0] - self.duration[stop])
        morning = [(first, min(last, noon - 1, latest)) for first, last in spans]
        afternoon = [(max(first - self.pause, noon), last - self.pause) for first, last in spans]
        return [(first, last) for first, last in morning + afternoon if first <= last]

    def _restrict(self, stop: int, shifts: list[int]) -> None:
        index, spans = self.manager.NodeToIndex(stop), self._on_clock(stop)
        self.routing.VehicleVar(index).SetValues([-1, *shifts] if spans else [-1])
        if spans:
            self.time.CumulVar(index).SetRange(spans[0][0], min(spans[-1][1], HORIZON))
        for (_, closes), (opens, _) in pairwise(spans):
            if closes + 1 < opens:
                self.time.CumulVar(index).RemoveInterval(closes + 1, opens - 1)

    def _add_task(self, task: int) -> None:
        self.routing.AddDisjunction([self.manager.NodeToIndex(task)], round(self.work.tasks.penalty[task]))
        self._restrict(task, np.flatnonzero(self.work.able[task]).tolist())

    def _add_shift(self, shift: int) -> None:
        shifts = self.work.shifts
        self.time.CumulVar(self.routing.Start(shift)).SetValue(int(shifts.start[shift]))
        self.time.CumulVar(self.routing.End(shift)).SetValue(int(shifts.end[shift]) - self.pause)
        for away in self._aways(shift):
            self._restrict(away, [shift])
        if shifts.lunch[shift] and not self.pause:
            times = (int(column[shift]) for column in (shifts.lunch_earliest, shifts.lunch_latest, shifts.lunch))
            lunch = self.routing.solver().FixedDurationIntervalVar(*times, False, f"lunch {shift}")
            visits = [int(self.duration[self.manager.IndexToNode(index)]) for index in range(self.routing.Size())]
            self.time.SetBreakIntervalsOfVehicle([lunch], shift, visits)

    def tours(self, solution: pywrapcp.Assignment) -> list[list[int]]:
        tours: list[list[int]] = [[] for _ in range(self.count)]
        for shift, tour in enumerate(tours):
            index = self.routing.Start(shift)
            while not self.routing.IsEnd(index := solution.Value(self.routing.NextVar(index))):
                tour.append(self.manager.IndexToNode(index))
        return tours


def solve(instance: Instance, seconds: float, lunch: str = LUNCHES[0], first: str = FIRST_SOLUTION) -> Plan | None:
    """The best plan found, if any. Building the model is not charged to it. It uses one core, as it always does."""
    work = to_workload(instance)
    model, search = Model(work, lunch), pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first)
    search.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(1000 * seconds))
    if (solution := model.routing.SolveWithParameters(search)) is None:
        return None
    routes = []
    for shift, tour in enumerate(model.tours(solution)):
        starts = zip(tour, timetable(work, shift, tour), strict=True)
        visits = [Visit(task=instance.tasks[stop].id, start=start) for stop, start in starts if stop < model.tasks]
        routes.append(Route(technician=instance.shifts[shift][0].id, visits=tuple(visits)))
    return Plan(routes=tuple(routes))


def windows(work: Workload, stop: int) -> list[tuple[int, int]]:
    own = slice(*work.stops.first_window[stop : stop + 2])
    return list(zip(work.stops.opens[own].tolist(), work.stops.closes[own].tolist(), strict=True))


def timetable(work: Workload, shift: int, tour: list[int]) -> list[int]:
    """The earliest starts, with lunch on the first leg that can have it."""
    shifts, tasks = work.shifts, len(work.able)
    places = [shifts.origin[shift], *work.stops.place[tour], shifts.destination[shift]]
    for lunch_leg in range(len(tour) + 1):
        leave, starts = shifts.start[shift] if tour and tour[0] < tasks else -NEVER, []
        for leg, trip in enumerate(work.travel[places[:-1], places[1:]]):
            arrive = leave + trip
            if leg == lunch_leg and shifts.lunch[shift]:
                if leave > shifts.lunch_latest[shift]:
                    break
                arrive = max(arrive, shifts.lunch_earliest[shift]) + shifts.lunch[shift]
            if leg == len(tour):
                if not tour or tour[-1] >= tasks or arrive <= shifts.end[shift]:
                    return starts
            elif spans := [span for span in windows(work, tour[leg]) if arrive <= span[1]]:
                starts.append(int(max(arrive, spans[0][0])))
                leave = starts[-1] + work.stops.duration[tour[leg]]
            else:
                break
    raise AssertionError(f"OR-Tools' route {tour} is not legal for shift {shift}")
