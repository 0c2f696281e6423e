"""Working out the scheme's terms from a scenario's law and assumptions, and from the economy.

While they are being filled in, `law` and `assumed` are indexed by [year, occupation].
"""

import numpy as np

from microsim.engine.economy import Economy, compounded, year_before
from microsim.law.employee import local
from microsim.law.employee.retirement import RETIREMENT_AGES, retirement_ages
from microsim.law.employee.terms import LAW
from microsim.law.user_rules import addresses
from microsim.scenario.dated import by_year
from microsim.scenario.schema import Scenario
from microsim.scenario.user_rules import rules_source
from microsim.schemes.employee import schedules
from microsim.schemes.employee.payments import DISCOUNT_RATE_STEPS
from microsim.schemes.employee.responses import paying_factors
from microsim.schemes.employee.terms import ASSUMED, Terms
from microsim.schemes.scheme import World
from microsim.support.groups import CADRE, FLEXIBLE, GROUP_OCCUPATION, GROUP_SEX, OCCUPATIONS, PUBLIC, WORKER
from microsim.support.timeline import FIRST_YEAR, YEARS, parse_month
from microsim.support.vocabulary import Floats

_OCCUPATION = np.arange(len(OCCUPATIONS))
_IS_PUBLIC, _IS_FLEXIBLE = _OCCUPATION == PUBLIC, _OCCUPATION == FLEXIBLE
_IS_ENTERPRISE_EMPLOYEE = np.isin(_OCCUPATION, (WORKER, CADRE))
_YEAR = YEARS[:, None]
_YEARS_OF_TEN_PER_CENT = (2005, 2015)  # the first and last year in which an increase of 10% was announced
_ENTERPRISE_ACCOUNTS_FROM = 12 * (FIRST_YEAR + 1)


def employee_terms(world: World) -> Terms:
    scenario, economy = world.scenario, world.economy
    laws, assumptions = (np.zeros((len(OCCUPATIONS), len(YEARS)), dtype) for dtype in (LAW, ASSUMED))
    law, assumed = laws.T.view(np.recarray), assumptions.T.view(np.recarray)
    _set_contribution_law(law, scenario, economy)
    _set_benefit_law(law, scenario, economy)
    _set_indexation(law, scenario, economy)
    _set_local_law(law, scenario)
    set_rule_addresses(laws, scenario)
    _assume_paying(assumed, law, scenario)
    _assume_joining(assumed, law, scenario, world.opening_year)
    _assume_retiring(assumed, scenario)
    declared_pay = _assume_declaring(assumed, law, scenario)
    if scenario.is_national:
        _add_provincial_practice(law, assumed, scenario, economy)
    for name, step in zip(("low", "middle", "high"), DISCOUNT_RATE_STEPS, strict=True):
        real_discount = (1 + scenario.economy.lifetime_discount_rate + step) ** (scenario.run.base_year - _YEAR)
        assumed[f"discount_{name}"] = real_discount / economy.price_level[:, None]
    ages = [retirement_ages(scenario.law.retirement, *group) for group in zip(GROUP_SEX, GROUP_OCCUPATION, strict=True)]
    return Terms(
        laws=laws,
        retirement_ages=np.array(ages, RETIREMENT_AGES),
        divisors=schedules.divisor_tables(scenario.law, world.demography.member_death_probability),
        longest_minimum_months=int(laws["minimum_months"].max()),
        rise_age_steps=schedules.rise_age_steps(scenario.law),
        assumed=assumptions,
        declared_pay=declared_pay,
    )


def public_transfer_years(scenario: Scenario) -> range:
    """Return the years after the merger in which the public sector's staff and pensioners were brought in."""
    first = parse_month(scenario.law.public_merger) // 12 + 1
    return range(first, first + scenario.history.public_transfer_years)


def set_rule_addresses(laws: np.ndarray, scenario: Scenario) -> None:
    """Point `Terms.laws` at the user's rules, which act only after the base year."""
    for name, address in addresses(scenario.rules.file, rules_source(scenario)).items():
        laws[f"{name}_rule"] = np.where(scenario.run.base_year < YEARS, address, 0)


