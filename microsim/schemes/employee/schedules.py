"""The rates that the law leaves to a rule, along `timeline.YEARS`."""

import numpy as np

from microsim.demography.life_tables import annuity_due
from microsim.engine.economy import Economy, year_before
from microsim.scenario.dated import by_year, by_year_or_rule
from microsim.scenario.law_schema import TILT_AGES, Law
from microsim.scenario.official_history import ALL_CALIBRE_MONTH
from microsim.scenario.schema import Scenario
from microsim.support.timeline import YEARS, parse_month
from microsim.support.vocabulary import AGES, DIVISOR_AGES, Floats


def contribution_wage_ratios(scenario: Scenario) -> Floats:
    """Return the contribution wage over last year's average wage.

    In 2019 the law moved the limits of the base to a lower wage at once, but the provinces took some years to follow.
    """
    dated, years = scenario.law.contribution_wage_ratio, scenario.history.wage_switch_years
    ratios, switch_year = by_year(dated), ALL_CALIBRE_MONTH[:4]
    if not (years and scenario.is_national) or not {switch_year, ALL_CALIBRE_MONTH} <= set(dated):
        return ratios
    months_since = 12 * YEARS[:, None] + np.arange(12) + 0.5 - parse_month(ALL_CALIBRE_MONTH)
    not_yet = ((months_since > 0) * np.maximum(1 - months_since / (12 * years), 0)).mean(axis=1)
    return ratios + not_yet * (float(dated[switch_year]) - float(dated[ALL_CALIBRE_MONTH]))


def notional_rates(law: Law, economy: Economy) -> Floats:
    return by_year_or_rule(law.notional_rate, np.maximum(by_year(law.notional_wage_share) * economy.wage_growth, 0))


def indexation_rates(law: Law, economy: Economy) -> Floats:
    """Return each year's average increase, which is announced on the wages and prices of the year before."""
    wage_share = by_year(law.indexation_wage_share)
    rise = wage_share * year_before(economy.wage_growth) + (1 - wage_share) * year_before(economy.inflation)
    return by_year_or_rule(
        law.indexation, np.maximum(rise + by_year(law.indexation_extra), by_year(law.indexation_floor))
    )


def rise_age_steps(law: Law) -> Floats:
    """Return, by age, the relative size of the extra increase for the old."""
    return np.array([0.0, *law.indexation_age_steps])[np.searchsorted(TILT_AGES, AGES, side="right")]


def divisor_tables(law: Law, death_probability: Floats) -> Floats:
    """Return the divisors in months, by [year, age - 40]."""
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
