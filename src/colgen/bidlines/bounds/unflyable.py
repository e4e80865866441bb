"""Single entries that fit no legal line: a crew member's own data, or one pairing."""

from collections.abc import Iterator, Sequence

import numpy as np

from colgen.bidlines.arrays.month import Month, compile_rules
from colgen.bidlines.model import Instance
from colgen.bidlines.rules import RULES, forms
from colgen.bidlines.rules.forms import OWNER, Bools, Each, Form, Ints


def personal_faults(month: Month) -> Iterator[tuple[int, str]]:
    """The crew members whose line passes a limit before it has any pairing, with the cause."""
    credits, days_off, run = month.base_credits, month.base_days_off, month.carry_run
    most, least, longest = month.max_credits, month.min_days_off, month.max_run
    for c in np.flatnonzero(credits > most).tolist():
        yield c, f"carry-in and vacations give {credits[c]:,} credits, and max_credits is {most[c]:,}"
    for c in np.flatnonzero(days_off < least).tolist():
        yield c, f"carry-in and vacations leave {days_off[c]} days off, and min_days_off is {least[c]}"
    for c in np.flatnonzero(run > longest).tolist():
        yield c, f"the carry-in makes {run[c]} consecutive work days, and max_consecutive_work_days is {longest[c]}"


def unflyable(instance: Instance) -> Iterator[tuple[int, str]]:
    """The pairings that nobody can fly, by their index in the instance, with the cause."""
    month, stated = compile_rules(instance)
    stated.sort(key=lambda form: not isinstance(form, forms.Gap))  # A message begins with the start of the month.
    faulty = {member for member, _ in personal_faults(month)}
    members = [c for c in np.unique(month.group, return_index=True)[1].tolist() if c not in faulty]
    left = np.unique(month.position, return_index=True)[1]
    # Where all who may fly a pairing are faulty, the crew are to blame and not the pairing.
    left = left[((month.may_fly[members].sum(axis=0) > 0) | (month.may_fly.sum(axis=0) == 0))[month.kind[left]]]
    met = np.zeros((len(stated), len(left)), np.bool_)
    for member in members:
        obstacles = np.array([_bars(month, form, member, left) for form in stated])
        allowed = month.may_fly[member, month.kind[left]]
        barred = obstacles.any(axis=0) | ~allowed
        left, met = left[barred], (met | (obstacles & allowed))[:, barred]
        if not len(left):
            return
    for pairing, own in zip(left.tolist(), met.T, strict=True):
        index, names = int(month.position[pairing]), [getattr(stated[k], "name", "") for k in np.flatnonzero(own)]
        objections = (cause for rule in RULES for cause in rule.objections(instance, instance.pairings[index]))
        yield index, next(objections, _barred_by(month.may_fly[:, month.kind[pairing]], names))


def _bars(month: Month, form: Form, member: int, pairings: Ints) -> Bools:
    """For each pairing, whether the form keeps it out of every line of this crew member."""

    def own(value: Each) -> int:
        return value if isinstance(value, int | np.integer) else value[member]

    match form:
        case forms.Gap():
            return month.start[pairings] < own(form.free_from)
        case forms.Absences():
            return month.during(form.spans[member])[pairings]
        case forms.LineLimit():
            first, last, carry_day = month.first_day[pairings], month.last_day[pairings], month.carry_day[member]
            days_off = month.base_days_off[member] - np.minimum(last, month.days - 1) + np.maximum(first - 1, carry_day)
            run = np.where(first <= carry_day + 1, month.carry_run[member] + last - carry_day, last - first + 1)
            credits = month.base_credits[member] + month.credits[pairings]
            return (credits > own(form.max_credits)) | (days_off < own(form.min_days_off)) | (run > own(form.max_run))
        case forms.WindowLimit():
            return np.isin(pairings, form.pieces[form.alone(form.pieces) > own(form.most), OWNER])
        case forms.ResetLimit():
            return (form.due - month.start)[pairings] > own(form.most)
    return np.zeros(len(pairings), np.bool_)


def _barred_by(allowed: Bools, names: Sequence[str]) -> str:
    if not allowed.any():
        return "no crew member may fly it"
    crew = "every crew member" if allowed.all() else "every crew member who may fly it"
    return f"{crew} is barred from it by " + ", or by ".join(dict.fromkeys(names))
