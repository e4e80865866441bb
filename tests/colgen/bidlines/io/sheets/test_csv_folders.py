import contextlib

import pytest
from spreadsheets import full_month, replace, rows, save

import colgen
from colgen import Dialect, InputError, InputWarning
from colgen.io.tables import delimited

MONTH = colgen.read(full_month())


@pytest.fixture
def folder(tmp_path):
    colgen.convert(MONTH, tmp_path / "month")
    return tmp_path / "month"


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_people_save_them_read_the_same(folder, encoding, delimiter):
    for path in sorted(folder.iterdir()):
        header, *body = rows(path)
        header = [f" {name.replace('_', ' ').title()} " for name in header]
        table = [[path.stem], ["January, 2027; draft"], [], ["Notes", *header], [""] * 3, *(["x", *r] for r in body)]
        path.unlink()
        save(path.with_name(f"Export - {path.name.upper()}"), table, encoding, delimiter)
    with pytest.warns(InputWarning) as caught:
        assert colgen.read(folder) == MONTH
    assert 'ignored the column "Notes"' in str(caught[-1].message)


def test_an_option_names_another_code_page(folder):
    for name in ("crew.csv", "pairings.csv"):
        replace(folder / name, "Zürich", "Москва")
    replace(folder / "rules.csv", "été", "")
    for path in folder.iterdir():
        save(path, rows(path), "cp1251")
    with pytest.raises(InputError, match=r"pairings\.csv: line 2.*--encoding"):
        colgen.read(folder)
    assert colgen.read(folder, dialect=Dialect(encoding="cp1251")).crew[0].base == "Москва"


def test_hours_in_the_pairings_leave_the_rules_in_minutes(folder):
    for old, new in (("884", "14.44"), ("300", "5"), ("404", "6.44")):
        replace(folder / "pairings.csv", old, new)
    replace(folder / "crew.csv", "148", "2:28")
    with pytest.warns(InputWarning, match="rules.csv: .*read as minutes"):
        assert colgen.read(folder, dialect=Dialect(credit_unit="hours.minutes")) == MONTH


def test_ids_keep_their_zeros_and_are_found_without_them(folder):
    replace(folder / "crew.csv", "C2", '="007"')
    replace(folder / "vacations.csv", "C2", "7")
    member = colgen.read(folder).crew[1]
    assert (member.id, member.vacations) == ("007", MONTH.crew[1].vacations)


@pytest.mark.parametrize("footer", [[["Total: 2"]], [[], ["Checked on Monday"]]])
def test_a_footer_does_not_join_the_crew_silently(folder, footer):
    save(folder / "crew.csv", rows(folder / "crew.csv") + footer)
    with pytest.warns(InputWarning, match="is read as a crew member"):
        colgen.read(folder)


