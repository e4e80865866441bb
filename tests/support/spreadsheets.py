"""A month that uses every field, and ways to save its tables as people do."""

import csv
from pathlib import Path
from typing import Any

import samples


def full_month() -> dict[str, Any]:
    month = samples.month() | {"equity": {"credits_per_day_off": 90.5, "days_off_target": 9}}
    month["rules"] |= {"vacation_credits_per_day": 140, "rolling_credit_limits": [{"days": 7, "max_credits": 1900}]}
    for entry in month["pairings"] + month["crew"]:
        entry["base"] = "Zürich"
    month["pairings"][0] |= {"requires": ["A320", "ETOPS"]}
    month["pairings"][1] |= {"crew_required": 2}
    bids = {"pairings": {"P1": 30, "P2": -5}, "days_off": {"2027-01-13": 50}}
    month["crew"][0] |= {"qualifications": ["A320", "ETOPS"], "bids": bids}
    month["crew"][1]["carry_in"]["worked_days_before"] = 1
    return month


def replace(path: Path, old: str, new: str) -> None:
    text = path.read_text(encoding="utf-8-sig")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def save(path: Path, table: list[list[str]], encoding: str = "utf-8", delimiter: str = ",") -> None:
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(table)
