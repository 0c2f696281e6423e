"""Test the accounts by sex under later retirement, and the reserve by year in a sweep."""

import pandas as pd
import pytest

import microsim
from microsim.analysis.papers import chen2020_model


def test_under_chens_assumptions_each_sexs_balance_and_turn_are_the_papers():
    comparison = microsim.compare("chen2020", "chen2020-delay", agents=100_000)
    for at, (sex, rows) in enumerate(comparison.accounts.groupby("sex", sort=False)):
        usual, delayed = (chen2020_model.accounts(at, delay, monthly_interest=True) for delay in (0, 3))
        change = (delayed["income"] - delayed["spending"]) - (usual["income"] - usual["spending"])
        simulated = rows.set_index("year")["balance_change"][change.index]
        assert ((simulated - change).abs() / usual["income"]).max() < 0.01
        turn = comparison.headlines[f"{sex}_balance_turning_year"]
        assert pd.isna(turn[0])
        assert turn[1] == pytest.approx(chen2020_model.crossing_year(change), abs=1)


def test_the_command_shows_the_turn_of_a_delay_and_the_sexes_add_up(cli, tmp_path):
    done = cli("compare", "no-2025-reform", "baseline", "--agents", 5000, "--lang", "zh", "--out", "out")
    assert "由改善转为持续恶化" in done.out
    assert (tmp_path / "out" / "charts" / "accounts-2.svg").exists()
    both = pd.read_csv(tmp_path / "out" / "accounts.csv").groupby("year")["ledger_balance_change"].sum()
    changes = pd.read_csv(tmp_path / "out" / "comparison.csv").pivot(index="year", columns="series", values="change")
    assert list(both) == pytest.approx(list(changes["account_contributions"] - changes["account_expenditure"]), abs=1)


def test_a_reform_of_no_age_gets_no_such_chart():
    charts = microsim.compare("lower-notional-rate", agents=2000, until=2040).charts()
    assert not [name for name in charts if name.startswith("accounts")]


def test_a_sweeps_reserves_are_those_of_plain_runs():
    swept = microsim.sweep("fund-return=0.03,0.06", "retirement-age=63,67", agents=3000, until=2060)
    further = {"enabled": True, "starts": "2026-01", "final_age": 67}
    plain = microsim.run(
        changes={"economy.fund_return": 0.06, "law.retirement.further": further}, agents=3000, until=2060
    )
    cell = swept.tables["reserves"].set_index(["fund-return", "retirement-age"]).loc[0.06, 67]
    expected = plain.fund[plain.fund["year"] >= 2025]
    for column in ("year", "reserve", "reserve_without_subsidy"):
        assert cell[column].tolist() == expected[column].tolist()
    drawn = swept.plot("reserves-2", "zh").data.set_index("fund-return").loc[0.06]
    assert list(drawn["reserve"]) == pytest.approx(list(100 * expected["reserve"] / expected["gdp"]))
