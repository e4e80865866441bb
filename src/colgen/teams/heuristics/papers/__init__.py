"""Two published methods for the ROADEF 2007 problem, on one state and one greedy."""

from colgen.core.control import Control
from colgen.teams.arrays.workload import to_workload
from colgen.teams.heuristics.papers.grasp import grasp
from colgen.teams.heuristics.papers.local_search import local_search
from colgen.teams.heuristics.papers.runs import Effort
from colgen.teams.model import Instance, Intervention, Technician

__all__ = ["Effort", "grasp", "local_search", "warm_up"]


def warm_up(method: str) -> None:
    """Compiles or loads the kernels of "local-search" or "grasp", by solving a tiny instance."""
    jobs = tuple(Intervention(id=k, duration=1, priority=1, cost=1, needs=((1,),)) for k in range(3))
    instance = Instance(domains=1, levels=1, budget=1, technicians=(Technician(id=0, levels=(1,)),), interventions=jobs)
    {"local-search": local_search, "grasp": grasp}[method](to_workload(instance), Control(), 0, 2, lambda *_: None)
