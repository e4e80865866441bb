"""The summaries that a planner reads, as lines of plain text."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from colgen.core.application import Application, Checked, Row
from colgen.core.registry import owner
from colgen.core.results import Result, Stage
from colgen.core.wording import block, count

_STOPPED = {"finished": "finished by itself", "time limit": "reached the time limit", "interrupted": "interrupted"}


def solve_summary(instance: Any, result: Result, verdict: Checked | None, destination: str | None) -> list[str]:
    application, solution = owner(instance), result.solution
    size = application.size(instance)
    rows = [(application.subject, f"{instance.name}: {size}" if instance.name else size)]
    if solution is None or verdict is None:
        rows.append(("Status", f"no {application.noun}"))
    else:
        rows += [("Status", _status(application, solution)), *application.rows(instance, solution, verdict, result)]
    rows += _run(application, result)
    return table([*rows, ("Written to", destination)] if destination else rows)


def check_summary(instance: Any, solution: Any, verdict: Checked) -> list[str]:
    application = owner(instance)
    rows = [("Verdict", application.headline(verdict)), *(("Broken", rule) for rule in verdict.broken)]
    return table([*rows, *application.rows(instance, solution, verdict, None)])


def staffing(month: Any) -> list[str]:
    """For each base of a month of bidlines, its work against its crew."""
    crew, credits = Counter(member.base for member in month.crew), defaultdict(list)
    for pairing in month.pairings:
        credits[pairing.base].append(pairing.credits)
    loads = (
        (base, count(len(credits[base]), "pairing"), size, sum(credits[base]) / size) for base, size in crew.items()
    )
    lines = (f"{base}: {work} for {size:,} crew, with {mean:,.0f} credits each" for base, work, size, mean in loads)
    horizon = f"{count(month.horizon.days, 'day')} from {month.horizon.start}"
    return table([("Horizon", horizon), *block("Bases", lines)])


def shortfall(result: Result, noun: str) -> list[str]:
    """Says whether a complete solution is proven impossible, and why."""
    if result.impossible:
        return [f"A complete {noun} is proven impossible:", *(f"  - {reason}" for reason in result.impossible)]
    advice = "another --seed or --method" if result.stopped == "finished" else "a longer run"
    return [f"No complete {noun} was found. It is not proven impossible: {advice} may find one."]


def table(rows: Iterable[Row]) -> list[str]:
    return [f"{label:<11} {text}" for label, text in rows]


def _status(application: Application, solution: Any) -> str:
    if solution.status == "optimal":
        return f"optimal: legal, complete, and {application.proven(solution)}"
    if solution.status == "partial":
        return f"partial: legal, but {application.shortfall}"
    return "feasible: legal and complete"


def _run(application: Application, result: Result) -> Iterator[Row]:
    ending = f"{count(len(result.failures), 'job')} failed" if result.failures else _STOPPED[result.stopped]
    yield "Run", f"{result.method}, {result.seconds:.1f} s, {ending}"
    if result.seed is not None:
        yield "", f"seed {result.seed} gave the best {application.noun}"
    width = max((len(stage.name) for stage in result.stages), default=0)
    for stage in result.stages:
        yield "", f"{stage.name:<{width}} {stage.seconds:6.1f} s{_reached(stage)}"
    if (engine := result.statistics) is not None:
        times = f"master {engine.master_seconds:.1f} s, pricing {engine.pricing_seconds:.1f} s"
        yield "Engine", f"iterations {engine.iterations:,}, nodes {engine.nodes:,}, {times}"
        if engine.root_value is not None:
            value = application.lp_text(engine.root_value, result)
            yield "Root LP", f"{value}, with {engine.root_fractional:,} fractional columns"


def _reached(stage: Stage) -> str:
    if stage.inequity is not None:
        return f"  inequity {stage.inequity:.6f}"
    return "" if stage.value is None else f"  best {round(stage.value, 2):,.12g}"
