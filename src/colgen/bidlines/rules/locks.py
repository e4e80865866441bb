"""A repair keeps the lines and the assignments that are locked. Locks come with a repair, not with the instance."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from colgen.bidlines.grouping import grouped
from colgen.bidlines.rules.forms import Bools, Eligibility, Ints
from colgen.bidlines.rules.rule import Instance
from colgen.bidlines.solution import Roster
from colgen.core.results import Change
from colgen.errors import InputError
from colgen.io.fields import show


class Locks(NamedTuple):
    """The ids of the crew whose whole lines must stay, and of the pairings that must stay with their crew."""

    crew: frozenset[str]
    pairings: frozenset[str]


def parse_locks(instance: Instance, roster: Roster, items: Sequence[str]) -> Locks:
    """Each item is an id, which may be prefixed by crew: or pairing:. Raises InputError if it cannot be locked."""
    known = {"crew": {member.id for member in instance.crew}, "pairing": {pairing.id for pairing in instance.pairings}}
    assigned = {"crew": {line.crew for line in roster.lines}, "pairing": set(holders(roster))}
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


def lock_form(pinned: Ints, closed: Bools) -> Eligibility:
    """A task that is `pinned` to a crew member is for them alone, and crew who are `closed` take no other.

    `pinned` is negative for the other tasks.
    """
    owners, kind = np.unique(pinned, return_inverse=True)
    return Eligibility(kind, np.where(owners < 0, ~closed[:, None], np.arange(len(closed))[:, None] == owners))


def holders(roster: Roster) -> dict[str, list[str]]:
    """The crew of each pairing that is flown."""
    return grouped(dict.fromkeys((pairing, line.crew) for line in roster.lines for pairing in line.pairings))


def changes(before: Roster, after: Roster) -> Iterator[Change]:
    """The assignments in which two rosters differ."""
    old, new = holders(before), holders(after)
    for pairing in old | new:
        lost = [name for name in old.get(pairing, ()) if name not in new.get(pairing, ())]
        won = [name for name in new.get(pairing, ()) if name not in old.get(pairing, ())]
        yield from (Change(pairing, *pair) for pair in zip_longest(lost, won))
