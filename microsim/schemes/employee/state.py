"""What changes in the course of a run, apart from the members' own records."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from microsim.engine.blocks import BLOCK_SHAPE, Block, ByBlock
from microsim.support.groups import FUNDS, SEXES
from microsim.support.jit import bundle, record_type, scalar
from microsim.support.timeline import YEARS
from microsim.support.vocabulary import MAX_AGE

_TOTAL_NAMES = (
    *("workers", "contributors", "retirees"),  # at the end of the year
    *("entrants", "direct_pensioners", "awards", "bought_in", "bought_in_by_leniency", "deaths", "leavers"),
    *("award_age_sum", "monthly_pensions"),
    *("rise_years", "rise_age_steps"),  # summed over retirees, to share out the next increase
    *("payers", "payers_at_floor"),  # at any time in the year
    *("payroll", "contributions", "lump_sum_contributions", "contributions_new"),
    *("basic_pensions", "account_pensions", "transitional_pensions"),
    *("pensions_old", "pensions_middle", "pensions_new", "transition_cost_middle"),
    *("death_grants", "inheritances", "transfers_out"),
    *("account_contributions", "account_interest", "account_draws", "account_forfeits", "account_reserve"),
    "person_years",  # counts agents, not weighted persons
)
Totals = Any  # one record of TOTALS
TOTALS = record_type(**dict.fromkeys(_TOTAL_NAMES, float))
BY_SEX = ("account_contributions", "account_pensions", "account_draws", "inheritances", "transfers_out")

# One January's increase in one fund, and what automatic balancing has left of new basic and transitional pensions.
RISE = record_type(flat_yuan=float, yuan_per_year=float, yuan_per_age_step=float, linked=float, award_scale=float)


class Practice(NamedTuple):
    """What happens to enterprise members in a year beyond the national rules, as shares of those concerned."""

    buy_in_share: float = 0.0  # of those short of the minimum, who buy the missing months at once
    moving_share: float = 0.0  # of those who retire, who draw their pension in another province
    closing_share: float = 0.0  # of those who are not paying, whose records are closed


PRACTICE = record_type(**dict.fromkeys(Practice._fields, float))


@bundle
class State(NamedTuple):
    totals: Annotated[Any, TOTALS, 2]  # the current year's, by [age, group]
    actives: ByBlock
    pensioners: ByBlock
    short: ByBlock  # those who wait for a decision between the review and the awards
    has_accounts: ByBlock  # whether any balance was left when last counted; the old have used theirs up
    rises: Annotated[Any, RISE, 2]  # by [year, fund]
    practice: Annotated[Any, PRACTICE, 1]  # the current year's, by fund
    lapse_chance: Annotated[Any, np.float64, 2]  # the current year's, by [sex, age]


def opening_state(totals: np.ndarray) -> State:
    actives, pensioners, short, has_accounts = (np.zeros(BLOCK_SHAPE, np.int64) for _ in range(4))
    return State(
        totals,
        actives,
        pensioners,
        short,
        has_accounts,
        rises=np.zeros((len(YEARS), len(FUNDS)), RISE),
        practice=np.zeros(len(FUNDS), PRACTICE),
        lapse_chance=np.zeros((len(SEXES), MAX_AGE + 1)),
    )


@scalar
def totals_for(state: State, block: Block) -> Totals:
    return state.totals[block.age, block.group]
