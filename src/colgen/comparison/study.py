"""Runs a comparison, saving each run as it ends."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import Any

from colgen.comparison.cases import Case
from colgen.comparison.records import Archive, Comparison, Record
from colgen.comparison.running import make_start, run_case
from colgen.core.control import Listener, labelled
from colgen.core.registry import owner
from colgen.parallel.choosing import Placement
from colgen.parallel.executor import Executor
from colgen.parallel.tasks import Task, explain


def run_study(
    cases: Sequence[Case], archive: Archive, resume: bool, placement: Placement, progress: Listener | None
) -> Comparison:
    """Unless `placement` asks for more, one run goes at a time, so that none slows another."""
    keys = [case.key() for case in cases]
    reused = {key: archive.known[key] for key in keys if resume and key in archive.known}
    due = [case for case, key in zip(cases, keys, strict=True) if key not in reused]
    with placement.executor(len(due)) as executor:
        study = _Study(keys, reused, archive, executor, progress)
        for _, group in groupby(due, lambda case: (case.name, case.seed)):
            study.submit(list(group))
        executor.run()
    archive.save(study.records)
    return Comparison(study.records, len(reused), executor.interrupted, tuple(study.failures))


class _Study:
    """Submits the runs, and saves each record as it comes."""

    def __init__(
        self, keys: list[str], known: dict[str, Record], archive: Archive, executor: Executor, progress: Listener | None
    ) -> None:
        self._keys, self._known, self._archive = keys, dict(known), archive
        self.executor, self.progress = executor, progress
        self.failures: list[str] = []

    @property
    def records(self) -> tuple[Record, ...]:
        """In the order of the cases, whichever ended first."""
        return tuple(self._known[key] for key in self._keys if key in self._known)

    def submit(self, cases: list[Case]) -> None:
        """The cases of one instance and seed share a start, if their application makes one."""
        shared = owner(cases[0].instance).shares_start
        for task in [_StartTask(self, cases)] if shared else [_RunTask(self, case, None) for case in cases]:
            self.executor.submit(task)

    def record(self, record: Record) -> None:
        self._known[record.key] = record.model_copy(update={"workers": self.executor.slots})
        self._archive.save(self.records)

    def fail(self, case: Case, error: Exception) -> None:
        self.failures.append(f"{case.title}: {explain(error)}")


class _StartTask(Task):
    def __init__(self, study: _Study, cases: list[Case]) -> None:
        first = cases[0]
        super().__init__(partial(make_start, first), first.instance.problem, labelled(study.progress, first.title))
        self._study, self._cases = study, cases

    def finish(self, value: Any) -> None:
        for case in reversed(self._cases):
            self._study.executor.submit(_RunTask(self._study, case, value), first=True)

    def fail(self, error: Exception) -> None:
        for case in self._cases:
            self._study.fail(case, error)


class _RunTask(Task):
    """If its worker is lost, the run starts again with the whole time limit."""

    def __init__(self, study: _Study, case: Case, start: Any) -> None:
        super().__init__(partial(run_case, case, start), case.instance.problem, labelled(study.progress, case.title))
        self._study, self._case = study, case

    def finish(self, value: Record) -> None:
        self._study.record(value)

    def fail(self, error: Exception) -> None:
        self._study.fail(self._case, error)
