import flights
import pytest
from flights import service, timetabled

import colgen

HORIZON = {"start": "2027-01-15", "days": 5}


def ids(document):
    return [leg.id for leg in colgen.read(document).legs]


def test_a_line_becomes_a_leg_on_each_of_its_days():
    legs = "101/2027-01-11 YUL 11T07:00 YHZ 11T08:30", "101/2027-01-17 YUL 17T07:00 YHZ 17T08:30"
    assert colgen.read(timetabled(service(days="137", not_on=["2027-01-13"]))) == colgen.read(flights.schedule(*legs))


@pytest.mark.parametrize(
    ("period", "days"),
    [
        ({}, [15, 16, 17]),
        ({"first_day": None, "last_day": None}, [15, 16, 17, 18, 19]),
        ({"first_day": "2027-01-18", "last_day": None}, [18, 19]),
        ({"first_day": "2000-01-01", "last_day": "2199-01-01"}, [15, 16, 17, 18, 19]),
    ],
)
def test_a_horizon_cuts_and_completes_the_periods(period, days):
    past = service(flight="9", last_day="2027-01-12")
    assert ids(timetabled(service(**period), past, horizon=HORIZON)) == [f"101/2027-01-{day}" for day in days]


def test_dated_legs_and_through_flights_stand_beside_the_others():
    onward = service(days="1", departure="09:00", arrival="10:00", to="YYT", **{"from": "YHZ"})
    document = timetabled(onward, service(days="1"), legs=[flights.leg("X YUL 13T07:00 YHZ 13T09:30")])
    assert ids(document) == ["X", "101/2027-01-11/YUL", "101/2027-01-11/YHZ"]


@pytest.mark.parametrize(
    ("route", "arrival_day", "minutes"),
    [
        ("YUL 23:00 YHZ 01:30", None, 90),
        ("YHZ 10:30 YUL 10:25", None, 55),
        ("YUL 18:00 CDG 07:00", None, 420),
        ("YHZ 00:10 YUL 23:55", None, 45),
        ("CDG 08:00 YVR 12:00", None, 780),
        ("YVR 10:00 CDG 09:00", 1, 840),
    ],
)
def test_the_day_of_arrival_follows_from_the_zones(route, arrival_day, minutes):
    line = dict(zip(("from", "departure", "to", "arrival"), route.split(), strict=True))
    document = timetabled(service(**line, arrival_day=arrival_day), service(flight="9", days="1"), zoned=True)
    instance = colgen.read(document)
    departure, arrival = instance.times[instance.positions["101/2027-01-12"]]
    assert arrival - departure == minutes


def test_local_times_stay_when_the_clocks_change():
    instance = colgen.read(timetabled(service(first_day="2027-03-13", last_day="2027-03-14"), zoned=True))
    assert instance.times[1][0] - instance.times[0][0] == 23 * 60


SPRING = {"first_day": "2027-03-01", "last_day": "2027-03-31"}
BAD = [
    (timetabled(service(arrival="06:30")), "timetable[0]: it lands before it leaves.*give its arrival_day$"),
    (timetabled(service(departure="23:00", arrival_day=0)), "timetable[0]: it lands before it leaves"),
    (timetabled(service(days="8")), "timetable[0].days: must be days of the week"),
    (timetabled(service(days=None)), 'timetable[0]: the field "days" is missing'),
    (timetabled(service(days="6", last_day="2027-01-12")), "timetable[0].days: none of them falls"),
    (timetabled(service(last_day="2027-01-10")), "timetable[0].last_day: 2027-01-10 is before"),
    (timetabled(service(last_day=None)), "timetable[0]: needs a first_day and a last_day"),
    (timetabled(service(last_day="2029-01-10")), "timetable[0]: its period has 731 days; the limit is 400"),
    (timetabled(service(), service(days="3")), 'timetable[1]: "101" leaves "YUL" on 2027-01-13 in timetable[0] too'),
    (timetabled(service(flight="9" * 195)), "timetable[0]: its leg of 2027-01-11: id: is longer"),
    (
        timetabled(service(last_day=None), service(last_day=None)),
        r"timetable[0]: needs .* has a horizon \(2 lines lack them\)",
    ),
    (timetabled(service(to="JFK"), zoned=True), 'timetable[0].to: the airport "JFK" has no time_zone'),
    (timetabled(service(departure="02:30", **SPRING), zoned=True), "timetable[0].departure: .*does not exist.*not_on"),
    (timetabled(service(last_day="2027-01-12"), horizon=HORIZON), "timetable: none of its flights leaves"),
    (timetabled(service(), legs=[flights.leg("101/2027-01-11 YUL 11T07:00 YHZ 11T09:30")]), "timetable[0]: .*repeated"),
    (flights.schedule() | {"horizon": HORIZON}, "horizon: only selects days from a timetable"),
    (flights.schedule() | {"timetabel": []}, 'unknown field "timetabel"; did you mean "timetable"'),
]


@pytest.mark.parametrize(("document", "message"), BAD, ids=[message for _, message in BAD])
def test_a_fault_is_blamed_once_on_its_line(document, message):
    with pytest.raises(colgen.InputError, match=f"^instance: {message}".replace("[", r"\[")) as error:
        colgen.read(document)
    assert "\n" not in str(error.value)


def test_a_timetable_cannot_pass_the_limit_on_legs():
    lines = [service(flight=str(k), first_day=None, last_day=None) for k in range(600)]
    with pytest.raises(colgen.InputError, match=r"timetable\[500\]: takes the schedule past the limit of 200,000 legs"):
        colgen.read(timetabled(*lines, horizon=HORIZON | {"days": 400}))
