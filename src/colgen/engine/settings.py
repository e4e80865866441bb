"""The engine's parameters. docs/engine.md explains each."""

import math
from dataclasses import dataclass, fields
from typing import Literal, get_args

from colgen.errors import InputError

Method = Literal["cg", "dca", "mpdca", "bdca"]

_CHOICES = {
    "lp": ("primal", "dual", "ipm"),
    "disaggregation": ("even", "shortest-path", "lp"),
}
_RANGES = {
    "smoothing": (0, 0.99),
    "columns_per_row": (1, math.inf),
    "split_share": (0, 1),
    "frozen_share": (0, 1),
    "column_threshold": (0.501, 1),
    "pair_threshold": (0.501, 1),
    "fixed_share": (0, 1),
    "stall_iterations": (1, math.inf),
    "levels": (1, math.inf),
    "max_iterations": (1, math.inf),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    # The master and pricing.
    lp: Literal["primal", "dual", "ipm"] = "primal"
    columns_per_row: float = 4.0
    smoothing: float = 0.3
    levels: int = 2
    stall_iterations: int = 8
    stall_gain: float = 0.002
    # Aggregation.
    split_ratio: float = 0.5  # λ
    split_share: float = 0.2
    last_phase: int = 2
    frozen_share: float = 0.5  # β
    disaggregation: Literal["even", "shortest-path", "lp"] = "shortest-path"
    # Branching.
    column_threshold: float = 0.75
    pair_threshold: float = 0.75
    fixed_share: float = 0.05
    node_slack: float = 0.0
    backtracks: int = 5
    # How far to go.
    root_only: bool = False
    exact: bool = False
    max_iterations: int | None = None

    def __post_init__(self) -> None:
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            kinds = get_args(field.type) or (field.type,)
            if name in _CHOICES:
                _require(value in _CHOICES[name], name, value, f"one of {', '.join(_CHOICES[name])}")
            elif bool in kinds:
                _require(isinstance(value, bool), name, value, "true or false")
            elif value is not None or type(None) not in kinds:
                least, most = _RANGES.get(name, (0, math.inf))
                number = isinstance(value, int if int in kinds else int | float) and not isinstance(value, bool)
                kind = "a whole number" if int in kinds else "a number"
                limits = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
                _require(number and least <= value <= most and value < math.inf, name, value, f"{kind} {limits}")


def _require(holds: bool, name: str, value: object, wanted: str) -> None:
    if not holds:
        raise InputError(f"the setting {name} is {value!r}, but must be {wanted}")