def _yearly(dated: dict) -> Floats:
    return by_year(dated)[:, None]


def _copy_keys(terms: np.recarray, keys: object, *names: str) -> None:
    """Copy the scenario's keys into the fields of the same names."""
    for name in names:
        value = getattr(keys, name)
        terms[name] = _yearly(value) if isinstance(value, dict) else value


def _by_occupation(scenario: Scenario, name: str, common: Floats) -> Floats:
    """Return each occupation's own value of a key where it has one, and otherwise the common value."""
    own = np.column_stack([by_year(getattr(keys, name)) for _, keys in scenario.occupations])
    return np.where(np.isnan(own), common, own)


def _share_still_local(scenario: Scenario) -> Floats:
    """Provinces used to collect contributions in their own ways. Return how much of that is left in each year."""
    return np.interp(YEARS, [scenario.history.local_rates_until, scenario.history.national_rate_from], [1, 0])


def _set_contribution_law(law: np.recarray, scenario: Scenario, economy: Economy) -> None:
    keys, last_wage = scenario.law, year_before(economy.wage)
    last_wage[0] /= 1 + economy.wage_growth[0]
    law.last_wage, law.price_level = last_wage[:, None] / 12, economy.price_level[:, None]
    law.accounts_from = np.where(_IS_PUBLIC, parse_month(keys.public_merger), _ENTERPRISE_ACCOUNTS_FROM)
    law.contribution_wage = law.last_wage * schedules.contribution_wage_ratios(scenario)[:, None]
    law.base_floor = law.contribution_wage * _by_occupation(scenario, "base_floor", _yearly(keys.base_floor))
    law.base_cap = law.contribution_wage * _by_occupation(scenario, "base_cap", _yearly(keys.base_cap))

    local_share = scenario.history.employer_collection if scenario.is_national else 1
    charged = 1 - (1 - local_share) * _share_still_local(scenario)
    if scenario.province.name:
        charged = local.employer_factor(scenario.province.name)
    enterprise_part = charged[:, None] * (1 - _yearly(keys.employer_waiver))
    employer_rate = _yearly(keys.employer_rate) * np.where(_IS_PUBLIC, 1, enterprise_part)
    employee_rate, law.buy_in_rate = _yearly(keys.employee_rate), _yearly(keys.flexible_rate)
    common_rate = np.where(_IS_FLEXIBLE, law.buy_in_rate, employer_rate + employee_rate)
    law.contribution_rate = _by_occupation(scenario, "contribution_rate", common_rate)
    law.own_rate = np.where(_IS_FLEXIBLE, law.contribution_rate, np.minimum(employee_rate, law.contribution_rate))
    law.account_rate = _by_occupation(scenario, "account_rate", _yearly(keys.account_rate))
    law.notional_rate = schedules.notional_rates(keys, economy)[:, None]
    law.retired_notional_rate = law.notional_rate * _yearly(keys.retired_interest_share)
    law.rule_parameter = _yearly(scenario.rules.parameter)


def _set_benefit_law(law: np.recarray, scenario: Scenario, economy: Economy) -> None:
    keys = scenario.law
    _copy_keys(law, keys, "extension_months", "care_credit_months", "inherited_share")
    _copy_keys(law, keys, "accrual_rate", "basic_flat_rate", "transitional_rate")
    law.minimum_months = _yearly(keys.minimum_months).round()
    law.lump_sum_members_before = parse_month(keys.lump_sum_members_before)
    law.pension_base = law.last_wage * _yearly(keys.pension_base_ratio)
    law.divisor_by_month = keys.divisor_by_month_from <= _YEAR
    law.transition_ends = np.where(_IS_PUBLIC, parse_month(keys.public_transition_ends), 0)
    law.gain_share = _yearly(keys.public_gain_share)
    law.death_grant_unit = law.last_wage * _yearly(keys.death_grant_unit)
    law.minimum_pension = law.last_wage * _yearly(keys.minimum_pension)
    cap = law.last_wage * _yearly(keys.maximum_pension)
    law.maximum_pension = np.where(cap > 0, cap, np.inf)
    if keys.uniform_pension:
        growth = compounded(by_year(keys.uniform_pension_growth), scenario.run.base_year)
        law.uniform_award = keys.uniform_pension / 12 * growth[:, None]
        law.accrual_rate = law.basic_flat_rate = 0


