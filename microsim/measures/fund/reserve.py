"""Work out each fund's subsidy, other income, interest and reserve: official in the past, and projected after it."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from microsim.files.shipped.national import official
from microsim.files.shipped.province_record import official_in
from microsim.measures.fund.flows import YearlyTotals, expenditure
from microsim.measures.fund.indicators import reserve_path
from microsim.measures.fund.past_income import contributions_and_subsidy, past_income
from microsim.measures.fund.province_income import parts_of_nation
from microsim.model.actual_past import actual_past
from microsim.model.resolved import ResolvedScenario
from microsim.scenario.dated import Dated, by_year, by_year_or_rule
from microsim.support.groups import FUNDS, PUBLIC_FUND
from microsim.support.timeline import FIRST_YEAR
from microsim.support.vocabulary import Floats, Integers


@dataclass(frozen=True)
class Reserves:
    """Each array is by [fund, year from the opening]."""

    subsidy: Floats
    other_income: Floats
    interest: Floats
    balance: Floats
    without_subsidy: Floats  # had the subsidy stopped after the base year
    reconciliation: Floats  # what separates the simulated past from the official balance


def project_reserves(
    years: Integers, totals: YearlyTotals, actual_totals: YearlyTotals | None, resolved: ResolvedScenario
) -> Reserves:
    """`actual_totals` are those of the past under the actual law, if the scenario changes that past.

    The difference that the change makes is then added to the official reserve.
    """
    actual_totals = totals if actual_totals is None else actual_totals
    scenario, at, assumed = resolved.scenario, years - FIRST_YEAR, resolved.scenario.economy
    past = int((years <= scenario.run.base_year).sum())
    returns, gdp, net = resolved.economy.fund_return[at], resolved.economy.national_gdp[at], _net_flows(totals)
    subsidy, other_income, balance = np.zeros((3, len(FUNDS), len(years)))
    parts = parts_of_nation(scenario, years)
    if scenario.is_national:
        known = _official_past(int(years[0]), int(years[past - 1]))
        contributions = actual_totals["contributions"].sum(axis=0)[:past] / parts.revenue[:past]
        implied = np.maximum(known["contributions_and_subsidy"] - contributions, 0)
        whole_subsidy = np.where(np.isnan(known["subsidy"]), implied, known["subsidy"])
        subsidy[:, :past] = _split(whole_subsidy, known["public_subsidy"])
        other_income[:, :past] = _split(known["other_income"], known["public_other_income"])
        own_balance = official_in(scenario.province.name, "balance").loc[years[:past]].to_numpy()
        public_reserve = known["public_reserve"] * (parts.public_payroll[:past] * known["balance"] / own_balance)
        balance[:, :past] = _split(own_balance, public_reserve)
        changed = net[:, :past] - _net_flows(actual_totals)[:, :past]
        extra_return = returns - by_year(actual_past(scenario).economy.fund_return)[at]
        changed[:, 1:] += extra_return[1:past] * balance[:, : past - 1]
        balance[:, :past] += reserve_path(0, changed, returns[:past])
        public_shares = np.array([known["public_subsidy"][-1], known["public_other_income"][-1], public_reserve[-1]])
    else:  # a user's reserve and subsidy are split between the funds by their members
        gdp = resolved.economy.gdp[at]
        members = (totals["workers"] + totals["retirees"])[:, past - 1]
        public_shares = np.full(3, members[PUBLIC_FUND] / (members.sum() or 1))
    if assumed.opening_reserve is not None and years[past - 1] == scenario.run.base_year:
        balance[:, past - 1] = _split(assumed.opening_reserve, public_shares[2])

    def ahead(key: Dated, held: float) -> Floats:
        return by_year_or_rule(key, held)[at[past:]]

    def projected(key: Dated, amounts: Floats) -> Floats:
        return ahead(key, amounts[:, past - 1].sum() / gdp[past - 1]) * gdp[past:]

    subsidy[:, past:] = _split(
        projected(assumed.subsidy_gdp_share, subsidy) * by_year(assumed.subsidy_scale)[at[past:]],
        ahead(assumed.public_subsidy_share, public_shares[0]),
    )
    other_income[:, past:] = _split(projected(assumed.other_income_gdp_share, other_income), public_shares[1])
    subsidy, other_income = subsidy * parts.subsidy, other_income * parts.payroll
    opening, without_subsidy, net = balance[:, past - 1].copy(), balance.copy(), net + other_income
    without_subsidy[:, past:] = reserve_path(opening[:, None], net[:, past:], returns[past:])
    balance[:, past:] = reserve_path(opening[:, None], (net + subsidy)[:, past:], returns[past:])
    last_balance = np.pad(balance[:, :-1], ((0, 0), (1, 0)))
    interest = returns * last_balance
    reconciliation = (balance - last_balance - net - subsidy - interest) * (np.arange(len(years)) < past)
    return Reserves(subsidy, other_income, interest, balance, without_subsidy, reconciliation + 0.0)


@cache
def _official_past(first_year: int, last_year: int) -> dict[str, Floats]:
    known = past_income().assign(contributions_and_subsidy=contributions_and_subsidy(), balance=official("balance"))
    return {name: column.to_numpy() for name, column in known.loc[first_year:last_year].items()}


def _net_flows(totals: YearlyTotals) -> Floats:
    return totals["contributions"] - expenditure(totals)


def _split(whole: Floats | float, public_share: Floats | float) -> Floats:
    """Split an amount between the enterprise and public funds, so that an official total keeps its last digit."""
    enterprise = np.asarray(whole) * (1 - np.asarray(public_share))
    public = np.asarray(whole) - enterprise
    return np.array([np.asarray(whole) - public, public])
