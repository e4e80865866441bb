"""Made-up rules, which the solvers know only through their forms, against enumeration on tiny months."""

import random
from collections import Counter
from datetime import timedelta
from itertools import pairwise, product

import numpy as np
import pytest
import tiny

import colgen
from colgen.bidlines.arrays.month import OPEN, to_month
from colgen.bidlines.arrays.objective import (
    bid_points,
    inequity,
    make_objective,
    no_points,
    points_objective,
)
from colgen.bidlines.bounds.screen import impossible
from colgen.bidlines.check.legality import measure
from colgen.bidlines.heuristics.lines import is_legal, trim
from colgen.bidlines.heuristics.local_search import Effort, improve
from colgen.bidlines.heuristics.repairing import repair
from colgen.bidlines.heuristics.tabu_search import tabu
from colgen.bidlines.pricing import resources
from colgen.bidlines.pricing.pricer import LinePricer
from colgen.bidlines.rules import RULES, forms
from colgen.bidlines.rules.rule import Breach, Rule
from colgen.bidlines.rules.work_run import runs
from colgen.core.control import Control
from colgen.engine.batch import Batch
from colgen.engine.request import Links, Request

HOUR, DAY = 60, 1440
SEEDS = range(40)


def times(pairing):
    return tuple((moment - tiny.ORIGIN) // timedelta(minutes=1) for moment in (pairing.start, pairing.end))


def duties(pairing):
    """Up to 8 hours in every 18, as (begin, end)."""
    start, end = times(pairing)
    return [(begin, min(begin + 8 * HOUR, end)) for begin in range(start, end, 18 * HOUR)]


class MadeUp(Rule):
    """`allows` is the plain check. `pick` makes a choice that is fixed by the seed and its key."""

    def __init__(self, seed):
        self.seed = seed

    def pick(self, key, *choices):
        return random.Random(f"{type(self).__name__} {self.seed} {key}").choice(choices)

    def breaches(self, instance, line):
        return [] if self.allows(line) else [Breach("made up", type(self).__name__, "unlucky")]


class Preferences(MadeUp):
    def bars(self, member, name):
        return self.pick((member.id, name), True, *[False] * 5)

    def allows(self, line):
        return not any(self.bars(line.member, p.id) for p in line.flown)

    def forms(self, instance, tasks):
        yield forms.eligibility((p.id for p in tasks.pairings), instance.crew, lambda *pair: not self.bars(*pair))


class Courses(MadeUp):
    """Absences that overlap each other and do not begin at midnight."""

    def spans(self, member):
        begin = self.pick(member.id, *range(2 * DAY, 9 * DAY, 7 * HOUR))
        return [(begin, begin + 20 * HOUR), (begin + 5 * HOUR, begin + 30 * HOUR)]

    def breaches(self, instance, line):
        self.rest = instance.rules.min_rest_minutes
        return super().breaches(instance, line)

    def allows(self, line):
        pairs = product(map(times, line.flown), self.spans(line.member))
        return not any(start < last and end + self.rest > first for (start, end), (first, last) in pairs)

    def forms(self, instance, tasks):
        yield forms.Absences("a course", [self.spans(member) for member in instance.crew])


class RestAsLongAsTheTrip(MadeUp):
    """Also before a vacation, as any gap is."""

    def allows(self, line):
        away = [(v.first_day - tiny.ORIGIN.date()).days * DAY for v in line.member.vacations]
        starts = [*(times(p)[0] for p in line.flown), *away]
        rested = all(not end <= later < 2 * end - start for start, end in map(times, line.flown) for later in starts)
        return rested and all(times(p)[0] >= self.pick(line.member.id, 0, 0, 30 * HOUR) for p in line.flown)

    def forms(self, instance, tasks):
        yield forms.Gap(
            "a long rest", tasks.end - tasks.start, [self.pick(c.id, 0, 0, 30 * HOUR) for c in instance.crew]
        )


class PartTime(MadeUp):
    def limits(self, member):
        return self.pick(member.id, (0, 10**6, 0, 99), (200, 500, 0, 99), (0, 400, 6, 99), (100, 10**6, 0, 2))

    def allows(self, line):
        least, most, days_off, run = self.limits(line.member)
        longest = max(map(len, runs(line.worked)), default=0)
        return least <= line.credits <= most and line.days_off >= days_off and longest <= run

    def forms(self, instance, tasks):
        yield forms.LineLimit("a contract", *np.array([self.limits(member) for member in instance.crew]).T)


class DutyHours(MadeUp):
    """Minutes of duty in any 72 hours, with history before the horizon and, for some, training within it."""

    length, prorated = 72 * HOUR, True

    def most(self, member):
        return self.pick(member.id, 17, 22, 22, 30) * HOUR

    def history(self, member):
        before = [(-60 * HOUR, -54 * HOUR), (-20 * HOUR, -12 * HOUR)]
        return self.pick(member.id, [], before, before[1:], [*before, (23 * HOUR + 4 * DAY, 5 * DAY)])

    def total(self, spans, first):
        return sum((np.minimum(end, first + self.length) - np.maximum(begin, first)).clip(0) for begin, end in spans)

    def allows(self, line):
        spans = [*self.history(line.member), *(duty for p in line.flown for duty in duties(p))]
        starts = np.arange(-self.length, 13 * DAY, 30).clip(1 - self.length)  # All times are whole hours.
        return np.max(self.total(spans, starts)) <= self.most(line.member)

    def rows(self, spans_by_owner):
        rows = [(owner, *piece) for owner, spans in enumerate(spans_by_owner) for piece in self.pieces(spans)]
        return np.array(rows, np.int64).reshape(-1, 4)

    def pieces(self, spans):
        return [(begin, end, end - begin) for begin, end in spans]

    def forms(self, instance, tasks, tick=1):
        pieces, history = self.rows(map(duties, tasks.pairings)), self.rows(map(self.history, instance.crew))
        most = [self.most(member) for member in instance.crew]
        yield forms.WindowLimit("duty", self.length // tick, tick, most, pieces, history, self.prorated)


class FlightHours(DutyHours):
    """A duty that touches the window counts in full."""

    prorated = False

    def total(self, spans, first):
        return sum((end - begin) * (begin < first + self.length) * (end > first) for begin, end in spans)


class DutyByCalendarDays(DutyHours):
    length, prorated = 4 * DAY, False

    def total(self, spans, first):
        return super().total(spans, first[first % DAY == 0])

    def pieces(self, spans):
        days = [(day, begin, end) for begin, end in spans for day in range(begin // DAY, (end - 1) // DAY + 1)]
        return [(day, day + 1, min(end, (day + 1) * DAY) - max(begin, day * DAY)) for day, begin, end in days]

    def forms(self, instance, tasks):
        return super().forms(instance, tasks, DAY)


class WeeklyRest(MadeUp):
    """Every duty ends within so many hours of a long break. A trip of 48 hours has one before its last duty."""

    long = 36 * HOUR

    def own(self, member):
        """The limit, the end of the last work before the horizon, and the end of the last long break before that."""
        return self.pick(member.id, (60, -99, -99), (84, -6, -50), (60, -2, -30), (110, -6, -20))

    def allows(self, line):
        most, end, since = (hours * HOUR for hours in self.own(line.member))
        for pairing in line.flown:
            for k, (begin, finish) in enumerate(duties(pairing)):
                since, end = begin if begin - end >= self.long or k == 2 else since, finish
                if end - since > most:
                    return False
        return True

    def forms(self, instance, tasks):
        most, end, since = HOUR * np.array([self.own(member) for member in instance.crew]).T
        own = [duties(pairing) for pairing in tasks.pairings]
        due, rested = [spans[:2][-1][1] for spans in own], [spans[-1][1] + self.long for spans in own]
        restart = [spans[2][0] if len(spans) > 2 else -forms.UNLIMITED for spans in own]
        yield forms.ResetLimit("weekly rest", most, due, rested, restart, end + self.long, since)


class ShortWeeklyRest(WeeklyRest):
    long = 20 * HOUR

    def own(self, member):
        return self.pick(member.id, (30, -99, -99), (44, -6, -20))


SINGLE = [Preferences, Courses, RestAsLongAsTheTrip, PartTime, DutyHours, FlightHours, DutyByCalendarDays, WeeklyRest]
TOGETHER = [Preferences, RestAsLongAsTheTrip, PartTime, *SINGLE[4:], ShortWeeklyRest]
each_rule = pytest.mark.parametrize(
    "kinds", [*([kind] for kind in SINGLE), TOGETHER], ids=lambda kinds: "all" if kinds[1:] else kinds[0].__name__
)


@pytest.fixture
def months(kinds):
    """Yields months with the made-up rules in the list: the instance, its arrays and each crew member's legal lines."""
    built_in = list(RULES)

    def generate(pairings, seeds=SEEDS):
        excluded = 0
        for seed in seeds:
            instance = tiny.random_instance(seed, pairings=pairings, extras=True)
            instance = instance.replace(pairings=[p.replace(crew_required=1) for p in instance.pairings])
            RULES[len(built_in) :] = added = [kind(seed) for kind in kinds]
            month, by_id = to_month(instance), {p.id: p for p in instance.pairings}
            number = {instance.pairings[position].id: p for p, position in enumerate(month.position)}
            legal = [{} for _ in instance.crew]
            for member, own in zip(instance.crew, legal, strict=True):
                for line in tiny.legal_lines(instance, member):
                    measured = measure(instance, member, [by_id[name] for name in line.pairings])
                    if any(rule.breaches(instance, measured) for rule in added):
                        excluded += 1
                    else:
                        own[tuple(map(number.get, line.pairings))] = line
            yield seed, instance, month, legal
        assert excluded > len(seeds), "the rule hardly ever binds"

    yield generate
    RULES[:] = built_in


def rosters(legal, taken=frozenset()):
    """Every legal roster, complete or not."""
    if not legal:
        yield ()
        return
    for rows, line in legal[0].items():
        if taken.isdisjoint(rows):
            yield from ((line, *others) for others in rosters(legal[1:], taken.union(rows)))


def keeps_the_rules(owner, legal):
    return all(tuple(np.flatnonzero(owner == member)) in own for member, own in enumerate(legal))


def spread(roster):
    return np.var([line.credits for line in roster]) / 120**2 + np.var([line.days_off for line in roster])


@each_rule
def test_is_legal_agrees_with_enumeration(months):
    for seed, _, month, legal in months(7):
        for owner in np.random.default_rng(seed).integers(-3, 3, size=(40, 7)).clip(OPEN):
            assert is_legal(month, owner) == keeps_the_rules(owner, legal), seed


@each_rule
def test_tabu_finds_a_complete_roster_exactly_when_one_exists_and_no_proof_lies(months):
    found = Counter()
    for seed, instance, month, legal in months(6):
        exists = any(tiny.open_credits(instance, roster) == 0 for roster in rosters(legal))
        result = tabu(month, Control(), seed)
        assert result.legal == keeps_the_rules(result.owner, legal), seed
        assert (result.legal and OPEN not in result.owner) == exists, seed
        assert not (exists and impossible(instance)), seed
        found[exists] += 1
    assert found[True] and found[False]


@each_rule
@pytest.mark.parametrize("search", ["equity", "bids", "repair"])
def test_local_search_keeps_the_rules_and_one_of_a_few_runs_reaches_the_best_roster(months, search):
    for seed, instance, month, legal in months(6, range(12)):
        start, points = np.full(6, OPEN), bid_points(instance, month) if search == "bids" else no_points(month)
        objective = points_objective(month, start, points) if search == "bids" else None
        ranks = [
            (tiny.open_credits(instance, own), -sum(line.points for line in own) * (search == "bids"), spread(own))
            for own in rosters(legal)
        ]
        used = 1 if search == "repair" else 3  # A repair would rather touch few lines than be fair.
        for attempt in range(5):
            if search == "repair":
                owner = repair(
                    month, start, points, Effort(Control(), attempt, threads=1, moves=20_000 * (1 + attempt) ** 2)
                )
            else:
                owner = improve(month, start, Effort(Control(), attempt, threads=1, moves=20_000), objective=objective)
            assert np.array_equal(trim(month, owner), owner), seed  # At worst a line is under its minimum.
            reached = month.credits[owner == OPEN].sum(), -points.by_line(month, owner).sum(), inequity(month, owner)
            if not ranks or (keeps_the_rules(owner, legal) and reached[:used] == pytest.approx(min(ranks)[:used])):
                break
        else:
            pytest.fail(f"seed {seed}: {reached} for {min(ranks)}")


def priced(seed, instance, month, legal, name):
    """For each group and level: the least reduced cost by enumeration, that of the columns, and the bound."""
    rng, count = np.random.default_rng(seed), len(month.start)
    objective = make_objective("quadratic", month, np.full(count, OPEN))
    if name == "bids":
        objective = points_objective(month, np.full(count, OPEN), bid_points(instance, month))
        month = objective.points.regrouped(month)
    forbidden = np.sort(rng.integers(count, size=(seed % 2 * 4, 2)))
    free = np.zeros(count, int)
    links = Links(free - 1, free, free, None, forbidden, np.empty((0, 2), int))
    duals, pricer, groups = rng.normal(20 if name == "bids" else 3, 5, count), LinePricer(month, objective), month.group
    for level in range(pricer.levels):
        request = Request(duals, np.full(groups.max() + 1, 1e6), np.ones(groups.max() + 1), links, level, lambda: False)
        arrays, bounds = pricer.price(request)
        columns = Batch.of(arrays, "the pricer").columns()
        for group, own in zip(groups, legal, strict=True):
            costs = {
                rows: objective.table[line.credits, line.days_off] - line.points * (name == "bids")
                for rows, line in own.items()
                if not set(pairwise(rows)) & set(map(tuple, forbidden))
            }
            found = [column for column in columns if column.group == group]
            assert all(costs[column.rows] == column.cost for column in found), seed
            best = min((cost - duals[list(rows)].sum() for rows, cost in costs.items()), default=np.inf)
            yield level, best, min((c.cost - duals[list(c.rows)].sum() for c in found), default=np.inf), bounds[group]


@each_rule
@pytest.mark.parametrize("name", ["quadratic", "bids"])
def test_exact_pricing_finds_the_cheapest_line_and_no_level_lies(months, name):
    for seed, *month in months(10):
        for level, best, found, bound in priced(seed, *month, name):
            assert bound <= best + 1e-9, seed
            assert level == 0 or (found, bound) == pytest.approx((best, best)) or best == np.inf, seed


@pytest.mark.parametrize("kinds", [[DutyHours], [FlightHours]])
def test_with_too_many_windows_columns_are_still_legal_and_bounds_true(months, monkeypatch):
    monkeypatch.setattr(resources, "PRICING", resources.PRICING._replace(window_resources=2))
    figures = [(best, bound) for month in months(10) for level, best, _, bound in priced(*month, "bids") if level]
    assert all(bound <= best + 1e-9 for best, bound in figures)
    assert any(bound < best - 1 for best, bound in figures)


@pytest.mark.parametrize("kinds", [TOGETHER[2:]])
@pytest.mark.parametrize("method", ["auto", "mpdca"])
def test_one_line_in_the_list_is_enough_for_solve_and_check(months, method):
    solved = 0
    for seed, instance, month, legal in months(5):
        complete = [roster for roster in rosters(legal) if tiny.open_credits(instance, roster) == 0]
        if complete:
            result = colgen.solve(instance, method=method, objective="quadratic", iterations=200, workers=1)
            verdict, solution = colgen.check(instance, result), result.solution
            assert verdict.legal and verdict.complete, seed
            table = make_objective("quadratic", month, solution.objective.targets.days_off).table
            optimum = min(np.mean([table[line.credits, line.days_off] for line in roster]) for roster in complete)
            assert solution.bound <= optimum + 1e-9 <= solution.objective.value + 2e-9, seed
            solved += 1
    assert solved > 3
