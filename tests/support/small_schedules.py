"""Schedules of a few legs, spelt out or drawn at random, and plans for them."""

import random
from datetime import datetime, timedelta

from colgen.pairings.check.verdict import make_plan
from colgen.pairings.model import Instance
from colgen.pairings.solution import Pairing

FIRST_DAY = datetime(2027, 3, 1)
RULES = {
    **{"min_connection_minutes": 30, "min_rest_minutes": 600, "max_duty_minutes": 720, "max_duty_legs": 4},
    **{"max_duty_work_minutes": 480, "max_duties": 3, "max_pairing_minutes": 4320},
}
COSTS = {"duty_guarantee_minutes": 240, "away_minutes_per_credit": 4, "deadhead": 100, "layover": 60, "uncovered": 9000}


def leg(text):
    """From its id, its airports, and its times in hours from the first midnight: "out A X 8 9.5"."""
    name, origin, destination, *hours = text.split()
    departure, arrival = (f"{FIRST_DAY + timedelta(minutes=round(60 * float(h))):%Y-%m-%dT%H:%M}" for h in hours)
    return {"id": name, "from": origin, "departure": departure, "to": destination, "arrival": arrival}


def schedule(*legs, bases="A", caps=None, zones=None, **changes):
    """Each letter of `bases` is one. The `changes` are to the rules and the costs."""
    document = {
        "bases": [{"id": base, "max_credits": (caps or {}).get(base)} for base in bases],
        "airports": [{"id": airport, "time_zone": zone} for airport, zone in (zones or {}).items()],
        "rules": RULES | {name: value for name, value in changes.items() if name not in COSTS},
        "costs": COSTS | {name: value for name, value in changes.items() if name in COSTS},
        "legs": [leg(text) for text in legs],
    }
    return Instance.model_validate(document)


def pairing(text):
    """From its base and its legs, with brackets around a deadhead: "A out (back)"."""
    base, *legs = text.split()
    ridden = [name[1:-1] for name in legs if name.startswith("(")]
    return Pairing(base=base, legs=[name.strip("()") for name in legs], deadheads=ridden)


def plan(instance, *pairings, bound=None):
    return make_plan(instance, map(pairing, pairings), bound)


def random_schedule(seed):
    """Every rule, cap and cost binds for some seeds."""
    rng, legs = random.Random(seed), ["a A X 0 1", "b B Y 1 2"]
    for k in range(rng.randrange(8, 24)):
        (origin, destination), hour = rng.sample("ABXY", 2), rng.randrange(100) / 2
        legs.append(f"L{k} {origin} {destination} {hour} {hour + rng.choice([0.5, 1, 1, 2, 3, 5])}")
    table = [
        {"from": f"{hour:02}:00", "max_minutes": [rng.choice([100, 300, 700])], "max_flight_minutes": flight}
        for hour, flight in zip(rng.sample(range(24), 4), (None, None, 60, 200), strict=True)
    ]
    choices = {
        **{"min_connection_minutes": [0, 30, 60], "min_rest_minutes": [240, 600], "max_duty_minutes": [280, 480, 900]},
        **{"max_duty_legs": [1, 2, 3, 4], "max_duty_work_minutes": [130, 250, 480], "max_duties": [1, 2, 3, 4]},
        **{"max_pairing_minutes": [900, 1800, 4000], "report_minutes": [0, 60], "release_minutes": [0, 30]},
        **{"duty_limits": [None, table], "duty_guarantee_minutes": [0, 100, 240], "uncovered": [450, 700, 9000]},
        **{"away_minutes_per_credit": [3, 100], "deadhead": [0, 100], "layover": [0, 60]},
    }
    caps = {base: rng.choice([None, 200, 300, 500]) for base in "AB"}
    instance = schedule(*legs, bases="AB", caps=caps, **{name: rng.choice(own) for name, own in choices.items()})
    return instance.replace(airports=[{"id": "X", "min_connection_minutes": rng.choice([0, 120])}])