def _set_indexation(law: np.recarray, scenario: Scenario, economy: Economy) -> None:
    keys, flat = scenario.law, _yearly(scenario.law.indexation_flat_share)
    _copy_keys(law, keys, "indexation_floor", "balancing_strength", "balancing_cover")
    law.indexation = schedules.indexation_rates(keys, economy)[:, None]
    law.common_indexation = keys.common_indexation_from <= _YEAR
    by_service, by_age = flat * _yearly(keys.indexation_years_ratio), flat * _yearly(keys.indexation_age_ratio)
    shrinking = np.minimum(1, (1 - flat) / np.maximum(by_service + by_age, 1e-12))  # to fit within the increase
    by_service, by_age = by_service * shrinking, by_age * shrinking
    law.fixed_sums_share = in_sums = flat + by_service + by_age
    law.service_part, law.age_part = by_service / np.maximum(in_sums, 1e-12), by_age / np.maximum(in_sums, 1e-12)


def _set_local_law(law: np.recarray, scenario: Scenario) -> None:
    """A province's own formula applies to its enterprise fund."""
    province = scenario.province.name
    for name, value in local.local_formula(province).items():
        law[name] = np.where(_IS_PUBLIC, local.USUAL_FORMULA[name], value)
    if province:
        law.pension_base *= local.pension_base_factor(scenario)[:, None]
        law.transitional_rate *= local.transitional_factor(province)[:, None]
    if province and not scenario.membership.members_file:  # a user's records bring their own years of early service
        shift = local.transition_before(province) - _ENTERPRISE_ACCOUNTS_FROM
        law.transition_shift_months = np.where(_IS_PUBLIC, 0, shift)


def _assume_paying(assumed: np.recarray, law: np.recarray, scenario: Scenario) -> None:
    careers, shift = scenario.careers, scenario.province.own("paying_shift") * _share_still_local(scenario)
    common = np.where(_IS_PUBLIC, 1, np.clip(_yearly(careers.paying_chance) + shift[:, None], 0, 1))
    chance = np.minimum(_by_occupation(scenario, "paying_chance", common) * paying_factors(scenario, law), 1)
    assumed.paying_chance, assumed.spell_end_chance = chance, careers.spell_end_chance
    # The gradient is held so that the lowest earner's chance does not fall below 0.
    assumed.paying_gradient = np.minimum(careers.paying_gradient, chance / np.maximum(1 - chance, 1e-9))


def _assume_declaring(assumed: np.recarray, law: np.recarray, scenario: Scenario) -> Floats:
    """Set the share who declare all their pay, and return `Terms.declared_pay`."""
    careers, history = scenario.careers, scenario.history
    trend_years = np.minimum(_YEAR, careers.declared_trend_until) - 2005
    declared, in_full = (
        careers.declared_share * np.exp(careers.declared_share_trend * trend_years),
        careers.full_declaring_share,
    )
    if scenario.membership.members_file:  # its wages are those declared, so a change in collection moves them all alike
        declared, in_full = 1.0, 0.0
    scale = _by_occupation(scenario, "declared_scale", np.where(_IS_PUBLIC, 1, _yearly(careers.declared_scale)))
    mean = np.where(_IS_PUBLIC, 1, declared) * scale
    assumed.full_declaring_share = full = np.minimum(in_full, mean)
    shares = np.array([np.where(mean < 1, (mean - full) / np.maximum(1 - full, 1e-9), mean), np.maximum(mean, 1)])
    if scenario.is_national:
        pilot_ratio = np.where(_is_public_pilot(law), history.public_pilot_ratio, 1)
        shares *= pilot_ratio * np.where(_IS_PUBLIC, history.public_base_share, 1)
    return np.ascontiguousarray((shares * law.last_wage).transpose(2, 0, 1))


