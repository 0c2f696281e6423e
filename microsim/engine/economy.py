"""Wages, prices, returns and GDP, along `timeline.YEARS`."""

import tomllib
from dataclasses import dataclass, replace

import numpy as np

from microsim.files.shipped.national import last_official_year, official
from microsim.files.shipped.province_record import relative_wages
from microsim.files.shipped.provinces import published
from microsim.scenario.dated import by_year
from microsim.scenario.layers import named_file
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError, suggestion
from microsim.support.paths import DATA_DIR
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import Floats

_WORKING_AGES = slice(20, 65)


@dataclass(frozen=True)
class EconomicShocks:
    """Departures from a scenario's rates. Each is added to log(1 + rate), so the scenario's levels stay the medians."""

    wage_growth: Floats | float = 0.0
    inflation: Floats | float = 0.0
    fund_return: Floats | float = 0.0
    annuity_return: Floats | float = 0.0


@dataclass(frozen=True)
class Economy:
    wage_growth: Floats
    inflation: Floats
    fund_return: Floats
    annuity_return: Floats
    wage: Floats  # yuan a year, private firms included
    price_level: Floats  # 1 in the base year
    gdp: Floats
    national_gdp: Floats
    notes: tuple[str, ...]  # what reading the user's wage file converted or skipped


def year_before(values: Floats) -> Floats:
    return np.concatenate([values[:1], values[:-1]])


def compounded(growth: Floats, year: int) -> Floats:
    """Return the level that grows at these rates and is 1 in `year`."""
    level = np.cumprod(1 + growth)
    return level / level[year - FIRST_YEAR]


def portfolio(name: str) -> dict:
    """Return an entry of data/portfolios.toml."""
    portfolios = tomllib.loads((DATA_DIR / "portfolios.toml").read_text(encoding="utf-8"))
    if name not in portfolios:
        raise InputError(f"economy.portfolio: there is no portfolio '{name}'. {suggestion(name, portfolios)}")
    return portfolios[name]


def compound_return(entry: dict) -> float:
    """Return the median of a portfolio's lognormal return. Compounding the mean return would overstate the growth."""
    mean = 1 + entry["expected_return"]
    return mean / (1 + (entry["volatility"] / mean) ** 2) ** 0.5 - 1


def log_return_deviation(entry: dict) -> float:
    """Return the standard deviation of the logarithm of a portfolio's return."""
    return float(np.log1p((entry["volatility"] / (1 + entry["expected_return"])) ** 2)) ** 0.5


def project_economy(scenario: Scenario, persons: Floats, shocks: EconomicShocks | None = None) -> Economy:
    """Project the nation's economy. `persons` is the population by [year, sex, age]."""
    assumed, base_year, shocks = scenario.economy, scenario.run.base_year, shocks or EconomicShocks()
    growth, level_year, level_yuan, notes = _wage_path(scenario)
    level_yuan /= compounded(growth, FIRST_YEAR)[level_year - FIRST_YEAR]
    growth = _shocked(growth, shocks.wage_growth)
    inflation = _shocked(by_year(assumed.inflation), shocks.inflation)
    fund_return = by_year(assumed.fund_return)
    if assumed.portfolio:
        fund_return[base_year < YEARS] = compound_return(portfolio(assumed.portfolio))
    wage = level_yuan * compounded(growth, FIRST_YEAR)

    known_until = min(last_official_year(), base_year)
    known_gdp = official("gdp_nominal").loc[FIRST_YEAR:known_until].to_numpy()
    output = wage * persons[:, :, _WORKING_AGES].sum(axis=(1, 2))
    output *= compounded(by_year(assumed.gdp_extra_growth), known_until)
    gdp = np.concatenate([known_gdp, known_gdp[-1] * output[len(known_gdp) :] / output[len(known_gdp) - 1]])
    return Economy(
        wage_growth=growth,
        inflation=inflation,
        fund_return=_shocked(fund_return, shocks.fund_return),
        annuity_return=_shocked(by_year(scenario.annuity.investment_return), shocks.annuity_return),
        wage=wage,
        price_level=compounded(inflation, base_year),
        gdp=gdp,
        national_gdp=gdp,
        notes=notes,
    )


def in_province(economy: Economy, province: str, persons: Floats, nation: Floats) -> Economy:
    """Give the economy a province's wage and GDP. Growth rates stay national, as they set interest and indexation.

    Outside the published years, the province's share of GDP moves with its share of the wages of people of working age.
    """
    known = relative_wages()[province]
    relative = np.interp(YEARS, known.index, known)
    output = relative * persons[:, :, _WORKING_AGES].sum(axis=(1, 2)) / nation[:, :, _WORKING_AGES].sum(axis=(1, 2))
    share = (published("gdp_nominal")[province] / official("gdp_nominal")).dropna()
    level = np.interp(YEARS, share.index, share / output[share.index - FIRST_YEAR])
    return replace(economy, wage=economy.wage * relative, gdp=economy.gdp * output * level)


def _shocked(rates: Floats, log_shocks: Floats | float) -> Floats:
    return rates + (1 + rates) * np.expm1(log_shocks)  # exactly the rates where there is no shock


def _wage_path(scenario: Scenario) -> tuple[Floats, int, float, tuple[str, ...]]:
    """Return wage growth by year, one year together with its wage, and any notes from reading the user's file."""
    assumed = scenario.economy
    growth, level_year, level_yuan = by_year(assumed.wage_growth), assumed.wage_year, assumed.wage_yuan
    if not assumed.wage_file:
        return growth, level_year, level_yuan, ()
    from microsim.files.inputs.wage_path import read_wage_path

    loaded = read_wage_path(named_file(assumed.wage_file), scenario.read)
    given = loaded.frame.set_index("year").sort_index()
    covered = (given.index[0] <= YEARS) & (given.index[-1] >= YEARS)
    if not covered.any():
        raise InputError(f"{assumed.wage_file}: column year: no year lies between {YEARS[0]} and {YEARS[-1]}.")
    if "growth" in given:
        growth[covered] = np.interp(YEARS, given.index, given["growth"])[covered]
        return growth, level_year, level_yuan, tuple(loaded.notes)
    wages = np.exp(np.interp(YEARS[covered], given.index, np.log(given["wage"])))
    first = int(covered.argmax())
    growth[first + 1 : first + len(wages)] = wages[1:] / wages[:-1] - 1
    if YEARS[first] > scenario.run.base_year:  # the past stays as it was, so the file's first year takes the step
        assumed_wage = level_yuan * compounded(growth, level_year)
        growth[first] = wages[0] / assumed_wage[first - 1] - 1
    return growth, int(YEARS[first]), float(wages[0]), tuple(loaded.notes)
