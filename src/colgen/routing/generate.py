"""Random instances that use the rules of both Chataigner's and Bouly's papers.

A complete plan always exists. Each half of a shift holds at most one compulsory stop, which lies near the
technician's home and leaves time for the trips on both sides. All other tasks have a penalty.
"""

import math
import random
from typing import Any, NamedTuple

import numpy as np

from colgen.core.generating import require_count, require_seed
from colgen.errors import InputError
from colgen.routing.clock import DAY, MAX_DAYS
from colgen.routing.model import MAX_SHIFTS, MAX_TASKS, Instance, Weights
from colgen.routing.solution import Plan

MAX_TECHNICIANS = 2000
TASKS_PER_SHIFT = 12  # by default
KM2_PER_PLACE = 4
CENTRE = (47.0, 2.5)
KM_PER_DEGREE = 111.2
SPEED_KMH = 30
NEAR_KM = 3  # along each axis
MARGIN = 25  # minutes: more than any trip between two places near one home
USUAL_TRIP = 7  # minutes
OVERLOAD = 1.15  # the work on offer, over the time for it
SKILLS = ("meters", "pipes", "pumps")
WEIGHTS = Weights(waiting=0.5, preference=2, travel=1.5, technician=0.25, undone=3)

Fields = dict[str, Any]
Point = tuple[float, float]


class Size(NamedTuple):
    tasks: int
    appointments: float  # their share of the work that is not fixed
    technicians: int
    fixed: float | None  # its share of the working hours; None for a few tasks of the usual length
    on_call: int  # technicians on each day
    days: int = 1


SIZES = (
    Size(71, 0.029, 5, 0.196, 2),
    Size(139, 0.096, 10, 0.277, 2),
    Size(117, 0.177, 10, 0.277, 2),
    Size(108, 0.064, 13, 0.326, 2),
    Size(58, 0.051, 5, 0.241, 1),
    Size(56, 0.0, 4, 0.204, 2),
    Size(131, 0.082, 10, 0.277, 2),
    Size(32, 0.651, 10, 0.229, 2),
    Size(57, 0.893, 12, 0.235, 2),
    Size(54, 0.936, 12, 0.223, 2),
)
"""Table 1 of Bouly, Moukrim, Chanteur and Simon."""


class _Slot(NamedTuple):
    """The part of half a shift in which a stop near home is sure to fit."""

    technician: Fields
    shift: Fields
    start: int
    end: int


def generate(seed: int = 0, **sizes: int | None) -> Instance:
    """Draws an instance. It takes the arguments of `generate_with_plan`."""
    return generate_with_plan(seed, **sizes)[0]


def generate_with_plan(
    seed: int = 0,
    *,
    technicians: int | None = None,
    tasks: int | None = None,
    days: int | None = None,
    size: int | None = None,
) -> tuple[Instance, Plan]:
    """An instance, and a legal plan that does only its compulsory tasks.

    `size`, from 1 to 10, is a row of `SIZES`. Otherwise the counts that are not given follow from the others.
    """
    require_seed(seed)
    counts = _size(technicians, tasks, days, size)
    builder = _Builder(random.Random(seed), counts)
    name = f"size-{size}" if size else f"{counts.technicians}x{counts.tasks}x{counts.days}"
    return builder.instance(f"generated-{name}-seed-{seed}"), builder.plan()


def _size(technicians: int | None, tasks: int | None, days: int | None, size: int | None) -> Size:
    require_count("technicians", technicians, MAX_TECHNICIANS)
    require_count("tasks", tasks, MAX_TASKS)
    require_count("days", days, MAX_DAYS)
    require_count("size", size, len(SIZES))
    if size is not None:
        if (technicians, tasks, days) != (None, None, None):
            raise InputError("size sets the technicians, the tasks and the days; give either it or them")
        return SIZES[size - 1]
    days = days or 1
    technicians = technicians or (10 if tasks is None else math.ceil(tasks / (TASKS_PER_SHIFT * days)))
    if technicians * days > MAX_SHIFTS:
        raise InputError(f"technicians times days must be at most {MAX_SHIFTS:,}, not {technicians * days:,}")
    tasks = tasks or min(MAX_TASKS, TASKS_PER_SHIFT * technicians * days)
    return Size(tasks, 0.25, technicians, None, math.ceil(technicians / 6), days)


