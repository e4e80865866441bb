"""What is valid in a schedule, but is probably a slip that would leave a rule unused or legs unconnected."""

from collections.abc import Iterator
from unicodedata import normalize

from colgen.core.wording import listed
from colgen.io.fields import show
from colgen.io.validation import Fault
from colgen.pairings.model import Instance

MAX_NAMES = 5
MOST_HOURS = 24  # A rest of so few minutes was probably meant in hours.
_WITHOUT_SUMMER_TIME = {"EST": "America/New_York", "MST": "America/Denver"}


def likely_mistakes(instance: Instance) -> Iterator[Fault]:
    if (rest := instance.rules.min_rest_minutes) <= MOST_HOURS:
        yield Fault(
            ("rules", "min_rest_minutes"),
            f"a rest of {rest} minutes is very short; if hours were meant, give {60 * rest}",
        )
    for k, each in enumerate(instance.airports):
        if meant := _WITHOUT_SUMMER_TIME.get(each.time_zone or ""):
            cause = f"{show(each.time_zone)} has no summer time; for that, give {show(meant)}"
            yield Fault(("airports", k, "time_zone"), cause)
    served: dict[str, tuple[int, str]] = {}  # each airport's first mention
    for k, leg in enumerate(instance.legs):
        served.setdefault(leg.origin, (k, "from"))
        served.setdefault(leg.destination, (k, "to"))
    spellings: dict[str, str] = {}
    for airport, mention in served.items():
        if (first := spellings.setdefault(normalize("NFKC", airport).strip().casefold(), airport)) != airport:
            yield Fault(("legs", *mention), f"{show(airport)} and {show(first)} count as different airports")
    # A list of zones may well cover more airports than the schedule does.
    special = (each.id for each in instance.airports if each.min_connection_minutes is not None or not each.time_zone)
    if unused := [show(airport) for airport in special if airport not in served]:
        cause = f"no leg touches {listed(unused, MAX_NAMES)}, so what is stated for it has no effect"
        yield Fault(("airports",), cause)
