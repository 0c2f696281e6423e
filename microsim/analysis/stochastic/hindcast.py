"""Project from past base years with only what was known then, and score the result against a naive rule.

A projection is given the actual wages, prices, population and law. The law includes the yearly increases, the notional
rates, and the public sector's merger with its announced size. The parameters are fitted afresh to the figures up to the
base year, and no later figure of the scheme's members or money is read.

What only later figures showed is left out: the limits of the base move at once, no arrears are settled, and a short
delay does not make more people retire early. Other dated assumptions, such as the end of local rates, are the
baseline's.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from microsim.analysis.calibration import fitting
from microsim.analysis.calibration.parameters import with_parameters
from microsim.analysis.calibration.record import official_record, targets
from microsim.analysis.calibration.simulated import check_national
from microsim.analysis.stochastic import future
from microsim.analysis.stochastic.design import CENTRAL, Design, Draw
from microsim.files.shipped.national import last_official_year, official
from microsim.measures.fund.flows import yearly_flows
from microsim.runs.stepping import Progress
from microsim.scenario.dated import by_year
from microsim.scenario.loading import changed
from microsim.scenario.official_history import average_wage
from microsim.scenario.schema import Scenario
from microsim.support.errors import InputError
from microsim.support.timeline import FIRST_YEAR, YEARS
from microsim.support.vocabulary import Floats

SERIES = ("workers", "retirees", "contributions", "expenditure")
BASE_YEARS = (2010, 2013, 2016, 2019, 2022)
HINDCAST_AGENTS, HINDCAST_RUNS = 100_000, 120
LONG_RUN_COVERAGE = 0.75  # an assumption: about where the baseline's coverage ends
NAIVE_TREND_YEARS = 5
_EARLIEST_BASE_YEAR = 2005  # the first with a published increase, which the naive rule needs
_MOST_RUNS = 10_000
# These sources are not drawn, because the projection is given their actual values.
_GIVEN = dict.fromkeys(("demography", "economy", "indexation", "notional_rate", "subsidy"), CENTRAL)
_NOT_KNOWN_THEN = {"careers.short_delay_pull": 0}  # it was set with the count of 2025 known


def hindcast(
    scenario: Scenario, base_years: Sequence[int], runs: int, threads: int | None, progress: Progress | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the tables of `hindcast.csv` and `fits.csv`."""
    years = _checked(scenario, base_years, runs)
    tables, fits = [], []
    for done, base_year in enumerate(years):
        if progress:
            progress(done, len(years))
        then = as_known_in(scenario, base_year)
        fit = fitting.fit(then, targets(then)[0], threads=threads)
        tables.append(projection(with_parameters(then, fit.values), fit.fits, runs))
        fits.append(fit.fits.assign(fitted_until=base_year))
    return pd.concat(tables, ignore_index=True), pd.concat(fits, ignore_index=True)


def as_known_in(scenario: Scenario, base_year: int) -> Scenario:
    keys: dict[str, float] = {"run.base_year": base_year, "run.until": last_official_year(), **_NOT_KNOWN_THEN}
    keys["membership.long_run_coverage"] = scenario.membership.long_run_coverage or LONG_RUN_COVERAGE
    return changed(scenario, keys, "hindcast")


def projection(scenario: Scenario, fits: pd.DataFrame, runs: int) -> pd.DataFrame:
    """Return the rows of `hindcast.csv` for the scenario's base year. A year with no official figure has a blank."""
    base_year, design = scenario.run.base_year, Design([scenario], fits)
    years = np.arange(base_year + 1, scenario.run.until + 1)

    def projected(draw: Draw) -> Floats:
        model = future.history.forked(design.task(0, draw, ""))
        model.run_model()
        flows = yearly_flows(model.totals)
        model.release()
        return np.concatenate([flows[name][years - FIRST_YEAR] for name in SERIES])

    draws = [design.future(number + 1)._replace(**_GIVEN) for number in range(runs)]
    try:
        central = projected(Draw())
        futures = [projected(draw) for draw in sorted(draws, key=lambda draw: design.history_key(0, draw))]
    finally:
        future.history.forget()
    known = official_record().pivot(index="year", columns="series", values="value")[list(SERIES)]
    low, high = np.quantile(futures, [0.1, 0.9], axis=0)
    return pd.DataFrame(
        {
            "base_year": base_year,
            "year": np.tile(years, len(SERIES)),
            "series": np.repeat(SERIES, len(years)),
            "official": known.loc[years].to_numpy().ravel("F"),
            "simulated": central,
            "naive": naive_projection(known.loc[:base_year], scenario, years).to_numpy().ravel("F"),
            "p10": low,
            "p90": high,
        }
    )


def naive_projection(known: pd.DataFrame, scenario: Scenario, years: np.ndarray) -> pd.DataFrame:
    """Project the four series by rules of thumb. Workers and retirees grow by their mean gain of the last five years.

    Spending per retiree follows the announced increases, plus its drift against them in those years. Contributions per
    worker start from the last year with no waiver, and follow last year's wage times the rate due. A drift would make
    those worse.
    """
    law, base_year = scenario.law, known.index[-1]
    heads = known[["workers", "retirees"]]
    yearly_gain = (heads.loc[base_year] - heads.loc[base_year - NAIVE_TREND_YEARS]) / NAIVE_TREND_YEARS
    ahead = pd.DataFrame(np.outer(years - base_year, yearly_gain), years, heads.columns) + heads.loc[base_year]
    waiver = pd.Series(by_year(law.employer_waiver), YEARS)
    rate = by_year(law.employer_rate) * (1 - waiver) + by_year(law.employee_rate)
    rises = (1 + official("pension_adjustment")).cumprod()
    spending = (known["expenditure"] / known["retirees"] / rises).loc[base_year - NAIVE_TREND_YEARS :].dropna()
    drift = (spending.iloc[-1] / spending.iloc[0]) ** (1 / max(1, base_year - spending.index[0]))
    due = average_wage().rename(lambda year: year + 1) * rate
    collected = (known["contributions"] / known["workers"] / due).where(waiver == 0).dropna()
    return ahead.assign(
        contributions=ahead["workers"] * due[years] * collected.iloc[-1],
        expenditure=ahead["retirees"] * rises[years] * spending.iloc[-1] * drift ** (years - base_year),
    )


def scores(table: pd.DataFrame) -> pd.DataFrame:
    """Score each series over the years with an official figure, in all and by base year."""
    known = table.dropna(subset="official")
    error, naive_error = (known[name] / known["official"] - 1 for name in ("simulated", "naive"))
    each = known[["series", "base_year"]].assign(
        mean_absolute_error=error.abs(),
        naive_mean_absolute_error=naive_error.abs(),
        mean_error=error,
        naive_mean_error=naive_error,
        share_in_band=known["official"].between(known["p10"], known["p90"]),
    )
    twice = pd.concat([each.assign(base_year="all"), each.astype({"base_year": str})])
    groups = twice.groupby(["series", "base_year"], sort=False)
    return groups.mean().assign(figures=groups.size()).reset_index()


def _checked(scenario: Scenario, base_years: Sequence[int], runs: int) -> list[int]:
    check_national(scenario)
    if not 1 <= runs <= _MOST_RUNS:
        raise InputError(f"--runs: {runs:,} is not between 1 and {_MOST_RUNS:,}.")
    allowed = range(_EARLIEST_BASE_YEAR, last_official_year())
    if not len(base_years) or not set(base_years) <= set(allowed):
        raise InputError(f"--base-year: give years from {allowed[0]} to {allowed[-1]}, not {list(base_years)}.")
    return sorted(set(base_years))
