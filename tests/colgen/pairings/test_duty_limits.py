"""The presets, against the regulations' tables, for every minute of the day."""

import re

import flights
import pytest
import samples

from colgen.pairings.duty_limits import PRESETS, row_at
from colgen.pairings.model import Rules


def table_rows(heading):
    """The table under a heading of the digest of the regulations."""
    if not (path := samples.SHARED / "regulations.md").exists():
        pytest.skip("../shared/regulations.md is absent")
    return path.read_text(encoding="utf-8").partition(heading)[2].partition("\n#")[0]


def minutes(first, last):
    first, last = (60 * int(text[:2]) + int(text[2:]) for text in (first, last))
    return [minute % 1440 for minute in range(first, last + 1 + 1440 * (last < first))]


def test_far_117_is_table_b():
    expected = {}
    for first, last, cells in re.findall(r"\| (\d{4})-(\d{4}) \|(.*)\|", table_rows("Table B, longest FDP")):
        hours = [float(cell) for cell in cells.split("|")]
        expected |= {key: [60 * each for each in (*hours, hours[-1], hours[-1])] for key in minutes(first, last)}
    assert expected == {m: [row_at(PRESETS["far117"], m).longest(n) for n in range(1, 10)] for m in range(1440)}


def test_far_117_is_table_a():
    limits = [row_at(PRESETS["far117"], minute).max_flight_minutes for minute in range(1440)]
    assert limits == [480] * 300 + [540] * 900 + [480] * 240


def test_easa_is_the_table_of_205():
    expected = {}
    for first, last, hours, rest in re.findall(r"(\d{4})-(\d{4}) \| (\d+):(\d+)", table_rows("### 205")):
        by_sectors = [max(540, 60 * int(hours) + int(rest) - 30 * max(0, sectors - 2)) for sectors in range(1, 11)]
        expected |= {key: [*by_sectors, 0, 0] for key in minutes(first, last)}
    assert expected == {m: [row_at(PRESETS["easa"], m).longest(n) for n in range(1, 13)] for m in range(1440)}
    assert {row.max_flight_minutes for row in PRESETS["easa"]} == {None}


def test_a_table_is_sorted_and_wraps_round_midnight():
    rows = [{"from": "22:00", "max_minutes": [600]}, {"from": "5:00", "max_minutes": [780, 700]}]
    table = Rules(**flights.RULES, duty_limits=rows).duty_table
    assert [row_at(table, minute).longest(3) for minute in (0, 299, 300, 1319, 1320)] == [600, 600, 700, 700, 600]


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_can_be_stated_as_a_table(name):
    rows = [row.model_dump(by_alias=True) for row in PRESETS[name]]
    assert Rules(**flights.RULES, duty_limits=rows).duty_table == Rules(**flights.RULES, duty_limits=name).duty_table
