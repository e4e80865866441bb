"""The rows of the month chart. Positions are percentages of the horizon."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from colgen.bidlines.check.legality import BidOutcome, bid_outcomes, breaches
from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import Horizon, Instance, Pairing
from colgen.bidlines.report.summary import moved
from colgen.bidlines.rules.rule import MeasuredLine
from colgen.core.results import Change
from colgen.core.wording import count

_DAY = timedelta(days=1)


class Bar(NamedTuple):
    """`style` names CSS classes, and `details` are the lines of its tooltip."""

    style: str
    label: str
    details: list[str]
    left: float
    width: float


class CrewRow(NamedTuple):
    """Bars that overlap, in an illegal line or a repaired one, lie in different lanes."""

    line: MeasuredLine
    lanes: list[list[Bar]]
    day_bids: list[Bar]
    details: list[str]
    points: int
    broken: bool
    changed: bool


def crew_rows(instance: Instance, lines: Sequence[MeasuredLine], changes: Sequence[Change]) -> Iterator[CrewRow]:
    horizon, pairings = instance.horizon, {pairing.id: pairing for pairing in instance.pairings}
    by_crew = grouped((name, change) for change in changes for name in (change.before, change.after))
    for line in lines:
        broken = [f"Broken: {breach.text}" for breach in breaches(instance, line)]
        own, bids = by_crew.get(line.member.id, []), bid_outcomes(line)
        lost = [
            _pairing_bar(horizon, pairings[change.pairing], "lost", [f"Changed: {moved(change)}"])
            for change in own
            if change.before == line.member.id and change.pairing in pairings
        ]
        yield CrewRow(
            line=line,
            lanes=pack([*_personal_bars(horizon, line), *_flown_bars(horizon, line, bids, own)]) + pack(lost),
            day_bids=list(_day_bids(horizon, bids)),
            details=[*_about(line, bids), *(f"Changed: {moved(change)}" for change in own), *broken],
            points=sum(bid.earned for bid in bids),
            broken=bool(broken),
            changed=bool(own),
        )


def open_lanes(horizon: Horizon, unfilled: Iterable[tuple[Pairing, int]]) -> list[list[Bar]]:
    """Of pairings, each with its number of open seats."""
    return pack(_pairing_bar(horizon, p, "open", [f"{count(seats, 'seat')} open"]) for p, seats in unfilled)


def pack(bars: Iterable[Bar]) -> list[list[Bar]]:
    """The fewest lanes in which no bars overlap. Those wholly outside the horizon are dropped."""
    lanes: list[list[Bar]] = []
    for bar in sorted((bar for bar in bars if bar.width > 0), key=lambda bar: bar.left):
        lane = next((lane for lane in lanes if lane[-1].left + lane[-1].width <= bar.left + 1e-9), None)
        if lane is None:
            lanes.append([bar])
        else:
            lane.append(bar)
    return lanes


def moment(when: datetime) -> str:
    return f"{when:%a %Y-%m-%d %H:%M}"


def _about(line: MeasuredLine, bids: Sequence[BidOutcome]) -> Iterator[str]:
    member = line.member
    yield member.id if member.base is None else f"{member.id}, base {member.base}"
    yield f"{count(len(line.flown), 'pairing')}, {_credits(line.credits)}, {count(line.days_off, 'day')} off"
    if member.qualifications:
        yield f"Qualified for {', '.join(member.qualifications)}"
    if bids:
        points, granted = sum(bid.earned for bid in bids), sum(bid.granted for bid in bids)
        yield f"{count(points, 'point')}; {granted:,} of {count(len(bids), 'bid')} granted"


def _personal_bars(horizon: Horizon, line: MeasuredLine) -> Iterator[Bar]:
    if (carry_in := line.member.carry_in) is not None:
        details = ["Carry-in", f"Until {moment(carry_in.end)}", _credits(carry_in.credits)]
        if carry_in.worked_days_before:
            details.append(f"{count(carry_in.worked_days_before, 'day')} worked just before the horizon")
        yield _bar(horizon, _midnight(horizon.start), carry_in.end, "carry-in", "", details)
    for away in line.member.vacations:
        details = ["Vacation", f"{away.first_day:%a %Y-%m-%d} to {away.last_day:%a %Y-%m-%d}"]
        yield _bar(horizon, _midnight(away.first_day), _midnight(away.last_day) + _DAY, "vacation", "vacation", details)


def _flown_bars(
    horizon: Horizon, line: MeasuredLine, bids: Sequence[BidOutcome], changes: Sequence[Change]
) -> Iterator[Bar]:
    points = {bid.subject: bid.points for bid in bids}
    gained = {change.pairing: change for change in changes if change.after == line.member.id}
    for pairing in line.flown:
        styles, notes = ["pairing"], []
        if pairing.id in points:
            styles.append("wanted" if points[pairing.id] > 0 else "unwanted")
            notes.append(f"Bid: {count(points[pairing.id], 'point')}")
        if pairing.id in gained:
            styles.append("gained")
            notes.append(f"Changed: {moved(gained[pairing.id])}")
        yield _pairing_bar(horizon, pairing, " ".join(styles), notes)


def _day_bids(horizon: Horizon, bids: Sequence[BidOutcome]) -> Iterator[Bar]:
    for bid in bids:
        if isinstance(bid.subject, date):
            start, outcome = _midnight(bid.subject), "granted" if bid.granted else "denied"
            title = f"Bid {'for' if bid.points > 0 else 'against'} a day off on {bid.subject:%a %Y-%m-%d}"
            yield _bar(horizon, start, start + _DAY, outcome, "", [title, f"{count(bid.points, 'point')}, {outcome}"])


def _pairing_bar(horizon: Horizon, pairing: Pairing, style: str, notes: list[str]) -> Bar:
    details = [pairing.id, f"{moment(pairing.start)} to {moment(pairing.end)}", _credits(pairing.credits)]
    if pairing.base is not None:
        details[0] += f", base {pairing.base}"
    if pairing.crew_required > 1:
        details[2] += f", {pairing.crew_required} seats"
    if pairing.requires:
        details.append(f"Requires {', '.join(pairing.requires)}")
    return _bar(horizon, pairing.start, pairing.end, style, pairing.id, details + notes)


def _bar(horizon: Horizon, start: datetime, end: datetime, style: str, label: str, details: list[str]) -> Bar:
    left, right = (100 * ((when - _midnight(horizon.start)) / (horizon.days * _DAY)) for when in (start, end))
    return Bar(f"{style} cut" if right > 100 else style, label, details, max(left, 0), min(right, 100) - max(left, 0))


def _credits(minutes: int) -> str:
    return f"{count(minutes, 'credit')} ({minutes // 60}:{minutes % 60:02})"


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time())
