"""A scenario resolved into the arrays that the stages read."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from microsim.demography.insured import Demography, mortality_by_rank, named_life_table, project_demography
from microsim.demography.life_tables import annuity_due
from microsim.engine.choosing import Prospects
from microsim.engine.economy import EconomicShocks, Economy, in_province, project_economy
from microsim.engine.entry import shock_variance
from microsim.engine.terms import Tables
from microsim.law.employee.retirement import AGE_RULE, age_rule
from microsim.model.membership.coverage import AGES, entrant_shares, usual_working_life
from microsim.model.plausibility import scenario_notes
from microsim.model.responses import prospects
from microsim.model.schedules import divisor_tables, rise_age_steps
from microsim.model.yearly_terms import set_rule_addresses, yearly_terms
from microsim.scenario.migration import OLD_FIT_NOTE, holds_old_fit
from microsim.scenario.schema import Scenario
from microsim.support.groups import FEMALE, GROUP_OCCUPATION, GROUP_SEX, OCCUPATIONS, PUBLIC
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import Floats

_PUBLIC_SHARE_OF_WORKERS = 0.1  # 2022; it only weights the mean that pay is rescaled by


@dataclass(frozen=True)
class ResolvedScenario:
    scenario: Scenario
    demography: Demography
    economy: Economy
    tables: Tables

    def __getstate__(self) -> dict:
        """A copy of `terms` would no longer be a view."""
        return {name: value for name, value in vars(self).items() if name != "terms"}

    def __setstate__(self, state: dict) -> None:
        """The addresses of a user's rules hold only in the process that compiled them."""
        vars(self).update(state)
        set_rule_addresses(self.terms, self.scenario)

    @cached_property
    def prospects(self) -> Prospects:
        return prospects(self.scenario, self.terms, self.demography.member_death_probability)

    @cached_property
    def terms(self) -> np.ndarray:
        """`tables.terms` as a plain structured array, which Python indexes far faster."""
        return np.asarray(self.tables.terms)

    @property
    def notes(self) -> tuple[str, ...]:
        own = [OLD_FIT_NOTE] * holds_old_fit(self.scenario) + scenario_notes(self.scenario, self.economy)
        return (*self.demography.notes, *self.economy.notes, *own)


def resolve(
    scenario: Scenario,
    opening_year: int = FIRST_YEAR,
    shocks: EconomicShocks | None = None,
    demographic_rates: tuple[Floats, Floats] | None = None,
) -> ResolvedScenario:
    """`shocks` and `demographic_rates` (total fertility, death probabilities) make one drawn future."""
    demography = project_demography(scenario, demographic_rates)
    economy = project_economy(scenario, demography.nation, shocks)
    if scenario.province.name:
        economy = in_province(economy, scenario.province.name, demography.persons, demography.nation)
    dying = demography.member_death_probability
    terms = yearly_terms(scenario, economy, opening_year)
    log_group_pay, log_age_pay, log_pay_scale = _pay_profile(scenario, demography.persons)
    terms.log_pay_scale = log_pay_scale[:, None]
    rules = [age_rule(scenario.law.retirement, *group) for group in zip(GROUP_SEX, GROUP_OCCUPATION, strict=True)]
    annuity_table, notes = named_life_table(scenario.annuity.life_table, scenario, YEARS)
    tables = Tables(
        seed=scenario.run.seed,
        terms=terms,
        age_rules=np.array(rules, AGE_RULE).view(np.recarray),
        log_group_pay=log_group_pay,
        log_age_pay=log_age_pay - shock_variance(terms[0, 0]) / 2,
        mortality=mortality_by_rank(dying, scenario.demography.mortality_gradient, opening_year),
        lapse_chance=np.zeros(dying.shape),
        divisors=divisor_tables(scenario.law, dying),
        rise_age_steps=rise_age_steps(scenario.law),
        annuity_price=annuity_due(np.broadcast_to(annuity_table, dying.shape), economy.annuity_return[:, None]),
    )
    demography = replace(demography, notes=tuple(dict.fromkeys([*demography.notes, *notes])))
    return ResolvedScenario(scenario, demography, economy, tables)


def _pay_profile(scenario: Scenario, persons: Floats) -> tuple[Floats, Floats, Floats]:
    """Log pay by group and by age, and the yearly shift that keeps mean pay at the wage as the population ages."""
    careers = scenario.careers
    group_pay = np.array([getattr(careers.occupation_pay, name) for name in OCCUPATIONS])[GROUP_OCCUPATION]
    group_pay[GROUP_SEX == FEMALE] *= 1 - careers.gender_pay_gap
    log_age_pay = AGES * np.log1p(careers.seniority_growth) - careers.age_curvature * (AGES - careers.peak_age) ** 2
    if careers.pay_reference_age:
        return np.log(group_pay), log_age_pay - log_age_pay[careers.pay_reference_age], np.zeros(len(persons))

    base = scenario.run.base_year - FIRST_YEAR
    public_share = _PUBLIC_SHARE_OF_WORKERS * scenario.is_national
    shares = entrant_shares(scenario.membership)[base]
    shares *= np.where(GROUP_OCCUPATION == PUBLIC, public_share, 1 - public_share)
    working = persons * usual_working_life(scenario.membership) * [[1], [scenario.membership.female_coverage_ratio]]
    heads = working.sum(axis=2)[:, GROUP_SEX] * shares
    group_pay /= np.average(group_pay, weights=heads[base])
    pay = (working @ np.exp(log_age_pay))[:, GROUP_SEX] * shares * group_pay
    scale = np.divide(heads.sum(axis=1), pay.sum(axis=1), out=np.ones(len(pay)), where=pay.any(axis=1))
    return np.log(group_pay), log_age_pay, np.log(scale)
