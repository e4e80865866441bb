"""The tuning constants of the ruin-and-recreate search. Costs and weights are in days of the cheapest technician."""

from typing import NamedTuple


class CostParams(NamedTuple):
    """Of the surrogate costs of technicians and teams, which steer the search and are no part of a plan's cost."""

    premium: float = 0.5  # on the wage of the technician with the scarcest skills, who is thus kept for when it counts
    scarcity_power: int = 3  # so that only the skills most in demand earn much of that
    wage_power: float = 0.5  # In pricing a job's team, the skills that a technician brings count more than the wage.
    least_team: float = 0.1  # the price of a team of nobody, so that every job has some weight
    idle_discount: float = 0.7  # on an almost empty team. It makes costs concave: full teams draw work from others.


class StaffingParams(NamedTuple):
    """A hire is rated by the units of lacking skill that it covers, for its wage."""

    noise: float = 0.9  # added to those units. Under one, it only reorders close candidates.
    completion_bonus: int = 2  # units, for a hire after which nothing lacks, since that saves another
    chain_steps: int = 10  # of an ejection chain. One that fails is undone, so they are kept short.
    first_chain_steps: int = 4  # in a first placement, where a later day will always do
    longest_chain: int = 64  # with one more step for each member of the team; it sizes the scratch arrays
    most_lacking: int = 3  # teams that lack skills at once. A chain with more is spreading the lack, and is given up.
    tenure: int = 4  # A technician who has moved is tabu for up to so many steps, which prevents cycles.
    swaps: int = 20  # random swaps in a restaffing round, besides one for each technician, so that small staffs mix too


class InsertionParams(NamedTuple):
    """A lateness is what an insertion pays for each day after the first that is open to the job."""

    day_noise: float = 0.05  # added to a day's cost, so that equal days take turns
    blink: float = 0.02  # the chance of overlooking a team, so that the same ruin can end differently
    lateness: float = 0.02  # at most, for a job with successors, to leave them room; negated for one with predecessors
    first_lateness: float = 3.0  # in a first placement, where an early end matters more than cheap teams
    scan_lateness: float = 0.5  # Above this, days are tried in order, and the scan ends when later ones cannot win.
    least_hires: float = 0.5  # what an ejection chain is guessed to hire at least, when ranking the teams for one
    lack_cost: float = 0.3  # added to that guess for each unit of lacking skill, since a chain must find each
    depth: int = 24  # the most waiting jobs that a time window looks through, which bounds the time for one
    large_first: float = 0.6  # the chance that a round places large teams first, so that smaller jobs can join them
    duration_power: float = 0.8  # To that end weights are divided by this power of the duration; 1 leaves team prices.


class RuinParams(NamedTuple):
    """A ruin is small, so that rounds are quick, and its choices are random, so that they differ."""

    waiting: int = 8  # the most waiting jobs that a round tries to place; the first is its focus
    teams: int = 3  # the most that it takes jobs from
    pending: int = 96  # the most jobs that it places; this sizes the scratch arrays
    focused: float = 0.5  # the chance of starting on a day on which the focus could be done, to make room for it
    other_day: float = 0.5  # the chance that the next team is of a random day, so that work moves between days
    draws: int = 4  # of a team, before an empty one is accepted
    wasteful: float = 0.5  # the chance of choosing the more wasteful of two teams, which has more to gain
    whole: float = 0.6  # the chance of emptying the team, which frees its members; otherwise one job is taken
    skip: float = 0.6  # the chance of passing over each job for that one, which favours the last to have come
    linked: float = 0.3  # the chance of also taking a job's predecessors and successors, which hold it in place
    each_link: float = 0.7  # the chance for each of those
    linked_pending: int = 24  # None is taken once so many jobs are pending, so that dense precedences do not flood it.


class RoundParams(NamedTuple):
    restaffing: float = 0.15  # the share of rounds that only move technicians, to free some for later rounds
    trading: float = 0.15  # the share that change what is outsourced, since the first choice was a guess
    trade_draws: int = 12  # A trade outsources the job of most weight for its price, of fewer random ones than this.
    trade_size: int = 12  # the most jobs that it outsources, or takes back; at most InsertionParams.depth
    trade_ruin: float = 0.5  # the chance that it also ruins, to make room for the jobs that come back
    temperature: float = 0.06  # of the annealing. It is constant; the changing weights lead out of local optima.
    team_cost: float = 0.1  # what the teams' costs count against the waiting jobs' weight, which matters more
    gain: float = 0.01  # of a waiting job's base weight in a round, shared among all that wait: hard jobs come to win
    gain_floor: float = 0.3  # added to the base weight for that, so that tiny jobs gain too
    decay: float = 0.0004  # of the gained weight in a round, so that old difficulties are forgotten
    batch: int = 500  # rounds between looks at the patience. It is a count, so that seeded runs repeat.


class AttemptParams(NamedTuple):
    """Noises are the deviations of lognormal factors, which make attempts differ."""

    priority_noise: float = 0.25  # on a priority's value in the outsourcing knapsack
    job_noise: float = 0.1  # on a job's
    deferred_noise: float = 0.7  # on the weight of deferred jobs, which decides how much budget is kept for them
    largest_closure: int = 200  # jobs. A larger closure is left out of the knapsack, whose matrix stays sparse.
    steps: tuple[int, ...] = (1, 1, 1, 15, 15, 30, 45, 60, 120)  # of a deadline: the least, or a usual duration
    tighten: float = 0.6  # the chance that a redo tightens its last kept deadline; otherwise it relaxes it
    joint: float = 0.5  # the chance that the last deadline is tightened with that of a priority that ends last
    relax: float = 0.8  # the chance that a trade relaxes other deadlines; otherwise it seeks a pure gain
    relax_draws: int = 6  # of a deadline to relax, each kept if the cost stays no higher
    patience_power: float = 0.5  # A later priority gets this power of its relative weight as its share of the patience.
    final_patience: float = 1 / 8  # the share for taking back unused slack, which is easy if it can be done
    rebuild_time: float = 0.05  # the share of the search's time for rebuilding days, since each is slow
    rebuild_margin: float = 2  # times the longest rebuild so far: the credit that the next one waits for
    rebuild_waiting: int = 30  # the most waiting jobs that are offered to a day, which keeps its LP small
    rebuild_patience: float = 1 / 4  # the share for the search that follows, which has already failed once


COST, STAFFING, INSERTION, RUIN = CostParams(), StaffingParams(), InsertionParams(), RuinParams()
ROUND, ATTEMPT = RoundParams(), AttemptParams()
