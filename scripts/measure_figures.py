"""Measure every figure that the manual shows, into docs/figures/: python scripts/measure_figures.py [NAME]...

All of them take about a quarter of an hour on two cores. `write_figures.py` then puts them into the pages.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from measure_papers_today import papers_today
from measure_provinces import provinces

import microsim
from microsim.analysis.alm.run_valuation import value_run
from microsim.analysis.calibration import fitting, record
from microsim.analysis.calibration.backtest import backtest_table
from microsim.analysis.calibration.parameters import KEYS, from_unit, with_parameters
from microsim.analysis.calibration.simulated import coverage_table, simulated_record
from microsim.analysis.reforms.winners import rows_split_by
from microsim.analysis.stochastic.hindcast import as_known_in, naive_projection, projection, scores
from microsim.files.shipped.national import official
from microsim.report.kit.style import chart_style, save_chart
from microsim.report.stochastic.page import money_fan
from microsim.report.stochastic.text import FuturesText
from microsim.scenario.loading import write_scenario

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "figures"
REFORMS = (
    *("no-2025-reform", "65-for-all", "equal-ages", "employer-rate-20", "price-indexation", "wage-indexation"),
    *("life-expectancy-divisors", "lower-notional-rate", "care-credits", "automatic-balancing"),
    *("low-fertility", "high-fertility"),
)
BRIDGE = ("baseline", "no-2025-reform", "cass-bridge-1-coverage", "cass-bridge-2-buy-ins", "cass-bridge-3-indexation")
_UNSPLIT = "sex == occupation == cohort == quintile == age_group == 'all'"
_FIT_UNTIL = 2019

Tables = dict[str, pd.DataFrame]


def baseline() -> Tables:
    results = microsim.run(distribution=False)
    cases = {name: case for name, case in results.summary.items() if isinstance(case, dict)}
    headlines = pd.DataFrame([results.summary, *cases.values()]).assign(case=["with_subsidy", *cases])
    heads = ["workers", "contributors", "retirees", "entrants", "leavers", "bought_in", "direct_pensioners"]
    money = ["contributions", "subsidy", "other_income", "interest", "expenditure", "gdp"]
    fund = results.fund[["year", *heads, *money, "mean_pension", "average_wage", "share_at_floor"]]
    return {
        "headlines": headlines[["case", "first_deficit_year", "depletion_year", "actuarial_balance"]],
        "fund": fund[fund["year"].between(2023, 2028) | fund["year"].isin([2040, 2050, 2100])],
    }


def futures() -> Tables:
    drawn = microsim.stochastic(runs=1000, agents=100_000, variance_pairs=120)
    with chart_style():
        save_chart(money_fan(FuturesText(drawn, "en"), drawn.fan.query("year <= 2065"), "reserve", "reserve"), FOLDER)
    return {
        "intervals": drawn.intervals,
        "variance": drawn.variance.query("measure in ['depletion_year', 'actuarial_balance']"),
        "depletion": drawn.depletion.query("year in [2040, 2050, 2060]"),
    }


def hindcast() -> Tables:
    done = microsim.hindcast()
    save_chart(done.plot(), FOLDER)
    assert done.scenario
    without = {"merger": {"history.public_staff": 0}, "pace": {"membership.long_run_coverage": 0}}

    def projected(changes: dict, base_year: int, fits: pd.DataFrame) -> pd.DataFrame:
        then = microsim.load_scenario(as_known_in(done.scenario, base_year), changes)
        return projection(with_parameters(then, fits[KEYS].to_numpy()[0]), fits, runs=1)

    cases = (
        scores(pd.concat(projected(changes, *each) for each in done.tables["fits"].groupby("fitted_until"))).assign(
            without=name
        )
        for name, changes in without.items()
    )
    errors = pd.concat(cases).query("base_year == 'all'")[["without", "series", "mean_absolute_error"]]
    return {"scores": done.tables["scores"], "scores_without": errors}


def backtest() -> Tables:
    scenario = microsim.load_scenario()
    table = backtest_table(simulated_record(scenario), record.targets(scenario)[0]).dropna(subset="official")
    earlier = fitting.fit(scenario, record.targets(scenario, _FIT_UNTIL)[0], other_fits=0).values
    known = record.official_record().pivot(index="year", columns="series", values="value")
    later = known.loc[_FIT_UNTIL + 1 :]
    naive = naive_projection(known.loc[:_FIT_UNTIL], scenario, later.index.to_numpy())
    spending = {
        name: simulated_record(with_parameters(scenario, values))["expenditure"]
        for name, values in (("fitted", earlier), ("unfitted", from_unit(np.full(len(KEYS), 0.5))))
    } | {"naive": naive["expenditure"] / naive["retirees"] * later["retirees"]}
    rises = (1 + official("pension_adjustment")[later.index]).cumprod()
    spending["naive_without_drift"] = known["average_pension"][_FIT_UNTIL] * rises * later["retirees"]
    errors = {name: (own / later["expenditure"] - 1).abs().mean() for name, own in spending.items()}
    return {
        "backtest": table[(table["use"] != "aligned") & (table["year"] >= 2005)],
        "later_years": pd.DataFrame([errors]),
        "coverage": coverage_table(scenario, [2020]),
    }


def assumptions() -> Tables:
    return microsim.sensitivity().tables


def reforms() -> Tables:
    comparison = microsim.compare("baseline", *REFORMS)
    fund = comparison.headlines[["scenario", "depletion_year", "actuarial_balance", "actuarial_balance_change"]]
    lives = ["total_change", "share_gain_much", "share_lose_much", "working_years_change", "echo_change"]
    return {"reforms": fund.merge(rows_split_by(comparison.winners)[["scenario", *lives]], how="left")}


def bridge() -> Tables:
    def row(name: str) -> dict:
        results = microsim.run(name, distribution=False)
        heads = results.fund.set_index("year").loc[2050, ["enterprise_workers", "enterprise_retirees"]]
        return {"scenario": name, **heads, "depletion_year": results.summary["enterprise"]["depletion_year"]}

    return {"bridge": pd.DataFrame(map(row, BRIDGE))}


def declared_pay() -> Tables:
    """Refit the parameters for each declaring share, so that every case meets the official contributions."""

    def row(share: float) -> dict:
        scenario = microsim.load_scenario(changes={"careers.full_declaring_share": share})
        fit = fitting.fit(scenario, record.targets(scenario)[0], other_fits=0)
        scenario = with_parameters(scenario, fit.values)
        results, lower = microsim.run(scenario), microsim.run(scenario, {"law.base_floor": 0.4}, distribution=False)
        assert results.distribution is not None
        measure = results.distribution.query(_UNSPLIT).set_index(["measure", "year", "birth_decade"])["value"]
        fund, lower_fund = results.fund.set_index("year"), lower.fund.set_index("year")
        return {
            "full_declaring_share": share,
            "misfit": fit.misfit,
            "share_at_floor": fund["share_at_floor"][2025],
            "pension_gender_gap": measure["pension_gender_gap", 2050, "all"],
            "gender_gap_from_pay": measure["gender_gap_from_pay", 2100, "1990s"],
            "pension_gini": measure["pension_gini", 2050, "all"],
            "lower_floor_effect": lower_fund["contributions"][2026] / fund["contributions"][2026] - 1,
            "actuarial_balance": results.summary["actuarial_balance"],
        }

    return {"declared_pay": pd.DataFrame(map(row, (0, microsim.load_scenario().careers.full_declaring_share, 1)))}


def liabilities() -> Tables:
    cases = {
        "`no-2025-reform`": microsim.load_scenario("no-2025-reform"),
        "`baseline`": microsim.load_scenario(),
        "`baseline` with a notional rate of 1.5%": microsim.load_scenario(changes={"law.notional_rate": 0.015}),
    }
    tables = (value_run(each, [2025, 2040, 2060]).funding.assign(case=name) for name, each in cases.items())
    return {"liabilities": pd.concat(tables)[["case", "year", "liability", "funding_ratio"]]}


def responses() -> Tables:
    """Compare the 2025 reform with the law before it, with the same responses under both."""

    def row(share: float, discount_rate: float, value_of_pay: float, elasticity: float) -> dict:
        keys = {"retirement_share": share, "discount_rate": discount_rate, "value_of_pay": value_of_pay}
        keys |= {"joining_elasticity": elasticity, "paying_elasticity": elasticity}
        old, new = (microsim.run(name, {"responses": keys}, distribution=False) for name in BRIDGE[1::-1])
        age, workers = new.fund.query("year >= 2050")["mean_retirement_age"], new.fund.set_index("year")["workers"]
        gains = {name: new.summary[name] - old.summary[name] for name in ("depletion_year", "actuarial_balance")}
        return keys | gains | {"mean_retirement_age": age.mean(), "workers_2050": workers[2050]}

    choosing = [(1, rate, value, 0) for value in (0, 0.25, 0.5) for rate in (0, 0.03, 0.06)]
    cases = [(0, 0.03, 0, 0), *choosing, (0, 0.03, 0, 0.25), (0, 0.03, 0, 1)]
    return {"responses": pd.DataFrame([row(*case) for case in cases])}


MEASURES: dict[str, Callable[[], Tables]] = {
    each.__name__: each
    for each in (
        baseline,
        backtest,
        bridge,
        declared_pay,
        liabilities,
        assumptions,
        reforms,
        responses,
        papers_today,
        provinces,
        hindcast,
        futures,
    )
}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name in sys.argv[1:] or MEASURES:
        for file, table in MEASURES[name]().items():
            table.to_csv(FOLDER / f"{file}.csv", index=False, float_format="%.6g", lineterminator="\n")
        print(f"{name}: measured", flush=True)
    if not sys.argv[1:]:
        write_scenario(microsim.load_scenario(), FOLDER / "baseline.toml")
