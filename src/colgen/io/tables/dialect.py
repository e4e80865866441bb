"""The options that settle what a file leaves ambiguous."""

import re
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from colgen.errors import InputError

DATE_ORDERS = ("dmy", "mdy")
CREDIT_UNITS = ("minutes", "hours", "hours.minutes")

_OFFSET = re.compile(r"(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?", re.I | re.A)


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """How to read what a file leaves ambiguous. A field that is None is inferred from the file.

    Attributes:
        encoding: That of text files without a byte-order mark, such as "cp1250".
        date_order: For a table's dates like 03/04/2027: "dmy" or "mdy".
        credit_unit: For a table's credits like 14.44: "minutes", "hours" or "hours.minutes".
        time_zone: The zone into which a table's times with an offset are converted: a name such as "Europe/Paris",
            "UTC", or an offset such as "-05:00".

    Raises:
        InputError: A field has none of these values.
    """

    encoding: str | None = None
    date_order: str | None = None
    credit_unit: str | None = None
    time_zone: str | None = None

    def __post_init__(self) -> None:
        _require_among("--date-order", self.date_order, DATE_ORDERS)
        _require_among("--credit-unit", self.credit_unit, CREDIT_UNITS)
        if self.time_zone is not None:
            to_zone(self.time_zone)
        try:
            "a".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, ValueError, TypeError):
            raise InputError(f"--encoding takes a name such as utf-8 or cp1250, not {self.encoding!r}") from None


def to_zone(name: str) -> tzinfo:
    """Reads UTC, an offset such as -05:00, or a name such as Europe/Paris."""
    try:
        if name.upper() in ("Z", "UTC", "GMT"):
            return UTC
        if match := _OFFSET.fullmatch(name):
            offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"] or 0))
            return timezone(-offset if match["sign"] == "-" else offset)
        return ZoneInfo(name)
    except (AttributeError, KeyError, ValueError, OSError):
        raise InputError(f"--time-zone takes a name such as Europe/Paris, UTC or -05:00, not {name!r}") from None


def _require_among(option: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{option} takes {', '.join(choices[:-1])} or {choices[-1]}, not {value!r}")
