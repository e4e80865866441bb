import pickle
import subprocess
import sys

import pytest
import samples

import colgen
from colgen.comparison.cases import Terms, plan_cases
from colgen.core.options import Options
from colgen.routing import Instance, Plan


@pytest.fixture(scope="module")
def day():
    return colgen.generate("routing", technicians=2, tasks=5, days=1)


def test_a_document_is_known_by_its_problem_or_else_its_keys(day):
    document = day.model_dump(mode="json")
    assert colgen.read(document) == day
    del document["problem"]
    assert isinstance(colgen.read(document), Instance)
    assert isinstance(colgen.read({k: v for k, v in samples.month().items() if k != "problem"}), colgen.Instance)


@pytest.mark.parametrize("problem", ["chess", None, ["routing"], 3])
def test_an_unknown_problem_is_refused_with_the_known_ones(problem):
    with pytest.raises(colgen.InputError, match="choose from bidlines, pairings, routing, teams"):
        colgen.read({"problem": problem})


def test_objects_of_the_wrong_kind_are_refused(day):
    for instance, solution, message in [
        (day, samples.result(), "a bidlines solution, but the instance is a routing"),
        (samples.month(), Plan(routes=()), "a routing solution"),
        (Plan(routes=()), Plan(routes=()), "an instance is expected"),
        (day, day, "a solution is expected"),
        (7, day, "type int"),
    ]:
        with pytest.raises(colgen.InputError, match=message):
            colgen.check(instance, solution)


def test_reading_and_checking_load_no_solver(day, tmp_path):
    colgen.write(day, tmp_path / "day.json")
    calls = "colgen.check(colgen.read('day.json'), {'routes': []}); colgen.read(sys.argv[1])"
    code = f"import sys, colgen; {calls}; print({{'numba', 'highspy'}} & set(sys.modules))"
    arguments = [sys.executable, "-c", code, samples.ROOT / "instances" / "bidlines.json"]
    assert subprocess.check_output(arguments, text=True, cwd=tmp_path).strip() == "set()"


def test_a_case_can_go_to_another_process(day):
    instances = {"day": day, "month": colgen.read(samples.month())}
    cases = plan_cases(instances, None, ["step"], [0], Terms(1, None, None, colgen.Settings()))
    assert [(case.method, case.options.objective) for case in cases] == [
        *(("annealing", None), ("destroy-repair", None), ("cg", "step"), ("mpdca", "step"))
    ]
    assert [case.key() for case in pickle.loads(pickle.dumps(cases))] == [case.key() for case in cases]


def test_only_auto_without_a_budget_gets_a_time_limit():
    options = [Options(), Options(time_limit=2), Options(iterations=5), Options(method="cg")]
    assert [one.seconds for one in options] == [60, 2, None, None]
    assert Options(threads=1000).cores == 64
