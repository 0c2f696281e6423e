from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from microsim import load_scenario, run
from microsim.analysis.calibration import files, fitting, record
from microsim.analysis.calibration.backtest import backtest_table, error_summary
from microsim.analysis.calibration.parameters import KEYS, from_unit, with_parameters
from microsim.analysis.calibration.simulated import coverage_table, simulated_record
from microsim.files.shipped.national import official


@pytest.fixture(scope="module")
def backtest():
    scenario = load_scenario()
    return backtest_table(simulated_record(scenario), record.targets(scenario)[0])


def test_the_baseline_uses_the_first_shipped_fit_and_all_are_within_bounds():
    fits = files.shipped_fits()[KEYS].to_numpy()
    assert len(KEYS) <= 18
    assert with_parameters(load_scenario(), fits[0]) == load_scenario()
    assert ((fits >= from_unit(0)) & (fits <= from_unit(1))).all()


def test_other_fits_keep_what_a_scenario_itself_sets():
    fits = files.under_each_fit(load_scenario(changes={"history.direct_pension": 0.2, "careers.paying_chance": 0.9}))
    assert {fit.history.direct_pension for fit in fits} == {0.2}
    assert {fit.careers.paying_chance["2026"] for fit in fits} == {0.9}
    assert len({fit.history.extra_indexation for fit in fits}) > 5


def test_the_shipped_fit_meets_its_aims(backtest):
    mean, worst, _ = error_summary(backtest, "expenditure", 2005, 2025)
    assert mean <= 0.012
    assert abs(worst) <= 0.035
    for fund in ("", "enterprise_", "public_"):
        assert abs(error_summary(backtest, f"{fund}contributions", 2018, 2025)[1]) <= 0.04
    assert abs(error_summary(backtest, "contributions", 2005, 2017)[1]) <= 0.08  # 2016: 7.2% on average over seeds


def test_figures_that_were_not_fitted(backtest):
    checks = backtest[backtest.series.isin(["enterprise_accounts", "retirement_age"])].dropna()
    assert set(checks.use) == {"check"}
    assert checks[checks.series == "retirement_age"].simulated.item() == pytest.approx(54, abs=1)
    assert checks.error.abs().max() < 0.1


def test_the_subsidy_of_2024_which_was_not_fitted_follows_from_the_contributions(backtest):
    row = backtest.set_index(["series", "year"]).loc["implied_subsidy", 2024]
    assert row.use == "check"
    assert abs(row.simulated - row.official) < 0.04 * backtest.query("series == 'contributions'").simulated.iloc[-2]


def test_coverage_by_age_and_sex_is_near_a_surveys(shared):
    """The survey is scaled to the official count of retirees, and its groups have errors of 3 to 7 points."""
    survey = pd.read_csv(shared / "reference" / "membership_by_age.csv").query("measure == 'charls_member_scaled'")
    both = coverage_table(load_scenario(), [2020]).merge(survey, on=["sex", "age_from"])
    gaps = 100 * both.coverage - both.value
    assert len(gaps) == 15
    assert gaps.abs().mean() < 3
    assert gaps.abs().max() < 8


def test_payers_stay_within_urban_employment():
    fund = run(agents=20_000, distribution=False).fund.set_index("year")
    employed = official("urban_employment")
    assert (fund.workers / employed).max() < 0.85
    assert fund.contributors.max() < 0.8 * employed.iloc[-1]


def test_coverage_never_exceeds_the_population():
    assert coverage_table(load_scenario(), [2005, 2025, 2050, 2100]).coverage.max() < 0.9


def test_a_fit_recovers_known_parameters_and_sees_no_later_figure():
    scenario = load_scenario(changes={"run.agents": 8000, "run.base_year": 2008})
    position = np.full(len(KEYS), 0.5)
    position[KEYS.index("history.opening_pension")] = 0.8
    truth = simulated_record(with_parameters(scenario, from_unit(position)))
    targets = record.targets(scenario, 2006)[0]
    assert targets.year.max() == 2006
    fit = fitting.fit(scenario, targets.assign(value=record.counterparts(targets, truth), weight=9), other_fits=1)
    assert fit.values[KEYS.index("history.opening_pension")] == pytest.approx(0.6 + 0.8 * 0.5, abs=0.02)
    assert "history.public_old_pension" in [*fit.unsettled, *(key for pair in fit.tied for key in pair[:2])]


def test_backtest_command(cli):
    done = cli("backtest", "--agents", 5000, "--out", "out")
    assert done.status == 0
    table = pd.read_csv("out/backtest.csv")
    assert list(table.columns[:4]) == ["year", "series", "official", "simulated"]
    assert table.set_index(["series", "year"]).official["expenditure", 2025] == 71_203e8


def test_figures_after_fit_until_do_not_move_the_fit_and_earlier_ones_do(cli):
    def fitted(year_doubled):
        spending = {2000: 2.1e11, 2003: 3.1e11, 2005: 4e11, 2006: 4.9e11}
        rows = (f"expenditure,{year},{yuan * (1 + (year == year_doubled))}" for year, yuan in spending.items())
        Path("own.csv").write_text("\n".join(["series,year,value", *rows]), encoding="utf-8")
        assert cli("backtest", "--targets", "own.csv", "--fit-until", 2005, "--agents", 500, "--out", "out").status == 0
        return load_scenario("out/fitted.toml").history

    assert fitted(None) == fitted(2006) != fitted(2005)


def test_a_backtest_fitted_until_2015_knows_nothing_of_later_practice(cli):
    assert cli("backtest", "--fit-until", 2015, "--agents", 3000, "--out", "out").status == 0
    money = pd.read_csv("out/backtest.csv").query("series == 'expenditure'").set_index("year").use
    assert (set(money.loc[:2015]), set(money.loc[2016:])) == ({"fitted"}, {"check"})
    history = load_scenario("out/fitted.toml").history
    assert history.wage_switch_years == history.public_arrears_share == 0


@pytest.mark.parametrize(
    ("row", "message"),
    [("spending,2010,5", "the model has no 'spending'"), ("expenditure,2050,5", "expenditure in 2050: a target needs")],
)
def test_own_targets_are_checked(cli, tmp_path, row, message):
    (tmp_path / "targets.csv").write_text(f"series,year,value\n{row}\n")
    done = cli("calibrate", "--targets", "targets.csv")
    assert (done.status, "targets.csv" in done.err, message in done.err) == (2, True, True)
