"""The summaries that a planner reads, as lines of plain text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from colgen.bidlines import claims
from colgen.bidlines.check import Figures, Verdict
from colgen.bidlines.claims import Row
from colgen.bidlines.model import Instance
from colgen.bidlines.shortage import explain
from colgen.bidlines.solution import Solution
from colgen.results import Change, Result
from colgen.wording import count

MAX_OPEN = 20
MAX_CHANGES = 50

_STOPPED = {"finished": "finished by itself", "time limit": "reached the time limit", "interrupted": "interrupted"}
_STATUS = {
    "optimal": "optimal: legal, complete, and proven best",
    "feasible": "feasible: legal and complete",
    "partial": "partial: legal, but some pairings are uncovered",
}


def solve_summary(instance: Instance, result: Result, verdict: Verdict | None, destination: str | None) -> list[str]:
    size = f"{len(instance.pairings):,} pairings, {len(instance.crew):,} crew, {instance.horizon.days} days"
    rows, solution = [("Month", f"{instance.name}: {size}" if instance.name else size)], result.solution
    if solution is None or verdict is None:
        rows.append(("Status", "no roster"))
    else:
        rows += [("Status", _status(solution)), *_figures(verdict), *_open_time(instance, solution)]
        rows += [*claims.claims(solution, verdict), *_changes(result.changes)]
    rows += _run(result)
    return _table([*rows, ("Written to", destination)] if destination else rows)


def check_summary(verdict: Verdict) -> list[str]:
    broken = [("Broken", rule) for rule in verdict.broken]
    return _table([("Verdict", claims.headline(verdict)), *broken, *_figures(verdict)])


def shortfall(result: Result) -> list[str]:
    """Says whether a complete roster is proven impossible, and why."""
    if result.impossible:
        return ["A complete roster is proven impossible:", *(f"  - {reason}" for reason in result.impossible)]
    advice = "another --seed or --method" if result.stopped == "finished" else "a longer run"
    return [f"No complete roster was found. It is not proven impossible: {advice} may find one."]


def _status(solution: Solution) -> str:
    has_targets = solution.status == "optimal" and solution.objective.name != "bids"
    return _STATUS[solution.status] + (" for its targets" if has_targets else "")


def _figures(verdict: Verdict) -> Iterator[Row]:
    several = len(verdict.bases) > 1
    yield "Coverage", claims.coverage(verdict)
    yield "Credits", claims.spread(verdict.credits, 2)
    yield "Days off", claims.spread(verdict.days_off, 3)
    yield "Inequity", f"{verdict.inequity:.6f} ({'over all bases' if several else '0 when all lines are equal'})"
    if verdict.bids:
        yield "Bids", claims.granted(verdict)
    if several:
        yield from _block("Bases", [_base(name, figures) for name, figures in verdict.bases.items()])


def _base(name: str, figures: Figures) -> str:
    bids = f"; {claims.granted(figures)}" if figures.bids else ""
    size = f"{figures.crew:,} crew, {claims.coverage(figures)}"
    return f"{name or '(no base)'}: {size}; inequity {figures.inequity:.6f}{bids}"


def _open_time(instance: Instance, solution: Solution) -> Iterator[Row]:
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
        moves = _capped([claims.moved(change) for change in changes], MAX_CHANGES, "--report lists them all")
        yield from _block("Changes", [claims.repair(changes), *moves])


def _capped(texts: list[str], most: int, note: str) -> list[str]:
    return texts if len(texts) <= most else [*texts[:most], f"and {len(texts) - most:,} more; {note}"]


def _block(label: str, texts: Iterable[str]) -> Iterator[Row]:
    return (("" if number else label, text) for number, text in enumerate(texts))


def _run(result: Result) -> Iterator[Row]:
    yield "Run", f"{result.method}, {result.seconds:.1f} s, {_STOPPED[result.stopped]}"
    width = max((len(stage.name) for stage in result.stages), default=0)
    for stage in result.stages:
        reached = "" if stage.inequity is None else f"  inequity {stage.inequity:.6f}"
        yield "", f"{stage.name:<{width}} {stage.seconds:6.1f} s{reached}"
    if (engine := result.statistics) is not None:
        times = f"master {engine.master_seconds:.1f} s, pricing {engine.pricing_seconds:.1f} s"
        yield "Engine", f"iterations {engine.iterations:,}, nodes {engine.nodes:,}, {times}"
        if engine.root_value is not None:
            in_points = result.solution is not None and result.solution.objective.name == "bids"
            value = f"{-engine.root_value:,.1f} points" if in_points else f"{engine.root_value:.6f}"
            yield "Root LP", f"{value}, with {engine.root_fractional:,} fractional columns"


def _table(rows: Iterable[Row]) -> list[str]:
    return [f"{label:<12}{text}" for label, text in rows]
