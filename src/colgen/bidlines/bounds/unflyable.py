"""Single entries that fit no legal line: a crew member's own data, or one pairing."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.model import Instance, Pairing
from colgen.io.fields import show

_OBSTACLES = (
    "a carry-in or its rest",
    "a vacation",
    "max_credits",
    "min_days_off",
    "max_consecutive_work_days",
    "a rolling credit limit",
)
_NOBODY = "no crew member has both its base and every qualification that it requires"


def vacations(month: Month, member: int) -> list[tuple[int, int]]:
    """A crew member's vacations as spans of minutes, in order."""
    own = range(month.vacation_index[member], month.vacation_index[member + 1])
    return [(int(month.vacation_start[v]), int(month.vacation_end[v])) for v in own]


def personal_faults(month: Month) -> Iterator[tuple[int, str]]:
    """The crew members whose carry-in and vacations alone break a rule, with the cause."""
    credits, days_off, run = month.base_credits, month.base_days_off, month.carry_run
    for c in np.flatnonzero(credits > month.max_credits).tolist():
        yield c, f"carry-in and vacations give {credits[c]:,} credits, and max_credits is {month.max_credits:,}"
    for c in np.flatnonzero(days_off < month.min_days_off).tolist():
        yield c, f"carry-in and vacations leave {days_off[c]} days off, and min_days_off is {month.min_days_off}"
    for c in np.flatnonzero(run > month.max_run).tolist():
        yield c, f"the carry-in makes {run[c]} consecutive work days, and max_consecutive_work_days is {month.max_run}"


def unflyable(month: Month, instance: Instance | None = None) -> Iterator[tuple[int, str]]:
    """The pairings that nobody can fly, by their index in the instance, with the cause.

    Given the month's instance, the cause names the base or the qualification that is lacking.
    """
    faulty = {member for member, _ in personal_faults(month)}
    members = [c for c in np.unique(month.group, return_index=True)[1].tolist() if c not in faulty]
    staffed = (month.may_fly.sum(axis=0) > 0)[month.kind]
    left = np.unique(month.position, return_index=True)[1]
    # Where all who may fly a pairing are faulty, the crew are to blame and not the pairing.
    left = left[(month.may_fly[members].sum(axis=0) > 0)[month.kind[left]] | ~staffed[left]]
    met = np.zeros((len(_OBSTACLES), len(left)), dtype=np.bool_)
    for member in members:
        obstacles, allowed = _obstacles(month, member, left), month.may_fly[member, month.kind[left]]
        barred = obstacles.any(axis=0) | ~allowed
        left, met = left[barred], (met | (obstacles & allowed))[:, barred]
        if not len(left):
            return
    for pairing, kinds in zip(left.tolist(), met.T, strict=True):
        index = int(month.position[pairing])
        if staffed[pairing]:
            yield index, _cause(month, pairing, kinds)
        else:
            yield index, _NOBODY if instance is None else _lacking(instance, instance.pairings[index])


def _lacking(instance: Instance, pairing: Pairing) -> str:
    crew = [member for member in instance.crew if member.base == pairing.base]
    if not crew:
        if pairing.base is None:
            return "it has no base, but every crew member has one"
        bases = [show(base) for base in dict.fromkeys(member.base for member in instance.crew) if base is not None]
        others = f"their bases include {', '.join(bases[:10])}" if bases else "none of them has a base"
        return f"no crew member has its base, {show(pairing.base)}; {others}"
    nobody = "no crew member" if pairing.base is None else f"no crew member at {show(pairing.base)}"
    held = {name for member in crew for name in member.qualifications}
    if missing := [name for name in pairing.requires if name not in held]:
        return f"{nobody} holds the qualification {show(missing[0])}"
    return f"{nobody} holds all of {', '.join(map(show, pairing.requires))}"


def _obstacles(month: Month, member: int, pairings: Ints) -> NDArray[np.bool_]:
    """For each of _OBSTACLES and each pairing, whether it keeps the pairing out of all this crew member's lines."""
    start, first, last = month.start[pairings], month.first_day[pairings], month.last_day[pairings]
    carry_day = month.carry_day[member]
    away = np.zeros(len(pairings), dtype=np.bool_)
    for begin, end in vacations(month, member):
        away |= (start < end) & (month.ready[pairings] > begin)
    worked = np.minimum(last, month.days - 1) - np.maximum(first - 1, carry_day)
    run = np.where(first <= carry_day + 1, month.carry_run[member] + last - carry_day, last - first + 1)
    return np.array(
        [
            start < month.free_from[member],
            away,
            month.base_credits[member] + month.credits[pairings] > month.max_credits,
            month.base_days_off[member] - worked < month.min_days_off,
            run > month.max_run,
            (month.credits[pairings, None] > month.rolling_credits).any(axis=1),
        ]
    )


def _cause(month: Month, pairing: int, kinds: NDArray[np.bool_]) -> str:
    credits, first, last = month.credits[pairing], month.first_day[pairing], month.last_day[pairing]
    days_off = first + max(month.days - 1 - last, 0)
    if credits > month.max_credits:
        return f"it has {credits:,} credits, and max_credits is {month.max_credits:,}"
    for days, most in zip(month.rolling_days, month.rolling_credits, strict=True):
        if credits > most:
            return f"it has {credits:,} credits, and the rolling limit for {days} days is {most:,}"
    if last - first + 1 > month.max_run:
        return f"it spans {last - first + 1} consecutive work days, and max_consecutive_work_days is {month.max_run}"
    if days_off < month.min_days_off:
        return f"it leaves {days_off} days off, and min_days_off is {month.min_days_off}"
    crew = "every crew member" if month.may_fly[:, month.kind[pairing]].all() else "every crew member who may fly it"
    return f"{crew} is barred from it by " + ", or by ".join(_OBSTACLES[k] for k in np.flatnonzero(kinds))
