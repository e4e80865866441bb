import json
import re

import pytest
import samples

import colgen
from colgen.bidlines.generate import generate_with_roster
from colgen.bidlines.model import Instance
from colgen.bidlines.report.page import write_report
from colgen.bidlines.solution import Roster
from colgen.core.results import Change, Result

NAMES = "#crew th"
P1 = '[data-crew="C1"] .wanted'


def models(month=None, roster=None):
    return Instance.model_validate(month or samples.full_month()), Roster.model_validate(
        roster or samples.full_roster()
    )


def test_the_page_has_the_figures_without_a_script(tmp_path):
    stated = {"objective": {"name": "bids", "value": -32}, "bound": -33.5}
    roster = Roster.model_validate(samples.full_roster() | stated)
    write_report(colgen.read(samples.full_month()), roster, tmp_path / "roster.html")
    page = (tmp_path / "roster.html").read_text(encoding="utf-8")
    for part in ("Legal and complete", "3 of 6 bids granted", "at most 33 points", "Lines by days off", "janvier été"):
        assert part in page


def test_bars_lie_under_their_days(show):
    page = show(*models())
    for selector, first, last in [
        (P1, 3 + 370 / 1440, 5 + 1120 / 1440),
        ("#crew .vacation", 8, 12),
        (".cut", 14.375, 15),
    ]:
        day, bar = page.box(".calendar span"), page.box(selector)
        assert [1 + (bar[side] - day["left"]) / day["width"] for side in ("left", "right")] == pytest.approx(
            [first, last], abs=0.03
        )


def test_search_finds_crew_pairings_bases_and_qualifications(show):
    page = show(*models())
    for text, names in [("c2", ["C2"]), ("yyz", ["C3", "C4"]), ("etops", ["C1"]), (".*", []), ("YUL p2", ["C2"])]:
        page.fill("#search", text)
        assert (page.texts(NAMES), page.texts("#shown")) == (names, [f"{len(names)} of 4 lines"])
    assert page.texts(".found") == ["P2"]
    page.fill("#search", " ")
    assert (len(page.texts(NAMES)), page.texts(".found")) == (4, [])


def test_headers_sort_by_number_and_then_reverse(show):
    page = show(*models())
    page.click("[data-sort=credits]")
    assert page.texts(NAMES) == ["C3", "C4", "C2", "C1"]
    page.click("[data-sort=credits]")
    assert page.texts(NAMES) == ["C1", "C2", "C3", "C4"]
    page.click("[data-sort=off]")
    assert (page.texts(NAMES), page.texts("[aria-sort]")) == (["C2", "C1", "C3", "C4"], ["Days off"])


def test_hover_shows_details_until_the_mouse_leaves(show):
    page = show(*models())
    page.hover(P1)
    details = "Sun 2027-01-03 06:10 to Tue 2027-01-05 18:40\n884 credits (14:44)\nRequires ETOPS\nBid: 30 points"
    assert page.texts("#tip") == [f"P1, base YUL\n{details}"]
    page.hover("#crew .denied")
    assert page.texts("#tip") == ["Bid for a day off on Mon 2027-01-04\n50 points, denied"]
    page.hover("#crew .cut")
    assert page.box("#tip")["right"] <= page.evaluate("innerWidth")
    page.hover("h1")
    assert page.texts("#tip") == []


def test_the_keyboard_reaches_the_details(show):
    page = show(*models())
    page.click("[data-sort=points]")
    for key, title in [("Tab", "C2, base YUL"), ("ArrowRight", "Carry-in"), ("ArrowDown", "C3, base YYZ")]:
        page.press(key)
        assert page.texts("#tip")[0].splitlines()[0] == title
    page.press("Escape")
    assert page.texts("#tip") == []


def test_open_time_broken_rules_and_changes_are_marked(show):
    roster = samples.full_roster(C1=["P1", "P2", "P9"], C2=[], C9=[]) | {"uncovered": ["P3"]}
    changes = (Change("P2", "C2", "C1"), Change("P8", "C2", None), Change("P4", "C7", "C3"))
    page = show(*models(roster=roster), Result(None, "auto", 1.0, "finished", impossible=("why",), changes=changes))
    assert (page.texts("#open .bar"), page.texts("#open-list td")[0]) == (["P3"], "P3")
    assert "C1: P2 overlaps P1" in page.texts("#broken li")
    assert (page.texts("#impossible li"), page.texts("#changes li")[0]) == (["why"], "P2 from C2 to C1")
    assert "Short days: 2027-01-14" in page.texts("#shortage li")[0]
    assert (page.texts("#crew .gained"), page.texts("#crew .lost")) == (["P2", "P4"], ["P2"])
    page.hover("#crew .gained")
    assert page.texts("#tip")[0].endswith("Changed: P2 from C2 to C1")
    assert page.box("#crew .gained")["top"] >= page.box(P1)["bottom"]
    page.click("[data-only=changed]")
    assert page.texts(NAMES) == ["C1", "C2", "C3"]
    page.click("[data-only=broken]")
    assert page.texts(NAMES) == ["C1"]


@pytest.mark.parametrize("text", ["=1+1", "<b>x</b>", "</script><!--", "\"'><img src=x>&amp;", "{{ 7 }}</style>"])
def test_users_text_stays_text(show, text):
    def renamed(document):
        return json.loads(re.sub('"(C1|P1|YUL|ETOPS|janvier[^"]*)"', lambda _: json.dumps(text), json.dumps(document)))

    page = show(*models(renamed(samples.full_month()), renamed(samples.full_roster(C2=["P2", "P1"]))))
    assert (page.texts("h1"), page.texts(NAMES)[0]) == ([f"Roster: {text}"], text)
    assert f"C2: P2 overlaps {text}" in page.texts("#broken li")
    page.hover("#crew .wanted")
    assert page.texts("#tip")[0].startswith(f"{text}, base {text}\n")
    page.fill("#search", text)
    assert page.texts(NAMES) == [text, "C2"]
    assert page.evaluate("document.querySelectorAll('img, script, #crew b, #tip *, h1 *, li *').length") == 1


def test_a_month_of_one_day_with_nothing_in_it(show):
    month = samples.month() | {"horizon": {"start": "2027-01-01", "days": 1}, "pairings": [], "crew": [{"id": "C1"}]}
    month["rules"]["min_days_off"] = 0
    assert show(*models(month, {"lines": []})).texts(NAMES) == ["C1"]


def test_617_crew_over_62_days_fit_the_window_and_can_be_searched(show):
    instance, roster = generate_with_roster(2924)
    page = show(instance.model_copy(update={"horizon": instance.horizon.model_copy(update={"days": 62})}), roster)
    assert len(page.texts(NAMES)) == 617
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    last = roster.lines[-1]
    page.hover("#crew tr:last-child th")
    assert page.texts("#tip")[0].startswith(last.crew)
    assert page.box("#chart thead th")["top"] == pytest.approx(0, abs=1)
    page.fill("#search", last.pairings[0])
    assert page.texts(NAMES) == [last.crew]


def test_it_prints_the_lines_shown_on_landscape_pages(show):
    def pages():
        sizes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", page.pdf())
        assert all(float(width) > float(height) for width, height in sizes)
        return len(sizes)

    page = show(*generate_with_roster(300))
    assert 2 <= pages() <= 4
    page.fill("#search", "C0007")
    assert pages() == 1
