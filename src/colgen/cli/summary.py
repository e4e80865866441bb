"""The summaries that a planner reads, as lines of plain text."""

from collections.abc import Iterable, Iterator

from colgen.bidlines.check import Spread, Verdict
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Result, Solution

MAX_LISTED = 10

Row = tuple[str, str]

_STOPPED = {"finished": "finished by itself", "time limit": "reached the time limit", "interrupted": "interrupted"}
_STATUS = {
    "optimal": "optimal: legal, complete, and proven best for its targets",
    "feasible": "feasible: legal and complete",
    "partial": "partial: legal, but some pairings are uncovered",
}


def solve_summary(instance: Instance, result: Result, verdict: Verdict | None, destination: str | None) -> list[str]:
    size = f"{len(instance.pairings):,} pairings, {len(instance.crew):,} crew, {instance.horizon.days} days"
    rows = [("Month", f"{instance.name}: {size}" if instance.name else size)]
    if result.solution is None or verdict is None:
        rows.append(("Status", "no roster"))
    else:
        rows += [("Status", _STATUS[result.solution.status]), *_figures(verdict), *_claims(result.solution)]
    rows += _run(result, len(instance.crew))
    return _table([*rows, ("Written to", destination)] if destination else rows)


def check_summary(verdict: Verdict) -> list[str]:
    if verdict.legal:
        headline = "legal and complete" if verdict.complete else "legal, but some pairings are uncovered"
    else:
        headline = f"not legal: {len(verdict.broken):,} broken rule{'s' if len(verdict.broken) > 1 else ''}"
    return _table([("Verdict", headline), *(("Broken", rule) for rule in verdict.broken), *_figures(verdict)])


def shortfall(result: Result) -> list[str]:
    """Says whether a complete roster is proven impossible, and why."""
    if result.impossible:
        return ["A complete roster is proven impossible:", *(f"  - {reason}" for reason in result.impossible)]
    advice = "another --seed or --method" if result.stopped == "finished" else "a longer run"
    return [f"No complete roster was found. It is not proven impossible: {advice} may find one."]


def _figures(verdict: Verdict) -> Iterator[Row]:
    missing = "" if verdict.complete else f"; {verdict.uncovered_credits:,} credits uncovered"
    yield "Coverage", f"{verdict.covered:,} of {verdict.pairings:,} pairings{missing}"
    yield "Credits", _spread(verdict.credits, 2)
    yield "Days off", _spread(verdict.days_off, 3)
    yield "Inequity", f"{verdict.inequity:.6f} (0 when all lines are equal)"


def _spread(spread: Spread, decimals: int) -> str:
    return f"{spread.min:,} to {spread.max:,} a line, mean {spread.mean:,.2f}, deviation {spread.sd:,.{decimals}f}"


def _claims(solution: Solution) -> Iterator[Row]:
    objective, uncovered = solution.objective, solution.uncovered
    if uncovered:
        more = f" and {len(uncovered) - MAX_LISTED:,} more" if len(uncovered) > MAX_LISTED else ""
        yield "Uncovered", ", ".join(uncovered[:MAX_LISTED]) + more
    targets = f"{objective.targets.credits:,.2f} credits, {objective.targets.days_off:.2f} days off"
    yield "Objective", f"{objective.name} {objective.value:.6f} (targets: {targets})"
    if solution.bound is None:
        yield "Bound", "none proven, so the gap is unknown"
    else:
        gap = max(objective.value - solution.bound, 0.0)
        share = gap / abs(objective.value) if objective.value else 0.0
        yield "Bound", f"{solution.bound:.6f}, gap {gap:.6f} ({share:.2%})"


def _run(result: Result, crew: int) -> Iterator[Row]:
    yield "Run", f"{result.method}, {result.seconds:.1f} s, {_STOPPED[result.stopped]}"
    width = max((len(stage.name) for stage in result.stages), default=0)
    for stage in result.stages:
        reached = "" if stage.inequity is None else f"  inequity {stage.inequity:.6f}"
        yield "", f"{stage.name:<{width}} {stage.seconds:6.1f} s{reached}"
    if (engine := result.statistics) is not None:
        times = f"master {engine.master_seconds:.1f} s, pricing {engine.pricing_seconds:.1f} s"
        yield "Engine", f"iterations {engine.iterations:,}, nodes {engine.nodes:,}, {times}"
        if engine.root_value is not None:
            yield "Root LP", f"{engine.root_value / crew:.6f}, with {engine.root_fractional:,} fractional columns"


def _table(rows: Iterable[Row]) -> list[str]:
    return [f"{label:<12}{text}" for label, text in rows]
