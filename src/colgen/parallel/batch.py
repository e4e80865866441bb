"""Solves instances, each with one seed or several, as jobs for one executor."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from colgen.core.control import Listener, labelled
from colgen.core.jobs import Split
from colgen.core.options import Options, choice
from colgen.core.registry import owner
from colgen.core.results import Result, worst_stop
from colgen.errors import InputError
from colgen.parallel.choosing import Placement
from colgen.parallel.lanes import SplitRun
from colgen.parallel.tasks import explain

Finished = Callable[[str, Result], None]


@dataclass(frozen=True)
class Batch:
    """How to solve some instances. `seeds` replace the one in `options`, and a `start` is a solution to repair."""

    options: Options
    placement: Placement
    seeds: Sequence[int] | None = None
    start: Any = None
    lock: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.seeds is not None and self.options.seed:
            raise InputError("give --seed or --seeds, not both")
        if self.seeds is not None and not (isinstance(self.seeds, Sequence) and self.seeds):
            raise InputError(f"the seeds must be a list of at least one whole number, not {self.seeds!r}")

    def solve_one(self, instance: Any, progress: Listener | None) -> Result:
        """If the jobs leave nothing to return, raises the first one's error, or KeyboardInterrupt if none had begun."""
        (entry,) = self._run({"": instance}, progress, lambda name, result: None)
        result = entry.result
        if entry.errors and (result is None or (result.solution is None and result.unfinished is None)):
            raise entry.errors[0][1]
        if result is None:
            raise KeyboardInterrupt
        return result

    def solve_many(
        self, instances: Mapping[str, Any], progress: Listener | None, finished: Finished | None
    ) -> dict[str, Result]:
        """Leaves out the instances that Ctrl-C kept from beginning."""
        entries = self._run(instances, progress, finished or (lambda name, result: None))
        return {entry.name: entry.result for entry in entries if entry.result is not None}

    def _run(self, instances: Mapping[str, Any], progress: Listener | None, finished: Finished) -> list["_Entry"]:
        self._check(instances)
        entries = [_Entry(name, instance, self, progress, finished) for name, instance in instances.items()]
        runs = [run for entry in entries for run in entry.runs.values()]
        lengths = [part.length for run in runs for part in run.split.parts]
        with self.placement.executor(len(lengths), self.placement.useful_workers(lengths)) as executor:
            for run in runs:
                run.submit(executor, max(1, executor.slots // len(runs)))
            executor.run()
        return entries

    def _check(self, instances: Mapping[str, Any]) -> None:
        """Refuses an unknown method or objective. The objective concerns only the problems that have a choice."""
        applications = list(dict.fromkeys(map(owner, instances.values())))
        if applications and not any(application.objectives for application in applications):
            applications[0].refuse_foreign(objective=self.options.objective)
        for application in applications:
            what = "method" if len(applications) == 1 else f"{application.problem} method"
            choice(what, self.options.method, application.methods)
            if application.objectives and self.options.objective is not None:
                choice("objective", self.options.objective, application.objectives)

    def split(self, instance: Any, seed: int, progress: Listener | None) -> Split[Result]:
        application = owner(instance)
        options = replace(self.options, seed=seed, objective=self.options.objective if application.objectives else None)
        if self.start is None:
            return application.split(instance, options)
        return application.split_repair(instance, self.start, self.lock, options, progress)


class _Entry:
    """An instance's runs, one for each seed. It has its `result` as soon as the last of them ends."""

    def __init__(self, name: str, instance: Any, batch: Batch, progress: Listener | None, finished: Finished) -> None:
        self.name, self._instance, self._method, self._finished = name, instance, batch.options.method, finished
        seeds = [batch.options.seed] if batch.seeds is None else batch.seeds
        splits = [(seed, batch.split(instance, seed, progress)) for seed in seeds]
        self._labels = {seed: f"seed {seed}" if len(set(seeds)) > 1 else "" for seed in seeds}
        self.runs = {
            seed: SplitRun(split, labelled(progress, _joined(name, self._labels[seed])), self._conclude)
            for seed, split in splits
        }
        self.result: Result | None = None

    @property
    def errors(self) -> list[tuple[str, Exception]]:
        return [
            (_joined(self._labels[seed], part.label), run.errors[part.name])
            for seed, run in self.runs.items()
            for part in run.split.parts
            if part.name in run.errors
        ]

    def _conclude(self) -> None:
        if any(run.open for run in self.runs.values()):
            return
        results = {seed: run.join() for seed, run in self.runs.items() if run.values}
        failures = tuple(f"{label}: {explain(error)}" if label else explain(error) for label, error in self.errors)
        if not results and not failures:
            return
        if not results:
            result: Result = Result(None, self._method, 0.0, "finished")
        else:
            result = best_result(self._instance, results) if len(self.runs) > 1 else next(iter(results.values()))
        skipped = any(len(run.values) + len(run.errors) < len(run.split.parts) for run in self.runs.values())
        self.result = replace(result, failures=failures, stopped="interrupted" if skipped else result.stopped)
        self._finished(self.name, self.result)


def _joined(*labels: str) -> str:
    return ", ".join(filter(None, labels))


def best_result(instance: Any, results: Mapping[int, Result]) -> Result:
    """The best solution, of the earliest seed among equals, with the best of the bounds that hold for it."""
    seed = min(results, key=lambda seed: _rank(instance, results[seed]))
    best, others = results[seed], results.values()
    solutions = [result.solution for result in others if result.solution is not None]
    solution = best.solution and owner(instance).with_best_bound(instance, best.solution, solutions)
    if solution is not None and solution.bound == solution.objective.value:
        solution = solution.model_copy(update={"status": "optimal"})
    return replace(
        best,
        solution=solution,
        seed=seed,
        stopped=worst_stop(result.stopped for result in others),
        setbacks=tuple(dict.fromkeys(line for result in others for line in result.setbacks)),
        impossible=best.impossible or next((result.impossible for result in others if result.impossible), ()),
    )


def _rank(instance: Any, result: Result) -> tuple[float, ...]:
    """The least is best: by legality, work left undone, changes in a repair, value, and then proof."""
    application, solution = owner(instance), result.solution
    if solution is None:
        return (1, result.unfinished is None)
    lacking = application.lacking(application.check(instance, solution)) if solution.status == "partial" else 0
    value = -solution.objective.value if application.maximises(instance) else solution.objective.value
    return 0, solution.status == "partial", lacking, len(result.changes or ()), value, solution.status != "optimal"
