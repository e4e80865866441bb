"""Technician routing, as the commands and the public functions see it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application

if TYPE_CHECKING:
    from colgen.routing.check.verdict import Verdict
    from colgen.routing.model import Instance
    from colgen.routing.solution import Plan  # noqa: F401


class Routing(Application["Instance", "Plan", "Verdict"]):
    problem = "routing"
    keys = frozenset({"places", "technicians", "tasks", "routes"})
    methods = ("auto", "mip", "annealing", "destroy-repair", "cg", "mpdca")
    compared = ("annealing", "destroy-repair")
    sizes: ClassVar = {
        "technicians": "How many technicians",
        "tasks": "How many tasks",
        "days": "How many days",
        "size": "1 to 10: a size of Bouly's table 1, instead of the counts",
    }
    rule_sets = ("basic", "extended")
    shortfall = "some compulsory tasks are undone"

    def lacking(self, verdict: Verdict) -> float:
        return len(verdict.missing)

    def default_objective(self, instance: Instance) -> str:
        return instance.objective

    def maximises(self, instance: Instance) -> bool:
        return instance.objective == "value"

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        if verdict is None:
            return {}
        return {"tasks_done": verdict.done, "work_minutes": verdict.work, "travel_minutes": verdict.travel}


APPLICATION = Routing()
