"""A month of pairings and crew, as validated, frozen data."""

from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Horizon(_Entry):
    start: date
    days: int


class Rules(_Entry):
    min_credits: int
    max_credits: int
    min_days_off: int
    max_consecutive_work_days: int
    min_rest_minutes: int
    vacation_credits_per_day: int = 150


class Pairing(_Entry):
    id: str
    start: datetime
    end: datetime
    credits: int


class CarryIn(_Entry):
    end: datetime
    credits: int
    worked_days_before: int = 0


class Vacation(_Entry):
    first_day: date
    last_day: date


class CrewMember(_Entry):
    id: str
    carry_in: CarryIn | None = None
    vacations: tuple[Vacation, ...] = ()


class Instance(_Entry):
    problem: Literal["bidlines"] = "bidlines"
    version: Literal[1] = 1
    name: str = ""
    horizon: Horizon
    rules: Rules
    pairings: tuple[Pairing, ...]
    crew: tuple[CrewMember, ...]
