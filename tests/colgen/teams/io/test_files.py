"""The instance and the plan that these tests change are those of docs/teams.md."""

import copy
import json
import os
import random
import re
import subprocess
import sys
from itertools import product
from pathlib import Path

import damage
import documents
import pytest
import samples
import team_plans

import colgen
from colgen import Dialect, InputError
from colgen.io.inputs import to_instance, to_solution
from colgen.teams import Instance, Plan

PAGE = (samples.ROOT / "docs" / "teams.md").read_text(encoding="utf-8")
NAMES = ("in/instance", "in/interv_list", "in/tech_list", "plan/interv_dates", "plan/tech_teams")
FILES = dict(zip(NAMES, re.findall(r"```text\n(.*?)```", PAGE, re.DOTALL), strict=True))
DOCUMENT, STATED = map(json.loads, re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL))
INSTANCE = Instance.model_validate(DOCUMENT)
PLAN = Plan.model_validate({field: STATED[field] for field in ("days", "bookings", "outsourced")})
DATA = samples.SHARED / "data" / "teams"


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(text.encode())


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new, 1))


def read_plan(source="plan"):
    return to_solution(source, INSTANCE, Dialect())


def refusal(call, *arguments):
    with pytest.raises(InputError) as error:
        call(*arguments)
    return str(error.value).replace(os.sep, "/")


def test_the_documented_forms_agree_and_are_what_is_written():
    assert (colgen.read("in"), read_plan()) == (INSTANCE, PLAN)
    assert colgen.check(DOCUMENT, STATED).broken == ()
    assert colgen.read({field: value for field, value in DOCUMENT.items() if field != "problem"}) == INSTANCE
    os.mkdir("new")
    colgen.write(INSTANCE, "new/in")
    colgen.write(PLAN, "new/plan/")
    assert {name: Path("new", name).read_text() for name in FILES} == FILES


