"""A roster's figures and claims in words, for the summaries of solve and check, and for the report."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from colgen.bidlines.check.shortage import explain, open_pairings
from colgen.bidlines.check.verdict import Figures, Spread, Verdict
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster, StatedObjective
from colgen.core.application import Row
from colgen.core.reported_values import NO_BOUND, TOLERANCE, gap_share, not_legal
from colgen.core.results import Change, Result
from colgen.core.wording import block, capped, count

MAX_OPEN = 20
MAX_CHANGES = 50


def size(instance: Instance) -> str:
    return f"{len(instance.pairings):,} pairings, {len(instance.crew):,} crew, {instance.horizon.days} days"


def rows(instance: Instance, solution: Roster, verdict: Verdict, result: Result | None) -> Iterator[Row]:
    yield from _figures(verdict)
    if result is not None:
        yield from _open_time(instance, solution)
        yield from reported_rows(solution, verdict)
        if result.changes is not None:
            moves = capped(list(map(moved, result.changes)), MAX_CHANGES, "--report lists them all")
            yield from block("Changes", [repair(result.changes), *moves])


def _figures(verdict: Verdict) -> Iterator[Row]:
    several = len(verdict.bases) > 1
    yield "Coverage", coverage(verdict)
    yield "Credits", spread(verdict.credits, 2)
    yield "Days off", spread(verdict.days_off, 3)
    yield "Inequity", f"{verdict.inequity:.6f} ({'over all bases' if several else '0 when all lines are equal'})"
    if verdict.bids:
        yield "Bids", granted(verdict)
    if several:
        yield from block("Bases", [_base(name, base) for name, base in verdict.bases.items()])


def _base(name: str, figures: Figures) -> str:
    bids = f"; {granted(figures)}" if figures.bids else ""
    size = f"{figures.crew:,} crew, {coverage(figures)}"
    return f"{name or '(no base)'}: {size}; inequity {figures.inequity:.6f}{bids}"


def _open_time(instance: Instance, solution: Roster) -> Iterator[Row]:
    seats = Counter(solution.uncovered)
    texts = [
        f"{p.id}: {p.start:%Y-%m-%d %H:%M} to {p.end:%Y-%m-%d %H:%M}, {count(p.credits, 'credit')}"
        + (f", {seats[p.id]} of {p.crew_required} seats" if p.crew_required > 1 else "")
        + (f", base {p.base}" if p.base else "")
        for p in open_pairings(instance, seats)
    ]
    if texts:
        yield from block("Uncovered", capped(texts, MAX_OPEN, "the roster file and --report list them all"))
        yield from block("Shortage", explain(instance, solution))


def headline(verdict: Verdict) -> str:
    if not verdict.legal:
        return not_legal(verdict.broken)
    return "legal and complete" if verdict.complete else "legal, but some pairings are uncovered"


def coverage(figures: Figures) -> str:
    missing = "" if figures.complete else f"; {figures.uncovered_credits:,} credits uncovered"
    unit = "seat" if figures.shared_pairings else "pairing"
    return f"{figures.covered:,} of {count(figures.pairings, unit)}{missing}"


def spread(figure: Spread, decimals: int) -> str:
    return f"{figure.min:,} to {figure.max:,} a line, mean {figure.mean:,.2f}, deviation {figure.sd:,.{decimals}f}"


def granted(figures: Figures) -> str:
    return f"{count(figures.points, 'point')}; {figures.bids_granted:,} of {count(figures.bids, 'bid')} granted"


def reported_rows(roster: Roster, verdict: Verdict) -> Iterator[Row]:
    """What the roster states about its objective and its bounds."""
    if not verdict.complete:
        yield "Open bound", _uncovered_bound(roster.uncovered_bound, verdict.uncovered_credits)
    stated = roster.objective
    if stated is None or stated.value is None:
        return
    if stated.name == "bids":
        yield "Objective", f"bids: {count(round(-stated.value), 'point')}"
    else:
        yield "Objective", f"{stated.name or 'value'} {stated.value:.6f}{_targets(stated)}"
    if roster.bound is None:
        yield "Bound", NO_BOUND
    elif stated.name == "bids":
        most = math.floor(TOLERANCE - roster.bound)  # Points are whole.
        yield "Bound", f"at most {count(most, 'point')}, {_gap(most + stated.value, stated.value, 0)}"
    else:
        yield "Bound", f"{roster.bound:.6f}, {_gap(stated.value - roster.bound, stated.value, 6)}"


def _targets(stated: StatedObjective) -> str:
    if stated.bases and len(stated.bases) > 1:
        return " (each base has its own targets)"
    if stated.targets is None:
        return ""
    return f" (targets: {stated.targets.credits:,.2f} credits, {stated.targets.days_off:.2f} days off)"


def _uncovered_bound(bound: float | None, uncovered: int) -> str:
    if bound is None:
        return "none proven; another roster may cover more"
    least = max(math.ceil(bound - TOLERANCE), 0)  # Credits are whole.
    return f"every legal roster leaves at least {count(least, 'credit')} open, {_gap(uncovered - least, uncovered, 0)}"


def _gap(gap: float, value: float, decimals: int) -> str:
    gap = gap if gap > 0 else 0.0
    return f"gap {gap:,.{decimals}f}{gap_share(gap, value)}"


def repair(changes: Sequence[Change]) -> str:
    if not changes:
        return "none; every assignment of the starting roster is kept"
    touched = {name for change in changes for name in (change.before, change.after) if name is not None}
    return f"{count(len(changes), 'assignment')} changed, {count(len(touched), 'line')} touched"


def moved(change: Change) -> str:
    if change.before is None:
        return f"{change.pairing} left open" if change.after is None else f"{change.pairing} given to {change.after}"
    if change.after is None:
        return f"{change.pairing} taken from {change.before}"
    return f"{change.pairing} from {change.before} to {change.after}"
