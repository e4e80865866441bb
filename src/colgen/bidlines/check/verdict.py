"""The checker. It works on the model's dates and times, and shares no code with the solvers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean, pstdev

from colgen.bidlines.check.legality import bid_outcomes, breaches, measure_roster
from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import Instance, Pairing
from colgen.bidlines.rules.rule import MeasuredLine
from colgen.bidlines.solution import Roster, StatedObjective
from colgen.core.reported_values import TOLERANCE

CREDITS_PER_DAY_OFF = 120


@dataclass(frozen=True)
class Spread:
    """One figure, such as credits, over all the lines.

    Attributes:
        min: The least of any line.
        max: The most of any line.
        mean: The mean.
        sd: The population standard deviation.
    """

    min: int
    max: int
    mean: float
    sd: float


@dataclass(frozen=True)
class Figures:
    """The figures of a roster, or of one of its bases.

    Attributes:
        pairings: The seats to fill. A pairing counts once for each of its seats.
        covered: The seats that some line takes.
        uncovered_credits: The credits of the other seats.
        credits: The credits of the lines, in minutes.
        days_off: The days off of the lines.
        crew: The number of crew members.
        shared_pairings: The number of pairings that have several seats.
        points: The total of the points that bids earn.
        bids: The number of bids, without those of no points.
        bids_granted: The number that earn their positive points or avoid their negative ones.
    """

    pairings: int
    covered: int
    uncovered_credits: int
    credits: Spread
    days_off: Spread
    crew: int
    shared_pairings: int
    points: int
    bids: int
    bids_granted: int

    @property
    def complete(self) -> bool:
        """Whether every seat is taken."""
        return self.covered == self.pairings

    @property
    def inequity(self) -> float:
        """(credits.sd / 120)² + days_off.sd², which is 0 when all lines are equal and needs no targets."""
        return (self.credits.sd / CREDITS_PER_DAY_OFF) ** 2 + self.days_off.sd**2


@dataclass(frozen=True)
class Verdict(Figures):
    """What `check` returns: the broken rules, and the figures of the whole roster, whether it is legal or not.

    Those are the seats to fill (`pairings`), the `covered` ones and the `uncovered_credits`; the spread of the lines'
    `credits` and `days_off`; the numbers of `crew` and of `shared_pairings`; and the `points`, `bids` and
    `bids_granted` of all the crew.

    Attributes:
        broken: A sentence for each broken rule, and for each stated status, value or bound that is false.
        bases: The figures of each base that has crew, under "" for no base.
    """

    broken: tuple[str, ...]
    bases: Mapping[str, Figures] = field(hash=False)

    @property
    def legal(self) -> bool:
        """Whether nothing is broken. A legal roster may have open seats, if it lists them as uncovered."""
        return not self.broken


def check(instance: Instance, roster: Roster) -> Verdict:
    """Checks a roster from any tool against the rules, and against what it states about itself."""
    lines, listed = measure_roster(instance, roster), {line.crew for line in roster.lines}
    empty = open_seats(instance, lines)
    figures = _figures(instance.pairings, lines, empty)
    broken = [*_crew_faults(instance, roster), *_coverage_faults(instance, roster)]
    for line in lines:
        if line.member.id in listed:
            broken += [f"{line.member.id}: {breach.text}" for breach in breaches(instance, line)]
    broken += _status_and_bound_faults(roster, figures)
    if roster.objective is not None:
        broken += _value_faults(instance, roster.objective, lines, figures.points)
    return Verdict(**vars(figures), broken=tuple(broken), bases=_by_base(instance, lines, empty))


def open_seats(instance: Instance, lines: Sequence[MeasuredLine]) -> Counter[str]:
    """How many seats of each pairing no line takes, whatever the roster lists as uncovered."""
    taken = Counter(pairing.id for line in lines for pairing in line.flown)
    return Counter({pairing.id: pairing.crew_required for pairing in instance.pairings}) - taken


def _by_base(instance: Instance, lines: Sequence[MeasuredLine], empty: Counter[str]) -> dict[str, Figures]:
    crew = grouped((line.member.base or "", line) for line in lines)
    pairings = grouped((pairing.base or "", pairing) for pairing in instance.pairings)
    return {base: _figures(pairings.get(base, []), own, empty) for base, own in crew.items()}


def _figures(pairings: Sequence[Pairing], lines: Sequence[MeasuredLine], empty: Counter[str]) -> Figures:
    bids = [bid for line in lines for bid in bid_outcomes(line)]
    return Figures(
        pairings=sum(pairing.crew_required for pairing in pairings),
        covered=sum(pairing.crew_required - empty[pairing.id] for pairing in pairings),
        uncovered_credits=sum(pairing.credits * empty[pairing.id] for pairing in pairings),
        credits=_spread([line.credits for line in lines]),
        days_off=_spread([line.days_off for line in lines]),
        crew=len(lines),
        shared_pairings=sum(pairing.crew_required > 1 for pairing in pairings),
        points=sum(bid.earned for bid in bids),
        bids=len(bids),
        bids_granted=sum(bid.granted for bid in bids),
    )


def _crew_faults(instance: Instance, roster: Roster) -> Iterator[str]:
    counts = Counter(line.crew for line in roster.lines)
    for member in instance.crew:
        if (count := counts.pop(member.id, 0)) != 1:
            yield f"{member.id}: has {count} lines, but every crew member needs exactly one"
    yield from (f"{name}: has a line, but is not in the instance's crew" for name in counts)


def _coverage_faults(instance: Instance, roster: Roster) -> Iterator[str]:
    lists = [*((line.crew, line.pairings) for line in roster.lines), ("uncovered", roster.uncovered)]
    places = grouped((name, holder) for holder, names in lists for name in names)
    for pairing in instance.pairings:
        holders = places.pop(pairing.id, [])
        if not holders:
            yield f"pairing {pairing.id} is in no line, and is not listed as uncovered"
        elif len(holders) != pairing.crew_required:
            times = "once" if len(holders) == 1 else f"{len(holders)} times"
            seats = f" has {pairing.crew_required} seats, but" if pairing.crew_required > 1 else ""
            yield f"pairing {pairing.id}{seats} appears {times}: {', '.join(holders)}"
    yield from (f"pairing {name} ({holders[0]}) is not in the instance" for name, holders in places.items())
    for line in roster.lines:
        repeated = (name for name, count in Counter(line.pairings).items() if count > 1)
        yield from (f"{line.crew}: has {name} more than once; its seats need different people" for name in repeated)


def _value_faults(
    instance: Instance, stated: StatedObjective, lines: Sequence[MeasuredLine], points: int
) -> Iterator[str]:
    if stated.value is None:
        return
    if stated.name == "bids" and abs(stated.value + points) > TOLERANCE:
        yield f"the stated bids value is {stated.value:.10g}, but the lines give {-points}"
    if stated.name not in ("quadratic", "truncated") or not (stated.bases or stated.targets):
        return
    floor, costs = 0.0 if stated.name == "truncated" else -math.inf, []
    for line in lines:
        targets = stated.bases.get(line.member.base or "") if stated.bases else stated.targets
        if targets is None:
            yield f'the stated objective has no targets for the base "{line.member.base or ""}"'
            return
        credits = max(line.credits - targets.credits, floor) / instance.equity.credits_per_day_off
        costs.append(credits**2 + max(line.days_off - targets.days_off, floor) ** 2)
    if not _close(fmean(costs), stated.value):
        yield f"the stated {stated.name} value is {stated.value:.6g}, but the lines give {fmean(costs):.6g}"


def _status_and_bound_faults(roster: Roster, figures: Figures) -> Iterator[str]:
    if roster.status == "partial" and figures.complete:
        yield 'the status is "partial", but every pairing is covered'
    if roster.status in ("optimal", "feasible") and not figures.complete:
        yield f'the status is "{roster.status}", but not every pairing is covered'
    least, value = roster.uncovered_bound, None if roster.objective is None else roster.objective.value
    if least is not None and least > figures.uncovered_credits + TOLERANCE:
        yield f"the stated uncovered_bound, {least:.10g}, is above the {figures.uncovered_credits} credits uncovered"
    if roster.bound is not None and value is not None and not _close(roster.bound, value):
        if roster.bound > value:
            yield f"the stated bound, {roster.bound:.6g}, is above the stated value, {value:.6g}"
        elif roster.status == "optimal":
            yield f'the status is "optimal", but the bound, {roster.bound:.6g}, is below the value, {value:.6g}'


def _close(a: float, b: float) -> bool:
    """The tolerance is absolute below 1, and relative above."""
    return math.isclose(a, b, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def _spread(values: Sequence[int]) -> Spread:
    return Spread(min(values), max(values), fmean(values), pstdev(values))
