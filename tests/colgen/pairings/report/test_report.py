import pytest
from small_schedules import pairing, plan, schedule

import colgen
from colgen.pairings import Plan
from colgen.pairings.report import page
from colgen.pairings.report.timeline import axis_of, pairing_rows

LEGS = "f1 A X 8 10", "f2 X A 11 13", "f3 B Y 20 25", "f4 Y B 38 40", "f5 B Y 33 35", "f6 Z A 9 10"
NAMES = "#chart tbody th"


@pytest.fixture
def solved():
    instance = schedule(*LEGS, bases="AB", caps={"A": 300}, report_minutes=60)
    return instance, plan(instance, "A f1 f2", "B f3 (f4)", "B f5 f4", bound=9000)


def test_a_lane_keeps_the_clock_of_its_place_of_report():
    zones = {"A": "Europe/Paris", "X": "America/Toronto"}
    instance = schedule("out A X 10 12", "back X A 42 55", zones=zones, report_minutes=45, release_minutes=15)
    (row,) = pairing_rows(instance, plan(instance, "A out back"))
    assert [(lane.label, lane.start, lane.end, lane.rest) for lane in row.lanes] == [
        ("Mon 1 Mar A", 555, 1095, "29:00"),
        ("Tue 2 Mar X", 1035, 1515, ""),
    ]
    assert row.lanes[0].bars[0].details == "out, flown\nA Mon 2027-03-01 10:00\nX Mon 2027-03-01 12:00"
    assert axis_of([row]).labels == ["09:00", "11:00", "13:00", "15:00", "17:00", "19:00", "21:00", "23:00", "01:00"]


def test_the_page_has_the_costs_the_bases_and_the_reasons(show, solved):
    tab = show(*solved, colgen.Result(solved[1], "auto", 1.0, "finished", impossible=("f6 is out of reach",)))
    assert tab.texts(".status") == ["Legal, but 1 leg uncovered"]
    assert tab.texts("#impossible li") == ["f6 is out of reach"]
    assert tab.texts("#parts td:nth-child(2)") == ["780", "60", "180", "0", "100", "60", "9,000", "10,180"]
    assert tab.texts("#bases td:not(.gauge)") == ["A", "1", "240", "300", "B", "2", "780", "none"]
    assert tab.box("#bases .meter span")["right"] < tab.box("#bases .cap")["left"]
    assert tab.texts("#uncovered h3") == ["No crew can reach it 1"]
    assert tab.texts("#uncovered td")[:3] == ["f6", "Z", "Mon 2027-03-01 09:00"]


def test_bars_lie_under_their_hours_and_have_details(show, solved):
    tab = show(*solved)
    assert tab.texts(".hours span")[:2] == ["07:00", "09:00"]
    tick, bar = tab.box(".hours span"), tab.box(".bar")
    assert (bar["left"], bar["width"]) == pytest.approx((tick["left"] + tick["width"] / 2, tick["width"]), abs=1)
    tab.hover(".bar.deadhead")
    assert tab.texts("#tip") == ["f4, deadhead\nY Tue 2027-03-02 14:00\nB Tue 2027-03-02 16:00"]
    tab.click(NAMES)
    tab.press("ArrowDown")
    assert "cost 700 = flying 300 + riding 60 + guarantee 180" in tab.texts("#tip")[0]
    tab.press("ArrowRight")
    assert tab.texts("#tip")[0].endswith("Then 12:00 of rest")


def test_search_and_sort(show, solved):
    tab = show(*solved)
    tab.click("[data-sort=cost]")
    tab.click("[data-sort=cost]")
    assert tab.texts(NAMES) == ["P2", "P1", "P3"]
    tab.fill("#search", "F4")
    assert (tab.texts(NAMES), len(tab.texts(".found")), tab.texts("#uncovered h3")) == (["P2", "P3"], 2, [])
    tab.click("[data-only=rides]")
    assert tab.texts(NAMES) == ["P2"]
    tab.fill("#search", "f6")
    assert tab.texts("#shown") == ["0 of 3 pairings, and 1 of the uncovered legs"]


def test_long_tables_show_a_page_at_a_time_and_are_searched_whole(show, monkeypatch):
    monkeypatch.setattr(page, "PAGE_ROWS", 2)
    legs = [text for k in range(8) for text in (f"out{k} A X {k} {k + 1}", f"back{k} X A {k + 2} {k + 3}")]
    instance = schedule(*legs)
    tab = show(instance, plan(instance, *(f"A out{k} back{k}" for k in range(5))))
    assert tab.texts(NAMES) == ["P1", "P2"]
    assert tab.texts(".more") == [f"The first 2 of {count} are shown. Show more" for count in (5, 6)]
    tab.click("#chart + .more")
    assert tab.texts(NAMES) == ["P1", "P2", "P3", "P4"]
    tab.fill("#search", "back4")
    assert (tab.texts(NAMES), tab.texts(".more")) == (["P5"], [])
    tab.fill("#search", "back7")
    assert tab.texts("#uncovered td:first-child") == ["back7"]


def test_without_scripts_every_row_shows(show, tab, solved, monkeypatch):
    monkeypatch.setattr(page, "PAGE_ROWS", 1)
    tab.call("Emulation.setScriptExecutionDisabled", value=True)
    try:
        assert show(*solved).texts(NAMES) == ["P1", "P2", "P3"]
    finally:
        tab.call("Emulation.setScriptExecutionDisabled", value=False)


def test_an_illegal_plan_is_shown_with_its_faults(show):
    instance = schedule(*LEGS, "<b> A X 0 200", bases="AB", caps={"A": 0})
    texts = "A f1 f2", "A f2 f1", "<i> (f5) f4", "B", "B nothing", "A <b>", "B f3 (f4)"
    tab = show(instance, Plan(pairings=map(pairing, texts)))
    assert tab.texts("tr.broken th") == ["1", "2", "3", "4", "5", "6"]
    assert "pairing 3: <i> is not one of the schedule's bases" in tab.texts("#broken li")
    assert len(tab.texts("#bases .over")) == 1
    tab.hover(NAMES)
    assert "Broken: leg f1 is flown 2 times" in tab.texts("#tip")[0]


def test_a_plan_with_no_pairings_and_no_cost_is_shown(show):
    instance = schedule(*LEGS[:2], uncovered=0)
    tab = show(instance, plan(instance))
    tab.click("[data-sort=cost]")
    assert (tab.texts(NAMES), tab.texts("#uncovered h3")) == ([], ["Not worth a pairing of its own 2"])
