"""The best of the results that several seeds gave for one instance."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from colgen.core.registry import owner
from colgen.core.results import Result, worst_stop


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
