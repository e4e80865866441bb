import random
from datetime import datetime

import pytest

from colgen.pairings.clock import absolute, clock_text, local, minute_of_day, zone_named

TORONTO = zone_named("America/Toronto")


def minute(text, zone=TORONTO):
    return absolute(datetime.fromisoformat(text), zone)


def test_one_clock_counts_minutes_from_1970():
    assert minute("1970-01-02T00:05", None) == 1445
    assert local(-1, None) == datetime(1969, 12, 31, 23, 59)


def test_elapsed_time_allows_for_the_clocks_changing():
    assert minute("2027-03-14T03:00") - minute("2027-03-14T01:00") == 60
    assert minute("2027-11-07T03:00") - minute("2027-11-07T00:00") == 240
    assert minute("2027-11-07T01:30-05:00") - minute("2027-11-07T01:30-04:00") == 60


def test_utc_is_understood_at_any_airport():
    assert minute("2027-01-03T12:00Z") == minute("2027-01-03T07:00") == minute("2027-01-03T07:00-05:00")


@pytest.mark.parametrize(
    ("text", "zone", "cause"),
    [
        ("2027-03-14T02:30", TORONTO, "does not exist in America/Toronto"),
        ("2027-11-07T01:30", TORONTO, "happens twice.*01:30-04:00 or .*01:30-05:00"),
        ("2027-01-03T07:00-04:00", TORONTO, "another UTC offset.*write 2027-01-03T07:00-05:00$"),
        ("2027-01-03T07:00-05:00", None, "give every airport its time_zone"),
    ],
)
def test_a_time_that_is_not_one_moment_is_refused(text, zone, cause):
    with pytest.raises(ValueError, match=cause):
        minute(text, zone)


@pytest.mark.parametrize("name", ["America/St_Johns", "Asia/Kathmandu", "Australia/Lord_Howe", "UTC", "-05:00"])
def test_local_times_agree_with_the_standard_library(name):
    rng, zone = random.Random(name), zone_named(name)
    for at in (rng.randrange(29_000_000, 31_000_000) for _ in range(300)):
        moment = datetime.fromtimestamp(60 * at, zone)
        assert local(at, zone) == moment.replace(tzinfo=None)
        assert minute(moment.isoformat(), zone) == at


@pytest.mark.parametrize("name", ["Mars/Olympus", "America", "", "../x"])
def test_an_unknown_zone_is_named(name):
    with pytest.raises(ValueError, match=f'unknown time zone "{name}"'):
        zone_named(name)


def test_times_of_day():
    assert (minute_of_day("05:30"), clock_text(330), clock_text(1500)) == (330, "05:30", "25:00")
