"""Puts the runs of the bases together into one solution."""

from dataclasses import replace

import numpy as np

from colgen.bidlines.columns import split_lines
from colgen.bidlines.model import Instance
from colgen.bidlines.month import OPEN
from colgen.bidlines.run import Run
from colgen.bidlines.solution import Line, ObjectiveValue, Solution, Targets
from colgen.engine import Statistics
from colgen.results import Stage


def to_solution(
    instance: Instance, bases: dict[str, Instance], runs: dict[str, Run], name: str, step_levels: int
) -> Solution | None:
    """None unless every base has a legal roster."""
    if not all(run.legal for run in runs.values()):
        return None
    flown: dict[str, tuple[str, ...]] = {}
    uncovered = [p.id for p in instance.pairings if (p.base or "") not in bases for _ in range(p.crew_required)]
    value, bound, targets, weights = 0.0, 0.0, {}, _weights(runs)
    for base, run in runs.items():
        if run.objective is None or not run.complete:
            run.set_targets(name, step_levels, np.flatnonzero(run.owner != OPEN))
        assert run.objective is not None
        ids = np.array([bases[base].pairings[p].id for p in run.month.position], dtype=object)
        flown |= {
            c.id: tuple(ids[own]) for c, own in zip(bases[base].crew, split_lines(run.month, run.owner), strict=True)
        }
        uncovered += ids[run.owner == OPEN].tolist()
        own_value = run.objective.value(run.month, run.owner)
        value, bound = value + weights[base] * own_value, bound + weights[base] * min(run.bound, own_value)
        targets[base] = Targets(credits=run.objective.credit_target, days_off=run.objective.days_off_target)
    crew = [len(base.crew) for base in bases.values()]
    credits, days_off = np.average([(t.credits, t.days_off) for t in targets.values()], axis=0, weights=crew).tolist()
    mean = Targets(credits=credits, days_off=days_off) if len(runs) > 1 else next(iter(targets.values()))
    return Solution(
        status="partial" if uncovered else "optimal" if all(run.optimal for run in runs.values()) else "feasible",
        objective=ObjectiveValue(name=name, value=value, targets=mean, bases=targets if len(runs) > 1 else None),
        bound=None if uncovered else bound,
        lines=tuple(Line(crew=member.id, pairings=flown[member.id]) for member in instance.crew),
        uncovered=tuple(uncovered),
        uncovered_bound=float(sum(run.uncovered_bound for run in runs.values())) if uncovered else None,
    )


def _weights(runs: dict[str, Run]) -> dict[str, float]:
    """Points add up, and the costs of equity are a mean over all lines."""
    crew = sum(len(run.month.group) for run in runs.values())
    return {base: len(run.month.group) / crew if run.bids is None else 1.0 for base, run in runs.items()}


def proven_impossible(runs: dict[str, Run]) -> tuple[str, ...]:
    """What the engine's bounds prove, where the quick tests found nothing."""
    reasons = []
    for base, run in runs.items():
        place = f"base {base}: " if base else ""
        if run.uncovered_bound > 0:
            reasons.append(f"{place}no set of legal lines leaves fewer than {run.uncovered_bound:,} credits uncovered")
        elif run.bound == np.inf and not run.complete:
            reasons.append(f"{place}no set of legal lines covers every pairing, as the bounds on the lines prove")
    return tuple(reasons)


def merged_stages(runs: dict[str, Run]) -> list[Stage]:
    return [
        replace(stage, name=f"{base or 'no base'}: {stage.name}") if len(runs) > 1 else stage
        for base, run in runs.items()
        for stage in run.stages
    ]


def merged_statistics(runs: dict[str, Run]) -> Statistics | None:
    """In the objective's units. With several bases, a row of the log shows one base's part of the value."""
    weights, total = _weights(runs), Statistics(root_value=0.0)
    worked = {base: run for base, run in runs.items() if run.statistics is not None}
    for base, run in worked.items():
        assert run.statistics is not None
        own, scale = run.statistics, weights[base] * run.scale
        for name in ("groups", "master_seconds", "pricing_seconds", "iterations", "nodes", "root_fractional"):
            setattr(total, name, getattr(total, name) + getattr(own, name))
        known = total.root_value is not None and own.root_value is not None and len(worked) == len(runs)
        total.root_value = (total.root_value or 0.0) + scale * (own.root_value or 0.0) if known else None
        total.log += [
            row._replace(value=scale * row.value, bound=scale * row.bound, incumbent=scale * row.incumbent)
            for row in own.log
        ]
    return total if worked else None
