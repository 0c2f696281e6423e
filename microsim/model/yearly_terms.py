"""Filling in the terms of each year and occupation from law, assumptions and the economy."""

import numpy as np

from microsim.engine.economy import Economy, compounded, year_before
from microsim.engine.entry import shock_variance
from microsim.engine.lifetime import DISCOUNT_RATE_STEPS
from microsim.engine.terms import TERMS
from microsim.law.employee import local
from microsim.law.user_rules import addresses
from microsim.model.responses import paying_factors
from microsim.model.schedules import contribution_wage_ratios, indexation_rates, notional_rates
from microsim.scenario.dated import by_year
from microsim.scenario.schema import Scenario
from microsim.scenario.user_rules import rules_source
from microsim.support.groups import CADRE, FLEXIBLE, OCCUPATIONS, PUBLIC, WORKER
from microsim.support.timeline import FIRST_YEAR, YEARS, parse_month
from microsim.support.vocabulary import Floats

_OCCUPATION = np.arange(len(OCCUPATIONS))
_IS_PUBLIC, _IS_FLEXIBLE = _OCCUPATION == PUBLIC, _OCCUPATION == FLEXIBLE
_IS_ENTERPRISE_EMPLOYEE = np.isin(_OCCUPATION, (WORKER, CADRE))
_YEAR = YEARS[:, None]
_YEARS_OF_TEN_PER_CENT = (2005, 2015)  # the rise announced in each of them
_ENTERPRISE_ACCOUNTS_FROM = 12 * (FIRST_YEAR + 1)


def public_transfer_years(scenario: Scenario) -> range:
    """Those after the merger's own in which serving staff and pensioners were brought in."""
    first = parse_month(scenario.law.public_merger) // 12 + 1
    return range(first, first + scenario.history.public_transfer_years)


def yearly_terms(scenario: Scenario, economy: Economy, opening_year: int) -> np.recarray:
    terms = np.zeros((len(YEARS), len(OCCUPATIONS)), TERMS).view(np.recarray)
    _copy_same_names(terms, scenario)
    _set_contributions(terms, scenario, economy)
    _set_benefits(terms, scenario, economy)
    _set_local_rules(terms, scenario)
    _set_entry(terms, scenario, opening_year)
    _set_annuities(terms, scenario, economy)
    if scenario.is_national:
        _add_provincial_practice(terms, scenario, economy)
    _set_own_choices(terms, scenario, economy)
    base_year = scenario.run.base_year
    for name, step in zip(("low", "middle", "high"), DISCOUNT_RATE_STEPS, strict=True):
        real_discount = (1 + scenario.economy.lifetime_discount_rate + step) ** (base_year - _YEAR)
        terms[f"discount_{name}"] = real_discount / economy.price_level[:, None]
    return terms


def _share_still_local(scenario: Scenario) -> Floats:
    """Provinces collected contributions in their own ways, and came into line under national pooling."""
    return np.interp(YEARS, [scenario.history.local_rates_until, scenario.history.national_rate_from], [1, 0])


def _by_occupation(scenario: Scenario, name: str, common: Floats) -> Floats:
    """By [year, occupation]: each one's own value of a key, or else the common one."""
    own = np.column_stack([by_year(getattr(keys, name)) for _, keys in scenario.occupations])
    return np.where(np.isnan(own), common, own)


def _copy_same_names(terms: np.recarray, scenario: Scenario) -> None:
    keys = {
        "law": (
            *("account_rate", "extension_months", "care_credit_months", "accrual_rate", "basic_flat_rate"),
            *("transitional_rate", "inherited_share"),
        ),
        "careers": (
            *("permanent_deviation", "shock_persistence", "shock_deviation", "paying_chance", "paying_gradient"),
            *("spell_end_chance", "special_early_share", "special_early_months", "flexible_early_share"),
            *("flexible_late_share", "short_delay_pull", "keep_paying_share", "children_per_woman"),
        ),
    }
    for table, names in keys.items():
        for name in names:
            value = getattr(getattr(scenario, table), name)
            terms[name] = by_year(value)[:, None] if isinstance(value, dict) else value
    shift = scenario.province.own("paying_shift") * _share_still_local(scenario)
    terms.paying_chance = np.clip(terms.paying_chance + shift[:, None], 0, 1)
    terms.paying_chance[:, PUBLIC] = 1
    for name in ("paying_chance", "account_rate"):
        terms[name] = _by_occupation(scenario, name, terms[name])
    if scenario.membership.members_file:
        # Recorded wages hold their shocks already, and are often at the floor, where more shocks could only raise them.
        terms.permanent_deviation = np.sqrt(terms.permanent_deviation**2 + shock_variance(terms))
        terms.shock_deviation = 0
    terms.special_early_share *= _IS_ENTERPRISE_EMPLOYEE
    terms.yearly_timing = scenario.run.timing == "yearly"


