"""Runs a comparison, saving each run as it ends."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from colgen.comparison.cases import Case
from colgen.comparison.records import Archive, Comparison, Record
from colgen.comparison.running import make_start, run_case
from colgen.core.application import CommonStart
from colgen.core.control import Listener, labelled
from colgen.core.jobs import Job
from colgen.core.registry import owner
from colgen.parallel.choosing import Placement
from colgen.parallel.tasks import Task, explain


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
        return _CaseTask(partial(run_case, case, start), [case], progress, save, failures)

    def run_next(group: list[Case], start: CommonStart) -> None:
        for case in reversed(group):
            executor.submit(run_task(case, start), first=True)

    with placement.executor(len(due)) as executor:
        for group in (list(alike) for _, alike in groupby(due, lambda case: (case.name, case.seed))):
            if owner(group[0].instance).shares_start:
                job = partial(make_start, group[0])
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
