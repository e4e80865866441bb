from pathlib import Path

import flights
import pytest
from spreadsheets import replace

import colgen

pytestmark = pytest.mark.filterwarnings("error::colgen.InputWarning")

NIGHT = "7/2027-01-13 YUL 13T23:00 YHZ 14T01:30"
TIMETABLE = "flight,from,departure,to,arrival,days,first_day,last_day,arrival_day\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(document, dialect=None, **tables):
    """The document as CSV files, of which some are replaced."""
    colgen.convert(document, "month")
    for name, text in tables.items():
        Path("month", f"{name}.csv").write_text(text)
    return colgen.read("month", dialect=dialect or colgen.Dialect())


@pytest.mark.parametrize(
    "legs",
    [
        "Flight No,Origin,STD,Destination,STA\n7,YUL,13/01/2027 23:00,YHZ,14/01/2027 01:30",
        "flight;date;from;departure;to;arrival\n7;13.01.2027;YUL;2300;YHZ;0130",
        "flight,date,from,departure,to,arrival\n7,1/13/27,YUL,11:00 PM,YHZ,1:30 AM+1",
        "flight,date,from,departure,to,arrival\n7,2027-01-13,YUL,2027-01-13 23:00,YHZ,01:30",
        "#leg_nb,airport_dep,date_dep,hour_dep,airport_arr,date_arr,hour_arr\n"
        "7/2027-01-13 , YUL , 2027-01-13 , 23:00 , YHZ , 2027-01-14 , 01:30",
    ],
)
@pytest.mark.parametrize("zoned", [False, True])
def test_legs_as_people_list_them(legs, zoned):
    assert read(flights.schedule(zoned=zoned), legs=legs) == colgen.read(flights.schedule(NIGHT, zoned=zoned))


def test_a_timetable_reads_as_in_json():
    timetable = (
        "Flight,From,Dep,To,Arr,Frequency,Valid from,Valid to,Except\n"
        '101,YUL,7:00,YHZ,0830,135.0,11/01/2027,17/01/2027,"Jan 13, 2027, 2027-01-14"\n'
        "102,YHZ,18:00,YUL,09:00+1,Sat-Sun,,,\n"
    )
    colgen.convert(flights.schedule(), "month")
    Path("month/legs.csv").unlink()
    Path("month/timetable.csv").write_text(timetable)
    replace(Path("month/rules.csv"), "horizon_start,", "horizon_start,02/01/2027")
    replace(Path("month/rules.csv"), "horizon_days,", "horizon_days,31")
    back = {"flight": "102", "from": "YHZ", "departure": "18:00", "to": "YUL", "arrival": "09:00", "days": "67"}
    lines = flights.service(days="15"), back | {"arrival_day": 1}
    assert colgen.read("month") == colgen.read(flights.timetabled(*lines, horizon={"start": "2027-01-02", "days": 31}))


def test_offsets_without_zones_come_to_one_clock():
    legs = "flight,from,departure,to,arrival\n7,YUL,2027-01-13 23:00-05:00,YHZ,2027-01-14 02:30-04:00"
    with pytest.raises(colgen.InputError, match=r"row 2, departure: .*--time-zone"):
        read(flights.schedule(), legs=legs)
    converted = read(flights.schedule(), colgen.Dialect(time_zone="America/Toronto"), legs=legs)
    assert converted == colgen.read(flights.schedule(NIGHT))
    with pytest.warns(colgen.InputWarning, match="all times are in UTC-05:00"):
        assert read(flights.schedule(), legs=legs.replace("02:30-04", "01:30-05")) == converted


def test_durations_may_be_hours_and_minutes():
    limits, bases = "from,max_minutes,max_flight_minutes\n5:00,13:00; 12h30,9:00", "base,cap\nYUL,200:30"
    instance = read(flights.schedule(), duty_limits=limits, bases=bases, airports="airport,MCT\nYHZ,0:45")
    assert list(vars(instance.rules.duty_table[0]).values()) == ["05:00", (780, 750), 540]
    assert (instance.bases[0].max_credits, instance.connection_minutes("YHZ")) == (12030, 45)
    in_hours = read(flights.schedule(), colgen.Dialect(credit_unit="hours"), bases="id,max_credits\nYUL,200.5")
    assert in_hours.bases == instance.bases


