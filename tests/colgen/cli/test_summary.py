import samples

import colgen
from colgen.bidlines.generate import generate
from colgen.bidlines.solution import Roster, Solution
from colgen.cli.summary import check_summary, solve_summary
from colgen.core.results import Change, Result


def summary(month, changes=None, **stated):
    objective = {"name": "bids", "value": -32, "targets": {"credits": 884, "days_off": 11}}
    solution = Solution.model_validate(samples.full_roster() | {"status": "feasible", "objective": objective} | stated)
    instance = month if isinstance(month, colgen.Instance) else colgen.read(month)
    result = Result(solution, "auto", 1.5, "finished", changes=changes)
    return solve_summary(instance, result, colgen.check(instance, solution), None)


def checked(month, roster):
    return check_summary(colgen.read(month), Roster.model_validate(roster), colgen.check(month, roster))


def test_bids_and_their_bound_are_shown_as_points():
    lines = summary(samples.full_month(), bound=-40.7)
    assert "Bids        32 points; 3 of 6 bids granted" in lines
    assert "Bound       at most 40 points, gap 8 (25.00%)" in lines
    assert "Bound       at most 32 points, gap 0 (0.00%)" in summary(samples.full_month(), bound=-32 + 1e-9)


def test_several_bases_get_a_row_each_and_one_gets_none():
    lines = checked(samples.full_month(), samples.full_roster())
    assert lines[-2:] == [
        "Bases       YUL: 2 crew, 3 of 3 pairings; inequity 1.250000; 32 points; 2 of 5 bids granted",
        "            YYZ: 2 crew, 2 of 2 seats; inequity 0.000000; 0 points; 1 of 1 bid granted",
    ]
    assert checked(samples.month(), samples.roster())[-1].startswith("Inequity")


def test_open_time_is_listed_explained_and_bounded():
    lines = summary(samples.full_month(), **samples.full_roster(C4=[]), uncovered=["P4"], uncovered_bound=569.2)
    assert "Uncovered   P4: 2027-01-06 10:00 to 2027-01-07 15:00, 600 credits, 1 of 2 seats, base YYZ" in lines
    assert "Shortage    Base YYZ: Short days: 2027-01-06 to 2027-01-07, with 1 open seat a day." in lines
    assert "Open bound  every legal roster leaves at least 570 credits open, gap 30 (5.00%)" in lines


def test_a_long_list_of_open_pairings_is_cut():
    instance = generate(30)
    lines = summary(instance, lines=[], uncovered=[pairing.id for pairing in instance.pairings])
    assert any("and 10 more" in line for line in lines)


def test_a_repair_lists_its_changes():
    changes = (Change("P2", "C1", "C2"), Change("P3", None, "C1"), Change("P9", "C3", None))
    text = "\n".join(line[12:] for line in summary(samples.full_month(), changes))
    assert "3 assignments changed, 3 lines touched\nP2 from C1 to C2\nP3 given to C1\nP9 taken from C3" in text
    assert any(line.startswith("Changes     none") for line in summary(samples.full_month(), ()))
    assert not any(line.startswith("Changes") for line in summary(samples.full_month()))
