"""From a solver's schedule to a plan."""

import math

import numpy as np

from colgen.core.reported_values import Value
from colgen.teams.arrays.workload import Schedule, Workload, cost_of, last_ends
from colgen.teams.model import DAY, Instance
from colgen.teams.solution import Booking, Day, Plan


def to_plan(instance: Instance, work: Workload, schedule: Schedule, bound: int) -> Plan:
    """Teams that do nothing are dissolved, and the others numbered from 1."""
    ids, days, bookings = np.array([technician.id for technician in instance.technicians], np.int64), [], []
    for day in range(math.ceil(last_ends(work, schedule.start)[3] / DAY)):
        jobs = np.flatnonzero((schedule.start >= 0) & (schedule.start // DAY == day))
        numbers, team_of = np.unique(schedule.team[jobs]).tolist(), schedule.team_of[day]
        teams = tuple(tuple(ids[team_of == number].tolist()) for number in numbers)
        idle = tuple(ids[~np.isin(team_of, numbers)].tolist())
        days.append(Day.model_construct(day=day + 1, idle=idle, teams=teams))  # To validate each id takes seconds.
        for job in jobs:
            name, team = instance.interventions[work.intervention[job]].id, numbers.index(schedule.team[job]) + 1
            bookings.append(Booking(id=name, day=day + 1, start=int(schedule.start[job] % DAY), team=team))
    cost, booked = cost_of(work, schedule), {booking.id for booking in bookings}
    return Plan(
        status="optimal" if bound >= cost else "feasible",
        objective=Value(name="cost", value=float(cost)),
        bound=float(bound),
        days=tuple(days),
        bookings=tuple(sorted(bookings, key=lambda booking: booking.id)),
        outsourced=tuple(each.id for each in instance.interventions if each.id not in booked),
    )
