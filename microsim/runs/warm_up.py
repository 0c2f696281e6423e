"""Compiling the kernels apart from any run, so that a run's time is its own."""

from functools import cache

from microsim.engine import draws, roster, rounds
from microsim.measures.distribution import awards, cells, debts, histograms, lifetimes, quintiles, stocks
from microsim.support.jit.cache_folder import cache_folder
from microsim.support.runtime.helper import helper

# The first takes as long to compile as all the others.
_FOR_THE_FUND = (rounds.run_lane, rounds.move_sums, draws.fill_uniforms, roster.copy_spans, debts.add_debts)
_FOR_THE_DISTRIBUTION = (
    *(lifetimes.add_lives, stocks.add_stocks, awards.add_awards),
    *(quintiles.rank_by_pay, histograms.summarise, cells.add_rows),
)


@cache
def compile_kernels(distribution: bool = True) -> None:
    """Takes a quarter of a minute the first time on a machine; after that the compiled code is loaded from disk."""
    needed = _FOR_THE_FUND + _FOR_THE_DISTRIBUTION * distribution
    worth_sharing = (
        distribution and cache_folder() is not None and not any(each.is_ready for each in (needed[0], needed[-1]))
    )
    if worth_sharing:
        with helper(cache_folder) as hand_over:
            others = hand_over(_compile_the_others)
            needed[0].compiled()
            others()
    for each in needed:
        each.compiled()


def _compile_the_others() -> None:
    for each in _FOR_THE_DISTRIBUTION + _FOR_THE_FUND[1:]:
        each.compiled()
