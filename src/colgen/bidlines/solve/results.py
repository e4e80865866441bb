"""The job of solving one base, its result, and the month's result. None of them needs the kernels to be loaded."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.arrays.objective import Points
from colgen.bidlines.model import Instance
from colgen.bidlines.rules.locks import changes
from colgen.bidlines.solution import Line, ObjectiveValue, Roster, Solution, Targets
from colgen.core.options import Options
from colgen.core.results import Result, Stage, Stopped, worst_stop
from colgen.core.statistics import Statistics


class Start(NamedTuple):
    """A tabu roster of each base for several runs to share, with the time that it took and figures about it."""

    owners: list[Ints]
    seconds: float
    figures: dict[str, Any]


class BaseJob(NamedTuple):
    """All that a worker needs to solve or repair one base."""

    base: Instance
    label: str | None  # for its progress; None if the month has no other base
    options: Options  # with the objective of the whole month
    infeasible: bool  # proven to have no complete roster
    start: Ints | None = None  # a roster that also sets the targets
    repair: tuple[Month, Ints, Points] | None = None  # as `starting_points` gives it


class BaseRoster(NamedTuple):
    """A legal roster of one base. `value` and `bound` are in the objective's units."""

    lines: dict[str, tuple[str, ...]]
    uncovered: tuple[str, ...]
    targets: Targets
    value: float
    bound: float
    optimal: bool


class BaseResult(NamedTuple):
    """How the solve of one base ended. `roster` is None if it found no legal one."""

    roster: BaseRoster | None
    stopped: Stopped
    stages: tuple[Stage, ...]
    uncovered_bound: int
    refuted: bool  # the engine's bound shows that there is no complete roster
    statistics: Statistics | None  # in the engine's units
    setbacks: tuple[str, ...]


class Assembly(NamedTuple):
    """What is known of a month before its bases are solved."""

    instance: Instance
    crew: Mapping[str, int]  # of each base
    method: str
    objective: str
    impossible: tuple[str, ...]
    stages: tuple[Stage, ...]
    repaired: Roster | None

    def join(self, results: Mapping[str, BaseResult], seconds: float) -> Result:
        """A base whose job has failed has no result."""
        results = {base: results[base] for base in self.crew if base in results}
        rosters = {base: result.roster for base, result in results.items() if result.roster is not None}
        uncovered_bound = sum(result.uncovered_bound for result in results.values())
        solution = self._solution(rosters, uncovered_bound) if len(rosters) == len(self.crew) else None
        return Result(
            solution=solution,
            method=self.method,
            seconds=seconds,
            stopped=worst_stop(result.stopped for result in results.values()),
            stages=(*self.stages, *self._stages(results)),
            impossible=self.impossible or tuple(_proven_impossible(results)),
            statistics=self._statistics(results),
            changes=None if self.repaired is None or solution is None else tuple(changes(self.repaired, solution)),
            unfinished=self._unfinished(rosters) if rosters and len(results) < len(self.crew) else None,
            setbacks=tuple(dict.fromkeys(line for result in results.values() for line in result.setbacks)),
        )

    def _weight(self, base: str) -> float:
        """Points add up, and the costs of equity are a mean over all lines."""
        return 1.0 if self.objective == "bids" else self.crew[base] / len(self.instance.crew)

    def _lines(self, rosters: Mapping[str, BaseRoster]) -> tuple[Line, ...]:
        flown = {crew: line for roster in rosters.values() for crew, line in roster.lines.items()}
        return tuple(Line(crew=member.id, pairings=flown.get(member.id, ())) for member in self.instance.crew)

    def _uncovered(self, rosters: Mapping[str, BaseRoster]) -> tuple[str, ...]:
        unrostered = (pairing for pairing in self.instance.pairings if (pairing.base or "") not in rosters)
        elsewhere = (pairing.id for pairing in unrostered for _ in range(pairing.crew_required))
        return (*elsewhere, *(pairing for roster in rosters.values() for pairing in roster.uncovered))

    def _solution(self, rosters: Mapping[str, BaseRoster], uncovered_bound: int) -> Solution:
        uncovered, targets = self._uncovered(rosters), {base: roster.targets for base, roster in rosters.items()}
        value = sum(self._weight(base) * roster.value for base, roster in rosters.items())
        bound = sum(self._weight(base) * roster.bound for base, roster in rosters.items())
        pairs, several = [(own.credits, own.days_off) for own in targets.values()], len(rosters) > 1
        means = np.average(pairs, axis=0, weights=list(self.crew.values())).tolist() if several else pairs[0]
        mean = Targets(credits=means[0], days_off=means[1])
        objective = ObjectiveValue(name=self.objective, value=value, targets=mean, bases=targets if several else None)
        return Solution(
            status="partial" if uncovered else "optimal" if all(r.optimal for r in rosters.values()) else "feasible",
            objective=objective,
            bound=None if uncovered else bound,
            lines=self._lines(rosters),
            uncovered=uncovered,
            uncovered_bound=float(uncovered_bound) if uncovered else None,
        )

    def _unfinished(self, rosters: Mapping[str, BaseRoster]) -> Roster:
        """The other bases' crew keep the lines that they had, if any."""
        kept = {crew for roster in rosters.values() for crew in roster.lines}
        old = {line.crew: line for line in (self.repaired.lines if self.repaired else ()) if line.crew not in kept}
        lines = tuple(old.get(line.crew, line) for line in self._lines(rosters))
        flown = {pairing for line in old.values() for pairing in line.pairings}
        return Roster(lines=lines, uncovered=tuple(name for name in self._uncovered(rosters) if name not in flown))

    def _stages(self, results: Mapping[str, BaseResult]) -> list[Stage]:
        return [
            replace(stage, name=f"{base or 'no base'}: {stage.name}") if len(self.crew) > 1 else stage
            for base, result in results.items()
            for stage in result.stages
        ]

    def _statistics(self, results: Mapping[str, BaseResult]) -> Statistics | None:
        """In the objective's units. With several bases, a row of the log shows one base's part of the value."""
        worked = {base: result.statistics for base, result in results.items() if result.statistics is not None}
        total = Statistics(root_value=0.0 if len(worked) == len(self.crew) else None)
        for base, own in worked.items():
            scale = self._weight(base) * (1.0 if self.objective == "bids" else 1 / self.crew[base])
            for name in ("groups", "master_seconds", "pricing_seconds", "iterations", "nodes", "root_fractional"):
                setattr(total, name, getattr(total, name) + getattr(own, name))
            if total.root_value is not None:
                total.root_value = None if own.root_value is None else total.root_value + scale * own.root_value
            total.log += [
                row._replace(value=scale * row.value, bound=scale * row.bound, incumbent=scale * row.incumbent)
                for row in own.log
            ]
        return total if worked else None


def _proven_impossible(results: Mapping[str, BaseResult]) -> Iterator[str]:
    """What the engine's bounds prove, where the quick tests found nothing."""
    for base, result in results.items():
        place = f"base {base}: " if base else ""
        if (least := result.uncovered_bound) > 0:
            yield f"{place}no set of legal lines leaves fewer than {least:,} credits uncovered"
        elif result.refuted:
            yield f"{place}no set of legal lines covers every pairing, as the bounds on the lines prove"
