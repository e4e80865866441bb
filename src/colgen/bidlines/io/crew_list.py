"""Makes a month of pairings that were built elsewhere and a crew list, which is a month that lacks its pairings."""

import warnings
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from colgen.bidlines.generate import DAYS, RULES
from colgen.bidlines.grouping import grouped
from colgen.bidlines.io.files import unsolvable
from colgen.bidlines.io.sheets.instances import InstanceReader
from colgen.bidlines.model import MAX_CREW, CrewMember, Equity, Horizon, Instance
from colgen.bidlines.rules.ranges import MAX_DAYS
from colgen.core.wording import count, listed
from colgen.errors import InputError, InputWarning
from colgen.io.fields import FIRST_VERSION, Day, Text, at_most, show, whole
from colgen.io.inputs import is_source
from colgen.io.sources import Document, Source, open_source
from colgen.io.tables.dialect import Dialect
from colgen.io.validation import Entry, Fault, Refusal, listing_error, refusal, validate

MAX_NAMES = 10

Fields = dict[str, Any]


class Flying(NamedTuple):
    """What the crew are to fly. The `pairings` are shaped like those of a month's JSON, with datetimes as times."""

    label: str  # how messages name the pairings' source
    name: str
    bases: Sequence[str]
    days: Collection[date]  # The default horizon spans these, and the starts of the pairings.
    pairings: Sequence[Fields]


class _Period(Entry):
    start: Day | None = None
    days: Annotated[int, whole(1, MAX_DAYS, "days")] | None = None


class _CrewList(Entry):
    problem: Literal["bidlines"] = "bidlines"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    name: Text = ""
    horizon: _Period = _Period()
    rules: Fields = Field(default={})  # They are validated with the month, once the defaults have joined them.
    equity: Equity = Equity()
    pairings: Any = None
    crew: Annotated[tuple[CrewMember, ...], at_most(MAX_CREW)]


class _Opened(NamedTuple):
    """The functions report faults by their place in the source."""

    label: str
    fields: Fields
    validate: Callable[[Any, Fields], Any]
    refuse: Refusal


def staffed_month(flying: Flying, crew: Source, dialect: Dialect) -> Instance:
    """A month that the solvers can take. Raises InputError if these do not make one."""
    source = _open(crew, dialect, flying)
    given: _CrewList = source.validate(_CrewList, source.fields)
    members, horizon = _based(given.crew, flying.bases, source.refuse), _horizon(given.horizon, flying, source.label)
    assumed = {name: value for name, value in _usual_rules(horizon.days).items() if name not in given.rules}
    fields = {"name": given.name or flying.name, "horizon": horizon, "rules": assumed | given.rules, "crew": members}
    month = source.validate(Instance, fields | {"equity": given.equity, "pairings": _within(horizon, flying)})
    if given.pairings:
        _warn(f"{source.label}: ignored its pairings; the month has those of {flying.label}")
    if assumed:
        values = ", ".join(f"{name} {value}" for name, value in assumed.items())
        _warn(f"{source.label}: assumed the rules that it does not state: {values}")
    _require_crew(month, flying.label, source.label)
    _warn_of_overload(month, source.label)
    return month


def _open(crew: Source, dialect: Dialect, flying: Flying) -> _Opened:
    if not is_source(crew):
        raise InputError(f"crew must be a path or a dictionary, not an object of type {type(crew).__name__}")
    opened = open_source(crew, "crew list", dialect.encoding)
    if isinstance(opened, Document):
        content, label = opened
        fields = content if isinstance(content, Mapping) else {"crew": content}
        refuse = partial(refusal, document=fields, source=label)
        return _Opened(label, dict(fields), partial(validate, source=label), refuse)
    reader = InstanceReader(opened, dialect, [pairing["id"] for pairing in flying.pairings])
    document = reader.document()
    reader.places.note(("pairings",), f"{flying.label}: a pairing")
    return _Opened(opened.label, document, reader.places.validate, reader.places.refusal)


def _based(crew: Sequence[CrewMember], bases: Sequence[str], refuse: Refusal) -> list[CrewMember]:
    """Where there is only one base, nobody need name it."""
    members = [each if each.base or len(bases) > 1 else each.replace(base=bases[0]) for each in crew]
    known = f"the schedule's bases are {listed(bases, MAX_NAMES)}"
    faults = [
        Fault(("crew", k, "base"), f"{'is missing' if each.base is None else f'{show(each.base)} is unknown'}; {known}")
        for k, each in enumerate(members)
        if each.base not in bases
    ]
    if faults:
        raise refuse(faults)
    return members


def _horizon(stated: _Period, flying: Flying, label: str) -> Horizon:
    dates = [*flying.days, *(pairing["start"].date() for pairing in flying.pairings)]
    start = stated.start or min(dates)
    days = stated.days or max(1, (max(dates) - start).days + 1)
    if days > MAX_DAYS:
        advice = "choose one with the horizon's start and days (in tables, the rules horizon_start and horizon_days)"
        raise InputError(
            f"{label}: the flights span {days} days from {start}, and a month at most {MAX_DAYS}; {advice}"
        )
    return validate(Horizon, {"start": start, "days": days}, f"{flying.label}: the horizon")


def _usual_rules(days: int) -> dict[str, int]:
    """Those of a generated month, scaled to the days, but such that a short horizon still takes a long pairing.

    No least credits suit every number of crew.
    """
    months = days / DAYS
    return {
        "min_credits": 0,
        "max_credits": round(RULES.max_credits * max(1, months)),
        "min_days_off": min(round(RULES.min_days_off * months), max(0, days - RULES.max_consecutive_work_days)),
        "max_consecutive_work_days": RULES.max_consecutive_work_days,
        "min_rest_minutes": RULES.min_rest_minutes,
    }


def _within(horizon: Horizon, flying: Flying) -> list[Fields]:
    kept = [each for each in flying.pairings if 0 <= (each["start"].date() - horizon.start).days < horizon.days]
    period = f"the horizon, {count(horizon.days, 'day')} from {horizon.start}"
    if not kept:
        raise InputError(f"{flying.label}: no pairing starts within {period}")
    if left := len(flying.pairings) - len(kept):
        _warn(f"{flying.label}: left out {count(left, 'pairing')} starting outside {period}")
    return kept


def _require_crew(month: Instance, plan: str, crew: str) -> None:
    staffed = {member.base for member in month.crew}
    empty = dict.fromkeys(pairing.base for pairing in month.pairings if pairing.base not in staffed)
    lines = [f"{crew}: nobody has the base {show(base)}, which has pairings in {plan}" for base in empty] or [
        f"{plan}: pairing {month.pairings[int(place[1])].id}: {cause}" for place, cause in unsolvable(month)
    ]
    if lines:
        raise listing_error(lines)


def _warn_of_overload(month: Instance, label: str) -> None:
    crew, most = Counter(member.base for member in month.crew), month.rules.max_credits
    for base, own in grouped((pairing.base, pairing.credits) for pairing in month.pairings).items():
        if sum(own) > crew[base] * most:
            work = f"{sum(own):,} credits, too many for {crew[base]:,} crew with max_credits {most:,}"
            _warn(f"{label}: the base {show(base)} has {work}; a roster will leave pairings open")


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
