"""The heuristics' tuning constants."""

from typing import NamedTuple


class RuinParams(NamedTuple):
    """One round of ruin and recreate."""

    # A round removes about this many tasks, and also tries up to so many undone ones near its seed. Larger rounds
    # change more at once, but fewer of them fit in the time.
    removed: int = 10
    undone: int = 20
    # Short strings spread a round over several routes, which can then trade tasks.
    longest_string: int = 10
    # The share of strings that are a whole route, which lets a long route give up its shift.
    whole_route: float = 0.03
    # The share of strings whose middle stays, which frees two parts of one route at once.
    split_string: float = 0.3
    # The share of rounds that ignore the cost of using a shift and insert at a loss. Tasks that pay only together
    # would otherwise never start a route.
    forced: float = 0.1
    # The chance that an insertion overlooks a position, so that the same ruin can be repaired in other ways.
    blink: float = 0.01
    # Each round draws the order of insertion, as no order is best everywhere. These are the cumulative chances of
    # highest penalty first, highest penalty per minute first, farthest first and nearest first. Otherwise it is random.
    orders: tuple[float, float, float, float] = (0.15, 0.7, 0.76, 0.8)
    # Each sort key is multiplied by this plus a uniform draw, so that similar tasks change places.
    key_noise: float = 0.7
    # A round looks at the nearest tasks to its seed, at some of the shifts that do those, and at the shifts that
    # are based nearest. These limits keep its time independent of the instance's size.
    near_tasks: int = 160
    route_shifts: int = 32
    near_shifts: int = 12


class SearchParams(NamedTuple):
    """The first plan, and what a search keeps between its rounds."""

    # The insertions tried to order one shift's fixed tasks, as the backtracking is exponential at worst.
    fixed_trials: int = 20_000
    # Once the time is up, each trial counts so many times: enough are left to order an easy shift.
    late_trial_weight: int = 100
    # The tasks that the first plan inserts between two looks at the clock.
    build_batch: int = 200
    # The temperature's scale takes at least this share of the routes' cost as travel, as travel may be nearly free.
    least_travel_share: float = 0.2
    # And it adds this share of the median undone penalty, so that a task can be given up for another.
    penalty_share: float = 0.5
    # The most stops that one thread's route pool holds, which bounds its memory.
    pool_cells: int = 1 << 21
    # The slots that a route tries in the pool, which bounds the time to add one.
    pool_probes: int = 4


class PrizeParams(NamedTuple):
    """Ruin and recreate as a pricing heuristic."""

    # It runs for each group in each pricing, so the search is short and its pool is small (a power of two).
    rounds: int = 150
    pool_slots: int = 256
    # As a share of the largest dual, so that it does not depend on the unit of cost.
    temperature: float = 0.02
    # There is one route to remove from, and every other task counts as undone.
    removed: int = 3
    undone: int = 120
    # Each task of the starting route is a seed so many times as often as the task with the largest dual, which
    # keeps the search near that route.
    start_weight: int = 4


class BaselineParams(NamedTuple):
    """The papers' methods, `annealing` and `destroy-repair`."""

    # Annealing's first temperature, as a share of a task's usual worth, so that at first a task is sometimes dropped.
    hot: float = 0.3
    # The d of destroy-repair: the middle of the range, 4 to 6, that Bouly et al. found best.
    removed: int = 5
    # Neither method ends by itself, so these are the budgets if the user gives none.
    moves_per_task: int = 10_000
    repairs: int = 10_000


RUIN, SEARCH, PRIZE, BASELINE = RuinParams(), SearchParams(), PrizeParams(), BaselineParams()
