"""What a search returns."""

from dataclasses import dataclass
from typing import Any, Literal

from spprc._graph import Floats

Status = Literal["optimal", "infeasible", "unbounded", "limit"]


@dataclass(frozen=True, eq=False)
class Path:
    """A feasible path.

    Attributes:
        cost: The sum of its arc costs, tag costs, extra costs from an extension function, and terminal cost.
        nodes: From the source to the sink, by name if the network came from networkx.
        arcs: The numbers of its arcs, in order.
        tags: The tags of those of its arcs that have one, in order.
        resources: The value of each resource at the sink.
    """

    cost: float
    nodes: list[Any]
    arcs: list[int]
    tags: list[int]
    resources: Floats


@dataclass(frozen=True)
class Result:
    """The outcome of a search.

    Attributes:
        status: `optimal` if the paths are proven to be those asked for. `infeasible` if there is no path, or none under
            the threshold. `unbounded` if a path can take a negative cycle without end; no path is given. `limit` if a
            limit or a heuristic cut the search short, so that better paths may exist.
        paths: Feasible paths, cheapest first.
        bound: No feasible path costs less, whatever the status.
        labels: How many labels were made, which measures the work.
    """

    status: Status
    paths: tuple[Path, ...]
    bound: float
    labels: int

    @property
    def path(self) -> Path | None:
        """The cheapest path found, or None."""
        return self.paths[0] if self.paths else None
