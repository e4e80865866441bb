"""What a search returns."""

from dataclasses import dataclass
from typing import Any, Literal

from spprc._graph import Floats

Status = Literal["optimal", "infeasible", "unbounded", "limit"]


@dataclass(frozen=True, eq=False)
class Path:
    """A feasible path. `cost` includes the terminal cost, and `resources` are the values at the sink."""

    cost: float
    nodes: list[Any]
    arcs: list[int]
    tags: list[int]
    resources: Floats


@dataclass(frozen=True)
class Result:
    """`paths` come cheapest first. No feasible path costs less than `bound`.

    `infeasible` says that there is no path, or none under the threshold, and `unbounded` that there are ever cheaper
    ones; neither has a path. `limit` says that a limit or a heuristic cut the search short: the paths are feasible,
    but better ones may exist.
    """

    status: Status
    paths: tuple[Path, ...]
    bound: float
    labels: int

    @property
    def path(self) -> Path | None:
        return self.paths[0] if self.paths else None
