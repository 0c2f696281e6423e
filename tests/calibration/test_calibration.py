import numpy as np
import pandas as pd
import pytest

from microsim import load_scenario
from microsim.experiments.calibration import files, fitting, record
from microsim.experiments.calibration.backtest import backtest_table, coverage_table, error_summary
from microsim.experiments.calibration.parameters import HIGH, KEYS, LOW, from_unit, with_parameters


@pytest.fixture(scope="module")
def backtest():
    scenario = load_scenario()
    return backtest_table(record.simulated_record(scenario), record.targets(scenario)[0])


def test_the_baseline_uses_the_first_shipped_fit_and_all_are_within_bounds():
    fits = files.shipped_fits()[KEYS].to_numpy()
    assert len(KEYS) <= 15
    assert with_parameters(load_scenario(), fits[0]) == load_scenario()
    assert ((fits >= LOW) & (fits <= HIGH)).all()


def test_other_fits_keep_what_a_scenario_itself_sets():
    fits = files.under_each_fit(load_scenario(changes={"history.direct_pension": 0.2, "careers.paying_chance": 0.9}))
    assert {fit.history.direct_pension for fit in fits} == {0.2}
    assert {fit.careers.paying_chance["2026"] for fit in fits} == {0.9}
    assert len({fit.history.award_top_up for fit in fits}) > 5


def test_the_shipped_fit_meets_its_aims(backtest):
    mean, worst, _ = error_summary(backtest, "expenditure", 2005, 2025)
    assert mean <= 0.03
    assert abs(worst) <= 0.07
    assert abs(error_summary(backtest, "contributions", 2005, 2017)[1]) <= 0.07


def test_figures_that_were_not_fitted(backtest):
    checks = backtest[backtest.series.isin(["enterprise_accounts", "retirement_age"])].dropna()
    assert set(checks.use) == {"check"}
    assert checks[checks.series == "retirement_age"].simulated.item() == pytest.approx(54, abs=1)
    assert checks.error.abs().max() < 0.1


def test_coverage_never_exceeds_the_population():
    assert coverage_table(load_scenario(), [2005, 2025, 2050, 2100]).coverage.max() < 0.9


def test_a_fit_recovers_known_parameters_and_sees_no_later_figure():
    scenario = load_scenario(changes={"run.agents": 8000, "run.base_year": 2008})
    position = np.full(len(KEYS), 0.5)
    position[KEYS.index("history.opening_pension")] = 0.8
    truth = record.simulated_record(with_parameters(scenario, from_unit(position)))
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


@pytest.mark.parametrize(
    ("row", "message"),
    [("spending,2010,5", "the model has no 'spending'"), ("expenditure,2050,5", "expenditure in 2050: a target needs")],
)
def test_own_targets_are_checked(cli, tmp_path, row, message):
    (tmp_path / "targets.csv").write_text(f"series,year,value\n{row}\n")
    done = cli("calibrate", "--targets", "targets.csv")
    assert (done.status, "targets.csv" in done.err, message in done.err) == (2, True, True)
