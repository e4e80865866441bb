"""A small month as a document, with a legal roster and the result of solving it."""

from pathlib import Path
from typing import Any

from colgen.bidlines.solution import Solution
from colgen.core.results import Result, Stage

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def month() -> dict[str, Any]:
    return {
        "problem": "bidlines",
        "name": "janvier été",
        "horizon": {"start": "2027-01-01", "days": 14},
        "rules": {
            "min_credits": 500,
            "max_credits": 2000,
            "min_days_off": 5,
            "max_consecutive_work_days": 4,
            "min_rest_minutes": 720,
        },
        "pairings": [
            {"id": "P1", "start": "2027-01-03T06:10", "end": "2027-01-05T18:40", "credits": 884},
            {"id": "P2", "start": "2027-01-04T08:00", "end": "2027-01-05T00:00", "credits": 300},
            {"id": "P3", "start": "2027-01-14T09:00", "end": "2027-01-15T12:00", "credits": 404},
        ],
        "crew": [
            {"id": "C1"},
            {
                "id": "C2",
                "carry_in": {"end": "2027-01-02T09:00", "credits": 148},
                "vacations": [{"first_day": "2027-01-08", "last_day": "2027-01-11"}],
            },
        ],
    }


def full_month() -> dict[str, Any]:
    """The month with every optional field: C1 and C2 are at YUL, and C3 and C4 share P4 at YYZ."""
    document = month() | {"equity": {"credits_per_day_off": 60, "days_off_target": 10}}
    document["rules"]["rolling_credit_limits"] = [{"days": 7, "max_credits": 1000}]
    for entry in (*document["pairings"], *document["crew"]):
        entry["base"] = "YUL"
    document["pairings"][0]["requires"] = ["ETOPS"]
    shared = {"id": "P4", "start": "2027-01-06T10:00", "end": "2027-01-07T15:00", "credits": 600}
    document["pairings"].append(shared | {"base": "YYZ", "crew_required": 2})
    bids = {"pairings": {"P1": 30, "P2": 20, "P3": -5}, "days_off": {"2027-01-04": 50, "2027-01-09": 7}}
    document["crew"][0] |= {"qualifications": ["ETOPS"], "bids": bids}
    document["crew"] += [
        {"id": "C3", "base": "YYZ", "bids": {"days_off": {"2027-01-06": -9}}},
        {"id": "C4", "base": "YYZ"},
    ]
    return document


def full_roster(**changes: list[str]) -> dict[str, Any]:
    """Unchanged, it is legal for `full_month`, and grants 3 of the 6 bids, for 32 points."""
    lines = {"C1": ["P1", "P3"], "C2": ["P2"], "C3": ["P4"], "C4": ["P4"]} | changes
    return {"lines": [{"crew": crew, "pairings": pairings} for crew, pairings in lines.items()]}


def roster() -> dict[str, Any]:
    """C1 has 1,288 credits and 10 days off; C2 has 1,048 and 9."""
    return {
        "status": "feasible",
        "objective": {"name": "quadratic", "value": 1.25, "targets": {"credits": 1168, "days_off": 9.5}},
        "bound": 1.0,
        "lines": [{"crew": "C1", "pairings": ["P1", "P3"]}, {"crew": "C2", "pairings": ["P2"]}],
    }


def result(**changes: Any) -> Result:
    solution = Solution.model_validate(roster() | changes)
    return Result(solution, "auto", 1.5, "time limit", (Stage("tabu", 0.5, 1.25),))
