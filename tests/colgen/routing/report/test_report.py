import json
import math
from itertools import combinations

import pytest
from tiny_routes import tiny_instance

from colgen.core.results import Result
from colgen.routing.check.tours import lay_out
from colgen.routing.generate import generate_with_plan
from colgen.routing.model import Instance
from colgen.routing.report import map_projection, timeline
from colgen.routing.report.page import write_report
from colgen.routing.solution import Plan

NAMES = "#chart tbody th"
FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
ODD = '</script><b>"T3"'


def islands(**fields):
    """On both sides of the antimeridian."""
    spots = {"H": (-16.8, 179.9), "A": (-16.7, -179.9), "B": (-16.9, -179.95), "C": (-16.6, 179.95)}
    shift = {"start": "08:00", "end": "18:00", "start_place": "H"}
    later = {"start": "day 2 08:00", "end": "day 2 18:00", "start_place": "H"}
    document = {
        "places": [{"id": name, "latitude": north, "longitude": east} for name, (north, east) in spots.items()],
        "technicians": [{"id": "E1", "shifts": [shift]}, {"id": "E2", "shifts": [later]}],
        "tasks": [
            {"id": "T1", "place": "A", "duration": 60},
            {"id": "T2", "place": "B", "duration": 60, "appointment": True},
            {"id": ODD, "place": "C", "duration": 30, "level": 4, "penalty": 9},
        ],
    }
    return Instance.model_validate(document | fields)


def plan(first="09:00", second="day 2 14:00"):
    routes = [("E1", 1, "T1", first), ("E2", 2, "T2", second)]
    own = [{"technician": name, "day": day, "visits": [{"task": t, "start": at}]} for name, day, t, at in routes]
    return Plan.model_validate({"routes": own})


def on_map(tab, name):
    box = tab.box("#world")
    x, y = tab.evaluate(f"onScreen(visible.find(entry => entry.name === {json.dumps(name)}).at)")
    return {"x": box["x"] + x, "y": box["y"] + y}


def mouse(tab, kind, point, **fields):
    tab.call("Input.dispatchMouseEvent", type=kind, **point, **fields)
    tab.evaluate(FRAME)


def test_the_page_has_the_figures_without_a_script(tmp_path):
    result = Result(None, "auto", 1.25, "finished", impossible=("T1 is too far",))
    write_report(islands(), Plan(routes=(), status="partial"), tmp_path / "routes.html", result)
    page = (tmp_path / "routes.html").read_text(encoding="utf-8")
    for part in ("Legal, but 2 compulsory tasks undone", "T1 is too far", "auto, 1.2 s", "It needs level 4"):
        assert part in page
    assert ODD not in page


@pytest.mark.parametrize("seed", range(6))
def test_any_plan_has_a_report(seed, tmp_path):
    instance = tiny_instance(seed)
    visits = [{"task": name, "start": 200 * k * seed} for k, name in enumerate(["T1", "T2", "T2", "T0"])]
    routes = [{"technician": name, "visits": visits} for name in ("E1", "E0")]
    write_report(instance, Plan.model_validate({"routes": routes}), tmp_path / "routes.html")
    assert "Not legal" in (tmp_path / "routes.html").read_text(encoding="utf-8")


def test_the_map_is_not_cut_at_the_antimeridian():
    drawn = map_projection.draw(islands())
    assert drawn.width * drawn.unit == pytest.approx(0.2)
    assert sorted(drawn.points, key=lambda name: float(drawn.points[name].split()[0])) == ["H", "C", "B", "A"]


def test_places_with_no_coordinates_keep_their_distances():
    corners = [(0, 0), (30, 0), (30, 40), (0, 40)]
    minutes = [[round(math.dist(a, b)) for b in corners] for a in corners]
    minutes[0][2] = None
    drawn = map_projection.draw(islands(places=[{"id": name} for name in "HABC"], travel={"minutes": minutes}))
    points = [[float(value) * drawn.unit for value in drawn.points[name].split()] for name in "HABC"]
    for a, b in combinations(range(4), 2):
        assert math.dist(points[a], points[b]) == pytest.approx(minutes[b][a], abs=0.01)


@pytest.mark.parametrize(
    ("start", "bars"),
    [
        ("10:50", "travel 620-650, task 650-710, travel 710-720, lunch 720-780, travel 780-800"),
        ("13:10", "travel 700-720, lunch 720-780, travel 780-790, task 790-850, travel 850-880"),
    ],
)
def test_lunch_interrupts_a_trip(start, bars):
    instance = islands(travel={"minutes": [[30 * (a != b) for a in range(4)] for b in range(4)]})
    drawn = sorted(timeline.bars(lay_out(instance, plan(start))[0]), key=lambda bar: bar.start)
    assert ", ".join(f"{bar.style} {bar.start}-{bar.end}" for bar in drawn) == bars