class _Builder:
    """Draws an instance. Each rule goes to a fixed share of the entries, so that a small instance has it too."""

    def __init__(self, rng: random.Random, size: Size) -> None:
        self.rng, self.size = rng, size
        self.side = math.sqrt(KM2_PER_PLACE * (size.tasks + size.technicians))
        self.points: dict[str, Point] = {}
        self.technicians = [self._technician(k) for k in range(size.technicians)]
        self.tasks: list[Fields] = [{"id": f"T{k}", "place": f"P{k}"} for k in range(1, size.tasks + 1)]
        self.visits: dict[tuple[str, int], list[Fields]] = {}
        self._vary_shifts()
        slots = [slot for technician in self.technicians for slot in _slots(technician)]
        rng.shuffle(slots)
        hours = sum(s["end"] - s["start"] for technician in self.technicians for s in technician["shifts"])
        free = hours - 30 * len(slots) - sum(self._send_away(slots.pop()) for _ in range(math.ceil(len(slots) / 16)))
        lengths = self._compulsory_lengths(hours, free, len(slots))
        order = rng.sample(self.tasks, len(self.tasks))
        for k, length in enumerate(lengths):
            self._plant(order.pop(), slots.pop(), length, k)
        self._offer(order, free - sum(lengths))

    def instance(self, name: str) -> Instance:
        share = round(min(0.9, max(0.3, self.size.appointments)), 2)
        return Instance.model_validate(
            {
                "name": name,
                "rules": {"max_appointment_share": share},
                "weights": WEIGHTS,
                "travel": {"speed_kmh": SPEED_KMH},
                "places": [_place(place, point) for place, point in self.points.items()],
                "technicians": self.technicians,
                "tasks": self.tasks,
            }
        )

    def plan(self) -> Plan:
        routes = [
            {"technician": name, "day": day, "visits": sorted(visits, key=lambda visit: visit["start"])}
            for (name, day), visits in self.visits.items()
        ]
        return Plan.model_validate({"routes": routes, "undone": [t["id"] for t in self.tasks if "penalty" in t]})

    def _some(self, entries: list[Fields], share: float) -> list[Fields]:
        return self.rng.sample(entries, math.ceil(share * len(entries)))

    def _anywhere(self) -> Point:
        return self.side * (self.rng.random() - 0.5), self.side * (self.rng.random() - 0.5)

    def _near_home(self, technician: Fields) -> Point:
        x, y = self.points[technician["shifts"][0]["start_place"]]
        return x + self.rng.uniform(-NEAR_KM, NEAR_KM), y + self.rng.uniform(-NEAR_KM, NEAR_KM)

    def _depot(self, technician: Fields) -> str:
        self.points.setdefault(name := f"D{technician['id'][1:]}", self._near_home(technician))
        return name

    def _technician(self, k: int) -> Fields:
        """The first technician has every skill at the highest level, and so can do every task."""
        rng, home = self.rng, f"H{k + 1}"
        self.points[home] = self._anywhere()
        start, end = rng.choice((450, 480)), rng.choice((1020, 1050))
        shifts = [{"start": d * DAY + start, "end": d * DAY + end, "start_place": home} for d in range(self.size.days)]
        skills = {skill: rng.randint(1, 2) if k else 2 for skill in sorted(rng.sample(SKILLS, 2 if k else 3))}
        return {"id": f"E{k + 1}", "level": rng.randint(1, 3) if k else 3, "skills": skills, "shifts": shifts}

    def _vary_shifts(self) -> None:
        for day in range(self.size.days):
            for technician in self.rng.sample(self.technicians, self.size.on_call):
                technician["shifts"][day]["on_call_before"] = True
        for technician in self._some(self.technicians, 0.25):
            for shift in technician["shifts"]:
                shift["end_place"] = self._depot(technician)
        shifts = [shift for technician in self.technicians for shift in technician["shifts"]]
        for shift in self.rng.sample(shifts, len(shifts) // 8):
            shift["end"] = shift["start"] // DAY * DAY + 720

    def _send_away(self, slot: _Slot) -> int:
        """Puts an unavailability in the slot, and returns its length."""
        length = self.rng.choice((30, 60, 90))
        start = self.rng.randrange(slot.start, slot.end - length + 1, 5)
        away = {"start": start, "end": start + length, "place": self._depot(slot.technician)}
        slot.shift.setdefault("unavailabilities", []).append(away)
        return length

    def _compulsory_lengths(self, hours: int, free: int, slots: int) -> list[int]:
        if self.size.fixed is None:
            count = min(slots, self.size.tasks // 3, max(3, self.size.tasks // 25))
            return [min(180, length) for length in self._lengths(count, free / self.size.tasks)]
        minutes = round(self.size.fixed * hours)
        count = math.ceil(minutes / 180)
        return [(minutes + k) // count for k in range(count)]

    def _lengths(self, count: int, minutes_each: float) -> list[int]:
        mean = min(150, max(4, OVERLOAD * minutes_each - USUAL_TRIP))
        return [round(mean * self.rng.uniform(0.5, 1.5)) for _ in range(count)]

    def _plant(self, task: Fields, slot: _Slot, length: int, k: int) -> None:
        """Makes a compulsory task that is sure to fit the slot. By turns it is fixed to a shift, to a time, or not."""
        name, day = slot.technician["id"], slot.start // DAY + 1
        start = self.rng.randrange(slot.start, slot.end - length + 1, 5)
        self.points[task["place"]] = self._near_home(slot.technician)
        task |= {"duration": length, "level": self.rng.randint(1, slot.technician["level"])}
        if k % 3 < 2 or self.size.fixed is not None:
            task["fixed"] = {"technician": name, "day": day, "start": start if k % 3 == 1 else None}
        self.visits.setdefault((name, day), []).append({"task": task["id"], "start": start})

    def _offer(self, tasks: list[Fields], minutes: int) -> None:
        """Makes these tasks optional ones, which together take a little more than `minutes`."""
        rng = self.rng
        for task, length in zip(tasks, self._lengths(len(tasks), minutes / len(tasks)), strict=True):
            self.points[task["place"]] = self._anywhere()
            task |= {"duration": length, "level": rng.choice((1, 1, 1, 2, 2, 3))}
            task["penalty"] = 20 + length * rng.randint(1, 3)
        for task in self._some(tasks, 0.3):
            task["skills"] = {rng.choice(SKILLS): rng.choice((1, 1, 2))}
        booked = _count_for_share([task["duration"] for task in tasks], self.size.appointments)
        for task in tasks[:booked]:
            task |= {"appointment": True, "windows": [self._window(task, 480, 1020)], "penalty": 2 * task["penalty"]}
        for task in self._some(tasks[booked:], 0.25):
            windows = self._window(task, 480, 720), self._window(task, 780, 1020)
            task["windows"] = sorted(windows, key=lambda window: window["start"])
        for task in self._some(tasks, 0.3):
            task["waiting"] = self._waiting(task)
        self._prefer(self._some(tasks, 0.2))

    def _window(self, task: Fields, first: int, last: int) -> Fields:
        length = min(last - first, 30 * math.ceil(task["duration"] / 30) + self.rng.choice((60, 90, 120)))
        start = DAY * self.rng.randrange(self.size.days) + self.rng.randrange(first, last - length + 1, 30)
        return {"start": start, "end": start + length}

    def _waiting(self, task: Fields) -> list[Fields]:
        """A waiting cost that rises slowly and then faster, and stays below the penalty."""
        first, last = 480, (self.size.days - 1) * DAY + 1020
        most = round(task["penalty"] * self.rng.uniform(0.2, 0.8))
        points = (first, 0), ((first + last) // 2, most // 4), (last, most)
        return [{"time": time, "cost": cost} for time, cost in points]

    def _prefer(self, tasks: list[Fields]) -> None:
        """Gives each task a preference for one of the three technicians who live nearest."""
        homes = np.array([self.points[technician["shifts"][0]["start_place"]] for technician in self.technicians])
        for task in tasks:
            nearest = np.argsort(((homes - self.points[task["place"]]) ** 2).sum(axis=1), kind="stable")[:3]
            task["preferences"] = {self.technicians[self.rng.choice(nearest.tolist())]["id"]: self.rng.randint(2, 15)}


def _slots(technician: Fields) -> list[_Slot]:
    slots = []
    for shift in technician["shifts"]:
        noon = shift["start"] // DAY * DAY + 720
        halves = (shift["start"], noon), (noon + 60, shift["end"])
        slots += [_Slot(technician, shift, start + MARGIN, end - MARGIN) for start, end in halves if start < end]
    return slots


def _count_for_share(lengths: list[int], share: float) -> int:
    """How many of the first lengths come closest to this share of them all. One at least, if the share is not 0."""
    return int(np.abs(np.cumsum(lengths) - share * sum(lengths)).argmin()) + 1 if share else 0


def _place(name: str, point: Point) -> Fields:
    latitude = CENTRE[0] + point[1] / KM_PER_DEGREE
    longitude = CENTRE[1] + point[0] / (KM_PER_DEGREE * math.cos(math.radians(CENTRE[0])))
    return {"id": name, "latitude": round(latitude, 5), "longitude": round(longitude, 5)}
