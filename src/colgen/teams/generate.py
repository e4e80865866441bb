"""Random instances like those of the challenge.

A plan always exists, even with nothing outsourced: an intervention asks for no more than some real technicians have
together, it follows only earlier interventions, and days off come to an end.
"""

import math
import random
from typing import Any

from colgen.core.generating import require_count, require_seed
from colgen.teams.model import DAY, MAX_DAY, MAX_DOMAINS, MAX_INTERVENTIONS, MAX_LEVELS, MAX_TECHNICIANS, Instance

TECHNICIANS, DOMAINS, LEVELS, INTERVENTIONS_EACH = 20, 5, 4, 5  # by default
DURATIONS = {15: 25, 30: 10, 60: 33, 90: 4, 120: 25, None: 3}  # with their weights; None is any length
TEAM_SIZES = {1: 45, 2: 12, 3: 12, 4: 15, 5: 16}
PRIORITIES = {1: 40, 2: 20, 3: 20, 4: 20}
PREDECESSORS = {0: 72, 1: 20, 2: 8}
REACH = 10  # predecessors are among this many earlier interventions
SHARE_OFF = 0.1  # of the days
SHARE_BOUGHT = 0.04  # the budget, over the cost of outsourcing everything

Fields = dict[str, Any]


def generate(
    seed: int = 0,
    *,
    technicians: int | None = None,
    interventions: int | None = None,
    domains: int | None = None,
    levels: int | None = None,
) -> Instance:
    """Makes a random instance. The same arguments give the same one.

    Args:
        seed: Of the random numbers.
        technicians: How many; by default one for every 5 interventions, or 20.
        interventions: How many; by default 5 for each technician.
        domains: How many domains of skill; by default 5.
        levels: How many levels in a domain; by default 4.

    Returns:
        An instance that has a plan even with nothing outsourced.

    Raises:
        InputError: If the seed or a size is out of range.
    """
    require_seed(seed)
    require_count("technicians", technicians, MAX_TECHNICIANS)
    require_count("interventions", interventions, MAX_INTERVENTIONS)
    require_count("domains", domains, MAX_DOMAINS)
    require_count("levels", levels, MAX_LEVELS)
    technicians = technicians or (math.ceil(interventions / INTERVENTIONS_EACH) if interventions else TECHNICIANS)
    interventions = interventions or min(MAX_INTERVENTIONS, INTERVENTIONS_EACH * technicians)
    rng, domains, levels = random.Random(seed), domains or DOMAINS, levels or LEVELS
    staff = [_levels(rng, domains, levels) for _ in range(technicians)]
    work = [_intervention(rng, k + 1, staff, levels) for k in range(interventions)]
    days = _days(work, technicians)
    document = {
        "name": f"generated-{technicians}x{interventions}-seed-{seed}",
        "domains": domains,
        "levels": levels,
        "budget": 10 * round(SHARE_BOUGHT * sum(each["cost"] for each in work) / 10),
        "technicians": [{"id": k + 1, "levels": own, "days_off": _days_off(rng, days)} for k, own in enumerate(staff)],
        "interventions": work,
    }
    return Instance.model_validate(document)


def _draw(rng: random.Random, weights: dict[Any, int]) -> Any:
    return rng.choices(list(weights), list(weights.values()))[0]


def _levels(rng: random.Random, domains: int, levels: int) -> list[int]:
    """A technician's level in each domain, of which at least one is above 0."""
    own = [rng.randint(0, levels) for _ in range(domains)]
    own[rng.randrange(domains)] = rng.randint(1, levels)
    return own


def _intervention(rng: random.Random, number: int, staff: list[list[int]], levels: int) -> Fields:
    team = rng.sample(staff, min(len(staff), _draw(rng, TEAM_SIZES)))
    duration, earlier = _draw(rng, DURATIONS) or rng.randint(5, DAY), range(max(1, number - REACH), number)
    return {
        "id": number,
        "duration": duration,
        "predecessors": sorted(rng.sample(earlier, min(len(earlier), _draw(rng, PREDECESSORS)))),
        "priority": _draw(rng, PRIORITIES),
        "cost": 10 * (rng.randint(1, 4) + duration * len(team) // 60),
        "needs": _needs(rng, team, levels),
    }


def _needs(rng: random.Random, team: list[list[int]], levels: int) -> list[list[int]]:
    """What this team has, or less, in a few domains."""
    domains = len(team[0])
    held = [domain for domain in range(domains) if any(member[domain] for member in team)]
    needs = [[0] * levels for _ in range(domains)]
    for domain in rng.sample(held, min(len(held), rng.randint(1, 1 + math.isqrt(domains)))):
        asked = [rng.randint(1, member[domain]) for member in team if member[domain]]
        needs[domain] = [sum(own > level for own in asked) for level in range(levels)]
    return needs


def _days(work: list[Fields], technicians: int) -> int:
    """The days among which days off are drawn: about twice as many as the work takes."""
    load = sum(each["duration"] * max(map(max, each["needs"])) for each in work)
    return min(MAX_DAY, 5 + 2 * load // (DAY * technicians))


def _days_off(rng: random.Random, days: int) -> list[int]:
    return [day for day in range(1, days + 1) if rng.random() < SHARE_OFF]
