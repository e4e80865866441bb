import re

import samples

import colgen
from colgen.bidlines.io.calendars import file_names


def unfolded(path):
    data = path.read_bytes()
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in data.split(b"\r\n"))
    return data.decode().replace("\r\n ", "").split("\r\n")


def test_a_calendar_has_the_carry_in_the_pairings_and_the_vacations(tmp_path):
    colgen.write_calendars(samples.month(), samples.result(), tmp_path / "new")
    lines = unfolded(tmp_path / "new" / "C2.ics")
    assert [line for line in lines if line.startswith(("DTSTART", "DTEND", "SUMMARY"))] == [
        *("DTSTART:20270101T000000", "DTEND:20270102T090000", "SUMMARY:Carry-in"),
        *("DTSTART:20270104T080000", "DTEND:20270105T000000", "SUMMARY:P2"),
        *("DTSTART;VALUE=DATE:20270108", "DTEND;VALUE=DATE:20270112", "SUMMARY:Vacation"),
    ]
    assert len({line for line in lines if line.startswith("UID:")}) == 3


def test_a_retimed_pairing_is_the_same_event(tmp_path):
    month = samples.month()
    colgen.write_calendars(month, samples.result(), tmp_path / "old")
    month["pairings"][1]["start"] = "2027-01-04T09:30"
    colgen.write_calendars(month, samples.result(), tmp_path / "new")
    old, new = (set(unfolded(tmp_path / name / "C2.ics")) for name in ("old", "new"))
    assert "DTSTART:20270104T093000" in new - old
    assert not any(line.startswith("UID") for line in new ^ old)


def test_text_is_escaped_and_folded(tmp_path):
    month, name = samples.month() | {"name": "a\r\nEND:VCALENDAR"}, "=1+1;<b>x</b>,\\" + "é" * 100
    month["pairings"][0]["id"] = name
    colgen.write_calendars(month, {"lines": [{"crew": "C1", "pairings": [name]}]}, tmp_path)
    lines = unfolded(tmp_path / "C1.ics")
    assert r"SUMMARY:=1+1\;<b>x</b>\,\\" + "é" * 100 in lines
    assert lines.count("END:VCALENDAR") == 1


def test_an_empty_line_still_has_an_event(tmp_path):
    colgen.write_calendars(samples.month(), {"lines": []}, tmp_path)
    assert "SUMMARY:No pairings" in unfolded(tmp_path / "C1.ics")


def test_any_ids_give_safe_and_distinct_names():
    ids = ["C1", "a", "A", "../a", "a/b", "a_b", "a\\b", "..", "NUL", "-r", "名" * 200, "名" * 199]
    names = file_names(ids)
    assert (names[0], len({name.casefold() for name in names})) == ("C1.ics", len(ids))
    assert all(re.fullmatch(r"\w[\w~-]*\.ics", name) and len(name.encode()) < 255 for name in names)
    assert "NUL.ics" not in names
