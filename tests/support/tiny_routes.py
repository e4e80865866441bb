"""Small random routing instances, and their best plans by plain enumeration. Uses the model and nothing else."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise

from colgen.routing.clock import DAY
from colgen.routing.model import (
    Fixed,
    Instance,
    Lunch,
    Place,
    Rules,
    Shift,
    Span,
    Task,
    Technician,
    Travel,
    Unavailability,
    Waiting,
    Weights,
)

PLACES = [f"L{k + 1}" for k in range(8)]


def tiny_instance(seed: int) -> Instance:
    """Two or three shifts and five to seven tasks. A shift with no task is legal; a complete plan may not exist."""
    rng = random.Random(seed)
    places, travel = _geography(rng)
    empty = Instance(
        name=f"tiny-{seed}",
        objective=rng.choice(["cost", "value"]),
        rules=_rules(rng),
        weights=_weights(rng),
        travel=travel,
        places=places,
        technicians=(),
        tasks=(),
    )
    days = rng.choice([[[1], [1]], [[1], [1], [1]], [[1], [1], [1]], [[1, 2]], [[1, 2], [1]], [[1, 3], [2]]])
    technicians = tuple(_technician(rng, f"E{k + 1}", own, empty) for k, own in enumerate(days))
    tasks = tuple(_task(rng, f"T{k + 1}", technicians) for k in range(rng.randint(5, 7)))
    return Instance(**dict(empty) | {"technicians": technicians, "tasks": tasks})


def _geography(rng):
    kind = rng.choice(["coordinates", "symmetric", "asymmetric", "forbidding"])
    if kind == "coordinates":
        places = [Place(id=name, latitude=rng.uniform(45, 45.5), longitude=rng.uniform(5, 5.6)) for name in PLACES]
        return tuple(places), Travel(speed_kmh=rng.choice([35, 50, 80]))
    minutes = [[rng.choice([rng.randint(0, 25), rng.randint(10, 110)]) for _ in PLACES] for _ in PLACES]
    for a, row in enumerate(minutes):
        for b in range(len(row)):
            if a == b:
                row[b] = 0
            elif kind == "symmetric":
                row[b] = minutes[b][a]
            elif kind == "forbidding" and rng.random() < 0.25:
                row[b] = None
    return tuple(Place(id=name) for name in PLACES), Travel(minutes=tuple(map(tuple, minutes)))


def _rules(rng):
    other = Lunch(duration=rng.choice([30, 90]), earliest=690, latest=rng.choice([690, 720, 810]))
    return Rules(
        lunch=rng.choice([None, Lunch(), Lunch(), other]),
        max_appointment_share=rng.choice([1, 1, 0.2, 0.35, 0.5]),
        noon=rng.choice([720, 720, 660, 810]),
    )


def _weights(rng):
    if rng.random() < 0.2:
        return Weights()
    return Weights(
        waiting=rng.choice([0, 0.5, 1, 2]),
        preference=rng.choice([0, 1, 1.5, 3]),
        travel=rng.choice([0, 0.25, 1, 1, 2]),
        technician=rng.choice([0, 0.05, 0.3]),
        undone=rng.choice([0.5, 1, 2]),
    )


def _technician(rng, name, days, empty):
    skills = {skill: rng.randint(1, 2) for skill in ("gas", "water") if rng.random() < 0.7}
    shifts = tuple(_legal_shift(rng, day, empty) for day in days)
    return Technician(id=name, level=rng.randint(1, 3), skills=skills, shifts=shifts)


def _legal_shift(rng, day, empty):
    while True:
        shift = _shift(rng, (day - 1) * DAY)
        if 0 in route_costs(empty, Technician(id="E0", shifts=(shift,)), shift):
            return shift


def _shift(rng, midnight):
    first, last = rng.choice([(480, 1020), (480, 900), (420, 840), (540, 960), (480, 750), (735, 1080)])
    start, end = midnight + first, midnight + last
    aways = []
    for _ in range(rng.choice([0, 0, 0, 1, 1, 2])):
        length = rng.choice([0, 20, 45, 90])
        inside = rng.randrange(start, end, 5)
        begin = rng.choice([inside, inside, inside, start, start - 30, start - 100, end - length, end - 15, end + 20])
        aways.append(Unavailability(start=begin, end=begin + length, place=rng.choice(PLACES)))
    return Shift(
        start=start,
        end=end,
        start_place=rng.choice(PLACES),
        end_place=rng.choice([None, rng.choice(PLACES)]),
        on_call_before=rng.random() < 0.35,
        lunch=rng.choice([None, None, None, None, True, False]),
        unavailabilities=tuple(aways),
    )


def _task(rng, name, technicians):
    duration = rng.choice([rng.randint(15, 60), rng.randint(45, 130)])
    midnights = sorted({shift.midnight for technician in technicians for shift in technician.shifts})
    task = {
        "id": name,
        "place": rng.choice(PLACES),
        "duration": duration,
        "penalty": None if rng.random() < 0.1 else rng.choice([rng.randint(0, 120), rng.randint(150, 600), 312.5]),
        "appointment": rng.random() < 0.45,
        "waiting": _waiting(rng, midnights) if rng.random() < 0.4 else (),
        "preferences": {t.id: rng.randint(-40, 40) for t in technicians if rng.random() < 0.25},
    }
    if rng.random() < 0.05:
        return Task(**task, fixed=_fixed(rng, rng.choice(technicians), duration))
    if task["penalty"] is None and rng.random() < 0.75:
        start = rng.choice(midnights) + rng.randrange(480, 720, 5)
        return Task(**task, windows=(Span(start=start, end=start + duration + 240),))
    windows = tuple(_window(rng, rng.choice(midnights), duration) for _ in range(rng.choice([0, 1, 1, 2, 3])))
    skills = {rng.choice(["gas", "water"]): rng.randint(1, 2)} if rng.random() < 0.2 else {}
    return Task(**task, level=rng.choice([0, 1, 1, 1, 2, 3]), skills=skills, windows=windows or None)


def _window(rng, midnight, duration):
    start = midnight + rng.randrange(450, 900, 5)
    return Span(start=start, end=start + duration + rng.choice([-5, 0, 20, 60, 60, 150, 150, 300]))


def _waiting(rng, midnights):
    times = sorted({rng.choice(midnights) + rng.randrange(420, 1020, 10) for _ in range(rng.randint(1, 4))})
    costs = sorted(rng.choice([0, rng.randint(0, 40), rng.randint(0, 160)]) for _ in times)
    return tuple(Waiting(time=time, cost=cost) for time, cost in zip(times, costs, strict=True))


def _fixed(rng, technician, duration):
    shift = rng.choice(technician.shifts)
    start = rng.choice([None, rng.randrange(shift.start + 45, shift.end - duration - 30, 5)])
    needs_day = start is None and len(technician.shifts) > 1
    return Fixed(technician=technician.id, day=shift.day if needs_day or rng.random() < 0.5 else None, start=start)


def brute_force(instance: Instance) -> float | None:
    """The least cost of a complete plan, or None if there is none. `instance.stated` gives the objective's value."""
    best = {0: 0.0}
    for technician, shift in instance.shifts:
        routes, before, best = route_costs(instance, technician, shift), best, {}
        for done, cost in before.items():
            for own, more in routes.items():
                if not done & own:
                    best[done | own] = min(best.get(done | own, math.inf), cost + more)
    totals = []
    for done, cost in best.items():
        undone = [task for k, task in enumerate(instance.tasks) if not done >> k & 1]
        if not any(task.compulsory for task in undone):
            totals.append(cost + instance.weights.undone * sum(task.penalty for task in undone))
    return min(totals, default=None)


