"""What a solve may start from: the tabu roster that the runs of a comparison share, or an old roster to repair."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month, line_totals, split_bases, to_month
from colgen.bidlines.arrays.objective import Points, to_points
from colgen.bidlines.heuristics.lines import trim
from colgen.bidlines.heuristics.tabu_search import TabuResult, tabu
from colgen.bidlines.model import Instance
from colgen.bidlines.rules.locks import Locks, holders, lock_form, parse_locks
from colgen.bidlines.solution import Roster
from colgen.bidlines.solve.results import Start
from colgen.bidlines.solve.warmup import warm_up
from colgen.core.control import Control, Listener
from colgen.core.options import Options
from colgen.errors import InputError
from colgen.io.fields import show


def common_start(instance: Instance, options: Options, progress: Listener) -> Start:
    """Over several bases, counts and times add up, and the first legal rosters' deviations are the largest."""
    warm_up(False, False, progress)
    control, months = Control(options.time_limit, progress), [to_month(base) for base in split_bases(instance).values()]
    with control.catching_ctrl_c():
        results = [tabu(month, control, options.seed, options.iterations) for month in months]
    if control.interrupted:
        raise KeyboardInterrupt
    columns = dict(zip(TabuResult._fields, zip(*results, strict=True), strict=True))
    owners = list(columns.pop("owner"))
    figures: dict[str, Any] = {
        name: None if None in values else max(values) if name.endswith("_sd") else sum(values)
        for name, values in columns.items()
    }
    for name, totals in zip(("credits", "days_off"), np.hstack(list(map(line_totals, months, owners))), strict=True):
        figures |= {f"{name}_min": int(totals.min()), f"{name}_max": int(totals.max()), f"{name}_sd": totals.std()}
    return Start(owners, control.elapsed, figures)


def starting_points(instance: Instance, roster: Roster, lock: Sequence[str], progress: Listener | None) -> dict:
    """Of a repair, by base. Raises InputError if what `lock` names cannot be kept."""
    locks = parse_locks(instance, roster, lock)
    warm_up(False, True, progress)
    return {name: _starting_point(base, roster, locks) for name, base in split_bases(instance).items()}


def _starting_point(instance: Instance, roster: Roster, locks: Locks) -> tuple[Month, Ints, Points]:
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
