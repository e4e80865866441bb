from datetime import datetime, time, timedelta

import pytest

from colgen.pairings.io.sheets import values


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["07:00", "7:00", "7h00", "0700", 700, "7:00:00", "7:00 AM", "7am", timedelta(hours=7), 0.2917], (7, 0, None)),
        (["12:05 a.m.", "0005", "00:05"], (0, 5, None)),
        (["12:05 pm", 1205], (12, 5, None)),
        (["01:10+1", "0110 +1", "1:10 (+1)", "25:10", timedelta(minutes=1510)], (1, 10, 1)),
        (["23:55-1"], (23, 55, -1)),
    ],
)
def test_times_of_day(cells, expected):
    for cell in cells:
        assert values.clock(cell) == (time(*expected[:2]), expected[2]), cell


@pytest.mark.parametrize(
    "cell", [7, "7.30", "7:60", "13:00 pm", "07:00+01:00", "25:10+1", "49:00", datetime(2027, 1, 1)]
)
def test_what_is_no_plain_time_of_day_is_refused(cell):
    with pytest.raises(ValueError, match="must be a local time of day"):
        values.clock(cell)


def test_amounts():
    assert [values.amount(cell) for cell in ("3,5", "10 000", "1,000,000", "0.125")] == [3.5, 10_000, 10**6, 0.125]
    assert {values.amount(cell) for cell in ("12,000.5", "12.000,5", "12\xa0000,50")} == {12000.5}
    for value in (4.0, 3.125, 0.1 + 0.2, 1e-7, 123.456):
        assert values.amount(str(values.amount_cell(value))) == value
