"""Zhao and Sutcliffe (2021): the liabilities of the individual accounts, and portfolios that allow for them.

Its frontiers use population covariances, 14/15 of those in Table 3. The deviation of the liabilities is not printed,
and is backed out of the hedging effectiveness. The `agents` column values the nation at the end of 2016, on its own
balances, mortality and rates: a second opinion, which is not expected to match.
"""

import math
import tomllib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from microsim.funded.checks import read_settings
from microsim.funded.frontier import Frontier, MissingSolverError, Portfolio, evaluate
from microsim.funded.limits import Limit
from microsim.funded.moments import Moments
from microsim.funded.moments_table import MomentsTable
from microsim.inputs.official import official
from microsim.liabilities.average_members import (
    MONTHS_PER_YEAR,
    ActiveGroup,
    RetiredGroup,
    SalaryCurve,
    Valuation,
    accumulated_account,
    active_liability,
    funding_ratio,
    liability_table,
)
from microsim.papers.scorecard import Row, Scorecard, Tolerance
from microsim.resources import DATA_DIR
from microsim.scenario.loading import load_scenario

PAPER = "zhao2021"
LATER_RETIREMENT_AGE = 65
LIABILITY_TOLERANCE = Tolerance(relative=0.005)
DIVISOR_TOLERANCE = Tolerance(absolute=0.03)
# Table 3 is rounded to 0.01 point, and its correlations to two places.
RETURN_TOLERANCE = Tolerance(absolute=0.0001)
SECURITY_FUND_RETURN_TOLERANCE = Tolerance(absolute=0.0002)
DEVIATION_TOLERANCE = Tolerance(absolute=0.0001)
WEIGHT_TOLERANCE = Tolerance(absolute=0.001)
BALANCES_TOLERANCE = Tolerance(relative=0.1)  # The record's coverage of the public sector is not known.

_LAW_OF_THE_TIME, _AGENTS = "no-2025-reform", 100_000
_LAST_RECORDED_YEAR = 2015
_OWN_BASIS = (
    "The agents' figure is an independent valuation, not a check: the national run's own balances and mortality, "
    "with level account pensions and what heirs get."
)
_SECURITY_FUND = "Table 6, Social Security Fund"
_MONTHLY = "Equation 1a divides by a divisor in months and values the result as a yearly pension."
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


def valuation() -> Valuation:
    """The six groups in 2016. Past salaries follow the official urban average, as in the paper."""
    inputs = _inputs()
    year = inputs["year"]
    wage = official("wage_urban_nonprivate")
    active, retired = [], []
    for name, group in inputs["groups"].items():
        at_work, pensioners = dict(group["active"]), group["retired"]
        salary, years = at_work.pop("salary_yuan"), range(year - int(at_work.pop("service_years")) + 1, year + 1)
        account = accumulated_account(
            [float(salary * wage[past] / wage[year]) for past in years],
            [inputs["notional_rates"].get(str(past), inputs["earlier_notional_rate"]) for past in years],
            inputs["contribution_rate"],
        )
        rules = {key: group[key] for key in ("retirement_age", "divisor_months")}
        active.append(ActiveGroup(name, account_yuan=account, **rules, **at_work))
        pension = inputs["account_share_of_pension"] * pensioners["pension_yuan"]
        retired.append(RetiredGroup(name, pensioners["members"], pension, pensioners["years_left"]))
    basis = {key: inputs[key] for key in ("year", "assets_yuan", "discount_rate", "inflation")}
    return Valuation(
        **basis, active=tuple(active), retired=tuple(retired), salary_curve=SalaryCurve(**inputs["salary_curve"])
    )


def published_liabilities(groups: Valuation) -> pd.DataFrame:
    """The liability table with `as_published` added: equation 1a pays a monthly pension once a year."""
    table = liability_table(groups)
    payments = table["status"].map({"active": MONTHS_PER_YEAR, "retired": 1})
    return table.assign(as_published=table["liability"] / payments)


def moments(*, retire_at_65: bool = False) -> Moments:
    return moments_table(retire_at_65=retire_at_65).moments()