def test_the_map_has_a_graticule_and_a_true_scale(show):
    tab = show(islands(), plan())
    assert {"180°", "179.9°W", "16.7°S", "T1", ODD} <= set(tab.texts("#labels text"))
    (scale,) = tab.texts("#scale")
    pixels = math.dist(on_map(tab, "E1").values(), on_map(tab, "T1").values())
    km_a_pixel = float(scale.removesuffix(" km")) / tab.evaluate("byId('ruler').getBBox().width")
    assert pixels * km_a_pixel == pytest.approx(24.0, abs=0.1)


def test_the_map_and_the_timeline_are_linked(show):
    tab = show(islands(), plan())
    tab.hover("#chart .appointment")
    assert "day 2 14:00 to 15:00" in tab.texts("#tip")[0]
    assert tab.evaluate("byId('lit').firstChild.matches('.hue1')")
    point = on_map(tab, "T1")
    mouse(tab, "mouseMoved", point)
    assert tab.texts("#chart .bar.lit") == ["T1"]
    for kind in ("mousePressed", "mouseReleased"):
        mouse(tab, kind, point, button="left", clickCount=1)
    assert tab.texts(".chosen th") == ["E1"]
    tab.press("Escape")
    assert tab.texts(".chosen th") == []
    mouse(tab, "mouseMoved", on_map(tab, ODD))
    assert "needs level 4" in tab.texts("#tip")[0]
    tab.click("#undone button")
    assert tab.evaluate("byId('spot').getAttribute('visibility')") == "visible"


def test_the_keyboard_moves_through_the_timeline(show):
    tab = show(islands(), plan())
    tab.evaluate("chart.querySelector('tbody th').focus()")
    tab.press("ArrowDown")
    tab.press("ArrowRight")
    assert (tab.texts("#chart tr.lit th"), tab.texts(".bar.lit")) == (["E2"], ["T2"])
    assert "day 2 14:00 to 15:00" in tab.texts("#tip")[0]
    tab.press("Escape")
    assert (tab.texts("#chart .lit"), tab.texts("#tip")) == ([], [])


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(show):
    tab = show(islands(), plan())
    point, before = on_map(tab, "T1"), tab.evaluate("view.scale")
    mouse(tab, "mouseWheel", point, deltaX=0, deltaY=-400)
    assert tab.evaluate("view.scale") > 2 * before
    assert on_map(tab, "T1") == pytest.approx(point, abs=2)
    moved = {"x": point["x"] - 50, "y": point["y"] + 30}
    for kind, at in (("mousePressed", point), ("mouseMoved", moved), ("mouseReleased", moved)):
        mouse(tab, kind, at, button="left")
    assert on_map(tab, "T1") == pytest.approx(moved, abs=2)
    assert tab.texts(".chosen th") == []
    tab.click("#all")
    assert tab.evaluate("view.scale") == before


def test_the_filters_apply_to_every_part(show):
    tab = show(islands(), plan("08:00"))
    assert "cannot be at T1 by 08:00" in tab.texts("#broken li")[0]
    tab.click("[data-only=broken]")
    assert tab.texts(NAMES) == ["E1"]
    tab.click("[data-only=broken]")
    tab.fill("#search", "t2")
    assert (tab.texts(NAMES), tab.texts(".found"), tab.texts("#undone button")) == (["E2"], ["T2"], [])
    assert tab.evaluate("document.querySelectorAll('#world .route:not([hidden])').length") == 1
    tab.fill("#search", "e")
    tab.evaluate("byId('day').focus()")
    tab.press("ArrowDown")
    assert (tab.texts(NAMES), tab.texts("#shown")) == (["E1"], ["1 of 2 shifts"])


@pytest.mark.parametrize(
    "fields",
    [
        {"places": [], "technicians": [], "tasks": []},
        {"technicians": []},
        {"tasks": []},
        {"places": [{"id": name, "latitude": 90, "longitude": 0} for name in "HABC"]},
        {"places": [{"id": name} for name in "HABC"], "travel": {"minutes": [[0] * 4] * 4}},
    ],
)
def test_a_map_with_no_extent_is_drawn(show, fields):
    tab = show(islands(**fields), plan())
    assert "NaN" not in tab.evaluate("map.outerHTML")
    assert tab.texts("#scale")[0]


def test_a_large_plan_folds_its_long_lists(show):
    tab = show(*generate_with_plan(1, technicians=60, tasks=1200))
    assert len(tab.texts(NAMES)) == 60
    assert len(tab.texts("#undone button")) < 500
    assert tab.pdf().startswith(b"%PDF")
