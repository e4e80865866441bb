from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest
from tiny_teams import tiny_instance

import colgen
from colgen.core.control import Control
from colgen.teams.arrays.workload import to_workload
from colgen.teams.pricing.sweeps import rebuild_day


def candidates(work, seed):
    """Jobs in any order, with their worths and windows."""
    rng, count = np.random.default_rng(seed), len(work.duration)
    release = np.where(rng.random(count) < 0.3, rng.integers(0, 70, count), 0)
    due = np.where(rng.random(count) < 0.3, rng.integers(50, 121, count), 120)
    return rng.permutation(count).astype(np.int32), rng.integers(0, 20, count).astype(float), release, due


def checked_merit(work, day, jobs, worth, release, due, teams):
    place = {job: k for k, job in enumerate(jobs.tolist())}
    members, done = ([each for team in teams for each in team[k]] for k in range(2))
    assert len(set(members)) == len(members) and len(set(done)) == len(done) and work.present[day, members].all()
    for team in teams:
        free = 0
        for job, start in zip(team.jobs, team.starts, strict=True):
            assert max(free, release[place[job]]) <= start
            assert (free := start + work.duration[job]) <= due[place[job]]
            assert (work.need[job] <= work.skill[list(team.members)].sum(axis=0)).all()
    return sum(worth[place[job]] for job in done), -len(members)


def best_merit(work, day, jobs, worth, release, due):
    def subsets(items):
        return [frozenset(part) for size in range(len(items) + 1) for part in combinations(items, size)]

    def in_time(order):
        free = 0
        return all((free := max(free, release[k]) + work.duration[jobs[k]]) <= due[k] for k in order)

    everyone, everything = frozenset(np.flatnonzero(work.present[day])), frozenset(range(len(jobs)))
    columns = [
        (own, team)
        for own in subsets(everything)
        if own and any(map(in_time, permutations(own)))
        for team in subsets(everyone)
        if (work.need[jobs[list(own)]] <= work.skill[list(team)].sum(axis=0)).all()
    ]

    @cache
    def best(left, idle):
        found = [(0, 0)]
        for own, team in columns:
            if own <= left and team <= idle:
                value, people = best(left - own, idle - team)
                found.append((value + worth[list(own)].sum(), people - len(team)))
        return max(found)

    return best(everything, everyone)


def test_tiny_days_are_legal_and_nearly_always_optimal():
    optimal = 0
    for seed in range(60):
        work = to_workload(tiny_instance(seed))
        problem = work, 0, *candidates(work, seed)
        merit, best = checked_merit(*problem, rebuild_day(*problem, [], Control(), seed)), best_merit(*problem)
        assert merit <= best, seed
        optimal += merit == best
    assert optimal >= 57


@pytest.fixture(scope="module")
def day():
    work = to_workload(colgen.generate("teams", seed=1, technicians=14, interventions=50))
    return work, 1, *candidates(work, 0)


@pytest.mark.parametrize("size", [5, 80])
def test_a_start_is_improved_or_returned(day, size):
    work, number, jobs, worth, release, due = day
    start = rebuild_day(work, number, jobs[:4], worth[:4], release[:4], due[:4], [], Control(), 0)
    teams = rebuild_day(*day, start, Control(), 0, size=size)
    assert checked_merit(*day, teams) > checked_merit(*day, start) > (0, 0)
    assert rebuild_day(*day, start, Control(), 0, size=size) == teams
    assert rebuild_day(*day, start, Control(0), 0) == start


def test_no_candidates_give_no_teams(day):
    work, number, *by_job = day
    assert rebuild_day(work, number, *(each[:0] for each in by_job), [], Control(), 0) == []
