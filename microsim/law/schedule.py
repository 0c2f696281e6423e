"""The rates that the law leaves to a rule, along `timeline.YEARS`."""

import numpy as np

from microsim.demography.insured import annuity_due
from microsim.economy import Economy, year_before
from microsim.scenario.dated import by_year, by_year_or_rule
from microsim.scenario.law_schema import DIVISOR_AGES, Law
from microsim.vocabulary import Floats


def notional_rates(law: Law, economy: Economy) -> Floats:
    return by_year_or_rule(law.notional_rate, np.maximum(by_year(law.notional_wage_share) * economy.wage_growth, 0))


def indexation_rates(law: Law, economy: Economy) -> Floats:
    """Each rise is announced on the figures of the year before."""
    wage_share = by_year(law.indexation_wage_share)
    rise = wage_share * year_before(economy.wage_growth) + (1 - wage_share) * year_before(economy.inflation)
    return by_year_or_rule(
        law.indexation, np.maximum(rise + by_year(law.indexation_extra), by_year(law.indexation_floor))
    )


def divisor_tables(law: Law, death_probability: Floats) -> Floats:
    """Months by [year, age - 40]."""
    tables = np.tile(np.array(law.divisors, dtype=float), (len(death_probability), 1))
    life_share = by_year(law.divisor_life_share)[:, None]
    if life_share.any():
        # Monthly payments in advance are worth 11/24 of a year less than yearly ones. A calendar year's death
        # probability is that of half a year before the birthday, so two ages are averaged.
        years = annuity_due(death_probability[:, :, 1:], law.divisor_interest) - 11 / 24
        older = annuity_due(death_probability[:, :, :-1], law.divisor_interest) - 11 / 24
        life_months = 12 * (years[:, :, DIVISOR_AGES] + older[:, :, DIVISOR_AGES]).mean(axis=1) / 2
        tables += life_share * (life_months.round(1) - tables)
    single = by_year(law.divisor)[:, None]
    return np.where(np.isnan(single), tables, single)
