import csv
import io
from datetime import datetime

import openpyxl
import pytest
import samples
from openpyxl.utils.datetime import CALENDAR_MAC_1904, to_excel

import colgen
from colgen.tables.delimited import csv_text


def test_unformatted_dates_follow_the_workbook_s_date_system(tmp_path):
    month = colgen.convert(samples.month(), path := tmp_path / "month.xlsx")
    book = openpyxl.load_workbook(path)
    book.epoch = CALENDAR_MAC_1904
    for cell in (cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, datetime)):
        cell.value, cell.number_format = to_excel(cell.value, book.epoch), "General"
    book.save(path)
    assert colgen.read(path) == month


@pytest.mark.parametrize("name", ["a;=1+1", "a\t@b", "a|+1", "a; -1", 'a;"=1'])
def test_text_that_holds_a_formula_behind_a_delimiter_is_quoted(name):
    text = csv_text([[name, 3]])
    assert text.startswith('"') and list(csv.reader(io.StringIO(text))) == [[name, "3"]]


def test_such_an_id_is_read_back(tmp_path):
    month = samples.month()
    month["pairings"][0]["id"] = "a;=1+1"
    assert colgen.convert(month, tmp_path / "month") == colgen.read(tmp_path / "month")
    assert '"a;=1+1"' in (tmp_path / "month" / "pairings.csv").read_text()
