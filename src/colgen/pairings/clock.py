"""Between an airport's local times and the one absolute clock, which counts minutes from 1970 in UTC."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import Annotated, Any

from pydantic import AfterValidator

from colgen.errors import InputError
from colgen.io.fields import Limit, Text, show
from colgen.io.tables.dialect import to_zone

DAY = 1440

_EPOCH, _MINUTE = datetime(1970, 1, 1), timedelta(minutes=1)
_TIME_OF_DAY = "([01][0-9]|2[0-3]):[0-5][0-9]"


@cache
def zone_named(name: str) -> tzinfo:
    """Raises ValueError with the cause if there is no such zone."""
    try:
        return to_zone(name)
    except InputError:
        raise ValueError(f'unknown time zone {show(name)}; give a name such as "America/Toronto"') from None


def absolute(moment: datetime, zone: tzinfo | None) -> int:
    """The minute of a time at an airport in this zone. Raises ValueError with the cause unless there is just one."""
    if zone is None:
        if moment.tzinfo is not None:
            raise ValueError(f"{show(moment)} has a UTC offset; give every airport its time_zone, or remove the offset")
        return (moment - _EPOCH) // _MINUTE
    wall, stated = moment.replace(tzinfo=None), moment.utcoffset()
    if stated is not None and not stated:
        return (wall - _EPOCH) // _MINUTE
    before, after = (zone.utcoffset(wall.replace(fold=fold)) or timedelta() for fold in (0, 1))
    if before < after:
        raise ValueError(f"{show(wall)} does not exist in {zone}, where the clocks go forward then")
    if (before != after) if stated is None else (stated not in (before, after)):
        choices = " or ".join(dict.fromkeys(show(wall.replace(tzinfo=timezone(each))) for each in (before, after)))
        cause = f"happens twice in {zone}" if stated is None else f"has another UTC offset than {zone} has then"
        raise ValueError(f"{show(moment)} {cause}; write {choices}")
    return (wall - (stated or before) - _EPOCH) // _MINUTE


def local(minute: int, zone: tzinfo | None) -> datetime:
    """What a clock in this zone shows at an absolute minute."""
    moment = _EPOCH + int(minute) * _MINUTE
    return moment if zone is None else zone.fromutc(moment.replace(tzinfo=zone)).replace(tzinfo=None)


def minute_of_day(text: str) -> int:
    return int(text[:2]) * 60 + int(text[3:])


def clock_text(minutes: int) -> str:
    """A time of day or a duration, such as 05:30."""
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _time_of_day(value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch(_TIME_OF_DAY, value.zfill(5)) or len(value) < 4:
        raise ValueError(f'must be a time of day from "00:00" to "23:59", not {show(value)}')
    return value.zfill(5)


def _zone_name(name: str) -> str:
    zone_named(name)
    return name


TimeOfDay = Annotated[str, Limit(_time_of_day, {"pattern": f"^{_TIME_OF_DAY}$"})]
ZoneName = Annotated[Text, AfterValidator(_zone_name)]