def test_one_zone_throughout_is_taken_as_local(folder):
    for name, columns in (("pairings.csv", (1, 2)), ("crew.csv", (3,))):
        header, *body = rows(folder / name)
        save(folder / name, [header, *([c + "Z" * (k in columns and c != "") for k, c in enumerate(r)] for r in body)])
    with pytest.warns(InputWarning, match="UTC.*--time-zone"):
        assert colgen.read(folder) == MONTH


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("pairings", "crew_required", "crew_requierd", 'row 1: unknown column "crew_requierd"; did you mean'),
        ("pairings", "credits", "Credits (hours)", 'did you mean "credits"'),
        ("pairings", "credits", "pay", 'row 1: the header has no column "credits"'),
        ("pairings", "base", "Start", '"start" and "Start" are both the column start'),
        ("pairings", "884", "14.44", 'row 2, credits: "14.44" is not whole minutes'),
        ("pairings", "884", "14,44", "row 2: has more cells than the header"),
        ("pairings", "884", "#REF!", "row 2, credits: holds the spreadsheet error #REF!"),
        ("pairings", "884", "", "row 2, credits: is empty"),
        ("pairings", "884", "-1", "row 2, credits: must be from 0"),
        ("pairings", "884", "2001", "row 2: no line can hold it"),
        ("pairings", "P2", '"P2', "row 3: a double quote is not closed"),
        ("pairings", "P3", "P1", "row 4: duplicate id; row 2 has it too"),
        ("pairings", "2027-01-03 06:10", "03/01/2027 06:10", "row 2, start: .* --date-order"),
        ("pairings", "2027-01-03 06:10", "2027-01-03 06:10Z", "row 2, start: .* --time-zone"),
        ("pairings", "2027-01-03 06:10", "2026-12-31 06:10", "row 2, start: .* outside the horizon"),
        ("crew", "2027-01-02 09:00", "", "row 3, carry_in_end: is empty"),
        ("crew", "2027-01-02 09:00", "2027-01-09 09:00", "row 3, carry_in_end: .* overlaps the vacation"),
        ("vacations", "C2", "C9", 'row 2, crew: "C9" is not an id in the crew table'),
        ("vacations", "01-11", "01-07", "row 2: its last_day"),
        ("bids", "P2", "P1", 'row 3: this crew member bids for "P1" in row 2 too'),
        ("bids", "P2,", "P2,2027-01-02", "row 3: a bid has either"),
        ("bids", "01-13", "02-13", "row 4: 2027-02-13 is outside the horizon"),
        ("rules", "min_days_off", "min_day_off", 'row 7: unknown rule "min_day_off"; did you mean'),
        ("rules", "min_days_off,5", ",", "has no row for min_days_off"),
        ("rules", "min_days_off", "min_credits", "row 7: min_credits is in row 5 too"),
        ("rules", "horizon_days,14", "horizon_days,63", "row 4, horizon_days: must be from 1 to 62"),
        ("rules", "in_7_days", "in_0_days", "row 13, days: must be from 1"),
    ],
)
@pytest.mark.filterwarnings("ignore::colgen.InputWarning")
def test_a_fault_names_its_file_and_row(folder, name, old, new, message):
    replace(folder / f"{name}.csv", old, new)
    with pytest.raises(InputError, match=rf"{name}\.csv: .*{message}"):
        colgen.read(folder)


def test_only_the_optional_files_may_be_absent_and_none_misspelt(folder):
    save(folder / "bids.csv", [])
    with pytest.warns(InputWarning, match="is empty, so there are no bids"):
        colgen.read(folder)
    (folder / "bids.csv").unlink()
    assert colgen.read(folder).crew[0].bids is None
    (folder / "vacations.csv").rename(folder / "vactions.csv")
    with pytest.raises(InputError, match=r'vactions\.csv: the name resembles "vacations"'):
        colgen.read(folder)
    (folder / "crew.csv").unlink()
    with pytest.raises(InputError, match='no CSV file named "crew"'):
        colgen.read(folder)
    with pytest.raises(InputError, match="name the folder"):
        colgen.read(folder / "pairings.csv")


@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_CELLS"])
def test_a_file_past_a_limit_is_refused(folder, monkeypatch, limit):
    monkeypatch.setattr(delimited, limit, 3)
    with pytest.raises(InputError, match="more than the limit of 3"):
        colgen.read(folder)


@pytest.mark.parametrize("junk", ["", "0", "-1", "1e999", "9" * 5000, "nan", "\x00", "0001-01-01 00:00", "99/99/99"])
@pytest.mark.filterwarnings("ignore::colgen.InputWarning")
def test_junk_in_any_column_raises_only_our_own_error(folder, junk):
    for path in sorted(folder.iterdir()):
        table = rows(path)
        places = (
            [(r, 1) for r in range(len(table))] if path.stem == "rules" else [(-1, c) for c in range(len(table[0]))]
        )
        for r, c in places:
            changed = [row.copy() for row in table]
            changed[r][c] = junk
            save(path, changed)
            with contextlib.suppress(InputError):
                assert len(colgen.read(folder).pairings) == 3
        save(path, table)
