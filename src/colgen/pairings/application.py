"""Crew pairings, as the commands and the public functions see them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application

if TYPE_CHECKING:
    from colgen.core.control import Listener
    from colgen.core.jobs import Split
    from colgen.core.options import Options
    from colgen.core.results import Result
    from colgen.pairings.check.verdict import Verdict
    from colgen.pairings.model import Instance
    from colgen.pairings.solution import Pairing, Plan


class Pairings(Application["Instance", "Plan", "Verdict"]):
    problem = "pairings"
    keys = frozenset({"bases", "airports", "costs", "legs", "timetable"})
    methods = ("auto", "cg", "dca", "mpdca", "bdca")
    compared = ("cg", "mpdca")
    best_aggregated = ("bdca",)
    sizes: ClassVar = {"legs": "How many legs", "days": "How many days", "bases": "How many crew bases"}
    features = frozenset({"start"})
    subject = "Schedule"
    shortfall = "some legs are uncovered"

    def file_model(self) -> type[Instance]:
        return self.module("io.timetable").Schedule

    def split_repair(
        self, instance: Instance, start: Plan, lock: Sequence[str], options: Options, progress: Listener | None
    ) -> Split[Result]:
        """One job, which begins with the pairings that `start` yields for this schedule."""
        usable = self.module("start").usable_pairings(instance, start)
        return self.one_job(partial(self._solve_from_pairings, instance, usable, len(start.pairings)), options)

    def _solve_from_pairings(
        self, instance: Instance, usable: Sequence[Pairing], given: int, options: Options, progress: Listener
    ) -> Result:
        result = self.module("solve.solving").solve(instance, options, progress, usable)
        return replace(result, taken=(len(usable), given))

    def lacking(self, verdict: Verdict) -> float:
        return len(verdict.uncovered)

    def default_objective(self, instance: Instance) -> str:
        return "cost"

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        if verdict is None:
            return {}
        counts = {"pairings_built": verdict.pairings, "deadheads": verdict.deadheads, "layovers": verdict.layovers}
        return counts | {"credits": verdict.credits, "uncovered": len(verdict.uncovered)}

    def reports_value(self, stage: str) -> bool:
        """The greedy plan begins empty, at a cost that would dwarf all others."""
        return stage != "greedy"


APPLICATION = Pairings()
