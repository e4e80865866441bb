"""A schedule's legs as arrays, in order of departure."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Floats, Longs
from colgen.pairings.duty_limits import row_at
from colgen.pairings.model import Costs, Instance, Rules


class Schedule(NamedTuple):
    """Airports are numbered with the bases first, and times count minutes from the first departure."""

    ids: list[str]
    origin: Longs
    destination: Longs
    departure: Longs
    arrival: Longs
    duty_row: Longs  # the row of the duty table for a duty that begins with the leg
    connection: Longs  # by airport
    bases: list[str]
    caps: Floats  # by base; infinite where there is none
    rules: Rules
    costs: Costs

    @staticmethod
    def of(instance: Instance) -> Schedule:
        times, rules, bases = np.array(instance.times), instance.rules, [base.id for base in instance.bases]
        order = np.lexsort(times.T[::-1])
        legs, times = [instance.legs[k] for k in order], times[order]
        touched = (name for leg in legs for name in (leg.origin, leg.destination))
        airports = {name: k for k, name in enumerate(dict.fromkeys([*bases, *touched]))}
        rows, table = np.zeros(len(legs), np.int64), rules.duty_table
        place = {row.start: k for k, row in enumerate(table)}
        for k, leg in enumerate(legs if table else ()):
            report = instance.local(leg.origin, times[k, 0] - rules.report_minutes)
            rows[k] = place[row_at(table, 60 * report.hour + report.minute).start]
        return Schedule(
            ids=[leg.id for leg in legs],
            origin=np.array([airports[leg.origin] for leg in legs]),
            destination=np.array([airports[leg.destination] for leg in legs]),
            departure=times[:, 0] - times[0, 0],
            arrival=times[:, 1] - times[0, 0],
            duty_row=rows,
            connection=np.array([instance.connection_minutes(name) for name in airports]),
            bases=bases,
            caps=np.array([np.inf if base.max_credits is None else base.max_credits for base in instance.bases]),
            rules=rules,
            costs=instance.costs,
        )

    @property
    def legs(self) -> int:
        return len(self.ids)

    @property
    def minutes(self) -> Longs:
        return self.arrival - self.departure
