"""An instance as the arrays that search and pricing work on."""

from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from colgen.bidlines.model import CrewMember, Instance

DAY = 1440
OPEN = -1
"""The owner of a pairing that nobody flies. A roster is an array with the owner of each pairing."""

Ints = NDArray[np.int64]
_Needs = tuple[str | None, frozenset[str]]  # a base and qualifications


class Month(NamedTuple):
    """Times are minutes, and days are numbered, from the start of the horizon. Pairings are sorted by start.

    A pairing with several seats stands once for each; the copies overlap, so different people fly them.
    """

    days: int
    min_credits: int
    max_credits: int
    min_days_off: int
    max_run: int
    credits_per_day_off: float
    # By rolling limit: the pairings that start in any span of so many days have at most so many credits.
    rolling_days: Ints
    rolling_credits: Ints
    # By pairing.
    position: Ints  # its index in the instance
    start: Ints
    ready: Ints  # its end plus the rest
    first_day: Ints
    last_day: Ints  # may lie after the horizon
    credits: Ints
    kind: Ints  # equal for pairings that the same crew may fly
    pinned: Ints  # the crew member who must fly it, or OPEN; `may_fly` keeps the others away
    # By crew member, in the instance's order.
    free_from: Ints  # the earliest start of a pairing
    carry_day: Ints  # the carry-in's last worked day, or -1
    carry_run: Ints  # the consecutive worked days that end on carry_day
    base_credits: Ints  # of a line with no pairing
    base_days_off: Ints  # of a line with no pairing
    may_fly: NDArray[np.bool_]  # [crew, kind]: by base, qualifications and locks
    group: Ints  # equal for interchangeable crew, numbered from 0
    vacation_index: Ints  # crew member c has the vacations vacation_index[c]:vacation_index[c + 1]
    # By vacation: a pairing is barred if start < vacation_end and ready > vacation_start.
    vacation_start: Ints
    vacation_end: Ints


class _Personal(NamedTuple):
    free_from: int
    carry_day: int
    carry_run: int
    base_credits: int
    base_days_off: int
    vacations: tuple[tuple[int, int], ...]
    may_fly: tuple[bool, ...]


def to_month(instance: Instance) -> Month:
    rules = instance.rules
    spans = [(_minute(instance, p.start), _minute(instance, p.end), p.credits) for p in instance.pairings]
    by_start = sorted(range(len(spans)), key=spans.__getitem__)
    position = _ints([p for p in by_start for _ in range(instance.pairings[p].crew_required)])
    kinds: dict[_Needs, int] = {}
    kind = _ints([kinds.setdefault((p.base, frozenset(p.requires)), len(kinds)) for p in instance.pairings])
    start, end, credits = (_ints([spans[p][k] for p in position]) for k in range(3))
    crew = [_personal(instance, member, kinds) for member in instance.crew]
    groups: dict[_Personal, int] = {}
    return Month(
        days=instance.horizon.days,
        min_credits=rules.min_credits,
        max_credits=rules.max_credits,
        min_days_off=rules.min_days_off,
        max_run=rules.max_consecutive_work_days,
        credits_per_day_off=float(instance.equity.credits_per_day_off),
        rolling_days=_ints([limit.days for limit in rules.rolling_credit_limits]),
        rolling_credits=_ints([limit.max_credits for limit in rules.rolling_credit_limits]),
        position=position,
        start=start,
        ready=end + rules.min_rest_minutes,
        first_day=start // DAY,
        last_day=(end - 1) // DAY,
        credits=credits,
        kind=kind[position],
        pinned=np.full(len(position), OPEN),
        free_from=_ints([c.free_from for c in crew]),
        carry_day=_ints([c.carry_day for c in crew]),
        carry_run=_ints([c.carry_run for c in crew]),
        base_credits=_ints([c.base_credits for c in crew]),
        base_days_off=_ints([c.base_days_off for c in crew]),
        may_fly=np.array([c.may_fly for c in crew], np.bool_).reshape(len(crew), len(kinds)),
        group=_ints([groups.setdefault(c, len(groups)) for c in crew]),
        vacation_index=np.cumsum(_ints([0, *(len(c.vacations) for c in crew)])),
        vacation_start=_ints([first for c in crew for first, _ in c.vacations]),
        vacation_end=_ints([last for c in crew for _, last in c.vacations]),
    )


def line_totals(month: Month, owner: Ints) -> tuple[Ints, Ints]:
    """The credits and the days off of each crew member's line in a roster without overlaps."""
    flown = np.flatnonzero(owner != OPEN)
    flown = flown[np.argsort(owner[flown], kind="stable")]
    crew, last_day = owner[flown], np.minimum(month.last_day[flown], month.days - 1)
    worked_until = np.where(np.diff(crew, prepend=OPEN) == 0, np.roll(last_day, 1), month.carry_day[crew])
    credits, days_off = month.base_credits.copy(), month.base_days_off.copy()
    np.add.at(credits, crew, month.credits[flown])
    np.subtract.at(days_off, crew, last_day - np.maximum(month.first_day[flown] - 1, worked_until))
    return credits, days_off


def _personal(instance: Instance, member: CrewMember, kinds: Iterable[_Needs]) -> _Personal:
    rules, horizon = instance.rules, range(instance.horizon.days)
    vacations = sorted((_minute(instance, v.first_day), _minute(instance, v.last_day) + DAY) for v in member.vacations)
    away = [[day for day in horizon if first <= day * DAY < last] for first, last in vacations]
    credits = rules.vacation_credits_per_day * sum(map(len, away))
    free_from, carry_day, carry_run = 0, -1, 0
    if member.carry_in is not None:
        end = _minute(instance, member.carry_in.end)
        free_from, carry_day = max(0, end + rules.min_rest_minutes), max(-1, (end - 1) // DAY)
        carry_run = member.carry_in.worked_days_before + carry_day + 1
        credits += member.carry_in.credits
    free_days = set(horizon).difference(range(carry_day + 1), *away)
    granted = sum(-(-len(days) // 3) for days in away)
    may_fly = tuple(base == member.base and needed.issubset(member.qualifications) for base, needed in kinds)
    return _Personal(free_from, carry_day, carry_run, credits, len(free_days) + granted, tuple(vacations), may_fly)


def _minute(instance: Instance, moment: date) -> int:
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    return (moment - datetime.combine(instance.horizon.start, time())) // timedelta(minutes=1)


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)
