"""A roster's rows in the summaries of solve and check."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from colgen.bidlines.check.shortage import explain
from colgen.bidlines.check.verdict import Figures, Verdict
from colgen.bidlines.model import Instance
from colgen.bidlines.report import summary_text
from colgen.bidlines.report.summary_text import Row
from colgen.bidlines.report.summary_text import headline as headline
from colgen.bidlines.solution import Roster
from colgen.core.results import Change, Result
from colgen.core.wording import count

MAX_OPEN = 20
MAX_CHANGES = 50


def size(instance: Instance) -> str:
    return f"{len(instance.pairings):,} pairings, {len(instance.crew):,} crew, {instance.horizon.days} days"


def rows(instance: Instance, solution: Roster, verdict: Verdict, result: Result | None) -> Iterator[Row]:
    yield from _figures(verdict)
    if result is not None:
        yield from _open_time(instance, solution)
        yield from summary_text.reported_rows(solution, verdict)
        yield from _changes(result.changes)


def _figures(verdict: Verdict) -> Iterator[Row]:
    several = len(verdict.bases) > 1
    yield "Coverage", summary_text.coverage(verdict)
    yield "Credits", summary_text.spread(verdict.credits, 2)
    yield "Days off", summary_text.spread(verdict.days_off, 3)
    yield "Inequity", f"{verdict.inequity:.6f} ({'over all bases' if several else '0 when all lines are equal'})"
    if verdict.bids:
        yield "Bids", summary_text.granted(verdict)
    if several:
        yield from _block("Bases", [_base(name, base) for name, base in verdict.bases.items()])


def _base(name: str, figures: Figures) -> str:
    bids = f"; {summary_text.granted(figures)}" if figures.bids else ""
    size = f"{figures.crew:,} crew, {summary_text.coverage(figures)}"
    return f"{name or '(no base)'}: {size}; inequity {figures.inequity:.6f}{bids}"


def _open_time(instance: Instance, solution: Roster) -> Iterator[Row]:
    seats = Counter(solution.uncovered)
    texts = [
        f"{p.id}: {p.start:%Y-%m-%d %H:%M} to {p.end:%Y-%m-%d %H:%M}, {count(p.credits, 'credit')}"
        + (f", {seats[p.id]} of {p.crew_required} seats" if p.crew_required > 1 else "")
        + (f", base {p.base}" if p.base else "")
        for p in sorted((p for p in instance.pairings if seats[p.id]), key=lambda p: p.start)
    ]
    if texts:
        yield from _block("Uncovered", _capped(texts, MAX_OPEN, "the roster file and --report list them all"))
        yield from _block("Shortage", explain(instance, solution))


def _changes(changes: Sequence[Change] | None) -> Iterator[Row]:
    if changes is not None:
        moves = _capped([summary_text.moved(change) for change in changes], MAX_CHANGES, "--report lists them all")
        yield from _block("Changes", [summary_text.repair(changes), *moves])


def _capped(texts: list[str], most: int, note: str) -> list[str]:
    return texts if len(texts) <= most else [*texts[:most], f"and {len(texts) - most:,} more; {note}"]


def _block(label: str, texts: Iterable[str]) -> Iterator[Row]:
    return (("" if number else label, text) for number, text in enumerate(texts))