def test_json_keeps_everything_and_states_a_legal_plans_cost():
    colgen.write(INSTANCE, "in.json")
    colgen.write(PLAN, "plan.json", instance=INSTANCE)
    assert colgen.read("in.json") == INSTANCE
    assert json.loads(Path("plan.json").read_text()) == STATED | {"bound": None}


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace(" ", "\t").rstrip().encode(),
        lambda text: ("\n \n" + text.replace(" ", " \xa0").replace("\n", " \n\n  ") + "\x1a").encode(),
        lambda text: text.replace("abandon", "abandon, version 2").encode(),
        lambda text: re.sub(r" ?([][]) ?", r"\1", text).encode(),
        lambda text: re.sub(r"\A[a-z].*\n", "", text).encode("utf-8-sig"),
        lambda text: re.sub(r"\A(?=\d)", "day [ team 0 ] [ team 1 ]\n", text).encode(),
        lambda text: re.sub(r"\A(?=\d)", "interv day time team\n", text).replace(" 60 ", " 60.0 ").encode(),
    ],
)
def test_untidy_files_read_the_same(save):
    for name, text in FILES.items():
        Path(name).write_bytes(save(text))
    assert (colgen.read("in"), read_plan()) == (INSTANCE, PLAN)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("instance", "3 3 50", "3 4 50", "line 2: states 4 interventions, but in/interv_list has 3"),
        ("instance", "3 3 50", "2 3 50", "line 2: states 2 technicians, but in/tech_list has 3"),
        ("instance", " 50", "", "line 2: has 5 values, but needs 6"),
        ("instance", " 50", " 50 1", "line 2: has 7 values, but needs 6"),
        ("instance", "small 2", "small 0", "line 2, domains: must be from 1 to 100"),
        ("instance", "50", "-5", "line 2, budget: must be from 0"),
        ("instance", "50\n", "50\nother 1 1 1 1 1", "line 3: one line too many"),
        ("instance", "small 2 2 3 3 50", "", "there is no line with a name and 5 numbers"),
        ("interv_list", "2 1 0 0", "2 1 0", "line 2: has 8 values, but needs 9"),
        ("interv_list", "\n3 120", "\n\n3 121", "line 5, duration: must be from 1 to 120"),
        ("interv_list", "3 120", "1 120", "line 4, id: 1 is repeated"),
        ("interv_list", "[ 1 ]", "[ 9 ]", "line 3, predecessors: unknown id: there is no intervention 9"),
        ("interv_list", "[ 1 ]", "1", "line 3: value 3, and no other, must be a list"),
        ("interv_list", "[ 1 ]", "[ 1", "line 3: a [ is not closed"),
        ("interv_list", "[ 1 ]", "[ [ 1 ]", "line 3: a [ opens before"),
        ("interv_list", "[ 1 ]", "1 ]", "line 3: a ] has no ["),
        ("interv_list", "[ ] 4", "[ ] 5", "line 4, priority: must be from 1 to 4"),
        ("interv_list", "200", "1.000", 'line 2: "1.000" is not a whole number'),
        ("interv_list", "200", "9" * 5000, "line 2: the number"),
        ("tech_list", "3 1 1", "3 1 3", "line 4, levels: has level 3 in domain 2, but the instance has only 2"),
        ("tech_list", "3 1 1", "2 1 1", "line 4, id: 2 is repeated"),
        ("tech_list", "[ 2 ]", "[ 0 ]", "line 3, days_off: must be from 1"),
        ("tech_list", " [ 2 ]", "", "line 3: has 3 values, but needs 4"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_instance_is_blamed_by_file_and_line(name, old, new, message):
    edit(f"in/{name}", old, new)
    assert refusal(colgen.read, "in").startswith(f"in/{name}: {message}")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("interv_dates", "1 1 0 1", "l 1 0 1", 'line 1: "l" is not a whole number'),
        ("interv_dates", "60 1", "60", "line 2: has 3 values, but needs 4"),
        ("interv_dates", "60", "[ 60 ]", "line 2: has a list"),
        ("interv_dates", "60", "9" * 12, "line 2, start: must be from"),
        ("tech_teams", "[ 3 ]", "3", "line 1: needs a day, then each team"),
        ("tech_teams", "1 [", "[", "line 1: needs a day, then each team"),
    ],
)
def test_a_bad_plan_is_blamed_by_file_and_line(name, old, new, message):
    edit(f"plan/{name}", old, new)
    assert refusal(read_plan).startswith(f"plan/{name}: {message}")


@pytest.mark.parametrize("row", ["9 1 0 1", "-3 1 0 1", "3 0 0 1", "3 1 -5 7", "1 1 0 1"])
def test_an_illegal_plan_is_a_verdict(row):
    edit("plan/interv_dates", "\n", f"\n{row}\n")
    assert not colgen.check("in", "plan").legal


@pytest.mark.parametrize("name", FILES)
def test_a_missing_file_is_named(name):
    os.rename(name, f"{name}.txt")
    message = refusal(colgen.check, "in", "plan")
    assert message.startswith(f"{name}: the file is missing")
    assert f"rename {Path(name).name}.txt" in message


def test_a_cycle_is_shown():
    edit("in/interv_list", "1 60 [ ]", "1 60 [ 3 ]")
    edit("in/interv_list", "3 120 [ ]", "3 120 [ 2 ]")
    assert re.fullmatch(r"in/interv_list: line 2, .* cycle.*: 1 -> 2 -> 3 -> 1", refusal(colgen.read, "in"))
    work = [DOCUMENT["interventions"][0] | {"id": k, "predecessors": [(k - 1) % 3000]} for k in range(3000)]
    assert refusal(colgen.read, DOCUMENT | {"interventions": work}).endswith("27 -> ... -> 2999 -> 0")


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("technicians.1.levels", [1], "technicians[1] (id 2), levels: has 1 level, but the instance has 2 domains"),
        ("interventions.0.needs", [[1, 1]], "interventions[0] (id 1), needs: has 1 list, but"),
        ("interventions.0.needs.1", [1], "interventions[0] (id 1), needs[1]: has 1 number, but"),
        ("interventions.2.predecessors", [3], "interventions[2] (id 3), predecessors: a precedence cycle"),
        ("interventions.0.needs.0.0", 4, "interventions[0] (id 1): no team can staff"),
    ],
)
def test_bad_json_is_blamed_by_entry(place, value, message):
    document = documents.changed(copy.deepcopy(DOCUMENT), place, value)
    assert refusal(colgen.read, document).startswith(f"instance: {message}")


