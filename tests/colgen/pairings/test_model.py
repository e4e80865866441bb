import pickle
from datetime import datetime

import flights
import pytest
from documents import changed

import colgen

BAD = [
    ("legs.1.arrival", "2027-01-13T10:00", 'legs[1] (id "B"): it lands before it leaves'),
    ("legs.1.arrival", "2027-01-13T10:30", "it lands at the moment when it leaves"),
    ("legs.1.id", "A", 'legs[1] (id "A"), id: "A" is repeated'),
    ("legs.1.id", 7, "legs[1] (id 7), id: must be text"),
    ("legs.1.from", " ", 'legs[1] (id "B"), from: must not be empty'),
    ("legs.0.departure", "2027-01-13", "departure: must be a date and time"),
    ("legs.0.departure", "2027-01-13T07:00Z", "departure: 2027-01-13T07:00+00:00 has a UTC offset"),
    ("legs.3.arrival", "2028-03-14T09:30", 'legs[3] (id "D"): the schedule spans 427 days'),
    ("legs", [], 'a schedule needs "legs" or a "timetable"'),
    ("legs", [{}] * 200_001, "legs: has 200,001 entries; the limit is 200,000"),
    ("bases", [], "bases: is empty"),
    ("bases.0.id", "yul", 'lands at "yul"; did you mean "YUL"?'),
    ("bases.0.id", "YYZ", 'bases[0] (id "YYZ"): unknown base'),
    ("bases.0.max_credits", -1, "max_credits: must be from 0"),
    ("bases", [{"id": "YUL"}] * 2, '"YUL" is repeated: an earlier base'),
    ("airports", [{"id": "YUL", "time_zone": "Montreal"}], '(id "YUL"), time_zone: unknown time zone "Montreal"'),
    ("airports", [{"id": "YUL", "time_zone": "UTC"}], 'legs[0] (id "A"), to: the airport "YHZ" has no time_zone'),
    ("airports", [{"id": "YUL", "min_connection_minutes": 570}], "min_connection_minutes: must be under 570"),
    ("rules.min_connection_minutes", 600, "rules.min_connection_minutes: must be under 570"),
    ("rules.max_duties", 0, "rules.max_duties: must be from 1 to 20"),
    ("rules.max_duty_leg", 4, 'did you mean "max_duty_legs"?'),
    ("rules.duty_limits", "faa", 'rules.duty_limits: must be "far117", "easa" or a table, not "faa"'),
    ("rules.duty_limits", [{"from": "24:00", "max_minutes": [1]}], "duty_limits[0].from: must be a time of day"),
    ("rules.duty_limits", [{"from": "05:00", "max_minutes": [1, 2]}], "duty_limits[0].max_minutes: must not rise"),
    ("rules.duty_limits", [{"from": "05:00", "max_minutes": []}], "duty_limits[0].max_minutes: is empty"),
    ("rules.duty_limits", [{"from": "05:00", "max_minute": [1]}], 'did you mean "max_minutes"?'),
    ("rules.duty_limits", [{"from": "5:00", "max_minutes": [1]}] * 2, "duty_limits[1].from: 05:00 is repeated"),
    ("costs.away_minutes_per_credit", 0, "costs.away_minutes_per_credit: must be from 0.01"),
    ("costs.uncovered", float("nan"), "costs.uncovered: must be from 0"),
    ("version", 2, "version: must be 1"),
]


@pytest.mark.parametrize(("place", "value", "message"), BAD, ids=[message for *_, message in BAD])
def test_bad_input_is_refused_with_its_entry_and_cause(place, value, message):
    with pytest.raises(colgen.InputError) as error:
        colgen.read(changed(flights.schedule(), place, value))
    assert message in str(error.value)


def test_zones_turn_local_times_into_elapsed_ones():
    instance = colgen.read(flights.schedule("A YUL 13T18:00 CDG 14T07:00", "B YHZ 13T10:30 YUL 13T10:25", zoned=True))
    assert [arrival - departure for departure, arrival in instance.times] == [420, 55]
    assert instance.local("YVR", instance.times[0][0]) == datetime(2027, 1, 13, 15)


def test_a_connection_time_holds_only_at_its_airport():
    instance = colgen.read(flights.schedule() | {"airports": [{"id": "YHZ", "min_connection_minutes": 0}]})
    assert (instance.connection_minutes("YHZ"), instance.connection_minutes("YUL")) == (0, 30)


def test_a_copy_has_its_own_times():
    instance = colgen.read(flights.full_schedule())
    times = instance.times
    for copy in (instance.replace(legs=instance.legs[1:]), instance.model_copy(update={"legs": instance.legs[1:]})):
        assert (copy.times, copy.positions["B"]) == (times[1:], 0)
    assert pickle.loads(pickle.dumps(instance)) == instance
