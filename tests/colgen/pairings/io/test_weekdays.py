import pytest

from colgen.pairings.io.weekdays import weekdays

SPELLINGS = {
    "135": ["135", 135, "1.3.5..", "1-3-5--", "1 3 5", "1,3,5", "1030500", "M.W.F..", "Mon, Wed, Fri", [1, "wed", 5]],
    "12345": ["1-5", "Mon-Fri", "monday to friday", "Mo – Fr", "MTWTF--", "X67", "daily except Sat, Sun", "12345.."],
    "357": ["0030507", 30507, "..3.5.7", "  3 5 7", "__3_5_7"],
    "1567": ["Fri-Mon", "1…567", "Mon/Fri-Sun"],
    "24": ["Tues Thurs", "2.4"],
    "1234567": ["Daily", 1234567, "1-7", "MTWTFSS"],
}


@pytest.mark.parametrize(("days", "spellings"), SPELLINGS.items())
def test_spellings(days, spellings):
    for spelt in spellings:
        assert weekdays(spelt) == set(map(int, days)), spelt


@pytest.mark.parametrize(
    "value",
    ["", ".......", "0123456", "8", "0", "1,0", "1-3-5", "T", "SMTWTFS", "X", "X1234567", "٣"],
)
def test_what_is_in_doubt_is_refused(value):
    with pytest.raises(ValueError, match="must be days of the week"):
        weekdays(value)


@pytest.mark.parametrize("value", [[], [0, 1], [[1]], None, True, 1.5, {"1": 1}])
def test_other_types_are_refused(value):
    with pytest.raises(ValueError, match="must be days of the week"):
        weekdays(value)


@pytest.mark.parametrize("value", ["1111100", "0000001", "YYYYYNN"])
def test_a_mask_is_refused_with_the_reason(value):
    with pytest.raises(ValueError, match="begins on Monday or Sunday"):
        weekdays(value)
