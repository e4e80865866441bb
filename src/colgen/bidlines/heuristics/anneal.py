"""A segment of annealing on some lines of a roster. It works on copies, so segments can run in parallel."""

from typing import NamedTuple

from cachedjit import kernel
from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.heuristics.cover import OpenList, cover, new_open_list, release
from colgen.bidlines.heuristics.energy import SHORTFALL, AnnealState, Energy, Score, better, new_tally, score_of
from colgen.bidlines.heuristics.exchange import Blocks, choose_pair, exchange, new_blocks
from colgen.bidlines.heuristics.journal import new_journal, save
from colgen.bidlines.heuristics.lines import to_lines
from colgen.bidlines.heuristics.params import MOVES, BidSettings
from colgen.kernels.annealing import cooling_factor
from colgen.kernels.rng import Rng, below


class Segment(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold`."""

    energy: Energy
    crew: Ints  # the lines that may change
    covers: bool  # whether open pairings are offered to lines
    hot: float
    cold: float
    moves: int
    contenders: int  # the most lines that compete to be the first of a pair
    settings: BidSettings = BidSettings()  # for points


class Outcome(NamedTuple):
    last: Ints
    best: Ints
    best_score: Score


def anneal(month: Month, owner: Ints, segment: Segment, rng: Rng) -> Outcome:
    lines = to_lines(month, owner)
    state = AnnealState(lines, new_journal(owner), new_tally(month, lines, segment.energy.table, owner), segment.energy)
    score = _run(month, state, new_blocks(month, lines), new_open_list(owner), segment, rng)
    return Outcome(state.journal.owner, state.journal.best, score)


@kernel
def _run(month: Month, state: AnnealState, blocks: Blocks, open_list: OpenList, segment: Segment, rng: Rng) -> Score:
    lines, tally, crew = state.lines, state.tally, segment.crew
    best = score_of(tally, len(lines.size), month.credits_per_day_off)
    temperature, cooling = segment.hot, cooling_factor(segment.hot, segment.cold, segment.moves)
    for move in range(segment.moves):
        temperature *= cooling
        if segment.covers and open_list.size[0] > 0 and move % MOVES.cover_every == 0:
            changed = cover(month, state, open_list, crew[below(rng, len(crew))], temperature, rng)
        elif segment.covers and tally[SHORTFALL] > 0 and move % MOVES.release_every == 1:
            changed = release(month, state, open_list, crew[below(rng, len(crew))], rng)
        elif len(crew) > 1:
            first, second = choose_pair(month, state, crew, segment.contenders, rng)
            changed = exchange(month, state, blocks, first, second, temperature, rng)
        else:
            changed = False
        if changed:
            score = score_of(tally, len(lines.size), month.credits_per_day_off)
            if better(score, best):
                best = score
                save(state.journal)
                if segment.covers and best.shortfall + best.uncovered == 0:
                    break
    return best