def test_work_that_no_team_can_staff_needs_the_budget_for_its_successors_too():
    edit("in/interv_list", "200 2 1", "200 2 2")
    edit("in/instance", "50", "299")
    assert refusal(colgen.read, "in") == (
        "in/interv_list: line 2: no team can staff intervention 1: it needs 2 technicians of level 2 or more in domain "
        "1, and the whole staff has 1; outsourcing it and 1 successor (2) costs 300, over the budget of 299"
    )
    assert not colgen.check("in", "plan").legal
    edit("in/instance", "299", "300")
    assert colgen.read("in").budget == 300


def test_an_instance_may_have_no_interventions():
    empty = INSTANCE.model_copy(update={"interventions": ()})
    colgen.write(empty, "in")
    colgen.write(Plan(days=(), bookings=()), "plan")
    assert (colgen.read("in"), colgen.check("in", "plan").legal) == (empty, True)


def test_a_name_is_written_as_one_word():
    with pytest.warns(colgen.InputWarning, match="one word"):
        colgen.write(INSTANCE.model_copy(update={"name": "été\n12"}), "in")
    assert colgen.read("in").name == "été_12"
    edit("in/instance", "_12", " north")
    assert colgen.read("in").name == "été north"


@pytest.mark.parametrize(
    ("function", "failing"), [*product(["fsync", "replace"], [0, 1]), *product(["rename"], [0, 1, 2])]
)
def test_a_failed_write_leaves_the_old_plan(monkeypatch, function, failing):
    calls, real = iter(range(9)), getattr(os, function)

    def fail(*arguments):
        if next(calls) == failing:
            raise OSError(28, "No space left on device")
        return real(*arguments)

    monkeypatch.setattr(os, function, fail)
    assert "No space left" in refusal(colgen.write, Plan(days=(), bookings=()), "plan")
    assert (read_plan(), len(os.listdir("plan"))) == (PLAN, 2)


@pytest.mark.filterwarnings("ignore::colgen.InputWarning")
@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_refused_by_name_or_read_as_it_stands(name):
    rng, folder = random.Random(name), Path(name).parent.name
    for _ in range(150):
        text = damage.text(FILES[name], rng)
        Path(name).write_bytes(text.encode())
        try:
            item = to_instance("in", Dialect()) if folder == "in" else read_plan()
            colgen.check("in", "plan")
        except InputError as error:
            assert str(error).startswith(folder + os.sep)
            continue
        colgen.write(item, "again/")
        assert numbers(Path("again", Path(name).name).read_text(encoding="utf-8"), name) == numbers(text, name)


def numbers(text, name):
    if name == "in/instance":
        return list(map(int, text.split()[-5:]))
    return [list(map(int, re.findall(r"-?\d+", line))) for line in text.split("\n") if re.match(r"\s*-?\d+\b", line)]


@pytest.mark.skipif(not DATA.is_dir(), reason="needs ../shared/data/teams")
def test_the_challenges_files_are_read_and_written_word_for_word():
    instances, plans = sorted(DATA.glob("[AB]*")), sorted(DATA.glob("solutions/A*"))
    assert instances and plans
    for folder in instances + plans:
        instance = colgen.read(DATA / folder.name.partition("-")[0])
        colgen.write(instance if folder in instances else to_solution(folder, instance, Dialect()), "again/")
        assert all(
            file.read_text().split() == Path("again", file.name).read_text().split() for file in folder.iterdir()
        )


def test_reading_and_checking_load_no_solver(tmp_path):
    colgen.write(team_plans.example(), tmp_path / "instance.json")
    colgen.write(team_plans.example_plan(), tmp_path / "plan.json")
    code = """import sys, colgen
assert colgen.check("instance.json", "plan.json").legal
sys.exit(" ".join({"highspy", "networkx", "numba", "scipy"} & sys.modules.keys()) or 0)"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
