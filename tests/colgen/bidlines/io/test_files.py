import contextlib
import json

import pytest
import samples
from documents import changed, places

import colgen
from colgen import InputError
from colgen.bidlines.arrays.month import to_month
from colgen.bidlines.bounds.screen import impossible


def away(first, last):
    return {"first_day": f"2027-01-{first:02}", "last_day": f"2027-01-{last:02}"}


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("pairings.1.credits", "300", 'pairings[1] (id "P2"), credits: must be a whole number of minutes, not "300"'),
        ("pairings.1.credits", 14.44, "not 14.44"),
        ("pairings.1.credits", True, "not true"),
        ("pairings.1.credits", float("nan"), '(id "P2"), credits: must be a whole number of minutes, not NaN'),
        ("pairings.1.credits", -1, "must be from 0 to 200,000"),
        ("pairings.1.id", "P1", 'pairings[1] (id "P1"): duplicate id; pairings[0] has it too'),
        ("pairings.1.id", 7, "must be text in double quotes"),
        ("pairings.1.id", "\x1b[2J", "control character"),
        ("pairings.1.id", "\ud800", "broken Unicode"),
        ("pairings.1.end", "2027-01-03T08:00", '(id "P2"): its end, 2027-01-03T08:00, is before its start'),
        ("pairings.1.end", "2028-01-03T08:00", "more than 31 days after"),
        ("pairings.1.start", "2026-12-31T23:59", "outside the horizon, 2027-01-01 to 2027-01-14"),
        ("pairings.1.start", "2027-01-04T08:00Z", "has a time zone"),
        ("pairings.1.start", "2027-01-04T08:00-05:00", "has a time zone"),
        ("pairings.1.start", "2027-01-04T08:00:30", "has seconds"),
        ("pairings.1.start", "2027-01-04", "must be a date and time"),
        ("pairings.1.start", 1799049600, "must be a date and time"),
        ("pairings.1.start", "2027-02-30T08:00", "does not exist"),
        ("pairings.1.credits", 2001, '(id "P2"): no line can hold it: it has 2,001 credits'),
        ("pairings.1.end", "2027-01-08T00:01", '(id "P2"): no line can hold it: it spans 5 consecutive work days'),
        ("crew", [{"id": "C1", "vacations": [away(15, 16)]}], '"P3"): no line can hold it: every crew member is'),
        ("pairings", [], "nothing to roster"),
        ("pairings", {}, "pairings: must be a list in [ ], not an object"),
        ("crew", [], "at least one crew member"),
        ("crew.1.id", "C1", "duplicate id"),
        ("crew.0.vacations", [away(6, 9), away(2, 6)], '"C1"), vacations: 2027-01-02 to 2027-01-06 overlaps'),
        ("crew.0.vacations", [away(6, 5)], "vacations[0]: its last_day, 2027-01-05, is before"),
        ("crew.1.vacations", [away(2, 3)], "carry_in.end: 2027-01-02T09:00 overlaps the vacation"),
        ("crew.1.carry_in.end", "2026-01-02T09:00", "14 days before the horizon"),
        ("crew.0.vacation", [], 'unknown field "vacation"; did you mean "vacations"?'),
        ("crew.1.carry_in.colour", 1, "the fields here are end, credits, worked_days_before"),
        ("horizon.days", 63, "from 1 to 62"),
        ("horizon.start", "2027-01-01T06:00", "without a time of day"),
        ("rules.min_credits", 2001, "above max_credits"),
        ("rules.min_days_off", 15, "more than the horizon's 14 days"),
        ("version", 2, "must be 1"),
        ("problem", "chess", '"chess" is not supported'),
    ],
)
def test_bad_input_names_the_file_the_entry_and_the_cause(tmp_path, place, value, message):
    path = tmp_path / "month.json"
    path.write_text(json.dumps(changed(samples.month(), place, value)))
    with pytest.raises(InputError) as error:
        colgen.read(path)
    assert str(error.value).startswith(f"{path}: ")
    assert message in str(error.value)


def test_a_misspelt_field_is_one_problem_and_a_missing_one_is_named():
    month = samples.month()
    month["pairings"][0]["Credit"] = month["pairings"][0].pop("credits")
    del month["pairings"][1]["end"]
    with pytest.raises(InputError) as error:
        colgen.read(month)
    assert str(error.value).splitlines() == [
        'instance: pairings[0] (id "P1"): unknown field "Credit"; did you mean "credits"?',
        'instance: pairings[1] (id "P2"): the field "end" is missing',
    ]


def test_many_problems_are_cut_short():
    with pytest.raises(InputError, match="these are the first 10") as error:
        colgen.read(samples.month() | {"pairings": [1] * 50})
    assert len(str(error.value).splitlines()) == 11


@pytest.mark.parametrize(
    ("place", "value"),
    [
        ("pairings.0.credits", 884.0),
        ("pairings.0.start", "2027-01-03 06:10:00.000"),
        ("horizon.start", "2027-01-01T00:00:00"),
        ("crew.0.carry_in", None),
    ],
)
def test_other_spellings_of_a_value_read_the_same(place, value):
    assert colgen.read(changed(samples.month(), place, value)) == colgen.read(samples.month())


def test_max_credits_may_be_huge_unless_a_line_could_be():
    month = changed(samples.month(), "rules.max_credits", 10**12)
    assert to_month(colgen.read(month)).max_credits.min() == 10**12
    with pytest.raises(InputError, match="max_credits: must be at most 200,000"):
        colgen.read(changed(month, "pairings.0.credits", 200_000))


def test_swapped_files_and_misspelt_lines_are_explained():
    for instance, solution, message in [
        (samples.roster(), samples.month(), "this is a solution"),
        (samples.month(), samples.month(), "this is an instance"),
        (samples.month(), {"Lines": []}, 'did you mean "lines"'),
    ]:
        with pytest.raises(InputError, match=message):
            colgen.check(instance, solution)


@pytest.mark.parametrize(
    "junk", [None, True, -1, 0, 10**400, 1e308, float("inf"), "", "0001-01-01", "9999-12-31T23:59", [], [[]], {"": 1}]
)
def test_junk_in_any_place_raises_only_our_own_error(junk):
    for place in places(samples.month()):
        with contextlib.suppress(InputError):
            assert isinstance(impossible(colgen.read(changed(samples.month(), place, junk))), list)
    for place in places(samples.roster()):
        with contextlib.suppress(InputError):
            assert colgen.check(samples.month(), changed(samples.roster(), place, junk)).pairings == 3
