import random
import re
from datetime import date, time, timedelta

import pytest
import workbooks
from workbooks import edited, load, save_folder, save_workbook

from colgen.errors import InputError, InputWarning
from colgen.io.sources import open_source
from colgen.routing.io import files
from colgen.routing.io.sheets import values

AWAY, CLOSED = "Employees Unavailabilities", "Tasks Unavailabilities"


@pytest.fixture
def read(tmp_path):
    return lambda book, rules=None: load(save_workbook(book, tmp_path / "day.xlsx"), rules)


def test_the_two_rule_sets(read):
    extended, basic = read(workbooks.sheets()), read(workbooks.sheets(), "basic")
    assert (extended.objective, [task.penalty for task in extended.tasks]) == ("value", [600, 400, 900])
    assert all(shift.lunch for _, shift in extended.shifts)
    assert (basic.objective, basic.rules.lunch) == ("cost", None)
    assert all(task.compulsory for task in basic.tasks)
    assert len(basic.places) == 4
    assert basic.tasks[1].place == basic.technicians[1].shifts[0].start_place


@pytest.mark.parametrize(
    "cell", ["4:15pm", "4:15 PM", "4:15\u202fp.m.", "4.15pm", "16:15", "16:15:00", "16h15", 975 / 1440, "0,6771"]
)
def test_times_read_the_same(cell):
    assert values.time(cell) == 975


@pytest.mark.parametrize("cell", [8, 480, "8.30", "25:00", "13:00pm", "8:00:30", 0.33, date(2027, 1, 1)])
def test_doubtful_times_are_refused(cell):
    with pytest.raises(ValueError, match="time"):
        values.time(cell)


def test_cells_of_any_type_read_the_same(read):
    employee = {"Latitude": 45.1, "Longitude": "-0,8", "Level": "2.0", "WorkingStartTime": time(8)}
    task = {"TaskDuration": time(1), "ClosingTime": timedelta(hours=18), "Latitude": " 45,05° "}
    book = edited(("Employees", 2, employee), ("Tasks", 2, task), ("Tasks", 3, {"TaskDuration": "40.000"}))
    book = {name.upper(): [[], rows[0], [], *rows[1:]] for name, rows in book.items()}
    assert read(book) == read(workbooks.sheets())


def test_a_day_may_end_at_midnight(read):
    assert read(edited(("Employees", 2, {"WorkingEndTime": "12:00am"}))).technicians[0].shifts[0].end == 1440


def test_closures_cut_the_opening_hours(tmp_path):
    rng = random.Random(0)
    for _ in range(30):
        closed = [sorted(rng.choices(range(7, 20), k=2)) for _ in range(3)]
        book = workbooks.sheets()
        book[CLOSED][1:] = [["T1", f"{a}:00", f"{b}:00"] for a, b in closed]
        windows = load(save_folder(book, tmp_path)).tasks[0].windows
        for start in range(420, 1200, 30):
            is_open = 480 <= start <= 1020 and not any(start < 60 * b and start + 60 > 60 * a for a, b in closed)
            assert any(w.start <= start <= w.end - 60 for w in windows) == is_open


def fixed(row, name, start=None):
    return "Tasks", row, {"FixedEmployee": name, "FixedStart": start}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ([("Tasks", 3, {"Latitude": "145.2"})], '"Tasks": row 3, Latitude: must be from -90 to 90 degrees, not 145.2'),
        ([("Tasks", 3, {"Level": "=1+1"})], '"Tasks": row 3, Level: is a formula with no stored value'),
        ([("Tasks", 3, {"TaskId": "T1"})], 'row 3, TaskId: "T1" is used twice; see row 2'),
        ([("Tasks", 3, {"TaskDuration": 0})], "row 3, TaskDuration: must be from 1"),
        ([("Tasks", 3, {"TaskDuration": "1,000"})], "row 3, TaskDuration: .* decimals or thousands"),
        ([("Tasks", 3, {"ClosingTime": "5:00"})], "row 3, ClosingTime: 05:00 is before the OpeningTime, 09:00"),
        ([("Employees", 2, {"Level": None})], '"Employees": row 2, Level: is empty'),
        ([("Employees", 1, {"Level": None})], '"Employees": row 1: the header has no column "Level"'),
        (
            [(AWAY, 2, {"EmployeeName": "e1"})],
            'row 2, EmployeeName: there is no "e1" in "Employees"; did you mean "E1"',
        ),
        ([(CLOSED, 2, {"TaskId": "T9"})], 'Unavailabilities": row 2, TaskId: there is no "T9"'),
        ([(AWAY, 3, {"Start": "3:30pm"})], r"row 3: 15:30 to 16:00 overlaps .* 15:00 to 16:00 \(row 2\)"),
        ([(AWAY, 3, {"Start": "16:05", "End": "17:00", "Latitude": 46})], r"row 3: cannot be reached .*\(row 2\)"),
        ([(AWAY, 2, {"Start": "12:30pm"})], 'row 2: leaves "E1" no time for a lunch'),
        ([fixed(2, "E9")], 'row 2, FixedEmployee: there is no "E9"'),
        ([fixed(2, None, "8:00")], "row 2, FixedEmployee: is empty"),
        ([fixed(3, "Équipe 2")], '"Tasks": row 3: "T2" is fixed to "Équipe 2", but needs level 2'),
        ([fixed(2, "E1", "9:30")], "row 2: .* at 09:30, but lasts 60 minutes and is open 08:00 to 10:00, 11:30"),
        ([fixed(2, "E1", "9:00"), fixed(3, "E1", "10:00"), fixed(4, "E1")], r'row 3: .* with "T1" [^"]*\(row 2\): the'),
        ([fixed(4, "E1", "13:30")], r'"Tasks": row 4: .* 15:00 to 16:00 \(.*"Employees Unavailabilities": row 2\)'),
        ([fixed(4, "E1", "12:00")], "row 4: .* no room for the trips and a lunch of 60 minutes"),
    ],
)
def test_a_fault_names_its_sheet_row_and_cause(read, changes, message):
    with pytest.raises(InputError, match=message):
        read(edited(*changes))


def test_fixed_assignments_are_read(read):
    tasks = read(edited(fixed(2, "E1", "8:30am"), fixed(3, "E1"))).tasks
    assert [t.fixed and (t.fixed.technician, t.fixed.start) for t in tasks] == [("E1", 510), ("E1", None), None]


@pytest.mark.parametrize("name", ["E\u0301quipe 2", "Équipe\xa02"])
def test_a_name_that_looks_the_same_is_the_same(read, name):
    assert read(edited(fixed(2, name))).tasks[0].fixed.technician == "Équipe 2"


@pytest.mark.parametrize("name", workbooks.sheets())
def test_a_missing_sheet_is_named(read, tmp_path, name):
    book = workbooks.sheets()
    del book[name]
    with pytest.raises(InputError, match=f'there is no sheet named "{name}"'):
        read(book)
    assert files.recognises(open_source(tmp_path / "day.xlsx", "instance", None))


def test_a_month_of_pairings_is_not_recognised(tmp_path):
    folder = save_folder({"pairings": [], "tasks": []}, tmp_path)
    assert not files.recognises(open_source(folder, "instance", None))


def test_a_day_with_no_room_for_lunch_gets_a_warning(read):
    with pytest.warns(InputWarning, match=re.escape('"Employees": row 3: the working day, 08:00 to 12:30, has no')):
        read(edited(("Employees", 3, {"WorkingEndTime": "12:30pm"})))