def moments_table(*, retire_at_65: bool = False) -> MomentsTable:
    """Table 3 as the frontiers use it: it prints sample deviations, and they use population covariances.

    At 65 the active members' amounts and deviations are Appendix 2's. Their correlations are not printed, and are
    assumed not to change.
    """
    inputs = _inputs()
    table = read_settings(DATA_DIR / "papers" / f"{PAPER}_moments.toml", MomentsTable)
    if retire_at_65:
        later = inputs["retirement_at_65"]
        liabilities = tuple(
            replace(group, size=new["yuan"] / inputs["assets_yuan"], volatility=new["volatility"])
            if (new := later.get(group.name))
            else group
            for group in table.liability
        )
        table = replace(table, liability=liabilities, liability_volatility=later["liability_volatility"])
    shrink = math.sqrt(1 - 1 / inputs["observations"])
    return replace(
        table,
        asset=tuple(replace(asset, volatility=asset.volatility * shrink) for asset in table.asset),
        liability=tuple(replace(group, volatility=group.volatility * shrink) for group in table.liability),
    )


def named_limits() -> dict[str, list[Limit]]:
    """Table 2, and `none`."""
    return {
        name: [Limit(**{**limit, "assets": tuple(limit["assets"])}) for limit in limits]
        for name, limits in _inputs()["limits"].items()
    }


def actual_weights() -> dict[str, float]:
    return dict(_inputs()["actual_portfolio"])


def replicate() -> list[Row]:
    """The scorecard. Without the solver the frontiers give way to one `skipped` row."""
    card = Scorecard(PAPER)
    _liabilities(card)
    _retirement_at_65(card)
    _given_portfolios(card)
    try:
        _frontiers(card)
    except MissingSolverError as error:
        card.skipped("Tables 4-6: efficient frontiers", str(error))
    return card.rows


def _liabilities(card: Scorecard) -> None:
    from microsim.liabilities.by_group import value_run  # the calculator needs no engine

    groups = valuation()
    table = published_liabilities(groups)
    simulated = value_run(load_scenario(_LAW_OF_THE_TIME, {"run.agents": _AGENTS}), (_LAST_RECORDED_YEAR, groups.year))
    owed, funding = simulated.groups.set_index(["year", "status", "group"]), simulated.funding.set_index("year")
    for row in table.itertuples():
        item, agents = f"Liability: {row.status} {row.group}", owed["liability"][groups.year, row.status, row.group]
        if row.status == "active":
            card.compare(item, row.as_published, LIABILITY_TOLERANCE, cause=_unprinted(groups, row.group))
            item, error = f"{item}, twelve payments a year", f"{_MONTHLY} {_OWN_BASIS}"
            card.corrected(item, row.liability, LIABILITY_TOLERANCE, error=error, agents=agents)
        else:
            unprinted = "the share of the pension that is valued (8%), with a discount rate of 3% and inflation of 2%"
            card.fitted(
                item, row.liability, LIABILITY_TOLERANCE, fitted_input=unprinted, note=_OWN_BASIS, agents=agents
            )
    published, corrected = (funding_ratio(groups.assets_yuan, table[name]) for name in ("as_published", "liability"))
    card.compare("Funding ratio", published, LIABILITY_TOLERANCE, cause="It follows from the active liabilities.")
    card.corrected(
        "Funding ratio, twelve payments a year",
        corrected,
        LIABILITY_TOLERANCE,
        error=f"{_MONTHLY} This is no estimate of the true ratio: the paper's balances far exceed the recorded ones. "
        + _OWN_BASIS,
        agents=funding["funding_ratio"][groups.year],
    )
    balances = funding["balances"][_LAST_RECORDED_YEAR]
    papers_balances = sum(group.members * group.account_yuan for group in groups.active)
    card.compare(
        f"Recorded account balances, {_LAST_RECORDED_YEAR} (official, not in the paper)",
        balances,
        BALANCES_TOLERANCE,
        note=f"Computed by the agents, whose calibration gives it no weight; the official figure is unchecked. The "
        f"paper's method gives active members {papers_balances / 1e12:.1f} trillion a year later.",
        agents=balances,
    )


def _with_growth_from_35(group: ActiveGroup, usual: ActiveGroup, basis: Valuation) -> float:
    return active_liability(group, replace(basis, notional_rate=basis.account_growth(usual.retirement_age - 35)))


