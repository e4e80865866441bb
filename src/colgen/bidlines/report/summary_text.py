"""A roster's figures and claims in words, for the summary and the report alike."""

import math
from collections.abc import Iterator, Sequence

from colgen.bidlines.check.verdict import Figures, Spread, Verdict
from colgen.bidlines.solution import Roster, StatedObjective
from colgen.core.reported_values import NO_BOUND, TOLERANCE, gap_share, not_legal
from colgen.core.results import Change
from colgen.core.wording import count

Row = tuple[str, str]


def headline(verdict: Verdict) -> str:
    if not verdict.legal:
        return not_legal(verdict.broken)
    return "legal and complete" if verdict.complete else "legal, but some pairings are uncovered"


def coverage(figures: Figures) -> str:
    missing = "" if figures.complete else f"; {figures.uncovered_credits:,} credits uncovered"
    return (
        f"{figures.covered:,} of {count(figures.pairings, 'seat' if figures.shared_pairings else 'pairing')}{missing}"
    )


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


def touched(changes: Sequence[Change]) -> set[str]:
    """The crew whose lines a repair has changed."""
    return {name for change in changes for name in (change.before, change.after) if name is not None}


def repair(changes: Sequence[Change]) -> str:
    if not changes:
        return "none; every assignment of the starting roster is kept"
    return f"{count(len(changes), 'assignment')} changed, {count(len(touched(changes)), 'line')} touched"


def moved(change: Change) -> str:
    if change.before is None:
        return f"{change.pairing} left open" if change.after is None else f"{change.pairing} given to {change.after}"
    if change.after is None:
        return f"{change.pairing} taken from {change.before}"
    return f"{change.pairing} from {change.before} to {change.after}"
