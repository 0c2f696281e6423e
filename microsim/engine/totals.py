"""What the stages add up, for each block: weighted persons and yuan."""

from typing import Any

import numpy as np

BY_SEX = ("account_contributions", "account_pensions", "account_draws", "inheritances", "transfers_out")

Totals = Any  # one record of TOTALS
TOTALS = np.dtype(
    [
        (name, "f8")
        for name in (
            *("workers", "contributors", "retirees"),  # at the end of the year
            *("entrants", "direct_pensioners", "awards", "bought_in", "bought_in_by_leniency", "deaths", "leavers"),
            *("award_age_sum", "monthly_pensions"),
            *("rise_years", "rise_age_steps"),  # over retirees: what shares out two parts of the next rise
            *("payers", "payers_at_floor"),  # at any time in the year
            *("payroll", "contributions", "lump_sum_contributions", "contributions_new"),
            *("basic_pensions", "account_pensions", "transitional_pensions"),
            *("pensions_old", "pensions_middle", "pensions_new", "transition_cost_middle"),
            *("death_grants", "inheritances", "transfers_out"),
            *("account_contributions", "account_interest", "account_draws", "account_forfeits", "account_reserve"),
            *("annuity_contributions", "annuity_pensions", "annuity_assets"),
            *(f"female_{name}" for name in BY_SEX),  # copied from the others when the blocks are added up
            "person_years",  # not weighted
        )
    ]
)
TOTAL_NAMES: tuple[str, ...] = TOTALS.names or ()
