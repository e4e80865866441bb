"""Runs a comparison, saving each run as it ends."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from colgen.application import Listener
from colgen.comparison.cases import Case
from colgen.comparison.records import Archive, Comparison, Record
from colgen.comparison.running import run_case
from colgen.control import Progress
from colgen.registry import owner


def run_study(cases: Sequence[Case], archive: Archive, resume: bool, progress: Listener | None) -> Comparison:
    """The cases of one instance and seed share a start, if their application makes one."""
    records: list[Record] = []
    reused, interrupted = 0, False
    try:
        for _, group in groupby(cases, lambda case: (case.name, case.seed)):
            start = None
            for case in group:
                if resume and (known := archive.known.get(case.key())) is not None:
                    records.append(known)
                    reused += 1
                    continue
                report = _labelled(progress, f"{case.name}, {case.method}, {case.objective}, seed {case.seed}")
                start = start or owner(case.instance).common_start(case.instance, case.options, report)
                records.append(run_case(case, start, report))
                archive.save(records)
    except KeyboardInterrupt:
        interrupted = True
    archive.save(records)
    return Comparison(tuple(records), reused, interrupted)


def _labelled(progress: Listener | None, label: str) -> Listener:
    def report(event: Progress) -> None:
        if progress is not None:
            progress(event if event.stage == "compile" else replace(event, stage=f"{label}: {event.stage}"))

    return report
