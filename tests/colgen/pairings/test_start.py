from small_schedules import pairing, plan, schedule

import colgen
from colgen.pairings import Plan
from colgen.pairings.check.verdict import make_plan
from colgen.pairings.start import usable_pairings


def daily(days, hour=8.0, name="{way}{day}", **options):
    """A flight out and back on each of these days."""
    ways = ("out", "A X", hour), ("back", "X A", hour + 3)
    legs = [
        f"{name.format(way=way, day=day, number=k)} {route} {24 * day + at} {24 * day + at + 2}"
        for k, day in enumerate(days)
        for way, route, at in ways
    ]
    return schedule(*legs, **options)


def taken(instance, start):
    """The legs of each usable pairing. Together they must be legal."""
    found = usable_pairings(instance, start)
    assert colgen.check(instance, make_plan(instance, found)).legal
    return sorted(" ".join(f"({leg})" if leg in each.deadheads else leg for leg in each.legs) for each in found)


def test_a_vendor_s_plan_yields_its_legal_pairings_that_share_no_leg():
    texts = "A out0 back0", "A out0 back1", "A back1 out1", "Q out1 back1", "A out1 gone", "A", "A (out0) back1"
    assert taken(daily([0, 1]), Plan(pairings=map(pairing, texts))) == ["(out0) back1", "out0 back0"]


def test_a_cap_stops_the_taking():
    start = plan(daily(range(3)), *(f"A out{day} back{day}" for day in range(3)))
    assert taken(daily(range(3), caps={"A": 480}), start) == ["out0 back0", "out1 back1"]


def test_one_day_s_pairing_fills_every_day_that_has_its_flights():
    start = plan(daily([0]), "A out0 (back0)")
    assert taken(daily([31, 32, 40]), start) == ["out31 (back31)", "out32 (back32)", "out40 (back40)"]


def test_ids_that_another_month_uses_again_are_not_trusted():
    start = plan(daily([0, 1], name="{way}{number}"), "A out0 back1")
    assert taken(daily([31, 33, 34], name="{way}{number}"), start) == ["out1 back2"]


def test_a_delayed_leg_is_known_by_its_id():
    assert taken(daily([0], hour=13), plan(daily([0]), "A out0 back0")) == ["out0 back0"]


def test_a_flight_may_be_retimed_by_half_an_hour_even_across_midnight():
    start = plan(daily([0], hour=23.75), "A out0 back0")
    assert taken(daily([31], hour=0.25), start) == ["out31 back31"]
    assert taken(daily([31], hour=0.5), start) == []


def test_the_shift_that_places_the_most_legs_goes_first():
    start = plan(daily(range(4)), "A out0 back1", "A out1 back2", "A out2 back2", "A out3 back3")
    assert taken(daily(range(30, 34)), start) == ["out30 back31", "out31 back32", "out33 back33"]


def test_flights_keep_their_local_times_when_the_clocks_change():
    zones = dict.fromkeys("AX", "Europe/Paris")
    start, summer = plan(daily([0], zones=zones), "A out0 back0"), daily([40], zones=zones)
    in_utc = [
        leg.replace(departure=f"2027-04-10T{hour:02}:00Z", arrival=f"2027-04-10T{hour + 2:02}:00Z")
        for leg, hour in zip(summer.legs, (6, 9), strict=True)
    ]
    assert taken(summer, start) == taken(summer.replace(legs=in_utc), start) == ["out40 back40"]
