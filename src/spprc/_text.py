"""The words and numbers of a text file, with errors that name the file and the line."""

import codecs
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

# UTF-32 comes first, since one of its marks begins with one of UTF-16.
_MARKS = {"utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)}
_PLAIN = str.maketrans({":": " ", "\N{MINUS SIGN}": "-", "\ufeff": " ", "\x1a": " "})  # 1A ends a DOS file.


class Text:
    """A file as one list of words, so that the wrapping of its lines does not matter. A colon counts as a space."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self._text = _load(self.path).translate(_PLAIN)
        self.words = self._text.split()
        if not self.words:
            raise ValueError(f"{self.path}: the file is empty")

    def lines(self) -> list[tuple[int, int]]:
        """For each line, the position of its first word and the position after its last."""
        ends = np.cumsum([len(line.split()) for line in self._text.split("\n")]).tolist()
        return list(zip([0, *ends[:-1]], ends, strict=True))

    def error(self, position: int, cause: str) -> ValueError:
        """An error on the line of the word at `position`, or of the last word."""
        position = min(position, len(self.words) - 1)
        line = next(number for number, (_, end) in enumerate(self.lines(), 1) if position < end)
        return ValueError(f"{self.path}, line {line}: {cause}")

    def quote(self, position: int) -> str:
        word = self.words[position]
        return repr(word if len(word) <= 30 else word[:30] + "...")

    def numbers(self, start: int, stop: int) -> NDArray[np.float64]:
        """The words from `start` to `stop` as numbers. Infinities pass; NaN does not."""
        try:
            values = np.array(self.words[start:stop], np.float64)
        except ValueError:
            values = np.array([to_number(word) for word in self.words[start:stop]])
        self.require(~np.isnan(values), start, "is not a number")
        return values

    def require(self, good: NDArray[np.bool_], start: int, cause: str) -> None:
        """Refuses the first word that is not `good`, which holds a flag for each word from `start` on."""
        if not good.all():
            position = start + int(good.argmin())
            raise self.error(position, f"{self.quote(position)} {cause}")

    def count(self, position: int, what: str, least: int) -> int:
        """The word at `position` as the number of `what`."""
        if position >= len(self.words):
            raise self.error(position, f"the file ends before the number of {what}")
        value = to_number(self.words[position])
        if not (value.is_integer() and least <= value < 2**31 - 1):
            wanted = f"a whole number from {least} to {2**31 - 2}"
            raise self.error(position, f"the number of {what} must be {wanted}, not {self.quote(position)}")
        return int(value)


def to_number(word: str) -> float:
    """The value of a word, or NaN if it has none."""
    try:
        return float(word)
    except ValueError:
        return np.nan


def _load(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        cause = "this is a folder, not a file" if os.path.isdir(path) else f"cannot read the file: {error.strerror}"
        raise ValueError(f"{path}: {cause}") from None
    # Only names and comments can hold other characters than ASCII, so a legacy code page needs no guess.
    text = data.decode(_encoding(data), errors="replace")
    if "\0" in text:
        raise ValueError(f"{path}: this is a binary file, not text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for name, marks in _MARKS.items():
        if data.startswith(marks):
            return name
    even, odd = data[0:16:2], data[1:16:2]
    if all(even) and not any(odd) and odd:
        return "utf-16-le"
    return "utf-16-be" if all(odd) and not any(even) and odd else "utf-8"
