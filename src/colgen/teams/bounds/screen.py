"""Finds the work that leaves an instance without any plan."""

from collections.abc import Iterator

from colgen.core.wording import count, listed
from colgen.io.validation import Fault
from colgen.teams.arrays.workload import to_workload
from colgen.teams.model import Instance, Intervention


def faults(instance: Instance) -> Iterator[Fault]:
    """Work that even everyone together cannot do must be outsourced, with all that follows it.

    If the budget covers that, there is a plan: after the last day off, one team of everyone does the rest.
    """
    held = _held(instance)
    lacks = {k: lack for k, each in enumerate(instance.interventions) if (lack := _lack(each, held))}
    if not lacks or (work := to_workload(instance)).budget >= 0:
        return
    successors = set(range(len(instance.interventions))) - set(work.intervention.tolist()) - lacks.keys()
    bought = "it" if len(lacks) == 1 else f"the {len(lacks):,} such interventions"
    if later := [str(name) for name in sorted(instance.interventions[k].id for k in successors)]:
        bought += f" and {count(len(later), 'successor')} ({listed(later, 10)})"
    money = f"outsourcing {bought} costs {instance.budget - work.budget:,}, over the budget of {instance.budget:,}"
    for k, lack in lacks.items():
        cause = f"no team can staff intervention {instance.interventions[k].id}: {lack}; {money}"
        yield Fault(("interventions", k), cause)


def _held(instance: Instance) -> list[list[int]]:
    """For each domain and level, how many technicians have at least that level."""
    return [
        [sum(each.levels[domain] > level for each in instance.technicians) for level in range(instance.levels)]
        for domain in range(instance.domains)
    ]


def _lack(intervention: Intervention, held: list[list[int]]) -> str | None:
    for domain, rows in enumerate(zip(intervention.needs, held, strict=True), 1):
        for level, (need, have) in enumerate(zip(*rows, strict=True), 1):
            if need > have:
                skill = f"level {level} or more in domain {domain}"
                return f"it needs {count(need, 'technician')} of {skill}, and the whole staff has {have:,}"
    return None
