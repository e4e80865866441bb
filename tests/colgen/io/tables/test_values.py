from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from colgen import Dialect, InputError
from colgen.io.tables import cells
from colgen.io.tables.dates import Dates
from colgen.io.tables.durations import Credits
from colgen.io.tables.guarding import guard, unguard

AWKWARD = st.text("a '=-\\,;|\u00a0", min_size=1, max_size=6)


def moments(*values, **options):
    dates = Dates(Dialect(**options), (), values)
    return [dates.moment(value) for value in values]


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-13T18:00", "2027/1/13 18:00:00", "13.01.2027 18:00", "1/13/27 6:00\u202fPM", "13-Jan-2027 18h00"),
        *("Wed, January 13, 2027 6:00pm", "2027-01-13T18:00-05:00", 46400.75, "46400,75"),
        datetime(2027, 1, 13, 17, 59, 59, 999_000),
    ],
)
def test_spellings_of_a_moment(cell):
    assert moments(cell) == [datetime(2027, 1, 13, 18)]


def test_midnight_and_noon():
    found = moments("2027-01-01 24:00", "2027-01-02 12:00 am", "2027-01-02 12:00 pm")
    assert found == [datetime(2027, 1, 2), datetime(2027, 1, 2), datetime(2027, 1, 2, 12)]


def test_another_date_or_the_option_settles_the_order():
    assert moments("03/04/2027 0:00", "13/04/2027 0:00")[0].date() == date(2027, 4, 3)
    assert moments("03/04/2027 0:00", "03/14/2027 0:00")[0].date() == date(2027, 3, 4)
    assert moments("03/04/2027 0:00", date_order="dmy")[0].date() == date(2027, 4, 3)


def test_the_option_settles_mixed_zones():
    found = moments("2027-07-01T10:00Z", "2027-07-01T06:00-04:00", "2027-07-01T12:00", time_zone="Europe/Paris")
    assert set(found) == {datetime(2027, 7, 1, 12)}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (["03/04/2027 6:00"], "ambiguous.*--date-order"),
        (["03/04/2027 6:00", "13/04/2027 6:00", "04/13/2027 6:00"], "--date-order"),
        (["2027-01-01T06:00Z", "2027-01-01T06:00"], "--time-zone"),
        (["2027-01-01T06:00Z", "2027-01-01T06:00+01:00"], "--time-zone"),
        (["2027-01-01T06:00+99:00"], "does not exist"),
        (["2027-02-30 06:00"], "does not exist"),
        (["9999-12-31 24:00"], "does not exist"),
        (["2027-01-01 13:00 pm"], "does not exist"),
        (["2027-01-01 06:00:30"], "has seconds"),
        (["2027-01-01"], "a date and time"),
        ([timedelta(hours=6)], "a date and time"),
    ],
)
def test_bad_moments(values, message):
    with pytest.raises(ValueError, match=message):
        moments(*values)


@pytest.mark.parametrize(
    ("unit", "cell"),
    [
        *((None, cell) for cell in (1484, "1484.0", "1 484", "24:44", "24:44:00", "24h44", timedelta(minutes=1484))),
        *(("hours", 24.73), ("hours", "24,733"), ("hours.minutes", 24.44), ("minutes", "1,484"), ("hours", "24:44")),
    ],
)
def test_spellings_of_credits(unit, cell):
    assert Credits(unit)(cell) == 1484


@pytest.mark.parametrize(
    ("unit", "cell"), [(None, 14.44), (None, "14,44"), (None, "1.484"), (None, 5), ("hours.minutes", 14.73)]
)
def test_doubtful_credits_name_the_option(unit, cell):
    with pytest.raises(ValueError, match="--credit-unit"):
        Credits(unit, ["14:44", cell])(cell)


def test_an_id_is_found_without_its_zeros_unless_two_fit():
    ids = cells.Ids(["007", "01", "001", "1a"])
    assert [ids.match(cell) for cell in (7, 7.0, "07", "01", "x")] == ["007", "007", "007", "01", "x"]
    with pytest.raises(ValueError, match='may be "001" or "01"'):
        ids.match(1)


@pytest.mark.parametrize("cell", [1.2345678901234567e17, datetime(2027, 3, 1)])
def test_an_id_that_a_spreadsheet_has_spoilt_is_refused(cell):
    with pytest.raises(ValueError, match="format the column as text"):
        cells.text(cell)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(AWKWARD.filter(str.strip), min_size=1, max_size=3))
def test_lists_survive_a_cell(names):
    assert cells.items(unguard(guard(cells.joined(names)))) == names


@settings(derandomize=True, max_examples=300, deadline=None)
@given(AWKWARD)
def test_guarded_text_is_inert_and_comes_back(text):
    assert not guard(text).lstrip().startswith(("=", "-"))
    assert unguard(guard(text)) == text


@pytest.mark.parametrize("option", ["encoding", "date_order", "credit_unit", "time_zone"])
@pytest.mark.parametrize("value", ["hex", "", "../x", 5])
def test_a_bad_option_is_named(option, value):
    with pytest.raises(InputError, match=f"--{option.replace('_', '-')} takes"):
        Dialect(**{option: value})
