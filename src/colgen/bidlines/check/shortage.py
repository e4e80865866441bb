"""Explains a partial roster: which days are short, and what keeps the crew from the open pairings."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from colgen.bidlines.check.legality import breaches, measure, measure_roster
from colgen.bidlines.check.verdict import open_seats
from colgen.bidlines.grouping import grouped
from colgen.bidlines.model import Instance, Pairing
from colgen.bidlines.rules.rule import Breach, MeasuredLine, work_days
from colgen.bidlines.rules.work_run import runs
from colgen.bidlines.solution import Roster
from colgen.core.wording import count, listed

MAX_TRIALS = 40_000
"""Of an open pairing in a line. Past this, evenly spread open pairings stand for them all."""


class _Trial(NamedTuple):
    """An open pairing added to a line: the rules in its way, each at its worst, the most basic first."""

    pairing: str
    crew: str
    obstacles: list[Breach]


def explain(instance: Instance, roster: Roster) -> list[str]:
    """A few sentences for each base with open seats. They describe this roster, and prove nothing about others."""
    lines = measure_roster(instance, roster)
    empty = open_seats(instance, lines)
    by_base = grouped((pairing.base, pairing) for pairing in open_pairings(instance, empty))
    sentences = []
    for base, pairings in by_base.items():
        crew = [line for line in lines if line.member.base == base]
        found = [*_size(instance, pairings, empty), _short_days(pairings, empty)]
        found += _causes(instance, pairings, crew, MAX_TRIALS // len(by_base))
        sentences += [sentence if base is None else f"Base {base}: {sentence}" for sentence in found]
    return sentences


def open_pairings(instance: Instance, empty: Counter[str]) -> list[Pairing]:
    """Those that have `empty` seats, in order of start."""
    return sorted((pairing for pairing in instance.pairings if empty[pairing.id]), key=lambda pairing: pairing.start)


def _size(instance: Instance, pairings: Sequence[Pairing], empty: Counter[str]) -> Iterator[str]:
    credits, most = sum(p.credits * empty[p.id] for p in pairings), instance.rules.max_credits
    if 0 < most < credits:
        yield f"The {credits:,} open credits would fill {credits / most:.1f} more lines at max_credits."


def _short_days(pairings: Sequence[Pairing], empty: Counter[str]) -> str:
    missing = Counter(day for p in pairings for day in work_days(p) for _ in range(empty[p.id]))
    peak = max(missing.values())
    worst = [day for day, seats in missing.items() if seats == peak]
    if len(worst) == len(missing):
        return f"Short days: {_spans(worst)}, with {count(peak, 'open seat')} a day."
    return f"Short days: {_spans(list(missing))}. Worst: {_spans(worst)}, with {peak:,} open seats a day."


def _spans(days: list[int]) -> str:
    ends = (sorted({run[0], run[-1]}) for run in runs(days))
    return listed([" to ".join(str(date.fromordinal(day)) for day in own) for own in ends], 8)


def _causes(instance: Instance, pairings: Sequence[Pairing], crew: Sequence[MeasuredLine], budget: int) -> list[str]:
    if not crew:
        return ["No crew member has the base of these open pairings."]
    tried = pairings[:: math.ceil(len(pairings) * len(crew) / max(budget, 1))]
    trials = [_Trial(p.id, line.member.id, _obstacles(instance, line, p)) for p in tried for line in crew]
    sample = f"The next figures are from {len(tried):,} of the {len(pairings):,} open pairings, spread over the month."
    return [*[sample] * (len(tried) < len(pairings)), _states(trials, len(tried)), *_remedies(trials)]


def _obstacles(instance: Instance, line: MeasuredLine, pairing: Pairing) -> list[Breach]:
    """Those that no easing of a limit would remove come first, and then the order is that of the rules."""
    worst: dict[str, Breach] = {}
    for breach in breaches(instance, measure(instance, line.member, [*line.flown, pairing])):
        if breach.state and breach.excess >= worst.get(breach.rule, breach).excess:
            worst[breach.rule] = breach
    return sorted(worst.values(), key=lambda breach: breach.excess > 0)


def _states(trials: Sequence[_Trial], pairings: int) -> str:
    """Counts each crew member once for each open pairing, under their first obstacle."""
    states = Counter(trial.obstacles[0].state if trial.obstacles else "free" for trial in trials)
    shares = ", ".join(f"{_mean(n / pairings)} {state}" for state, n in states.most_common())
    subject = "the open pairing," if pairings == 1 else "the average open pairing,"
    return f"For {subject} the {len(trials) // pairings:,} crew are: {shares}."


def _mean(value: float) -> str:
    return "under 0.1" if value < 0.05 else f"{value:,.1f}".removesuffix(".0")


def _remedies(trials: Sequence[_Trial]) -> Iterator[str]:
    """For each limit that is all that keeps someone from an open pairing, the case that passes it least."""
    if fits := [trial for trial in trials if not trial.obstacles]:
        pairings = count(len({trial.pairing for trial in fits}), "open pairing")
        yield f"The lines as they stand have room for {pairings}: {fits[0].crew} could fly {fits[0].pairing}."
    single = (trial for trial in trials if len(trial.obstacles) == 1 and trial.obstacles[0].excess)
    alone = grouped((trial.obstacles[0].rule, trial) for trial in single)
    reach = Counter({rule: len({trial.pairing for trial in cases}) for rule, cases in alone.items()})
    for rule, number in reach.most_common():
        nearest = min(alone[rule], key=lambda trial: trial.obstacles[0].excess)
        yield (
            f"For {count(number, 'open pairing')}, someone is barred by {rule} alone; "
            f"if it were {nearest.obstacles[0].reached:,}, {nearest.crew} could fly {nearest.pairing}."
        )
    if not fits and not alone:
        yield "Easing one limit would fit none of them into a line as it stands."
