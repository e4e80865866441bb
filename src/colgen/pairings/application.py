"""Crew pairings, as the commands and the public functions see them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application

if TYPE_CHECKING:
    from colgen.pairings.check.verdict import Verdict
    from colgen.pairings.model import Instance
    from colgen.pairings.solution import Plan  # noqa: F401


class Pairings(Application["Instance", "Plan", "Verdict"]):
    problem = "pairings"
    keys = frozenset({"bases", "airports", "costs", "legs", "timetable"})
    methods = ("auto", "cg", "dca", "mpdca", "bdca")
    compared = ("cg", "mpdca")
    sizes: ClassVar = {"legs": "How many legs", "days": "How many days", "bases": "How many crew bases"}
    features = frozenset({"start"})
    subject = "Schedule"
    shortfall = "some legs are uncovered"

    def lacking(self, verdict: Verdict) -> float:
        return len(verdict.uncovered)

    def default_objective(self, instance: Instance) -> str:
        return "cost"

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        if verdict is None:
            return {}
        counts = {"pairings": verdict.pairings, "deadheads": verdict.deadheads, "layovers": verdict.layovers}
        return counts | {"credits": verdict.credits, "uncovered": len(verdict.uncovered)}


APPLICATION = Pairings()
