"""Runs a comparison, saving each run as it ends."""

import hashlib
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import product
from typing import Any

from colgen.bidlines.check import Verdict, check
from colgen.bidlines.model import Instance
from colgen.bidlines.solve import METHODS, OBJECTIVES, Start, default_objective, make_start, solve
from colgen.comparison.records import Archive, Comparison, Record, StartRecord, Trace
from colgen.control import Progress
from colgen.errors import InputError
from colgen.options import check_budget, choice
from colgen.results import Result
from colgen.settings import Settings

_MOST_TRACE_POINTS = 400


@dataclass(frozen=True)
class Terms:
    """What all the runs of a comparison have in common. `iterations` is the budget of the tabu start."""

    time_limit: float | None
    iterations: int | None
    threads: int | None
    settings: Settings


def run_study(
    instances: Mapping[str, Instance],
    methods: Sequence[str],
    objectives: Sequence[str | None],
    seeds: Sequence[int],
    terms: Terms,
    archive: Archive,
    resume: bool,
    progress: Callable[[Progress], None] | None,
) -> Comparison:
    _check_plan(instances, methods, objectives, seeds, terms)
    records: list[Record] = []
    reused = 0
    try:
        for (name, instance), seed in product(instances.items(), dict.fromkeys(seeds)):
            start = None
            for objective, method in product(
                dict.fromkeys(o or default_objective(instance) for o in objectives), dict.fromkeys(methods)
            ):
                case = {"instance": name, "method": method, "objective": objective, "seed": seed}
                key = _key(instance, case, terms)
                if resume and key in archive.known:
                    records.append(archive.known[key])
                    reused += 1
                    continue
                report = _labelled(progress, f"{name}, {method}, {objective}, seed {seed}")
                start = start or make_start(instance, seed, terms.iterations, terms.time_limit, report)
                records.append(_run(instance, case, key, terms, start, report))
                archive.save(records)
    except KeyboardInterrupt:
        archive.save(records)
        return Comparison(tuple(records), reused, True)
    archive.save(records)
    return Comparison(tuple(records), reused, False)


def _check_plan(
    instances: Mapping[str, Instance],
    methods: Sequence[str],
    objectives: Sequence[str | None],
    seeds: Sequence[int],
    terms: Terms,
) -> None:
    for name, items in {"instance": instances, "method": methods, "objective": objectives, "seed": seeds}.items():
        if not items:
            raise InputError(f"a comparison needs at least one {name}")
    for method in methods:
        choice("method", method, METHODS)
    for objective in (objective for objective in objectives if objective is not None):
        choice("objective", objective, OBJECTIVES)
    for seed in seeds:
        check_budget(terms.time_limit, seed, terms.iterations, terms.threads)


def _key(instance: Instance, case: dict[str, Any], terms: Terms) -> str:
    limit = None if terms.time_limit is None else float(terms.time_limit)
    text = repr((version("colgen"), instance.model_dump_json(), case, replace(terms, time_limit=limit)))
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _labelled(progress: Callable[[Progress], None] | None, label: str) -> Callable[[Progress], None]:
    def report(event: Progress) -> None:
        if progress is not None:
            progress(event if event.stage == "compile" else replace(event, stage=f"{label}: {event.stage}"))

    return report


def _run(
    instance: Instance, case: dict[str, Any], key: str, terms: Terms, start: Start, report: Callable[[Progress], None]
) -> Record:
    searched: list[Progress] = []

    def watch(event: Progress) -> None:
        if event.stage == "local search":
            searched.append(event)
        report(event)

    options = {name: case[name] for name in ("method", "objective", "seed")}
    limits: dict[str, Any] = {"time_limit": terms.time_limit, "threads": terms.threads, "settings": terms.settings}
    result = solve(instance, **options, **limits, start=start, progress=watch)
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    solution, engine = result.solution, result.statistics
    verdict = None if solution is None else check(instance, solution)
    if verdict is not None and not verdict.legal:
        raise RuntimeError(f"the roster of {case} fails the checker: {verdict.broken[0]}")
    return Record(
        **case,
        **_spreads(verdict),
        status="none" if solution is None else solution.status,
        capped=result.stopped == "time limit",
        seconds=result.seconds,
        master_seconds=engine.master_seconds if engine else 0.0,
        pricing_seconds=engine.pricing_seconds if engine else 0.0,
        subproblems=engine.groups if engine else 0,
        iterations=engine.iterations if engine else 0,
        nodes=engine.nodes if engine else 0,
        root_fractional=engine.root_fractional if engine else 0,
        root_value=engine.root_value if engine else None,
        value=None if solution is None else solution.objective.value,
        bound=None if solution is None else solution.bound,
        pairings=len(instance.pairings),
        start=StartRecord(seconds=start.seconds, **start.figures),
        trace=_trace(result, searched),
        key=key,
    )


def _spreads(verdict: Verdict | None) -> dict[str, Any]:
    names = () if verdict is None else product(("credits", "days_off"), ("min", "max", "sd"))
    return {f"{what}_{figure}": getattr(getattr(verdict, what), figure) for what, figure in names}


def _trace(result: Result, searched: list[Progress]) -> Trace:
    log = result.statistics.log if result.statistics else []
    points: list[tuple[Any, ...]] = [(row.seconds, row.value, row.incumbent, row.rows) for row in log]
    points += [(event.seconds, None, event.value, None) for event in searched]
    points.sort(key=lambda point: point[0])
    points = points[:: 1 + len(points) // _MOST_TRACE_POINTS]
    if result.solution is not None and not result.solution.uncovered:
        points.append((result.seconds, None, result.solution.objective.value, None))
    seconds, lp_value, best, rows = zip(*points, strict=True) if points else ((),) * 4
    return Trace(seconds=_short(seconds), lp_value=_short(lp_value), best=_short(best), rows=rows)


def _short(values: Sequence[float | None]) -> Any:
    return tuple(None if value is None or math.isinf(value) else float(f"{value:.6g}") for value in values)
