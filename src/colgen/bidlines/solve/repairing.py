"""What a repair starts from, what it may not touch, and what it has changed."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, line_totals
from colgen.bidlines.arrays.points import Points, to_points
from colgen.bidlines.heuristics.lines import trim
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster
from colgen.core.results import Change
from colgen.errors import InputError
from colgen.io.fields import show


class Locks(NamedTuple):
    crew: frozenset[str]
    pairings: frozenset[str]


def parse_locks(instance: Instance, roster: Roster, items: Sequence[str]) -> Locks:
    known = {"crew": {member.id for member in instance.crew}, "pairing": {pairing.id for pairing in instance.pairings}}
    assigned = {"crew": {line.crew for line in roster.lines}, "pairing": set(_holders(roster))}
    locked: dict[str, set[str]] = {"crew": set(), "pairing": set()}
    for item in items:
        prefix, _, rest = item.partition(":")
        readings = [(kind, item) for kind in known if item in known[kind]]
        readings = [(prefix, rest)] if rest in known.get(prefix, ()) else readings
        if not readings:
            raise InputError(f"cannot lock {show(item)}: the month has no crew member and no pairing of that id")
        if len(readings) > 1:
            raise InputError(f"{show(item)} is a crew member and a pairing; lock crew:{item} or pairing:{item}")
        kind, name = readings[0]
        if name not in assigned[kind]:
            raise InputError(f"cannot lock {show(item)}: no line of the starting roster has it")
        locked[kind].add(name)
    for line in (line for line in roster.lines if line.crew in locked["crew"]):
        for name in (name for name in line.pairings if name not in known["pairing"]):
            raise InputError(f"cannot lock the line of {show(line.crew)}: its pairing {show(name)} is not in the month")
    return Locks(frozenset(locked["crew"]), frozenset(locked["pairing"]))


def starting_point(instance: Instance, month: Month, roster: Roster, locks: Locks) -> tuple[Month, Ints, Points]:
    """For one base: the month with the locks in it, the old roster, and a point for each old assignment."""
    number, holders = {member.id: k for k, member in enumerate(instance.crew)}, _holders(roster)
    kept: list[dict[str, int]] = [{} for _ in instance.crew]
    owner, pinned = np.full((2, len(month.start)), OPEN)
    first_seats = np.unique(month.position, return_index=True)[1].tolist()
    for first, pairing in zip(first_seats, instance.pairings, strict=True):
        old = sorted(holders.get(pairing.id, ()), key=lambda name: name not in locks.crew)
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
    return _with_locks(month, pinned, closed), owner, points


def _refuse_illegal(instance: Instance, month: Month, pinned: Ints, closed: np.ndarray) -> None:
    for seat in np.flatnonzero(trim(month, pinned) != pinned):
        pairing, member = instance.pairings[month.position[seat]].id, instance.crew[pinned[seat]].id
        raise InputError(f"cannot keep {show(pairing)} with {show(member)}: with what else is locked, it breaks a rule")
    for k in np.flatnonzero(closed & (line_totals(month, pinned)[0] < month.min_credits)):
        raise InputError(f"cannot lock the line of {show(instance.crew[k].id)}: it is under min_credits")


def _with_locks(month: Month, pinned: Ints, closed: np.ndarray) -> Month:
    """The locked seats of each crew member become a kind that only they may fly."""
    holders, own_kind = np.unique(pinned, return_inverse=True)
    may_fly = np.hstack((month.may_fly & ~closed[:, None], np.arange(len(closed))[:, None] == holders))
    kind = np.where(pinned == OPEN, month.kind, month.may_fly.shape[1] + own_kind)
    return month._replace(kind=kind, pinned=pinned, may_fly=may_fly, group=np.arange(len(closed)))


def changes(before: Roster, after: Roster) -> Iterator[Change]:
    old, new = _holders(before), _holders(after)
    for pairing in old | new:
        lost = [name for name in old.get(pairing, ()) if name not in new.get(pairing, ())]
        won = [name for name in new.get(pairing, ()) if name not in old.get(pairing, ())]
        yield from (Change(pairing, *pair) for pair in zip_longest(lost, won))


def _holders(roster: Roster) -> dict[str, list[str]]:
    holders: dict[str, list[str]] = {}
    for line in roster.lines:
        for pairing in line.pairings:
            if line.crew not in holders.setdefault(pairing, []):
                holders[pairing].append(line.crew)
    return holders