EDITS = [
    ("legs", "B,YHZ", "A,YHZ", 'row 3, id: "A" is repeated'),
    ("legs", "B,YHZ", ",YHZ", "row 3: a leg needs an id or a flight"),
    ("legs", "B,YHZ", "B,JFK", 'row 3, from: the airport "JFK" has no time_zone'),
    ("legs", "13 12:00", "13 08:00", "row 3: it lands before it leaves"),
    ("legs", "2027-01-13 10:30", "10:30", 'row 3, departure: "10:30" has no date'),
    ("legs", "01:30-05:00", "01:30", "row 6, departure: 2027-11-07T01:30 happens twice"),
    ("legs", "departure", "departure (UTC)", 'row 1: unknown column "departure (UTC)"'),
    ("bases", "YHZ", "YYZ", "row 3: unknown base"),
    ("bases", "12000.5", "12.000", 'row 2, max_credits: "12.000" may have thousands or decimals; type 12000 or 12'),
    ("bases", "max_credits", "max_credit", 'row 1: unknown column "max_credit"'),
    ("airports", "Halifax", "Halifx", "row 3, time_zone: unknown time zone"),
    ("rules", "max_duties,4", "max_duties,40", "row 8, max_duties: must be from 1 to 20"),
    ("rules", "max_duties,4", "max_duties,", "row 8, max_duties: is empty"),
    ("rules", "max_duties,4", "max_duty_legs,4", "row 8: max_duty_legs is in row 6 too"),
    ("rules", "max_duties,4", "Costs,", "has no row for max_duties"),
    ("rules", "report_minutes", "report_minute", 'row 10: unknown rule "report_minute"; did you mean "report_minutes"'),
    ("rules", "duty_limits,", "duty_limits,CAP 371", 'row 12, duty_limits: must be "far117" or "easa"'),
    ("rules", "horizon_days,", "horizon_days,7", "has no value for horizon_start"),
    ("duty_limits", "780; 720", "780; 790", "row 2, max_minutes: must not rise"),
    ("duty_limits", "22:00", "5:00", "row 3, from: 05:00 is repeated"),
]


@pytest.mark.parametrize(("table", "old", "new", "message"), EDITS, ids=[message for *_, message in EDITS])
def test_an_error_names_its_row_and_cause(table, old, new, message):
    colgen.convert(flights.full_schedule(), "month")
    replace(path := Path("month", f"{table}.csv"), old, new)
    with pytest.raises(colgen.InputError) as error:
        colgen.read("month")
    assert f"{path}: {message}" in str(error.value)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,YUL,07:00,YHZ,06:00,1,2027-01-11,2027-01-17", "row 2: it lands before it leaves"),
        ("1,YUL,07:00,YHZ,09:00,1111100,2027-01-11,2027-01-17", 'row 2, days: "1111100" does not say whether'),
        ("1,YUL,07:00Z,YHZ,09:00Z,1,2027-01-11,2027-01-17", "row 2, departure: must be a local time of day"),
        ("1,YUL,07:00,YHZ,09:00+1,1,2027-01-11,2027-01-17,0", "row 2, arrival_day: is 0, but arrival has"),
        ("1,YUL,07:00,YHZ,09:00,1,01/02/2027,01/03/2027", "row 2, first_day: .* is ambiguous"),
        ("1,YUL,07:00,YHZ,09:00,1,2027-01-11,2027-01-17\n" * 2, "row 3: .* on 2027-01-11 in row 2 too"),
    ],
)
def test_an_error_of_the_timetable_names_its_row(rows, message):
    with pytest.raises(colgen.InputError, match=f"timetable.csv: {message}"):
        read(flights.schedule(), timetable=TIMETABLE + rows)


def test_two_statements_that_disagree_are_refused():
    with pytest.raises(colgen.InputError, match="the rule duty_limits is easa too"):
        read(flights.schedule(duty_limits="easa"), duty_limits="from,max_minutes\n05:00,600")
    with pytest.raises(colgen.InputError, match=r"row 2, departure: .* on the departure_date, 2027-01-12"):
        read(flights.schedule(), legs="id,date,from,departure,to,arrival\n7,2027-01-12,YUL,2027-01-13 23:00,YHZ,01:30")
