import pytest

from colgen import InputError, InputWarning
from colgen.io import decoding
from colgen.io.decoding import read_json


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings_read_the_same(tmp_path, encoding):
    (tmp_path / "a.json").write_bytes('{\r\n"name": "été"}'.encode(encoding))
    assert read_json(tmp_path / "a.json") == {"name": "été"}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "the file is empty"),
        (b'{\n"a": "\xc3\xa9\xe9"}', "line 2, column 8: byte 0xe9 is not UTF-8"),
        (b'{"a": 1\n "b": 2}', "line 2, column 2: not valid JSON: expecting ','"),
        (b'{"a": [1,]}', "comma"),
        (b'{"a": [1', "ends too early"),
        (b"{'a': 1}", "double quotes"),
        (b'{// note\n"a": 1}', "comments"),
        (b'{"a": {"b": "]"}, "b": 1,\n"\\u0061": 2}', "line 2, column 1: the field .* appears twice"),
        (b"[" * 100_000, "column 65: nested more than 64"),
        (b"[" + b"9" * 5000 + b"]", "column 2: a number has more than"),
        (b"PK\x03\x04", "workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_place_and_cause(tmp_path, data, message):
    (tmp_path / "a.json").write_bytes(data)
    with pytest.raises(InputError, match=rf"a\.json: .*{message}"):
        read_json(tmp_path / "a.json")


def test_windows_1252_is_read_with_a_warning(tmp_path):
    (tmp_path / "a.json").write_bytes('["été €"]'.encode("cp1252"))
    with pytest.warns(InputWarning, match="--encoding"):
        assert read_json(tmp_path / "a.json") == ["été €"]


def test_a_missing_file_a_folder_and_a_huge_file_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 4)
    (tmp_path / "big").write_text("[1, 2, 3]")
    for name, message in [("none", "cannot read"), (".", "folder"), ("big", "larger than the limit")]:
        with pytest.raises(InputError, match=message):
            read_json(tmp_path / name)
