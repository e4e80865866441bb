import json
import zipfile
from datetime import time, timedelta

import openpyxl
import pytest
import samples
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from spreadsheets import full_month, rows

import colgen
from colgen import InputError, InputWarning
from colgen.io.tables import workbook

MONTH = colgen.read(full_month())
NAMES = ["=1+1", "<b>x</b>", "007", "'=a", " a;b,\\ ", "#N/A", '="x"', "_x000D_", "-1", "crew", "名前"]


@pytest.fixture
def path(tmp_path):
    colgen.write(MONTH, tmp_path / "month.xlsx")
    return tmp_path / "month.xlsx"


def edit(path, sheet, address, value, number_format="General"):
    book = openpyxl.load_workbook(path)
    book[sheet][address].number_format = number_format
    book[sheet][address] = value
    book.save(path)


def patch(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))


def awkward_month():
    month = samples.month() | {"name": "=a\x1b\nb "}
    month["crew"] = [{"id": name, "base": name, "qualifications": NAMES, "bids": {}} for name in NAMES]
    month["pairings"] = [month["pairings"][0] | {"id": name, "base": name, "requires": [name]} for name in NAMES]
    return month


@pytest.mark.parametrize("month", [samples.month(), full_month(), awkward_month()])
def test_conversions_lose_nothing(tmp_path, month):
    source = month
    for name in ("a.json", "b.xlsx", "c", "d.json"):
        assert colgen.convert(source, tmp_path / name) == colgen.read(month)
        source = tmp_path / name
    assert (tmp_path / "a.json").read_bytes() == source.read_bytes()


def test_the_example_is_written_as_it_is_stored(tmp_path):
    example = samples.ROOT / "instances" / "bidlines.json"
    colgen.convert(example, tmp_path / "a.json")
    assert (tmp_path / "a.json").read_text() == example.read_text()


@pytest.mark.parametrize(
    ("sheet", "address", "value", "number_format"),
    [
        ("pairings", "D2", time(14, 44), "h:mm"),
        ("pairings", "D2", "14:44", "@"),
        ("rules", "B6", timedelta(minutes=2000), "[h]:mm"),
        ("rules", "B6", 2000 / 1440, "h:mm"),
        ("rules", "B9", time(12), "h:mm"),
        ("rules", "B3", 46388, "General"),
        ("pairings", "B3", "4 Jan 2027 8:00 AM", "@"),
        ("pairings", "K2", "=1+1", "General"),
    ],
)
def test_kinds_of_cell_read_the_same(path, sheet, address, value, number_format):
    edit(path, sheet, address, value, number_format)
    assert colgen.read(path) == MONTH


def test_titles_other_sheets_and_the_1904_calendar(path):
    book = openpyxl.load_workbook(path)
    book.epoch = CALENDAR_MAC_1904
    book["rules"]["B6"], book["rules"]["B6"].number_format = 2000 / 1440, "h:mm"
    for sheet in book:
        sheet.insert_rows(1, 2)
        sheet.insert_cols(1)
        sheet["A1"], sheet.title = "January", f" {sheet.title.upper()}"
    book.create_sheet("Notes", 0)
    book.save(path)
    with pytest.warns(InputWarning, match='ignored the sheet "Notes"'):
        assert colgen.read(path) == MONTH


def test_a_numeric_id_is_read_as_it_is_shown(path):
    edit(path, "crew", "A3", 7, "0000")
    edit(path, "vacations", "A2", 7)
    edit(path, "pairings", "A4", 12)
    month = colgen.read(path)
    assert (month.crew[1].id, len(month.crew[1].vacations), month.pairings[2].id) == ("0007", 1, "12")


def test_a_formula_needs_its_stored_value(path):
    edit(path, "pairings", "D2", "=880+4")
    with pytest.raises(InputError, match='sheet "pairings": row 2, credits: is a formula with no stored value'):
        colgen.read(path)
    patch(path, b"<f>880+4</f>", b"<f>880+4</f><v>884</v>")
    assert colgen.read(path) == MONTH


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS", "MAX_UNZIPPED_BYTES", "MAX_PARTS"])
def test_a_workbook_past_a_limit_is_refused_unparsed(path, monkeypatch, limit):
    monkeypatch.setattr(workbook, limit, 3)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(InputError, match="than the limit"):
        colgen.read(path)


def test_damaged_and_foreign_files_are_explained(path):
    whole = path.read_bytes()
    patch(path, b"</sheetData>", b"")
    for data, message in [(path.read_bytes(), "damaged"), (whole[:500], "damaged"), (b"\xd0\xcf\x11\xe0", "password")]:
        path.write_bytes(data)
        with pytest.raises(InputError, match=message):
            colgen.read(path)


def test_a_row_out_of_order_is_not_dropped(path):
    patch(path, b'<row r="3"', b'<row r="2"')
    with pytest.raises(InputError, match=r"damaged \(row 2 of a sheet follows row 2"):
        colgen.read(path)


def awkward_result():
    lines = [{"crew": name, "pairings": [name] if k else []} for k, name in enumerate(NAMES)]
    return samples.result(status="partial", lines=lines, uncovered=NAMES[:1])


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.XLSX"])
def test_a_roster_reads_back_from_each_format(tmp_path, name):
    month, result = colgen.read(awkward_month()), awkward_result()
    colgen.write(result, tmp_path / name, instance=month)
    roster = colgen.api.to_solution(tmp_path / name, month, colgen.Dialect())
    assert (roster.lines, roster.uncovered) == (result.solution.lines, result.solution.uncovered)


def test_no_name_becomes_a_formula(tmp_path):
    for name in ("a.csv", "a.xlsx"):
        colgen.write(awkward_result(), tmp_path / name, instance=awkward_month())
    assert not any(cell.startswith(("=", "-")) for row in rows(tmp_path / "a.csv") for cell in row)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "d"}
    assert (book["Roster"]["A2"].value, book["Open time"]["A2"].value) == ("=1+1", "=1+1")


def test_the_workbook_sums_up_each_line(tmp_path):
    colgen.write(samples.result(), tmp_path / "a.xlsx", instance=samples.month())
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [row[:6] for row in book["Lines"].values][1:] == [
        ("C1", None, 2, 1288, 21.47, 10),
        ("C2", None, 1, 1048, 17.47, 9),
    ]
    assert list(book["Month"].values)[2][:9] == ("C2", "carry-in", "carry-in", None, "P2", None, None, None, "vacation")


def test_json_keeps_a_null_bound_and_drops_other_nulls(tmp_path):
    colgen.write(samples.result(bound=None), tmp_path / "a.json")
    text = (tmp_path / "a.json").read_text()
    assert (json.loads(text)["bound"], text.count("null")) == (None, 1)


def test_swapped_workbooks_and_a_missing_instance_are_explained(path):
    roster = path.with_name("roster.xlsx")
    with pytest.raises(InputError, match="give the instance too"):
        colgen.write(samples.result(), roster)
    colgen.write(samples.result(), roster, instance=MONTH)
    for source, message in [(path, "this is an instance"), (roster, "this is a roster")]:
        with pytest.raises(InputError, match=message):
            colgen.check(source, source)
