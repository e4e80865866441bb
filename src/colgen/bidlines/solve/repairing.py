"""What a repair starts from."""

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, line_totals, to_month
from colgen.bidlines.arrays.points import Points, to_points
from colgen.bidlines.heuristics.lines import trim
from colgen.bidlines.model import Instance
from colgen.bidlines.rules.locks import Locks, holders, lock_form
from colgen.bidlines.solution import Roster
from colgen.errors import InputError
from colgen.io.fields import show


def starting_point(instance: Instance, roster: Roster, locks: Locks) -> tuple[Month, Ints, Points]:
    """For one base: the month with the locks in it, the old roster, and a point for each old assignment."""
    month, old_crew = to_month(instance), holders(roster)
    number = {member.id: k for k, member in enumerate(instance.crew)}
    kept: list[dict[str, int]] = [{} for _ in instance.crew]
    owner, pinned = np.full((2, len(month.start)), OPEN)
    first_seats = np.unique(month.position, return_index=True)[1].tolist()
    for first, pairing in zip(first_seats, instance.pairings, strict=True):
        old = sorted(old_crew.get(pairing.id, ()), key=lambda name: name not in locks.crew)
        locked = [name for name in old if name in locks.crew or pairing.id in locks.pairings]
        for name in (name for k, name in enumerate(locked) if name not in number or k >= pairing.crew_required):
            raise InputError(f"cannot keep {show(pairing.id)} with {show(name)}: it has no seat for that crew member")
        old = [name for name in old if name in number]
        for name in old:
            kept[number[name]][pairing.id] = 1
        for seat, name in zip(range(first, first + pairing.crew_required), old, strict=False):
            owner[seat], pinned[seat] = number[name], number[name] if name in locked else OPEN
    closed = np.array([member.id in locks.crew for member in instance.crew])
    _refuse_illegal(instance, month, pinned, closed)
    points = to_points(instance, month, kept, np.zeros((len(kept), month.days), np.int64))
    month = month.restricted(lock_form(pinned, closed))._replace(pinned=pinned, group=np.arange(len(closed)))
    return month, owner, points


def _refuse_illegal(instance: Instance, month: Month, pinned: Ints, closed: np.ndarray) -> None:
    for seat in np.flatnonzero(trim(month, pinned) != pinned):
        pairing, member = instance.pairings[month.position[seat]].id, instance.crew[pinned[seat]].id
        raise InputError(f"cannot keep {show(pairing)} with {show(member)}: with what else is locked, it breaks a rule")
    for k in np.flatnonzero(closed & (line_totals(month, pinned)[0] < month.min_credits)):
        raise InputError(f"cannot lock the line of {show(instance.crew[k].id)}: it is under min_credits")
