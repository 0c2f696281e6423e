"""Score the portfolios and efficient frontiers of Zhao and Sutcliffe (2021).

The paper does not print the liabilities' standard deviation, so we back it out of the hedging effectiveness.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from microsim.analysis.alm.frontier import Frontier, Portfolio, evaluate
from microsim.analysis.alm.limits import Limit
from microsim.analysis.alm.moments import Moments
from microsim.analysis.papers.scorecard import Scorecard, Tolerance
from microsim.analysis.papers.zhao2021_model import INPUTS, actual_weights, moments, named_limits

# Table 3 is rounded to 0.01 point, and its correlations to two places.
RETURN_TOLERANCE = Tolerance(absolute=0.0001)
SECURITY_FUND_RETURN_TOLERANCE = Tolerance(absolute=0.0002)
DEVIATION_TOLERANCE = Tolerance(absolute=0.0001)
WEIGHT_TOLERANCE = Tolerance(absolute=0.001)
_SECURITY_FUND = "Table 6, Social Security Fund"
_IMPLIED = "The liabilities' deviation is implied by the printed hedging effectiveness."
_LOWEST_FIRST = "row 1 is the portfolio with the lowest return, not the safest"
_UNRELATED = "at 65 the liabilities do not move with bonds or deposits (one of 2 tried)"
_AT_65 = "The correlations at 65 are not printed. Near the safest portfolio, the deviations' rounding matters too."
_ROUNDED = "The liabilities' deviation and correlations are known only as rounded."
_MISALIGNED = "In rows 3-7 the printed weights belong to other deviations than those printed beside them."
_NOT_BOTH = (
    "Table 5's pre-2015 rows and Table 4's asset-liability rows cannot both hold: with 80% and 95% in government "
    "bonds they print deviations of 12.65% and 13.40%, and no liabilities allow a gap above 0.14 point."
)


class _FrontierTable(NamedTuple):
    title: str
    market: Moments
    limits: str
    cause: str = ""
    reading: str = ""
    starts_safest: bool = False
    second_is_safest: bool = False


def given_portfolios(card: Scorecard) -> None:
    market = moments()
    actual = evaluate(actual_weights(), market)
    card.compare("Actual portfolio: return", actual.expected_return, RETURN_TOLERANCE)
    note = "Here and in every frontier, covariances are 14/15 of those that Table 3 implies."
    card.compare("Actual portfolio: deviation", actual.volatility, DEVIATION_TOLERANCE, note=note)
    card.compare("Actual portfolio: deviation with liabilities", actual.risk, DEVIATION_TOLERANCE, note=_IMPLIED)
    card.fitted(
        "Actual portfolio: hedging effectiveness",
        actual.hedging_effectiveness,
        Tolerance(absolute=0.001),
        fitted_input="the liabilities' deviation (12.76%)",
    )
    for row, bonds in enumerate(INPUTS["pre_2015_rows"]["government_bonds"], start=1):
        portfolio = evaluate({"china_10_year": bonds, "interbank_3_month": 1 - bonds}, market)
        card.compare(f"Table 5, pre-2015, row {row}: deviation", portfolio.risk, DEVIATION_TOLERANCE, cause=_NOT_BOTH)


def frontiers(card: Scorecard) -> None:
    market, limits = moments(), named_limits()
    assets, later = market.assets_only(), _unrelated_to_safe_assets(moments(retire_at_65=True))
    for table in (
        _FrontierTable("Table 4, assets only", assets, "post-2015", starts_safest=True),
        _FrontierTable("Table 4, asset-liability", market, "post-2015", _NOT_BOTH),
        _FrontierTable("Table 5, no limits", market, "none", _ROUNDED, second_is_safest=True),
        _FrontierTable(_SECURITY_FUND, assets, "social-security-fund", _MISALIGNED),
        _FrontierTable("Table 6, retirement at 65", later, "post-2015", _AT_65, reading=_UNRELATED),
    ):
        _frontier_rows(card, table, limits[table.limits])


def _unrelated_to_safe_assets(market: Moments) -> Moments:
    assert market.liabilities
    is_equity = np.array([str(market.class_of(asset)).endswith("equity") for asset in market.assets])
    liabilities = replace(market.liabilities, covariances=market.liabilities.covariances * is_equity)
    return replace(market, liabilities=liabilities)


def _lowest_return(market: Moments, limits: list[Limit]) -> Portfolio:
    negated = Frontier(replace(market, expected_returns=-market.expected_returns), limits)
    return evaluate(negated.boldest.weights, market)


def _frontier_rows(card: Scorecard, table: _FrontierTable, limits: list[Limit]) -> None:
    title, market, frontier = table.title, table.market, Frontier(table.market, limits)
    safest, note = frontier.safest, _IMPLIED if market.liabilities else ""
    return_tolerance = SECURITY_FUND_RETURN_TOLERANCE if title == _SECURITY_FUND else RETURN_TOLERANCE

    def compare(item: str, computed: float, tolerance: Tolerance, cause: str, reading: str = "") -> None:
        readings = "; ".join(filter(None, (reading, table.reading)))
        item, by_chance = f"{title}, {item}", table.cause == _NOT_BOTH
        card.compare(item, computed, tolerance, note=note, cause=cause, reading=readings, by_chance=by_chance)

    first, reading = (safest, "") if table.starts_safest else (_lowest_return(market, limits), _LOWEST_FIRST)
    compare("row 1: deviation", first.risk, DEVIATION_TOLERANCE, table.cause, reading)
    compare("row 1: return", first.expected_return, return_tolerance, table.cause, reading)
    equities = [asset for asset in market.assets if market.class_of(asset) == "domestic_equity"]
    for row, deviation in enumerate(INPUTS["deviations"][title], start=2):
        why, reading = table.cause, "row 2 is the safest portfolio" if table.second_is_safest and row == 2 else ""
        if deviation < safest.risk - DEVIATION_TOLERANCE.absolute and not reading:
            expected_return = equity = math.nan
            why = f"The row's deviation, {deviation:.2%}, is below the least possible, {safest.risk:.2%}. {why}"
        else:
            portfolio = safest if reading else frontier.at_risk(max(deviation, safest.risk))
            expected_return, equity = portfolio.expected_return, sum(portfolio.weights[name] for name in equities)
        compare(f"row {row}: return", expected_return, return_tolerance, why, reading)
        if true_deviation := INPUTS["deviations_of_weights"].get(title, {}).get(str(row)):
            equity = sum(frontier.at_risk(true_deviation).weights[name] for name in equities)
            reading = f"the weights are misaligned in print, and belong to a deviation of {true_deviation:.1%}"
        compare(f"row {row}: domestic equity", equity, WEIGHT_TOLERANCE, why, reading)
