import pandas as pd
import pytest

import microsim
from microsim.analysis.alm.run_valuation import value_run
from microsim.scenario.loading import load_scenario

YEARS = [2016, 2025, 2040]


def valued(name="baseline", changes=None):
    return value_run(load_scenario(name, {"run.agents": 4000, **(changes or {})}), YEARS)


@pytest.mark.parametrize("name", ["baseline", "no-2025-reform"])
def test_the_groups_add_up_to_the_ledgers(name):
    valuation, fund = valued(name), microsim.run(name, agents=4000).fund.set_index("year").loc[YEARS]
    members = valuation.groups.pivot_table("members", "year", "status", "sum")
    funding = valuation.funding.set_index("year")
    for mine, theirs in (
        (members["active"], "workers"),
        (members["retired"], "retirees"),
        (funding["balances"], "account_reserve"),
        (funding["funding_ratio"] * funding["liability"], "reserve"),
        (funding["funding_ratio_without_subsidy"] * funding["liability"], "reserve_without_subsidy"),
    ):
        assert mine.to_numpy() == pytest.approx(fund[theirs].to_numpy())


def test_a_lower_notional_rate_lowers_the_liability_before_it_lowers_the_balances():
    plain, lower = (valued(changes={"law.notional_rate": rate}).funding.set_index("year") for rate in (0.03, 0.01))
    assert lower["balances"][2025] == plain["balances"][2025]
    assert lower["balances"][2040] < plain["balances"][2040]
    assert (lower["liability"] < plain["liability"]).all()
    assert (lower["funding_ratio"] > plain["funding_ratio"]).all()


def test_own_members_are_grouped_by_their_retirement_table(cli, tmp_path):
    (tmp_path / "members.csv").write_text(
        "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,monthly_wage,"
        "monthly_pension,weight\n"
        "a,male,1980-01,worker,active,20,0,1,1000,5000,0,1\n"
        "b,female,1980-01,public,active,20,0,1,1000,5000,0,2\n"
        "c,female,1980-01,worker,active,20,0,1,1000,5000,0,4\n"
        "d,female,1965-01,flexible,retired,20,0,1,1000,0,2000,8\n"
    )
    done = cli("alm", "--members", "members.csv", "--year", 2025, "--set", "economy.opening_reserve=9000", "--out", "o")
    assert done.status == 0, done.err
    groups, funding = (pd.read_csv(tmp_path / "o" / name) for name in ("liabilities.csv", "funding.csv"))
    assert groups["members"].tolist() == [1, 2, 4, 0, 8, 0]
    assert funding["balances"].item() == 15_000
    assert funding["funding_ratio"].item() == pytest.approx(9000 / groups["liability"].sum())
    assert f"{funding['funding_ratio'].item():.1%}" in done.out


def test_a_result_folder_is_a_scenario_and_namesakes_stay_apart(cli, tmp_path):
    microsim.run(agents=1000, until=2032).save(tmp_path / "_[b]$x$", report=False)
    done = cli(
        "alm", "--scenario", "_[b]$x$", "--scenario", "baseline", "--agents", 1000, "--until", 2032, "--out", "o"
    )
    assert done.status == 0, done.err
    saved, fresh = (rows for _, rows in pd.read_csv(tmp_path / "o" / "funding.csv").groupby("scenario", sort=False))
    assert saved["year"].tolist() == [2025, 2030, 2032]
    assert saved["liability"].tolist() == fresh["liability"].tolist()
    assert "_[b]$x$" in done.out
    assert "_[b]$x$" in (tmp_path / "o" / "funding.svg").read_text(encoding="utf-8")
