"""Tiny instances of technician teams, and their optima by enumeration from the model alone."""

import math
import random
from functools import cache
from itertools import combinations, permutations, product

from colgen.teams.model import DAY, WEIGHTS, Instance, Intervention, Technician


def tiny_instance(seed: int) -> Instance:
    """Always solvable. Ids have gaps, and predecessors are not listed first."""
    rng = random.Random(seed)
    domains, levels, absence = rng.randint(1, 3), rng.randint(1, 3), rng.choice([0, 0.2, 0.5])
    technicians = [
        Technician(
            id=name,
            levels=[rng.randint(0, levels) for _ in range(domains)],
            days_off=[day for day in (1, 2, 3) if rng.random() < absence],
        )
        for name in rng.sample(range(1, 10), rng.randint(2, 4))
    ]
    interventions, forced = _interventions(rng, technicians, levels)
    total = sum(each.cost for each in interventions)
    spare = rng.choice([0, 0, 0, 2, 4, 6, total // 3, total // 2, total // 2, total - 1, total])
    budget = min(total, forced + max(0, spare))
    rng.shuffle(interventions)
    return Instance(
        name=f"tiny-{seed}",
        domains=domains,
        levels=levels,
        budget=budget,
        technicians=technicians,
        interventions=interventions,
    )


def _interventions(rng, technicians, levels):
    """With the price of those that must be outsourced."""
    priorities = rng.choice([(1, 2, 3, 4), (1, 2, 3, 4), (1, 2, 3), rng.sample((1, 2, 3, 4), rng.randint(1, 2))])
    durations = rng.choice([(15, 30, 60, 120), range(15, DAY + 1, 15), range(1, DAY + 1), (1, 7, 40, 41, 59, 61, 119)])
    linked, cheapest, cumulative = rng.choice([0, 0.2, 0.4]), rng.choice([0, 1, 1]), rng.random() < 0.7
    interventions, forced = [], {}
    for k, name in enumerate(rng.sample(range(1, 20), rng.randint(3, 6))):
        needs = _needs(rng, technicians, levels, cumulative)
        if k and rng.random() < 0.05:
            needs[0][-1] = sum(technician.levels[0] >= levels for technician in technicians) + 1
        new = Intervention(
            id=name,
            duration=rng.choice(durations),
            predecessors=[earlier.id for earlier in interventions if rng.random() < linked],
            priority=rng.choice(priorities),
            cost=rng.randint(cheapest, 6),
            needs=needs,
        )
        interventions.append(new)
        if not _can_do(technicians, new) or forced.keys() & new.predecessors:
            forced[name] = new.cost
    return interventions, sum(forced.values())


def _needs(rng, technicians, levels, cumulative):
    """Part of what some team has, or nobody."""
    team = rng.sample(technicians, min(len(technicians), rng.choice([0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4])))
    rows = []
    for domain in range(len(technicians[0].levels)):
        asked = [member.levels[domain] - (rng.random() < 0.2) for member in team]
        row = [sum(held > level for held in asked) for level in range(levels)]
        rows.append(row if cumulative else [rng.choice([0, need, need]) for need in row])
    return rows


def _can_do(team, intervention):
    return all(
        sum(member.levels[domain] > level for member in team) >= need
        for domain, row in enumerate(intervention.needs)
        for level, need in enumerate(row)
    )


def brute_force(instance: Instance) -> int:
    """The least cost, over every choice of outsourcing, days, teams and orders."""
    jobs = {each.id: each for each in instance.interventions}
    last_off = max((day for technician in instance.technicians for day in technician.days_off), default=0)
    day_ends = _day_solver(instance, jobs)

    def closed(part, whole):
        return not any(name in whole - part for job in part for name in jobs[job].predecessors)

    @cache
    def terms(names):
        return frozenset({3, *(jobs[name].priority - 1 for name in names)} if names else ())

    @cache
    def choices(left):
        return [today for today in _subsets(left) if closed(today, left)]

    @cache
    def least(day, left):
        """A term of the cost is paid on the day that does the last of its work."""
        if not left:
            return 0
        present = frozenset(each.id for each in instance.technicians if day not in each.days_off)
        best = math.inf
        for today in choices(left):
            if today or day <= last_off:
                due = terms(left) - terms(left - today)
                for ends in day_ends(today, present):
                    paid = sum(WEIGHTS[k] * ((day - 1) * DAY + ends[k]) for k in due)
                    best = min(best, paid + least(day + 1, left - today))
        return best

    everything = frozenset(jobs)
    affordable = (
        kept for kept in choices(everything) if sum(jobs[name].cost for name in everything - kept) <= instance.budget
    )
    return min(least(1, kept) for kept in affordable)


def _day_solver(instance, jobs):
    """A function from a day's work and those present to the four last ends of each way to do it."""
    technicians = {each.id: each for each in instance.technicians}
    teams = _subsets(frozenset(technicians))
    able = {name: {t for t in teams if _can_do([technicians[k] for k in t], job)} for name, job in jobs.items()}

    @cache
    def staffed(groups, free):
        if not groups:
            return True
        if sum(jobs[name].duration for name in groups[0]) > DAY:
            return False
        own = set.intersection(*(able[name] for name in groups[0]))
        return any(team <= free and staffed(groups[1:], free - team) for team in own)

    @cache
    def timed(groups):
        return {_last_ends(jobs, orders) for orders in product(*map(permutations, groups))} - {None}

    @cache
    def day_ends(today, present):
        found = {
            ends for groups in _partitions(tuple(sorted(today))) if staffed(groups, present) for ends in timed(groups)
        }
        return [a for a in found if not any(b != a and all(map(int.__le__, b, a)) for b in found)]

    return day_ends


def _last_ends(jobs, orders):
    """With everything as early as it can be. None if the orders deadlock or overrun the day."""
    waits = {name: order[:k] + jobs[name].predecessors for order in orders for k, name in enumerate(order)}
    ends = {}
    while len(ends) < len(waits):
        known = len(ends)
        for name, before in waits.items():
            if name not in ends and all(other in ends or other not in waits for other in before):
                ends[name] = jobs[name].duration + max((ends.get(other, 0) for other in before), default=0)
        if len(ends) == known or max(ends.values()) > DAY:
            return None
    ranks = ((1,), (2,), (3,), (1, 2, 3, 4))
    return tuple(max((end for name, end in ends.items() if jobs[name].priority in own), default=0) for own in ranks)


def _subsets(items):
    return [frozenset(part) for size in range(len(items) + 1) for part in combinations(items, size)]


@cache
def _partitions(items):
    if not items:
        return [()]
    first, found = items[0], []
    for groups in _partitions(items[1:]):
        found.append(((first,), *groups))
        found += [(*groups[:k], (first, *group), *groups[k + 1 :]) for k, group in enumerate(groups)]
    return found
