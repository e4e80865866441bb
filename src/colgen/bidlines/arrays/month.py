"""An instance as the arrays that search and pricing work on: its tasks, and the forms of all its rules, combined."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, time, timedelta
from functools import reduce
from typing import NamedTuple, cast

import numpy as np

from colgen.bidlines.arrays.limits import FIRST, Resets, Windows, pack_resets, pack_windows
from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import Instance
from colgen.bidlines.rules import RULES, forms
from colgen.bidlines.rules.forms import DAY, UNLIMITED, Bools, Eligibility, Form, Ints, Tasks

OPEN = -1
"""The owner of a pairing that nobody flies. A roster is an array with the owner of each pairing."""
unsigned = cast(Callable[[int], int], np.uint32)
"""Marks an index in a hot loop as not negative, which spares each array that it indexes a test."""


class Month(NamedTuple):
    """Times are minutes, and days are numbered, from the start of the horizon. Pairings are sorted by start.

    A pairing with several seats stands once for each; the copies overlap, so different people fly them.
    """

    days: int
    credits_per_day_off: float
    # By pairing.
    position: Ints  # its index in the instance
    start: Ints
    ready: Ints  # its end plus the longest `Gap` after it
    first_day: Ints
    last_day: Ints  # may lie after the horizon
    credits: Ints
    kind: Ints  # equal for pairings that the same crew may fly
    pinned: Ints  # the crew member who must fly it, or OPEN
    # By crew member, in the instance's order.
    min_credits: Ints
    max_credits: Ints
    min_days_off: Ints
    max_run: Ints  # of consecutive worked days
    free_from: Ints  # the earliest start of a pairing
    carry_day: Ints  # the last day of the work that is carried in, or -1
    carry_run: Ints  # the consecutive worked days that end on carry_day
    base_credits: Ints  # of a line with no pairing
    base_days_off: Ints  # of a line with no pairing
    may_fly: Bools  # [crew, kind]
    group: Ints  # equal for interchangeable crew, numbered from 0
    absence_index: Ints  # crew member c has absences[absence_index[c]:absence_index[c + 1]], in order
    absences: Ints  # rows (begin, end): a pairing is barred if its start < end and its ready > begin
    windows: Windows
    resets: Resets

    def absences_of(self, member: int) -> list[list[int]]:
        return self.absences[slice(*self.absence_index[member : member + 2])].tolist()

    def limits_of(self, member: int) -> tuple[int, ...]:
        """Equal for crew whose lines have the same limits."""
        totals = (self.min_credits, self.max_credits, self.min_days_off, self.max_run)
        return tuple(own[member] for own in (*totals, *self.windows.most, *self.resets.most))

    def during(self, spans: Iterable[Sequence[int]]) -> Bools:
        """For each pairing, whether it or the gap after it overlaps one of the spans [begin, end)."""
        overlaps = ((self.start < end) & (self.ready > begin) for begin, end in spans)
        return reduce(np.logical_or, overlaps, np.zeros(len(self.start), np.bool_))

    def restricted(self, form: Eligibility) -> "Month":
        """With one more form on who may take what. The groups stay as they are."""
        kind, may_fly = Eligibility(self.kind, self.may_fly).both(form)
        return self._replace(kind=kind, may_fly=may_fly)


def split_bases(instance: Instance) -> dict[str, Instance]:
    """A month for each base that has crew, under "" for those with none. Other bases' pairings are left out."""
    pairings = grouped((pairing.base, pairing) for pairing in instance.pairings)
    return {
        base or "": instance.model_copy(update={"pairings": tuple(pairings.get(base, ())), "crew": tuple(crew)})
        for base, crew in grouped((member.base, member) for member in instance.crew).items()
    }


def to_month(instance: Instance) -> Month:
    return compile_rules(instance)[0]


def compile_rules(instance: Instance) -> tuple[Month, list[Form]]:
    """The month, and the forms that it was made from, whose names a message may need."""
    (position, tasks), days, crew = _tasks(instance), instance.horizon.days, len(instance.crew)
    stated = [form for rule in RULES for form in rule.forms(instance, tasks)]

    def of(kind: type) -> list:
        return [form for form in stated if isinstance(form, kind)]

    def merged(merge: np.ufunc, kind: type, field: str, neutral: int, size: int = crew) -> Ints:
        return reduce(merge, (getattr(form, field) for form in of(kind)), np.full(size, neutral))

    kind, may_fly = reduce(Eligibility.both, of(Eligibility))
    absences = [sorted(span for form in of(forms.Absences) for span in form.spans[c]) for c in range(crew)]
    carry_day = merged(np.maximum, forms.LineStart, "worked_until", -1)
    month = Month(
        days=days,
        credits_per_day_off=float(instance.equity.credits_per_day_off),
        position=position,
        start=tasks.start,
        ready=tasks.end + merged(np.maximum, forms.Gap, "after", 0, len(position)),
        first_day=tasks.first_day,
        last_day=tasks.last_day,
        credits=tasks.credits,
        kind=kind,
        pinned=np.full(len(position), OPEN),
        min_credits=merged(np.maximum, forms.LineLimit, "min_credits", 0),
        max_credits=merged(np.minimum, forms.LineLimit, "max_credits", UNLIMITED),
        min_days_off=merged(np.maximum, forms.LineLimit, "min_days_off", 0),
        max_run=merged(np.minimum, forms.LineLimit, "max_run", UNLIMITED),
        free_from=merged(np.maximum, forms.Gap, "free_from", 0),
        carry_day=carry_day,
        carry_run=merged(np.maximum, forms.LineStart, "run", 0),
        base_credits=merged(np.add, forms.LineStart, "credits", 0),
        base_days_off=merged(np.add, forms.LineStart, "days_off", days) - np.minimum(carry_day + 1, days),
        may_fly=may_fly,
        group=np.arange(crew),
        absence_index=np.cumsum([0, *map(len, absences)]),
        absences=np.array([span for own in absences for span in own], np.int64).reshape(-1, 2),
        windows=pack_windows(of(forms.WindowLimit), tasks.start, crew),
        resets=pack_resets(of(forms.ResetLimit), len(position), crew),
    )
    return month._replace(group=numbered(_signature(month, member) for member in range(crew))), stated


def numbered(keys: Iterable[object]) -> Ints:
    """Gives equal keys equal numbers, from 0 and in order of first appearance."""
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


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


def _tasks(instance: Instance) -> tuple[Ints, Tasks]:
    """Also returns the index in the instance of each task's pairing."""
    origin, minute = datetime.combine(instance.horizon.start, time()), timedelta(minutes=1)
    rows = sorted(
        ((p.start - origin) // minute, (p.end - origin) // minute, p.credits, index)
        for index, p in enumerate(instance.pairings)
        for _ in range(p.crew_required)
    )
    start, end, credits, position = np.array(rows, np.int64).reshape(-1, 4).T.copy()
    pairings = [instance.pairings[index] for index in position.tolist()]
    return position, Tasks(origin, pairings, start, end, start // DAY, (end - 1) // DAY, credits)


def _signature(month: Month, member: int) -> object:
    """Everything that the forms say about one crew member."""
    start = month.free_from, month.carry_day, month.carry_run, month.base_credits, month.base_days_off, month.may_fly
    owner = len(month.start) + member
    history = [month.windows.pieces[slice(*own[owner : owner + 2, FIRST]), 1:] for own in month.windows.owners]
    arrays = *(own[member] for own in start), *history, month.resets.times[:, owner]
    return month.limits_of(member), str(month.absences_of(member)), *(own.tobytes() for own in arrays)
