"""Pairings as chains of numbers: a leg's own if it is flown, and that plus the count of legs if it is ridden."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Floats, Longs
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.solution import Pairing
from dca import Paths

Chain = tuple[int, ...]


class Figures(NamedTuple):
    """By chain."""

    base: Longs
    credits: Floats
    cost: Floats


def figures(schedule: Schedule, chains: Paths) -> Figures:
    """Of legal chains."""
    rules, costs, count = schedule.rules, schedule.costs, len(chains.first) - 1
    (ridden, leg), owner = np.divmod(chains.tasks, schedule.legs), chains.owner
    departure, arrival, begins = schedule.departure[leg], schedule.arrival[leg], np.ones(len(leg), np.bool_)
    begins[1:] = (departure[1:] - arrival[:-1] >= rules.layover_gap) | (owner[1:] != owner[:-1])
    work = np.bincount(np.cumsum(begins) - 1, (arrival - departure) / (1 + ridden))
    by_duty = np.bincount(owner[begins], np.maximum(work, costs.duty_guarantee_minutes), count)
    first, last = chains.first[:-1], chains.first[1:] - 1
    away = arrival[last] - departure[first] + rules.report_minutes + rules.release_minutes
    credits = np.maximum(by_duty, away / costs.away_minutes_per_credit)
    rides, duties = (np.bincount(owner, each, count) for each in (ridden, begins))
    return Figures(
        schedule.origin[leg[first]], credits, credits + costs.deadhead * rides + costs.layover * (duties - 1)
    )


def to_chains(schedule: Schedule, pairings: Iterable[Pairing]) -> list[Chain]:
    number = {name: k for k, name in enumerate(schedule.ids)}
    return [tuple(number[name] + schedule.legs * (name in each.deadheads) for name in each.legs) for each in pairings]


def to_pairings(schedule: Schedule, chains: Sequence[Chain]) -> list[Pairing]:
    ids, legs = schedule.ids, schedule.legs
    return [
        Pairing.model_construct(
            base=schedule.bases[schedule.origin[chain[0] % legs]],
            legs=tuple(ids[k % legs] for k in chain),
            deadheads=tuple(ids[k - legs] for k in chain if k >= legs),
        )
        for chain in chains
    ]