def _unprinted(basis: Valuation, name: str) -> str:
    group = next(group for group in basis.active if group.name == name)
    return (
        "The ages of 2016, the bond yields and the span of salary growth are not printed. With growth over the years "
        f"from 35 to retirement it is {_with_growth_from_35(group, group, basis) / MONTHS_PER_YEAR / 1e9:,.0f} billion."
    )


def _retirement_at_65(card: Scorecard) -> None:
    now = valuation()
    later = now.retiring_at(LATER_RETIREMENT_AGE)
    for before, after in zip(now.active, later.active, strict=True):
        card.compare(f"Retirement at 65: divisor of {after.name}", after.divisor_months, DIVISOR_TOLERANCE)
        # A ratio, because in the amount itself this gap and the gap in the starting level can cancel.
        card.compare(
            f"Retirement at 65: liability of active {after.name}, multiple of before",
            _with_growth_from_35(after, before, now) / _with_growth_from_35(before, before, now),
            LIABILITY_TOLERANCE,
            reading="salary growth is taken over the years from 35 to the old age, and kept at 65 (one of 7 tried)",
            cause="The ages of 2016 and the span of salary growth are not printed.",
        )


def _given_portfolios(card: Scorecard) -> None:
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
    for row, bonds in enumerate(_inputs()["pre_2015_rows"]["government_bonds"], start=1):
        card.compare(
            f"Table 5, pre-2015, row {row}: deviation",
            evaluate({"china_10_year": bonds, "interbank_3_month": 1 - bonds}, market).risk,
            DEVIATION_TOLERANCE,
            cause=_NOT_BOTH,
        )


def _frontiers(card: Scorecard) -> None:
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
    return replace(
        market, liabilities=replace(market.liabilities, covariances=market.liabilities.covariances * is_equity)
    )


def _lowest_return(market: Moments, limits: list[Limit]) -> Portfolio:
    turned = Frontier(replace(market, expected_returns=-market.expected_returns), limits)
    return evaluate(turned.boldest.weights, market)


def _frontier_rows(card: Scorecard, table: _FrontierTable, limits: list[Limit]) -> None:
    title, market, frontier = table.title, table.market, Frontier(table.market, limits)
    safest, note = frontier.safest, _IMPLIED if market.liabilities else ""
    return_tolerance = SECURITY_FUND_RETURN_TOLERANCE if title == _SECURITY_FUND else RETURN_TOLERANCE

    def compare(item: str, computed: float, tolerance: Tolerance, cause: str, reading: str = "") -> None:
        readings = "; ".join(filter(None, (reading, table.reading)))
        card.compare(
            f"{title}, {item}",
            computed,
            tolerance,
            note=note,
            cause=cause,
            reading=readings,
            by_chance=table.cause == _NOT_BOTH,
        )

    first, reading = (safest, "") if table.starts_safest else (_lowest_return(market, limits), _LOWEST_FIRST)
    compare("row 1: deviation", first.risk, DEVIATION_TOLERANCE, table.cause, reading)
    compare("row 1: return", first.expected_return, return_tolerance, table.cause, reading)
    equities = [asset for asset in market.assets if market.class_of(asset) == "domestic_equity"]
    for row, deviation in enumerate(_inputs()["deviations"][title], start=2):
        why, reading = table.cause, "row 2 is the safest portfolio" if table.second_is_safest and row == 2 else ""
        if deviation < safest.risk - DEVIATION_TOLERANCE.absolute and not reading:
            expected_return = equity = math.nan
            why = f"The row's deviation, {deviation:.2%}, is below the least possible, {safest.risk:.2%}. {why}"
        else:
            portfolio = safest if reading else frontier.at_risk(max(deviation, safest.risk))
            expected_return, equity = portfolio.expected_return, sum(portfolio.weights[name] for name in equities)
        compare(f"row {row}: return", expected_return, return_tolerance, why, reading)
        if own_deviation := _inputs()["deviations_of_weights"].get(title, {}).get(str(row)):
            equity = sum(frontier.at_risk(own_deviation).weights[name] for name in equities)
            reading = f"the weights are misaligned in print, and belong to a deviation of {own_deviation:.1%}"
        compare(f"row {row}: domestic equity", equity, WEIGHT_TOLERANCE, why, reading)


def _inputs() -> dict[str, Any]:
    return tomllib.loads((DATA_DIR / "papers" / f"{PAPER}.toml").read_text(encoding="utf-8"))
