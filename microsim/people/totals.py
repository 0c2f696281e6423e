"""What the stages add up, for each block: weighted persons and yuan."""

from typing import Any

import numpy as np

FUNDS = ("enterprise", "public")

Totals = Any  # one record of TOTALS
TOTALS = np.dtype(
    [
        (name, "f8")
        for name in (
            *("workers", "contributors", "retirees"),  # at the end of the year
            *("entrants", "direct_pensioners", "awards", "bought_in", "deaths", "leavers"),
            *("award_age_sum", "monthly_pensions"),
            *("payroll", "contributions", "lump_sum_contributions", "contributions_new"),
            *("basic_pensions", "account_pensions", "transitional_pensions"),
            *("pensions_old", "pensions_middle", "pensions_new"),
            *("death_grants", "inheritances", "transfers_out"),
            *("account_contributions", "account_interest", "account_draws", "account_forfeits", "account_reserve"),
            *("annuity_contributions", "annuity_pensions", "annuity_assets"),
            "person_years",  # not weighted
        )
    ]
)
TOTAL_NAMES: tuple[str, ...] = TOTALS.names or ()
