"""Subsidy, interest and reserve: official up to the base year, and by recursion after it."""

from dataclasses import dataclass

import numpy as np

from microsim.fund.indicators import reserve_path
from microsim.inputs.official import official
from microsim.model.setting import Setting
from microsim.scenario.dated import by_year, by_year_or_rule
from microsim.scenario.loading import baseline
from microsim.timeline import FIRST_YEAR
from microsim.vocabulary import Floats, Integers


@dataclass(frozen=True)
class Reserve:
    """By year from the opening."""

    subsidy: Floats
    interest: Floats
    balance: Floats
    without_subsidy: Floats  # had the subsidy stopped after the base year
    reconciliation: Floats  # what separates the simulated past from the official balance
    opening: float  # at the end of the base year


def implied_subsidy(years: Integers, contributions: Floats, returns: Floats) -> Floats:
    """Official revenue less simulated contributions and interest on the official reserve. It holds other income too."""
    interest = returns * official("balance").reindex(years - 1).to_numpy()
    return official("revenue").reindex(years).to_numpy() - contributions - interest


def public_share_of_reserve() -> float:
    """In the last year for which the enterprise fund's reserve is known. It is an estimate."""
    enterprise = official("mof_enterprise_balance")
    return float(1 - enterprise.iloc[-1] / official("balance")[enterprise.index[-1]])


def project_reserve(
    years: Integers, flows: dict[str, Floats], actual_flows: dict[str, Floats], setting: Setting
) -> Reserve:
    """`actual_flows` are those of the past under actual law; the difference is added to the official reserve."""
    scenario, at = setting.scenario, years - FIRST_YEAR
    past = int((years <= scenario.run.base_year).sum())
    returns, gdp = setting.economy.fund_return[at], setting.economy.gdp
    net = flows["contributions"] - flows["expenditure"]
    subsidy, balance = np.zeros(len(years)), np.zeros(len(years))
    if scenario.is_national:
        actual_net = (actual_flows["contributions"] - actual_flows["expenditure"])[:past]
        implied = implied_subsidy(years[:past], actual_flows["contributions"][:past], actual_returns(years[:past]))
        published = official("fiscal_subsidy").reindex(years[:past]).to_numpy()
        subsidy[:past] = np.where(np.isnan(published), np.maximum(implied, 0), published)
        opening_balances = official("balance").reindex(years[:past] - 1).to_numpy()
        extra_interest = (returns[:past] - actual_returns(years[:past])) * opening_balances
        extra_interest[0] = 0  # the opening year is not simulated
        changed = reserve_path(0, net[:past] - actual_net + extra_interest, returns[:past])
        balance[:past] = official("balance").reindex(years[:past]).to_numpy() + changed
    if scenario.economy.opening_reserve is not None and years[past - 1] == scenario.run.base_year:
        balance[past - 1] = scenario.economy.opening_reserve

    held_share = np.full(len(gdp), subsidy[past - 1] / gdp[at[past - 1]])
    subsidy[past:] = (by_year_or_rule(scenario.economy.subsidy_gdp_share, held_share) * gdp)[at[past:]]
    opening, without_subsidy = float(balance[past - 1]), balance.copy()
    without_subsidy[past:] = reserve_path(opening, net[past:], returns[past:])
    balance[past:] = reserve_path(opening, (net + subsidy)[past:], returns[past:])
    last_balance = np.append(0, balance[:-1])
    interest = returns * last_balance
    reconciliation = (balance - last_balance - net - subsidy - interest) * (np.arange(len(years)) < past)
    return Reserve(subsidy, interest, balance, without_subsidy, reconciliation + 0.0, opening)


def actual_returns(years: Integers) -> Floats:
    return by_year(baseline().economy.fund_return)[years - FIRST_YEAR]
