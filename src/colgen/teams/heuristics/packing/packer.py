"""One thread's packing: schedules under deadlines, and deadlines pulled in for as long as that succeeds."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from colgen.core.control import Control
from colgen.kernels.arrays import Flags, Ints
from colgen.teams.arrays.workload import OUTSOURCED, Schedule, Workload, last_ends
from colgen.teams.heuristics.packing.board import DEFERRED, WAITING
from colgen.teams.heuristics.packing.params import ATTEMPT, ROUND
from colgen.teams.heuristics.packing.rounds import place_all, run_rounds
from colgen.teams.heuristics.packing.ruin import NO_DEADLINE
from colgen.teams.heuristics.packing.state import Worth, new_state
from colgen.teams.heuristics.packing.transfer import load, unload
from colgen.teams.heuristics.packing.whole_day import with_day_rebuilt
from colgen.teams.model import DAY


class Packer:
    """With `rebuilds`, a search that is stuck may rebuild a whole day by column generation.

    A share of the search's time is credited to that. A rebuild may use all the credit, and starts only once this
    exceeds the longest rebuild so far by a margin. So the time allowed grows until rebuilds finish within it.
    """

    def __init__(self, work: Workload, worth: Worth, generator: Generator, control: Control, rebuilds: bool) -> None:
        self.work, self.generator, self._control = work, generator, control
        self.worth = worth._replace(weight=worth.base.copy(), deferred=np.zeros(len(worth.base)))  # These two change.
        self._state = new_state(work, 1, self.worth, generator)
        self._tail = work.duration.astype(np.int64)  # by job: the longest chain of work that starts with it
        for job in reversed(range(len(self._tail))):
            self._tail[job] += self._tail[work.after.of(job)].max(initial=0)
        self._rebuilds, self._credit, self._longest_rebuild = rebuilds, 0.0, 0.0  # in seconds

    def _load(self, schedule: Schedule, deadlines: Sequence[int], days: int) -> None:
        days = max(days, len(schedule.team_of))
        if days > len(self._state.board.top):
            self._state = new_state(self.work, days, self.worth, self.generator)
        self._state.timing.deadline[:] = np.minimum(deadlines, deadlines[3])
        load(self.work, self._state.board, schedule, self._state.timing.deadline)

    def add_priority(self, schedule: Schedule, deadlines: Sequence[int], rank: int) -> Schedule:
        """Places the deferred jobs that this priority needs, those that start long chains first, on enough days."""
        work, start = self.work, schedule.start.copy()
        jobs = np.flatnonzero((start == DEFERRED) & _needed(work, start, [rank])).astype(np.int32)
        start[jobs], days = WAITING, len(schedule.team_of) + 2
        jobs = jobs[np.lexsort((-self.worth.team[jobs], -self._tail[jobs]))]
        while True:
            self._load(schedule._replace(start=start), deadlines, days)
            place_all(work, self._state, jobs)
            if WAITING not in self._state.board.start:
                return unload(work, self._state.board)
            days = 2 * len(self._state.board.top)

    def meet_deadlines(self, schedule: Schedule, deadlines: Sequence[int], patience: int) -> Schedule | None:
        """A schedule that meets the deadlines, or None after `patience` rounds without a new low of waiting work."""
        work, control, started = self.work, self._control, self._control.elapsed
        days = max(1, -(-max(time for time in deadlines if time < NO_DEADLINE) // DAY))
        self._load(schedule, deadlines, days)
        self.worth.weight[:] = self.worth.base
        met = self._search(days, patience)
        self._credit += ATTEMPT.rebuild_time * (control.elapsed - started) * self._rebuilds
        if not met and self._credit > ATTEMPT.rebuild_margin * self._longest_rebuild and not control.expired:
            started, seed = control.elapsed, int(self.generator.integers(2**31))
            stuck = unload(work, self._state.board)
            rebuilt = with_day_rebuilt(work, stuck, deadlines, self.worth.weight, control.within(self._credit), seed)
            seconds = control.elapsed - started
            self._credit, self._longest_rebuild = self._credit - seconds, max(self._longest_rebuild, seconds)
            self._load(rebuilt, deadlines, days)
            met = self._search(days, int(ATTEMPT.rebuild_patience * patience))
        return unload(work, self._state.board) if met else None

    def _search(self, days: int, patience: int) -> bool:
        least, idle, batch = np.inf, 0, min(ROUND.batch, max(1, patience))
        while idle <= patience and least > 0 and not self._control.expired:
            waiting = run_rounds(self.work, self._state, days, batch)
            least, idle = (waiting, 0) if waiting < least - 1e-6 else (least, idle + batch)
        return least == 0

    def tighten(self, schedule: Schedule, deadlines: Sequence[int], rank: int, patience: int) -> Schedule:
        """Moves one deadline to just before its priority's end, again and again, until that cannot be met."""
        while (end := last_ends(self.work, schedule.start)[rank]) > 0:
            sooner = [end - 1 if k == rank else time for k, time in enumerate(deadlines)]
            if (better := self.meet_deadlines(schedule, sooner, patience)) is None:
                break
            schedule = better
        return schedule


def deferring_others(work: Workload, schedule: Schedule, ranks: Sequence[int]) -> Schedule:
    """Defers the jobs that these priorities do not need."""
    stays = _needed(work, schedule.start, ranks) | (schedule.start == OUTSOURCED)
    return schedule._replace(start=np.where(stays, schedule.start, np.int32(DEFERRED)))


def _needed(work: Workload, start: Ints, ranks: Sequence[int]) -> Flags:
    """The jobs of these priorities that are not outsourced, and all that precede them. Rank 3 needs every job."""
    needed = (start != OUTSOURCED) & (np.isin(work.priority, ranks) | (3 in ranks))
    for job in np.flatnonzero(np.diff(work.before.first))[::-1].tolist():
        if needed[job]:
            needed[work.before.of(job)] = True
    return needed
