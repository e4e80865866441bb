import csv
from datetime import datetime
from itertools import product

import openpyxl
import pytest
import samples
from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel

import colgen


def test_unformatted_dates_follow_the_workbook_s_date_system(tmp_path):
    month = colgen.convert(samples.month(), path := tmp_path / "month.xlsx")
    book = openpyxl.load_workbook(path)
    book.epoch = CALENDAR_MAC_1904
    for cell in (cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, datetime)):
        cell.value, cell.number_format = to_excel(cell.value, book.epoch), "General"
    book.save(path)
    assert colgen.read(path) == month


@pytest.mark.parametrize("name", ["a;=1+1", "a;'=1", "a|+1", "a; -1", 'a;"=1', "a,@b;=c"])
def test_an_id_is_no_formula_under_any_delimiter_and_is_read_back(tmp_path, name):
    month = samples.full_month()
    month["pairings"][3]["id"] = name
    roster = samples.full_roster(C3=[name], C4=[name])
    assert colgen.convert(month, tmp_path / "month") == colgen.read(tmp_path / "month")
    colgen.write(colgen.Solution(**samples.roster() | roster), tmp_path / "roster.csv", instance=month)
    assert colgen.check(month, tmp_path / "roster.csv").complete
    for path, delimiter in product((tmp_path / "roster.csv", tmp_path / "month" / "pairings.csv"), ",;|"):
        rows = csv.reader(path.read_text().splitlines(), delimiter=delimiter)
        assert [cell for row in rows for cell in row if cell.strip().startswith(tuple("=+-@"))] == []