def _set_contributions(terms: np.recarray, scenario: Scenario, economy: Economy) -> None:
    law, careers, history = scenario.law, scenario.careers, scenario.history
    last_wage = year_before(economy.wage)
    last_wage[0] /= 1 + economy.wage_growth[0]
    terms.last_wage = last_wage[:, None] / 12
    terms.contribution_wage = terms.last_wage * contribution_wage_ratios(scenario)[:, None]
    terms.base_floor = terms.contribution_wage * _by_occupation(
        scenario, "base_floor", by_year(law.base_floor)[:, None]
    )
    terms.base_cap = terms.contribution_wage * _by_occupation(scenario, "base_cap", by_year(law.base_cap)[:, None])

    trend_years = np.minimum(YEARS, careers.declared_trend_until) - 2005
    declared = careers.declared_share * np.exp(careers.declared_share_trend * trend_years)
    if scenario.membership.members_file:  # a file's wages are those declared
        declared[:] = 1
    scale = _by_occupation(
        scenario, "declared_scale", np.where(_IS_PUBLIC, 1, by_year(careers.declared_scale)[:, None])
    )
    mean = np.where(_IS_PUBLIC, 1, declared[:, None]) * scale
    # A file's records don't say who declares in full, so a change in collection moves them all alike.
    in_full = np.minimum(careers.full_declaring_share * (not scenario.membership.members_file), mean)
    terms.full_declaring_share, terms.full_declared_share = in_full, np.maximum(mean, 1)
    terms.other_declared_share = np.where(mean < 1, (mean - in_full) / np.maximum(1 - in_full, 1e-9), mean)

    local_share = history.employer_collection if scenario.is_national else 1
    charged = 1 - (1 - local_share) * _share_still_local(scenario)
    if scenario.province.name:
        charged = local.employer_factor(scenario.province.name)
    enterprise_part = (charged * (1 - by_year(law.employer_waiver)))[:, None]
    employer_rate = by_year(law.employer_rate)[:, None] * np.where(_IS_PUBLIC, 1, enterprise_part)
    terms.buy_in_rate = by_year(law.flexible_rate)[:, None]
    employee_rate = by_year(law.employee_rate)[:, None]
    common_rate = np.where(_IS_FLEXIBLE, terms.buy_in_rate, employer_rate + employee_rate)
    terms.contribution_rate = _by_occupation(scenario, "contribution_rate", common_rate)
    terms.own_rate = np.where(_IS_FLEXIBLE, terms.contribution_rate, np.minimum(employee_rate, terms.contribution_rate))
    terms.notional_rate = notional_rates(law, economy)[:, None]
    terms.retired_notional_rate = terms.notional_rate * by_year(law.retired_interest_share)[:, None]
    terms.accounts_from = np.where(_IS_PUBLIC, parse_month(law.public_merger), _ENTERPRISE_ACCOUNTS_FROM)


def _set_benefits(terms: np.recarray, scenario: Scenario, economy: Economy) -> None:
    law, history = scenario.law, scenario.history
    terms.minimum_months = by_year(law.minimum_months).round()[:, None]
    terms.lump_sum_members_before = parse_month(law.lump_sum_members_before)
    terms.pension_base = terms.last_wage * by_year(law.pension_base_ratio)[:, None]
    if scenario.province.name:
        terms.pension_base *= local.pension_base_factor(scenario)[:, None]
    terms.divisor_by_month = law.divisor_by_month_from <= _YEAR
    terms.transition_ends = parse_month(law.public_transition_ends) * _IS_PUBLIC
    terms.gain_share = by_year(law.public_gain_share)[:, None]
    terms.indexation = indexation_rates(law, economy)[:, None]
    terms.death_grant_unit = terms.last_wage * by_year(law.death_grant_unit)[:, None]
    terms.joining_pension = terms.pension_base * np.where(
        _IS_PUBLIC, history.public_old_pension, history.direct_pension
    )
    terms.joining_pay_link = history.joining_pay_link
    terms.minimum_pension = terms.last_wage * by_year(law.minimum_pension)[:, None]
    cap = terms.last_wage * by_year(law.maximum_pension)[:, None]
    terms.maximum_pension = np.where(cap > 0, cap, np.inf)


def _set_local_rules(terms: np.recarray, scenario: Scenario) -> None:
    """They are those of the enterprise fund. A user's records bring their own years of early service."""
    province = scenario.province.name
    for name, value in local.local_formula(province).items():
        terms[name] = np.where(_IS_PUBLIC, local.USUAL_FORMULA[name], value)
    if province:
        terms.transitional_rate *= local.transitional_factor(province)[:, None]
        shift = local.transition_before(province) - _ENTERPRISE_ACCOUNTS_FROM
        terms.transition_shift_months = shift * ~_IS_PUBLIC * (not scenario.membership.members_file)


