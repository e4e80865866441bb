"""What the kernels keep incrementally equals what is worked out afresh."""

import numpy as np
import pytest

from colgen.core.control import Control
from colgen.teams.arrays.workload import to_workload
from colgen.teams.generate import generate
from colgen.teams.heuristics.papers.descent import RATES, descend, mark_all
from colgen.teams.heuristics.papers.knapsack import choose_outsourced
from colgen.teams.heuristics.papers.moves import set_penalties
from colgen.teams.heuristics.papers.polishing import polish
from colgen.teams.heuristics.papers.search import Search
from colgen.teams.heuristics.papers.state import ACTIVE, VIOLATED, Snapshot, ends_of, to_schedule
from colgen.teams.model import DAY


def linked(seed):
    """Short jobs with many precedences, so that paths cross teams and moves make cycles."""
    instance, rng = generate(seed, interventions=60), np.random.default_rng(seed)
    ids = [each.id for each in instance.interventions]
    jobs = [
        each.model_copy(
            update={"duration": int(rng.integers(1, 40)), "predecessors": [p for p in ids[:k] if rng.random() < 0.05]}
        )
        for k, each in enumerate(instance.interventions)
    ]
    return to_workload(instance.model_copy(update={"interventions": jobs}))


def built(work, seed):
    search = Search(work, Control(), seed, lambda *_: None)
    search.place(np.ones(len(work.duration)))
    return search.state


def before(work, job):
    return work.before.of(job)


def recomputed_starts(work, jobs):
    placed = np.flatnonzero(jobs["team"] >= 0)
    start = jobs["day"] * DAY
    for _ in range(len(placed)):
        old = start.copy()
        for job in placed:
            waits = [k for k in (*before(work, job), jobs["previous"][job]) if k >= 0]
            start[job] = max([start[job], *(start[waits] + work.duration[waits])])
        if (old == start).all():
            break
    return np.where(jobs["team"] >= 0, start, -1)


def unskilled(work, schedule):
    return {
        job
        for job in np.flatnonzero(schedule.start >= 0)
        if (
            work.skill[schedule.team_of[schedule.start[job] // DAY] == schedule.team[job]].sum(0) < work.need[job]
        ).any()
    }


@pytest.mark.parametrize("seed", range(4))
def test_descent_keeps_starts_faults_and_budget(seed):
    work = linked(seed)
    state = built(work, seed)
    set_penalties(state)
    state.jobs["active"], state.sizes[ACTIVE] = 1, len(state.jobs)
    state.lists[ACTIVE, : len(state.jobs)] = np.arange(len(state.jobs))
    state.due[:], state.counters["horizon"] = np.array(ends_of(state)) // 2, state.counters["days"]
    mark_all(state)
    counts = [state.sizes[VIOLATED]]
    for _ in range(20):
        descend(state, 2000)
        schedule = to_schedule(state)
        assert (schedule.start == recomputed_starts(work, state.jobs)).all()
        late = np.flatnonzero((schedule.start >= 0) & (schedule.start + work.duration > state.due[work.priority]))
        assert sorted(state.lists[VIOLATED, : state.sizes[VIOLATED]]) == sorted({*late, *unskilled(work, schedule)})
        assert 0 <= state.counters["budget"][0] == work.budget - work.price[schedule.start < 0].sum()
        counts.append(state.sizes[VIOLATED])
    assert counts == sorted(counts, reverse=True)
    assert counts[-1] < counts[0]


@pytest.mark.parametrize("seed", range(4))
def test_polishing_stays_legal_and_delays_no_priority(seed):
    work = linked(seed)
    state = built(work, seed)
    first, saved = to_schedule(state), Snapshot(state)
    for step in range(20):
        ends = ends_of(state)
        polish(state, step % 2 == 0, 1000)
        schedule = to_schedule(state)
        assert (schedule.start == recomputed_starts(work, state.jobs)).all()
        assert not unskilled(work, schedule)
        assert np.less_equal(ends_of(state), ends).all()
    assert (schedule.start != first.start).any()
    saved.restore()
    assert all((one == other).all() for one, other in zip(first, to_schedule(state), strict=True))


def test_the_pool_has_the_papers_moves_and_rates():
    rates = sorted(rate for forms in RATES.values() for rate in forms)
    assert (len(rates), sum(rates), rates[-3:]) == (31, 1000, [120, 250, 250])
    assert 2 <= rates[0] <= rates[-4] <= 30


def test_the_knapsack_is_full_and_takes_successors_first():
    work = linked(0)
    work = work._replace(budget=int(work.price.sum() // 3))
    taken = choose_outsourced(work, work.duration)
    left, needed = work.budget - work.price[taken].sum(), {k for j in np.flatnonzero(~taken) for k in before(work, j)}
    assert left >= 0
    assert not taken[list(needed)].any()
    assert all(work.price[job] > left for job in np.flatnonzero(~taken) if job not in needed)