def _assume_joining(assumed: np.recarray, law: np.recarray, scenario: Scenario, opening_year: int) -> None:
    history, opening = scenario.history, opening_year - FIRST_YEAR
    transferring = _IS_PUBLIC & (public_transfer_years(scenario).stop > _YEAR)
    assumed.fixed_entry_month = np.where(transferring | (scenario.run.timing == "yearly"), 12 * _YEAR, 0)
    assumed.joins_by_age = bool(scenario.membership.expected_file)
    assumed.entrant_paying_chance = 1
    assumed.start_age_months = round(12 * scenario.careers.start_age)
    assumed.deemed_share = np.where(_IS_PUBLIC, transferring, history.late_entrant_service)
    assumed.deemed_until = np.maximum(law.accounts_from, np.where(transferring, 12 * _YEAR, 0))
    assumed.deemed_index = np.where(_IS_PUBLIC, 0, scenario.law.deemed_index)
    assumed.deemed_index_per_pay = np.where(_IS_PUBLIC, law.last_wage / law.contribution_wage, 0)  # it goes by rank
    assumed.joining_pension = law.pension_base * np.where(
        _IS_PUBLIC, history.public_old_pension, history.direct_pension
    )
    assumed.joining_pay_link = history.joining_pay_link

    # The opening members have worked since the start age, and are in place on the next 1 January.
    first = assumed[opening]
    first.fixed_entry_month = 12 * (opening_year + 1)
    first.deemed_until = np.maximum(law.accounts_from[opening], first.fixed_entry_month)
    first.deemed_share, first.entrant_paying_chance = 1, first.paying_chance
    first.joining_pension = history.opening_pension * law.pension_base[opening]

    if scenario.law.uniform_pension:
        assumed.joining_pension, assumed.joining_pay_link = law.uniform_award, 0


def _assume_retiring(assumed: np.recarray, scenario: Scenario) -> None:
    careers, responses = scenario.careers, scenario.responses
    _copy_keys(assumed, careers, "special_early_months", "flexible_early_share", "flexible_late_share")
    _copy_keys(assumed, careers, "short_delay_pull", "keep_paying_share", "children_per_woman")
    assumed.special_early_share = np.where(_IS_ENTERPRISE_EMPLOYEE, careers.special_early_share, 0)
    assumed.choosing_share = np.where(scenario.run.base_year < _YEAR, _yearly(responses.retirement_share), 0)
    assumed.value_of_pay = responses.value_of_pay


def _is_public_pilot(law: np.recarray) -> np.ndarray:
    return _IS_PUBLIC & (law.accounts_from // 12 >= _YEAR)


def _add_provincial_practice(law: np.recarray, assumed: np.recarray, scenario: Scenario, economy: Economy) -> None:
    """Add what the provinces did beyond the national rules. The keys of `[history]` describe it."""
    history, (first, last) = scenario.history, _YEARS_OF_TEN_PER_CENT
    unrecorded = np.isnan(by_year(scenario.law.indexation)) & (first > YEARS)
    law.indexation[unrecorded] = (
        history.early_indexation_wage_share * year_before(economy.wage_growth)[unrecorded, None]
    )
    fading = 1 + history.extra_indexation_fade * np.interp(_YEAR, [first, last], [1, -1])
    extra = history.extra_indexation * fading + scenario.province.own("extra_indexation")
    law.indexation += np.where((first <= _YEAR) & (last >= _YEAR), extra, 0)
    top_up = history.award_top_up * np.interp(_YEAR, [2005, 2011], [1, 0])
    law.award_top_up = np.where(_IS_PUBLIC, 0, top_up * law.pension_base)
    assumed.joining_price_months = np.where(~_IS_PUBLIC & (_YEAR > FIRST_YEAR), 12 * history.direct_price_years, 0)
    assumed.joining_pension[_is_public_pilot(law)] *= history.public_pilot_ratio
    assumed.deemed_index_per_pay *= history.public_base_share
    assumed.joins_with_service = _IS_PUBLIC | (_YEAR == FIRST_YEAR)
    transfer = public_transfer_years(scenario)
    assumed.arrears_share = np.where(_IS_PUBLIC & np.isin(_YEAR, transfer), history.public_arrears_share, 0)
    assumed.arrears_until = transfer.stop - 1
