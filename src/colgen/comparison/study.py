"""Runs a comparison: each case to its record, which is saved as soon as it is made."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import Any

from colgen.comparison.archive import Archive
from colgen.comparison.cases import Case
from colgen.comparison.curves import improvements
from colgen.comparison.records import Comparison, Record, StartRecord, Trace
from colgen.core.application import CommonStart
from colgen.core.control import Listener, Progress, labelled
from colgen.core.jobs import Job, Turn
from colgen.core.registry import owner
from colgen.core.results import Result
from colgen.core.statistics import Statistics
from colgen.parallel.choosing import Placement
from colgen.parallel.tasks import Task, explain

_MOST_TRACE_POINTS = 400  # about one for each unit of a chart's width


def run_study(
    cases: Sequence[Case], archive: Archive, resume: bool, placement: Placement, progress: Listener | None
) -> Comparison:
    """Unless `placement` asks for more, one run goes at a time, so that none slows another."""
    keys = [case.key() for case in cases]
    known = dict(archive.known) if resume else {}
    due = [case for case, key in zip(cases, keys, strict=True) if key not in known]
    failures: list[str] = []

    def records() -> tuple[Record, ...]:
        """In the order of the cases, whichever ended first."""
        return tuple(known[key] for key in keys if key in known)

    def save(record: Record) -> None:
        known[record.key] = record.model_copy(update={"workers": executor.slots})
        archive.save(records())

    def run_task(case: Case, start: CommonStart | None) -> Task:
        return _CaseTask(partial(_run_case, case, start), [case], progress, save, failures)

    def run_next(group: list[Case], start: CommonStart) -> None:
        for case in reversed(group):
            executor.submit(run_task(case, start), first=True)

    with placement.executor(len(due)) as executor:
        for group in (list(alike) for _, alike in groupby(due, lambda case: (case.name, case.seed))):
            if owner(group[0].instance).shares_start:
                job = partial(_make_start, group[0])
                executor.submit(_CaseTask(job, group, progress, partial(run_next, group), failures))
            else:
                for case in group:
                    executor.submit(run_task(case, None))
        executor.run()
    archive.save(records())
    return Comparison(records(), len(cases) - len(due), executor.interrupted, tuple(failures))


class _CaseTask(Task):
    """A run, or the start that several `cases` share. If its worker is lost, it begins again with the whole limit."""

    def __init__(
        self, job: Job, cases: list[Case], progress: Listener | None, then: Callable[[Any], None], failures: list[str]
    ) -> None:
        super().__init__(job, cases[0].instance.problem, labelled(progress, cases[0].title))
        self._cases, self._then, self._failures = cases, then, failures

    def finish(self, value: Any) -> None:
        self._then(value)

    def fail(self, error: Exception) -> None:
        self._failures += [f"{case.title}: {explain(error)}" for case in self._cases]


def _make_start(case: Case, turn: Turn, report: Listener) -> CommonStart:
    return owner(case.instance).common_start(case.instance, replace(case.options, threads=turn.threads), report)


def _run_case(case: Case, start: CommonStart | None, turn: Turn, report: Listener) -> Record:
    """Raises KeyboardInterrupt if the run was interrupted."""
    application = owner(case.instance)
    searched: list[Progress] = []

    def watch(event: Progress) -> None:
        if event.value is not None and application.reports_value(event.stage):
            searched.append(event)
        report(event)

    result = application.solve_from(case.instance, start, replace(case.options, threads=turn.threads), watch)
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    verdict = None if result.solution is None else application.check(case.instance, result.solution)
    if verdict is not None and not verdict.legal:
        raise RuntimeError(f"the {application.noun} fails the checker: {verdict.broken[0]}")
    measures = application.measures(case.instance, verdict)
    points = _points(result, searched, application.is_split(case.instance))
    maximised = application.maximises(case.instance)
    return Record(
        **case.labels,
        **_outcome(result),
        **{name: figure for name, figure in measures.items() if name in Record.model_fields},
        figures={name: figure for name, figure in measures.items() if name not in Record.model_fields},
        start=None if start is None else StartRecord(seconds=start.seconds, **start.figures),
        trace=_trace(points),
        improvements=tuple(improvements(((one[0], one[2]) for one in points), -1 if maximised else 1)),
        key=case.key(),
        terms=case.terms.text,
        problem=application.problem,
        size=application.size(case.instance),
        maximised=maximised,
    )


def _outcome(result: Result) -> dict[str, Any]:
    solution, engine = result.solution, result.statistics or Statistics()
    return {
        **{name: figure for name, figure in vars(engine).items() if name in Record.model_fields},
        "status": "none" if solution is None else solution.status,
        "capped": result.stopped == "time limit",
        "seconds": result.seconds,
        "subproblems": engine.groups,
        "value": None if solution is None or solution.objective is None else solution.objective.value,
        "bound": None if solution is None else solution.bound,
    }


def _points(result: Result, searched: list[Progress], split: bool) -> list[tuple[Any, ...]]:
    """The run over time, as in a `Trace`. The values of a `split` run are those of its parts, and so are left out."""
    log, solution = result.statistics.log if result.statistics and not split else [], result.solution
    points: list[tuple[Any, ...]] = [
        (row.seconds, row.value if row.rows else None, row.incumbent, row.rows or None) for row in log
    ]
    points += [(event.seconds, None, event.value, None) for event in searched if not split]
    points.sort(key=lambda point: point[0])
    if solution is not None and (solution.status != "partial" or solution.bound is not None):
        points.append((result.seconds, None, solution.objective.value, None))
    return points


def _trace(points: list[tuple[Any, ...]]) -> Trace:
    """Points with a master are thinned apart from the others, since the two kinds may alternate."""
    kinds = ([point for point in points[:-1] if (point[3] is None) == bare] for bare in (True, False))
    kept = (point for own in kinds for point in own[:: 1 + 2 * len(own) // _MOST_TRACE_POINTS])
    points = sorted(kept, key=lambda point: point[0]) + points[-1:]
    seconds, lp_value, best, rows = zip(*points, strict=True) if points else ((),) * 4
    return Trace(seconds=_short(seconds), lp_value=_short(lp_value), best=_short(best), rows=rows)


def _short(values: Sequence[float | None]) -> Any:
    return tuple(None if value is None or math.isinf(value) else float(f"{value:.6g}") for value in values)
