import random

import pytest
from team_plans import example, example_plan, random_plan
from tiny_teams import tiny_instance

from colgen.core.results import Result
from colgen.teams.check.verdict import check
from colgen.teams.report.page import write_report
from colgen.teams.report.timeline import lay_out, needs
from colgen.teams.solution import Plan

ODD = '</script><b>"A"'


def booked(*rows):
    return [dict(zip(("id", "day", "start", "team"), row, strict=True)) for row in rows]


def test_the_page_shows_the_plan(show):
    plan = example_plan(bound=3159)
    tab = show(example(name=ODD), plan, Result(plan, "auto", 1.0, "finished"))
    assert tab.texts("h1") == [f"Teams: {ODD}"]
    assert tab.texts(".facts dd")[-2:] == ["at least 3,159, gap 351 (10.00%)", "auto, 1.0 s, finished"]
    assert (tab.texts("td.members"), tab.texts(".rest")) == (["1 2", "3", "4"], ["Off 4", "Idle 1 2 3"])
    assert [tab.texts(f".bar.priority{rank}") for rank in (1, 2, 3, 4)] == [["1", "3"], ["2"], [], ["4"]]
    assert tab.texts("#chart .mark") == ["t1 = 60", "t2 = 120", "t4 = 150"]
    assert tab.texts("#outsourced h2 span") == ["7 of a budget of 10, 3 left"]
    assert tab.texts("#outsourced td") == ["5", "3", "90", "7", "", "domain 1: 3 of level 1"]


def test_marks_stand_at_their_values(show):
    tab = show(example(), example_plan(bound=3159))
    assert tab.box("#day1 .mark")["x"] == pytest.approx(tab.box("#day1 .bar")["right"], abs=2)
    for figure, share in (("#overview", 60 / 240), ("#cost", 0.9)):
        whole = tab.box(figure)
        assert tab.box(f"{figure} .mark")["x"] == pytest.approx(whole["x"] + share * whole["width"], abs=2)


def test_details_by_mouse_and_keyboard(show):
    tab = show(example(), example_plan())
    tab.hover(".bar.priority2")
    assert tab.texts("#tip")[0].startswith("Intervention 2, priority 2\nDay 1, 60 to 120, team 1\nNeeds domain 1")
    assert tab.texts(".lit") == ["1"]
    tab.click("#chart tbody th")
    assert "Technician 2: levels 1 1" in tab.texts("#tip")[0]
    tab.press("ArrowRight")
    assert tab.texts("#tip")[0].startswith("Intervention 1,")
    assert tab.texts(".lit") == ["2"]


def test_search(show):
    tab = show(example(), example_plan())
    tab.fill("#search", "4, 5")
    assert (tab.texts(".bar"), tab.texts("#shown")) == (["4"], ["1 of 2 days, 1 outsourced"])
    tab.click("#overview a")
    assert len(tab.texts(".bar")) == 4
    tab.evaluate("byId('kind').value = 'technicians'")
    tab.fill("#search", "3")
    assert (tab.texts(".bar"), tab.texts(".rest"), tab.texts(".found")) == (["3"], ["Idle 1 2 3"], ["3", "3"])


def test_an_illegal_plan_is_marked(show):
    plan = example_plan(bookings=booked((1, 1, 0, 1), (2, 1, 40, 1), (4, 2, 0, 1)))
    tab = show(example(), plan)
    assert tab.texts("#broken li") == list(check(example(), plan).broken)
    assert tab.texts(".wrong") == ["1", "2"]
    assert tab.box(".bar.priority1")["bottom"] <= tab.box(".bar.priority2")["top"]
    assert tab.texts("#outsourced h2 span") == ["12 of a budget of 10, 2 over"]
    tab.click("[data-only=broken]")
    assert tab.texts("td.members") == ["1 2"]


def test_a_large_plan_fits_the_window(show):
    technicians = [{"id": k, "levels": [1, 1]} for k in range(150)]
    jobs = [{"id": k, "duration": 60, "priority": 1 + k // 200, "cost": 1, "needs": [[1, 0]] * 2} for k in range(800)]
    teams = [range(k, 140, 7) for k in range(7)]
    days = [{"day": day, "idle": range(140, 150), "teams": teams} for day in range(1, 61)]
    bookings = booked(*((k, 1 + k // 14, 60 * (k % 2), 1 + k // 2 % 7) for k in range(800)))
    tab = show(example(technicians=technicians, interventions=jobs), Plan(days=days, bookings=bookings))
    assert (tab.texts(".status"), len(tab.texts(".bar"))) == (["Legal and complete"], 800)
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    tab.fill("#search", "79")
    assert tab.texts(".bar") == ["78", "79"]


def test_any_plan_has_a_page(tmp_path):
    wild = booked((1, -(10**9), 0, 1), (2, 10**9, -500, -3), (3, 0, 10**9, 0), (3, 1, 0, 9), (99, 1, 0, 1))
    empty, days = Plan(days=[], bookings=[], bound=0), [{"day": -4, "teams": [[77, 1, 1]]}] * 2
    cases = [(example(), empty), (example(technicians=[], interventions=[], budget=0), empty)]
    cases += [(example(budget=0), Plan(days=days, bookings=wild, bound=-1))]
    cases += [(instance, random_plan(instance, random.Random(1))) for instance in map(tiny_instance, range(8))]
    for instance, plan in cases:
        write_report(instance, plan, tmp_path / "teams.html")
        page, scheduled = (tmp_path / "teams.html").read_text(), {b.id for b in plan.bookings} - {99}
        assert page.count('class="bar ') == len(scheduled)
        assert len(page) < 100_000


def test_days_without_work_keep_their_place():
    plan = Plan(days=[{"day": day, "teams": []} for day in (2, 4, 900)], bookings=[])
    assert [sheet.day for sheet in lay_out(example(), plan, (0, 0, 0, 0))] == [1, 2, 3, 4, 900]


@pytest.mark.parametrize(
    ("rows", "text"),
    [
        (((0, 0), (0, 0)), "nobody"),
        (((2, 1), (1, 1)), "domain 1: 2 of level 1, 1 of level 2; domain 2: 1 of level 2"),
        (((0, 2), (0, 0)), "domain 1: 2 of level 2"),
    ],
)
def test_needs_leave_out_what_is_implied(rows, text):
    assert needs(example().interventions[0].model_copy(update={"needs": rows})) == text
