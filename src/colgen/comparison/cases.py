"""The runs that a comparison is made of."""

import hashlib
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from itertools import product
from typing import Any

from colgen.core.application import Application
from colgen.core.options import Options, choice
from colgen.core.registry import owner
from colgen.errors import InputError, InputWarning
from colgen.settings import Settings


@dataclass(frozen=True)
class Terms:
    """What all the runs of a comparison have in common. Its repr is part of the stored keys."""

    time_limit: float | None
    iterations: int | None
    threads: int | None
    settings: Settings

    @property
    def text(self) -> str:
        """Those that differ from the defaults."""
        usual = vars(Settings())
        given = {name: value for name, value in vars(self).items() if name != "settings" and value is not None}
        given |= {name: value for name, value in vars(self.settings).items() if value != usual[name]}
        return ", ".join(f"{name}={value}" for name, value in given.items())


@dataclass(frozen=True)
class Case:
    """One run. It holds all that the run needs, and can be pickled."""

    name: str
    instance: Any
    method: str
    objective: str
    seed: int
    terms: Terms

    @property
    def labels(self) -> dict[str, Any]:
        return {"instance": self.name, "method": self.method, "objective": self.objective, "seed": self.seed}

    @property
    def title(self) -> str:
        return f"{self.name}, {self.method}, {self.objective}, seed {self.seed}"

    @property
    def options(self) -> Options:
        objective = self.objective if owner(self.instance).objectives else None
        return Options(method=self.method, objective=objective, seed=self.seed, **vars(self.terms))

    def key(self) -> str:
        """A digest of everything that the run depends on, by which a later comparison can reuse its record."""
        limit = None if self.terms.time_limit is None else float(self.terms.time_limit)
        parts = version("colgen"), self.instance.model_dump_json(), self.labels, replace(self.terms, time_limit=limit)
        redesigned = self.method == "bdca" and self.terms.settings.aggregate_around != "lp"  # since the first release
        return hashlib.sha256((repr(parts) + "incumbent" * redesigned).encode()).hexdigest()[:24]


def plan_cases(
    instances: Mapping[str, Any],
    methods: Sequence[str] | None,
    objectives: Sequence[str | None],
    seeds: Sequence[int],
    terms: Terms,
    with_best: bool = False,
) -> list[Case]:
    """Among several problems, a method or an objective goes to those that have it."""
    for name, items in {"instance": instances, "method": methods, "objective": objectives, "seed": seeds}.items():
        if items is not None and not items:
            raise InputError(f"a comparison needs at least one {name}")
    for seed in seeds:
        Options(seed=seed, **vars(terms))  # Refuses a bad budget before any run.
    applications = list(dict.fromkeys(map(owner, instances.values())))
    _check_choices(applications, methods or (), [objective for objective in objectives if objective is not None])
    own_methods = {application: _methods(application, methods, with_best) for application in applications}
    return [
        Case(name, instance, method, objective, seed, terms)
        for (name, instance), seed in product(instances.items(), dict.fromkeys(seeds))
        for objective, method in product(_objectives(instance, objectives), own_methods[owner(instance)])
    ]


def _check_choices(applications: Sequence[Application], methods: Sequence[str], objectives: Sequence[str]) -> None:
    for method in methods:
        choice("method", method, list(dict.fromkeys(name for one in applications for name in one.methods)))
    known = list(dict.fromkeys(name for one in applications for name in one.objectives))
    for objective in objectives:
        if not known:
            applications[0].refuse_foreign(objective=objective)
        choice("objective", objective, known)


def _methods(application: Application, methods: Sequence[str] | None, with_best: bool) -> Sequence[str]:
    if methods is None:
        return application.compared + application.best_aggregated * with_best
    own = [method for method in dict.fromkeys(methods) if method in application.methods]
    lacking = ", ".join(method for method in dict.fromkeys(methods) if method not in own)
    if not own:
        raise InputError(f"{application.problem} has no method {lacking}; add one of {', '.join(application.methods)}")
    if lacking:
        message = f"{application.problem} has no method {lacking}, so its instances get only {', '.join(own)}"
        warnings.warn(message, InputWarning, stacklevel=2)
    return own


def _objectives(instance: Any, objectives: Sequence[str | None]) -> list[str]:
    application = owner(instance)
    default = application.default_objective(instance)
    own = [objective or default for objective in objectives if objective in (None, *application.objectives)]
    return list(dict.fromkeys(own or [default]))
