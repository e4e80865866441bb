import flights
import openpyxl
import pytest

import colgen
from colgen.io.inputs import to_solution

pytestmark = pytest.mark.filterwarnings("error::colgen.InputWarning")

FULL = "pairing,leg,from,departure,to,arrival\n"


@pytest.fixture
def read(tmp_path):
    def read(text, document=None):
        (path := tmp_path / "plan.csv").write_text(text)
        return to_solution(path, colgen.read(document or flights.schedule()), colgen.Dialect())

    return read


def outline(plan):
    return [(each.id, each.base, each.legs, each.deadheads) for each in plan.pairings], plan.uncovered


def test_two_columns_are_enough_and_rows_may_be_in_any_order(read):
    expected = [("7", "YUL", ("C", "D"), ()), ("8", "YUL", ("A", "B"), ())], ()
    assert outline(read("Trip;Leg\n7;D\n8;B\n8;A\n7;C")) == expected


def test_deadheads_and_uncovered_legs(read):
    plan = read("pairing,base,leg,DH\nP,YUL,A,no\nP,,B,X\n,,B,\n,,C,FALSE")
    assert outline(plan) == ([("P", "YUL", ("A", "B"), ("B",))], ("B", "C"))


def test_an_id_is_found_without_its_zeros(read):
    assert read("pairing,leg\nP,7", flights.full_schedule()).pairings[0].legs == ("007",)


def test_another_months_plan_keeps_its_order_and_its_flights(read):
    rows = "P,C,YUL,2026-12-13 18:00,YHZ,2026-12-13 20:30\nP,B,YHZ,2026-12-14 10:30,YUL,2026-12-14 12:00"
    (pairing,) = read(FULL + rows).pairings
    assert (pairing.base, pairing.legs, [f.departure.day for f in pairing.flights]) == ("YUL", ("C", "B"), [13, 14])


def test_times_matter_only_for_legs_that_the_schedule_lacks(read):
    with pytest.warns(colgen.InputWarning, match="row 2, departure: .*own times are used"):
        assert read(FULL + "P,A,YUL,07:00,YHZ,09:30").pairings[0].legs == ("A",)
    with pytest.raises(colgen.InputError, match="row 2, departure: must be a date and time"):
        read(FULL + "P,X,YUL,07:00,YHZ,09:30")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("P,YUL,A,maybe", 'row 2, deadhead: must be "yes", "no" or empty'),
        ("P,YUL,,", "row 2, leg: is empty"),
        ("P,YUL,A,\n,YUL,B,", "row 3, pairing: is empty"),
        ("P,YUL,A,\nP,YHZ,B,", 'row 3, base: pairing "P" has the base "YHZ" here, but "YUL" in row 2'),
        ("P,,X,", "row 2, base: is empty"),
    ],
)
def test_an_error_names_its_row(read, rows, message):
    with pytest.raises(colgen.InputError, match=f"plan.csv: {message}"):
        read("pairing,base,leg,deadhead\n" + rows)


def test_the_workbook_shows_the_costs(tmp_path):
    instance = colgen.read(flights.schedule(report_minutes=45))
    plan = to_solution(flights.plan("A B", "C (D)", uncovered=["D"]), instance, colgen.Dialect())
    colgen.write(plan, tmp_path / "plan.xlsx", instance=instance)
    book = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx")}
    assert book["Plan"][-1][:6] == ("2", "YUL", 2, "D", "yes", "YHZ")
    assert book["Uncovered"][1][0] == "D"
    assert "pairing 2" in book["Uncovered"][1][-1].lower()  # It rides the leg, and could fly it.
    last = dict(zip(book["Pairing costs"][0], book["Pairing costs"][-1], strict=True))
    assert (f"{last['report']:%H:%M}", last["credits"], last["cost"]) == ("17:15", 480, 640)
    assert sum(value for name, value in last.items() if name.endswith("_cost")) == 640
    assert book["Base credits"][1][:2] == ("YUL", 720)
    assert dict(book["Summary"])["cost"] == 9880
