"""One line as the checker sees it: its figures, its bids and the rules that it breaks."""

from datetime import date
from typing import NamedTuple

from colgen.bidlines.model import CrewMember, Instance, Pairing
from colgen.bidlines.rules import RULES
from colgen.bidlines.rules.rule import Breach, MeasuredLine, work_days
from colgen.bidlines.solution import Roster


class BidOutcome(NamedTuple):
    """A bid for a pairing's id or a day off. One with negative points is granted by not meeting it."""

    subject: str | date
    points: int
    met: bool

    @property
    def earned(self) -> int:
        return self.points if self.met else 0

    @property
    def granted(self) -> bool:
        return self.met == (self.points > 0)


def measure_roster(instance: Instance, roster: Roster) -> list[MeasuredLine]:
    """A line for each crew member, in the instance's order. Unknown and repeated ids are left out."""
    pairings = {pairing.id: pairing for pairing in instance.pairings}
    flown: dict[str, dict[str, Pairing]] = {}
    for stated in roster.lines:
        flown.setdefault(stated.crew, {}).update((name, pairings[name]) for name in stated.pairings if name in pairings)
    return [measure(instance, member, list(flown.get(member.id, {}).values())) for member in instance.crew]


def measure(instance: Instance, member: CrewMember, flown: list[Pairing]) -> MeasuredLine:
    """The worked days, credits and days off of a crew member who flies these pairings."""
    first, fixed = instance.horizon.start.toordinal(), [part for rule in RULES for part in rule.fixed(instance, member)]
    worked = set[int]().union(*map(work_days, flown), *(part.worked for part in fixed))
    free = set(range(first, first + instance.horizon.days)).difference(worked, *(part.away for part in fixed))
    credits = sum(pairing.credits for pairing in flown) + sum(part.credits for part in fixed)
    days_off = len(free) + sum(part.days_off for part in fixed)
    return MeasuredLine(member, sorted(flown, key=lambda pairing: pairing.start), worked, credits, days_off)


def bid_outcomes(line: MeasuredLine) -> list[BidOutcome]:
    """The crew member's bids, without those of no points."""
    bids, flown = line.member.bids, {pairing.id for pairing in line.flown}
    if bids is None:
        return []
    outcomes = [BidOutcome(name, points, name in flown) for name, points in bids.pairings.items()]
    outcomes += [BidOutcome(day, points, day.toordinal() not in line.worked) for day, points in bids.days_off.items()]
    return [outcome for outcome in outcomes if outcome.points]


def breaches(instance: Instance, line: MeasuredLine) -> list[Breach]:
    """Every rule's plain check of the line."""
    return [breach for rule in RULES for breach in rule.breaches(instance, line)]
