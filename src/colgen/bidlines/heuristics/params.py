"""The tuning constants of the roster searches. Kernels read them as compile-time constants."""

from typing import NamedTuple

REPORT_SECONDS = 0.25  # between two reports of progress, for the person who watches


class TabuParams(NamedTuple):
    """Of the tabu search. Section and algorithm numbers are those of Nantel's thesis."""

    iterations_per_pairing: int = 40  # the default budget; more makes column generation no faster
    # Phase I gives up after so many iterations without a better roster, and so many more for each pairing.
    patience: tuple[int, int] = (40_000, 100)
    batch: int = 5000  # iterations between two looks at the clock
    spare_slots: int = 4  # pairings that a line may hold beyond the longest legal one, since lines may overlap
    # The first weights of F1 to F6. An overlap, a day and 150 credits start on a like scale; phase II retunes them.
    weights: tuple[float, ...] = (300.0, 1.0, 150.0, 150.0, 30.0, 30.0)
    excess_per_day: int = 120  # So many minutes over a window or reset limit weigh as a day over the longest run.
    period: int = 500  # B of algorithm 3.2: iterations between two changes of the weights
    legal_share: tuple[float, float] = (0.3, 0.1)  # its beta and Delta: the share of legal rosters sought, and a margin
    factor: float = 1.5  # its delta, by which a weight changes
    ceiling: float = 1e6  # Weights are scaled to stay under this, so that long runs do not overflow.
    balance_odds: int = 4  # One iteration in so many evens out an illegal roster; the others mend it.
    # Phase I tries one random pairing of each line in every so many scans. The least bad move always shifts a small
    # pairing, and tight months need large ones to shift too.
    narrow_every: int = 5
    # These keep the cost of an iteration the same at any size of month.
    violators: int = 4  # lines with the fault in one scan
    partners: int = 56  # other lines in one scan
    recent: int = 8  # lines changed last, which every scan includes
    contenders: int = 4  # random lines that compete with the recent ones to be evened out
    bans: int = 8  # lines that can be tabu for one pairing at once


class MoveParams(NamedTuple):
    """Of the moves of annealing. Odds of n mean one time in n."""

    exchange_bits: int = 8  # An exchange lists at most 2 ** this sets; further blocks are traded together.
    exchange_checks: int = 24  # sets that fail the rules before an exchange is given up, which bounds its time
    cover_every: int = 4  # One move in so many covers an open pairing; the exchanges between make room.
    release_every: int = 64  # One in so many opens a pairing, which a line under its minimum may need.
    most_drafted: int = 32  # lines that one move for bids can change, which sizes its workspace
    trade_bits: int = 6  # blocks that may go along with the chosen one; a trade lists all their sets
    extra_drop_odds: int = 4  # that an insertion drops one more pairing, which the rules on rest may demand
    bidders: int = 16  # the most bidders that an ejection chain tries for a pairing, which bounds its time
    strangers: int = 2  # random lines that it also tries, so that pairings without bids can move
    open_odds: int = 3  # that a move for bids starts from an open pairing, since coverage ranks above points
    unsettled_odds: int = 8  # that it starts from a line under its minimum, or pairs two lines that a repair changed


class CycleParams(NamedTuple):
    """Of the annealing cycles for equity. Temperatures are in squared days off."""

    # The first cycles make so many moves for each pairing, counting some extra pairings for the smallest months.
    first_moves: tuple[int, int] = (30, 20)
    growth: float = 1.6  # of a cycle's length in each generation: short cycles give a good roster early
    hot: float = 0.3  # Days off move freely at this temperature,
    settled: float = 0.02  # stop moving by this one,
    frozen: float = 1.5e-5  # and single credits count at this one.
    span: int = 10  # A cycle starts at most so many times above `hot`, and ends at least as far below `settled`.
    gap_heat: int = 100  # It starts no hotter than so many times what is left to gain, which saves needless melting,
    variance_cold: int = 50  # and a target's later cycles end so many times below the variance that credits have.
    settling_share: float = 0.7  # of a cycle's moves, for days off, which matter most
    contenders: int = 3  # The first line of a pair is the worst of up to so many, which directs moves to bad lines.
    settling_contenders: tuple[int, int] = (40, 4)  # While days off settle: at most so many, one for so many lines.
    # Every other cycle first weighs credits this much less, which lets lines with vacations reach the target for days
    # off, and then reheats to this temperature.
    loosened: tuple[float, float] = (0.2, 0.1)
    # With an objective, the weights of the pull to its targets. A flat cost table gives no direction by itself.
    pulls: tuple[float, ...] = (1.0, 0.1, 0.01)
    trials: int = 3  # After so many cycles, a target that is `behind` runs only one generation in so many.
    behind: float = 1.2  # times the best roster's cost or inequity
    forbidding: float = 1e3  # energy for each missing credit, which no temperature overcomes
    patience: int = 20_000  # moves without progress for each pairing, at the least, before the search ends
    progress: float = 0.005  # A smaller share of the gap to the lower bound is no progress,
    negligible: tuple[float, float] = (1e-5, 5e-4)  # and nor is less than this, or than this share of the value.


