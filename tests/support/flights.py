"""Small flight schedules as documents, and plans for them."""

RULES = {
    **{"min_connection_minutes": 30, "min_rest_minutes": 570, "max_duty_minutes": 720, "max_duty_legs": 5},
    **{"max_duty_work_minutes": 480, "max_duties": 4, "max_pairing_minutes": 5760},
}
COSTS = {"duty_guarantee_minutes": 240, "away_minutes_per_credit": 4, "deadhead": 100, "layover": 60, "uncovered": 9000}
ZONES = {"YUL": "America/Toronto", "YHZ": "America/Halifax", "YVR": "America/Vancouver", "CDG": "Europe/Paris"}


def leg(text):
    """From "A YUL 13T07:00 YHZ 13T08:30". A time without its month is in January 2027."""
    name, origin, departure, destination, arrival = text.split()
    departure, arrival = (when if when[4] == "-" else f"2027-01-{when}" for when in (departure, arrival))
    return {"id": name, "from": origin, "departure": departure, "to": destination, "arrival": arrival}


def schedule(*legs, zoned=False, **rules):
    """By default, a round trip A, B and one with a layover, C, D."""
    legs = legs or (
        *("A YUL 13T07:00 YHZ 13T09:30", "B YHZ 13T10:30 YUL 13T12:00"),
        *("C YUL 13T18:00 YHZ 13T20:30", "D YHZ 14T08:00 YUL 14T09:30"),
    )
    document = {"problem": "pairings", "bases": [{"id": "YUL"}], "rules": RULES | rules, "costs": dict(COSTS)}
    airports = {"airports": [{"id": name, "time_zone": zone} for name, zone in ZONES.items()]} if zoned else {}
    return document | airports | {"legs": [leg(text) for text in legs]}


def full_schedule():
    """With every optional field, and values that a table could spoil."""
    limits = [
        {"from": "05:00", "max_minutes": [780, 780, 720], "max_flight_minutes": 540},
        {"from": "22:00", "max_minutes": [600]},
    ]
    document = schedule(zoned=True, report_minutes=45, release_minutes=15, duty_limits=limits)
    document["legs"] += [
        leg("007 YUL 2027-11-07T01:30-05:00 YHZ 2027-11-07T04:00"),
        leg("=é YHZ 2027-11-07T09:00Z YUL 2027-11-07T05:30"),
    ]
    document["airports"][1]["min_connection_minutes"] = 40
    document["costs"] |= {"away_minutes_per_credit": 3.125, "layover": 0.1 + 0.2}
    return document | {"name": "janvier été", "bases": [{"id": "YUL", "max_credits": 12000.5}, {"id": "YHZ"}]}


def service(**changes):
    """A line of a timetable, for the week from Monday 11 January 2027. A change to None removes the field."""
    line = {"flight": "101", "from": "YUL", "departure": "07:00", "to": "YHZ", "arrival": "08:30", "days": "daily"}
    line |= {"first_day": "2027-01-11", "last_day": "2027-01-17"} | changes
    return {field: value for field, value in line.items() if value is not None}


def timetabled(*services, zoned=False, **fields):
    return schedule(zoned=zoned) | {"legs": [], "timetable": list(services)} | fields


def pairing(text, base="YUL"):
    """From "A (B)", where B is a deadhead."""
    ridden = [name.strip("()") for name in text.split() if name.startswith("(")]
    return {"base": base, "legs": [name.strip("()") for name in text.split()], "deadheads": ridden}


def plan(*pairings, **fields):
    return {"problem": "pairings", "pairings": [pairing(text) for text in pairings], **fields}


def full_plan():
    """Legal for `full_schedule`."""
    return plan("A B", "C D", "007 (=é)", uncovered=["=é"])