def route_costs(instance: Instance, technician: Technician, shift: Shift) -> dict[int, float]:
    """The least cost of a legal route for each set of tasks that has one. Bit k of a key stands for task k."""
    weights, trips, lunch = instance.weights, _trips(instance), instance.rules.lunch_of(shift)
    aways = sorted(shift.unavailabilities, key=lambda away: (away.start, away.end))
    tasks = [(1 << k, task) for k, task in enumerate(instance.tasks) if _may_do(technician, shift, task)]
    best = {} if aways else {0: 0.0}
    cheapest = {}

    def arrivals(leave, trip, hungry):
        yield leave + trip, hungry
        if hungry and leave <= shift.midnight + lunch.latest:
            yield max(leave + trip, shift.midnight + lunch.earliest) + lunch.duration, False

    def extend(place, leave, after, passed, done, hungry, room, cost):
        state = place, leave, after, passed, done, hungry
        if cheapest.get(state, math.inf) <= cost:
            return
        cheapest[state] = cost
        for bit, task in tasks:
            left = room - task.duration * (task.appointment and task.fixed is None)
            if done & bit or left < 0 or (trip := trips[place, task.place]) is None:
                continue
            for arrival, still in arrivals(leave, trip, hungry):
                if (start := min(_starts(instance, shift, task, arrival), default=None)) is not None:
                    more = weights.travel * trip + _task_cost(instance, technician, task, start)
                    extend(task.place, start + task.duration, "task", passed, done | bit, still, left, cost + more)
        away = aways[passed] if passed < len(aways) else None
        if (trip := trips[place, away.place if away else shift.last_place]) is None:
            return
        cost += weights.travel * trip
        for arrival, still in arrivals(-math.inf if after == "home" else leave, trip, hungry):
            if away and arrival <= away.start:
                extend(away.place, away.end, "away", passed + 1, done, still, room, cost)
            elif not away and not still and (after == "away" or (after == "task" and arrival <= shift.end)):
                total = cost + weights.technician * (shift.end - shift.start) * (done > 0)
                best[done] = min(best.get(done, math.inf), total)

    room = _appointment_minutes(instance, shift, [task for _, task in tasks])
    extend(shift.start_place, shift.start, "home", 0, 0, lunch is not None, room, 0.0)
    return best