def _set_entry(terms: np.recarray, scenario: Scenario, opening_year: int) -> None:
    law, opening = scenario.law, opening_year - FIRST_YEAR
    transferring = _IS_PUBLIC & (public_transfer_years(scenario).stop > _YEAR)
    terms.fixed_entry_month = 12 * _YEAR * (transferring | (terms.yearly_timing == 1))
    terms.joins_by_age = bool(scenario.membership.expected_file)
    terms.entrant_paying_chance = 1
    terms.start_age_months = round(12 * scenario.careers.start_age)
    terms.deemed_share = np.where(_IS_PUBLIC, transferring, scenario.history.late_entrant_service)
    terms.deemed_until = np.maximum(terms.accounts_from, 12 * _YEAR * transferring)
    terms.deemed_index = law.deemed_index * ~_IS_PUBLIC
    terms.deemed_index_per_pay = _IS_PUBLIC * terms.last_wage / terms.contribution_wage  # by rank

    # The opening stock has worked since the start age, and is in place on the next 1 January.
    first = terms[opening]
    first.fixed_entry_month = 12 * (opening_year + 1)
    first.deemed_until = np.maximum(first.accounts_from, first.fixed_entry_month)
    first.deemed_share, first.entrant_paying_chance = 1, first.paying_chance
    first.joining_pension = scenario.history.opening_pension * first.pension_base

    if law.uniform_pension:
        growth = compounded(by_year(law.uniform_pension_growth), scenario.run.base_year)
        terms.joining_pension = law.uniform_pension / 12 * growth[:, None]
        terms.uniform_award = terms.joining_pension
        terms.accrual_rate = terms.basic_flat_rate = terms.joining_pay_link = 0


def _set_annuities(terms: np.recarray, scenario: Scenario, economy: Economy) -> None:
    annuity = scenario.annuity
    terms.annuity_share = by_year(annuity.enterprise_share)[:, None] * _IS_ENTERPRISE_EMPLOYEE
    terms.annuity_share[:, PUBLIC] = terms.accounts_from[:, PUBLIC] // 12 <= YEARS
    rates = by_year(annuity.occupational_rate)[:, None], by_year(annuity.enterprise_rate)[:, None]
    terms.annuity_rate = np.where(_IS_PUBLIC, *rates)
    terms.annuity_pay_link, terms.annuity_fee = annuity.pay_link, annuity.contribution_fee
    terms.annuity_return = economy.annuity_return[:, None]
    terms.annuity_for_life = ~_IS_PUBLIC


def _set_own_choices(terms: np.recarray, scenario: Scenario, economy: Economy) -> None:
    """A user's rules and members' responses act only after the base year."""
    responses, is_future = scenario.responses, scenario.run.base_year < _YEAR
    terms.price_level, terms.rule_parameter = economy.price_level[:, None], by_year(scenario.rules.parameter)[:, None]
    set_rule_addresses(terms, scenario)
    terms.choosing_share = by_year(responses.retirement_share)[:, None] * is_future
    terms.value_of_pay = responses.value_of_pay
    terms.paying_chance = chance = np.minimum(terms.paying_chance * paying_factors(scenario, terms), 1)
    # No steeper than leaves the lowest earner a chance of 0.
    terms.paying_gradient = np.minimum(terms.paying_gradient, chance / np.maximum(1 - chance, 1e-9))


def set_rule_addresses(terms: np.ndarray, scenario: Scenario) -> None:
    for name, address in addresses(scenario.rules.file, rules_source(scenario)).items():
        terms[f"{name}_rule"] = address * (scenario.run.base_year < _YEAR)


def _add_provincial_practice(terms: np.recarray, scenario: Scenario, economy: Economy) -> None:
    history = scenario.history
    unrecorded = np.isnan(by_year(scenario.law.indexation)) & (_YEARS_OF_TEN_PER_CENT[0] > YEARS)
    terms.indexation[unrecorded] = (
        history.early_indexation_wage_share * year_before(economy.wage_growth)[unrecorded, None]
    )
    first, last = _YEARS_OF_TEN_PER_CENT
    fading = 1 + history.extra_indexation_fade * np.interp(_YEAR, [first, last], [1, -1])
    extra = history.extra_indexation * fading + scenario.province.own("extra_indexation")
    terms.indexation += extra * ((first <= _YEAR) & (last >= _YEAR))
    top_up = history.award_top_up * np.interp(_YEAR, [2005, 2011], [1, 0])
    terms.award_top_up = top_up * terms.pension_base * ~_IS_PUBLIC
    terms.joining_price_months = 12 * history.direct_price_years * ~_IS_PUBLIC * (_YEAR > FIRST_YEAR)
    pilot = _IS_PUBLIC & (terms.accounts_from // 12 >= _YEAR)
    terms.joining_pension[pilot] *= history.public_pilot_ratio
    public_base = np.where(pilot, history.public_pilot_ratio, 1) * np.where(_IS_PUBLIC, history.public_base_share, 1)
    terms.full_declared_share *= public_base
    terms.other_declared_share *= public_base
    terms.deemed_index_per_pay *= history.public_base_share
    terms.joins_with_service = _IS_PUBLIC | (_YEAR == FIRST_YEAR)
    transfer = public_transfer_years(scenario)
    terms.arrears_share = history.public_arrears_share * _IS_PUBLIC * np.isin(_YEAR, transfer)
    terms.arrears_until = transfer.stop - 1
