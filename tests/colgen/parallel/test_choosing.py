import jobs
import pytest

import colgen
from colgen.parallel import processes
from colgen.parallel.choosing import Placement


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    for module in ("colgen.core.options", "colgen.parallel.choosing"):
        monkeypatch.setattr(f"{module}.machine_cores", lambda: 2)


@pytest.mark.parametrize(("lengths", "workers"), [([], 1), ([5, 5], 1), ([60, 6], 1), ([6, 6], 2), ([60] * 9, 2)])
def test_workers_start_only_where_they_pay(lengths, workers):
    assert Placement().useful_workers(lengths) == workers


def test_a_small_month_and_its_repair_start_no_process(monkeypatch):
    monkeypatch.setattr(processes, "start_child", lambda module: pytest.fail("a process was started"))
    month = jobs.month(20, 20)
    roster = colgen.solve(month, iterations=50)
    repaired = colgen.solve(month.replace(pairings=month.pairings[1:]), start=roster)
    assert repaired.solution.status != "partial"