def _trips(instance):
    places, matrix = list(enumerate(instance.places)), instance.travel.minutes
    return {
        (a.id, b.id): _great_circle(a, b, instance.travel.speed_kmh) if matrix is None else matrix[i][j]
        for i, a in places
        for j, b in places
    }


def _great_circle(a, b, speed):
    lat1, lon1, lat2, lon2 = map(math.radians, (a.latitude, a.longitude, b.latitude, b.longitude))
    if (lat1, lon1) == (lat2, lon2):
        return 0
    cosine = math.sin(lat1) * math.sin(lat2) + math.cos(lat1) * math.cos(lat2) * math.cos(lon1 - lon2)
    return math.ceil(6371 * math.acos(min(1.0, cosine)) * (60 / speed))


def _may_do(technician, shift, task):
    if task.fixed and (task.fixed.technician != technician.id or task.fixed.shift_of(technician) != [shift]):
        return False
    return task.level <= technician.level and all(technician.skills.get(s, 0) >= n for s, n in task.skills.items())


def _appointment_minutes(instance, shift, tasks):
    lunch = instance.rules.lunch_of(shift)
    away = sum(max(0, min(a.end, shift.end) - max(a.start, shift.start)) for a in shift.unavailabilities)
    fixed = sum(task.duration for task in tasks if task.fixed)
    free = shift.end - shift.start - away - fixed - (lunch.duration if lunch else 0)
    share = instance.rules.max_appointment_share
    return math.inf if share == 1 else share * max(free, 0) + 1e-9


def _starts(instance, shift, task, arrival) -> Iterator[int]:
    """The first start in each window. Waiting costs never fall, so no later one is better."""
    first, last = max(arrival, shift.start), shift.end - task.duration
    if task.appointment and shift.on_call_before:
        first = max(first, shift.midnight + instance.rules.noon)
    if task.fixed and task.fixed.start is not None:
        first, last = max(first, task.fixed.start), min(last, task.fixed.start)
    for window in (shift,) if task.windows is None else task.windows:
        if max(first, window.start) <= min(last, window.end - task.duration):
            yield max(first, window.start)


def _task_cost(instance, technician, task, start):
    waiting = task.waiting[0].cost if task.waiting else 0.0
    for a, b in pairwise(task.waiting):
        if start > a.time:
            waiting = a.cost + (b.cost - a.cost) * (min(start, b.time) - a.time) / (b.time - a.time)
    return instance.weights.waiting * waiting - instance.weights.preference * task.preferences.get(technician.id, 0)