class CoverParams(NamedTuple):
    """Of the cycles that cover open pairings. Temperatures are in mean pairings' credits."""

    temperatures: tuple[float, float] = (0.15, 0.01)  # warm enough to swap a pairing for a slightly smaller one
    scarce_lines: int = 8  # With fewer lines, exchanges make little room, and cycles start hotter in proportion.
    doublings: int = 8  # While lines are under their minimum, its weight doubles, in rounds of so many generations.
    packing_after: int = 2  # generations; what is open by then needs lines that are packed to the last credits
    packing: tuple[float, float] = (0.1, 1e-3)  # the temperatures for that, down to where single credits count
    # In turn, the reward for a squared deviation in credits, times a mean pairing. It gathers spare room in few lines.
    gathering: tuple[float, ...] = (100.0, 10.0, 100.0, 0.0)
    budget_share: float = 0.5  # of what is left, at most, so that equity always gets a turn


class BidParams(NamedTuple):
    """Of the cycles for bids. Energies are in mean bids, so that the scale of the points does not matter."""

    temperatures: tuple[float, ...] = (0.17, 0.08, 0.05, 0.025)  # at the ends of three stages
    shares: tuple[float, ...] = (0.35, 0.3, 0.22, 0.13)  # of the moves, for those stages and for the balancing after
    few_lines: int = 20  # With fewer lines, legal moves are scarce, and cycles start hotter in proportion.
    forbidding: float = 1e3  # for each missing or open credit, which no temperature overcomes
    # A mean pairing's worth of missing credits costs a mean bid in the first stage, so that lines can pass through
    # states under their minimum. The second stage multiplies that price, and the third `forbidding`, by these.
    tightening: tuple[int, int] = (5, 10)
    # The shares of insertions and of ejection chains, and of moves that start from a bid. Chains are many, because two
    # lines seldom want each other's pairings.
    mix: tuple[float, float, float] = (0.05, 0.4, 0.4)
    reach: int = 10  # the most pairings that a chain tries to hand on, which bounds its time
    opening: tuple[int, float] = (3, 0.2)  # when pairings may fall open: their relative price, and more insertions
    balancing_mix: tuple[float, float] = (0.05, 0.1)  # chains, and moves from a bid: few, since points are settled
    equity: float = 1e-3  # points for a squared day off, so few that balancing does not trade points away
    equity_temperatures: tuple[float, float] = (0.3, 1e-4)  # in squared days off, as for `CycleParams`
    balancing_generations: int = 4  # after the points meet their bound, since equity can still gain


class BidSettings(NamedTuple):
    """What annealing for points adds to the energy, and its mix of moves. Moves that have no share are trades."""

    open_weight: float = 0.0  # for each open credit
    open_penalty: float = 0.0  # for each open pairing
    short_penalty: float = 0.0  # for each line under the minimum
    touch_penalty: float = 0.0  # for each line that a repair has changed
    insertions: float = 0.0  # a share of the moves
    chains: float = 0.0  # likewise
    from_bids: float = 0.0  # the share of moves that start from a pairing and a line that bid for it
    reach: int = 0  # the most pairings that an ejection chain tries to hand on


class RepairParams(NamedTuple):
    """Of the cycles of a repair. Energies are in changed assignments, and cycles take a tuple's values in turn."""

    hot: tuple[float, ...] = (0.3, 0.45, 0.6)  # all under one change, so that a cycle stays near the old roster
    cold: tuple[float, float] = (0.25, 0.1)  # at the ends of the first two stages
    shares: tuple[float, ...] = (0.5, 0.25, 0.25)  # of the moves: with prices, with strict limits, and for balancing
    # For a mean pairing's worth of open credits; missing ones cost double. The changes that covering needs vary widely.
    prices: tuple[float, ...] = (1.0, 2.0, 4.0, 8.0, 32.0)
    # For an open pairing and a line under its minimum, each above one change; and for a touched line, below it.
    penalties: tuple[float, float, float] = (1.5, 1.5, 0.25)
    mix: tuple[float, float, float] = (0.15, 0.1, 0.3)  # as for bids, with more insertions to place open pairings
    moves_per_change: int = 5000  # The work follows the size of the disturbance, not that of the month.
    many_changes: tuple[int, int] = (20, 5)  # Beyond so many, so many count as one.
    growth: float = 1.15  # of a cycle's length, for each generation without a gain
    patience: int = 12  # generations without a gain before the search ends
    # A legal roster that still gains is accepted after so many moves, and so many more for each pairing.
    most_moves: tuple[int, int] = (3_000_000, 15_000)
    gentle_generations: int = 6  # After so many, what is still open is worth cycles that may change any line.


class ScheduleParams(NamedTuple):
    """Of how cycles are spread over threads and fitted to a budget."""

    lines_per_part: int = 50  # With fewer lines for each thread, threads run whole cycles side by side.
    few_lines: int = 12  # Exchanges may not link all rosters of so few, so one cycle starts from a new roster,
    restart_share: float = 0.25  # which gets this share of a cycle's moves.
    challenger_share: float = 0.5  # of a cycle's moves, for a target that is not the best so far
    round_work: int = 250_000  # a thread's moves between two looks at the clock, times the pairings of a line
    least_moves: int = 100  # in such a round, so that its set-up pays
    least_rounds: int = 4  # in a cycle, for each thread, so that lines are dealt anew and can all meet
    time_share: float = 0.97  # of the time left, so that the last cycle is cold before the limit


TABU = TabuParams()
MOVES = MoveParams()
CYCLES = CycleParams()
COVER = CoverParams()
BIDS = BidParams()
REPAIR = RepairParams()
SCHEDULE = ScheduleParams()
