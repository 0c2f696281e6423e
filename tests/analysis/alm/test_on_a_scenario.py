"""Test the annuity by entry age, and frontiers against a run's liabilities."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.analysis.alm.annuity_pricing import grown_contributions
from microsim.analysis.papers import zhao2021_model

SIZES = {each.name: each.size for each in zhao2021_model.moments_table().liability}


def rates(*arguments, **options):
    table = microsim.annuity(*arguments, **options).tables["entry_ages"]
    return table.set_index(["sex", "occupation", "entry_age"])


def test_contributions_grow_by_hand():
    """Pay is 100, 110 and 132. Returns are 21% and 50% in the last two years."""
    saved = grown_contributions(0.1, np.array([9, 0.1, 0.2]), np.array([9, 0.21, 0.5]))
    assert list(132 * saved) == pytest.approx([10 * 1.21 * 1.5, 11 * 1.5, 13.2])


def test_under_yus_scenario_the_rate_is_the_papers_corrected_one():
    row = rates("yu2014", life_table="yu2014").loc["male", "worker", 18]
    assert (row["retirement_age"], row["replacement_rate"]) == pytest.approx((58, 0.3039), abs=5e-5)


def test_given_rates_make_it_the_plain_calculator():
    plan = {"wage_growth": 0.04, "fund_return": 0.05, "contribution_rate": 0.12, "fee": 0.01, "life_table": "CL5-6"}
    plan |= {"entry_age": 25, "retirement_age": 63, "female_retirement_age": 58}
    plain, table = microsim.annuity(**plan).summary, rates("baseline", **plan)
    for sex in ("male", "female"):
        row = table.loc[sex, "worker", 25]
        assert row["replacement_rate"] == pytest.approx(plain[sex]["replacement_rate"])
        assert row["change_per_point_of_contribution_rate"] == pytest.approx(row["replacement_rate"] / 12)


def test_the_scenarios_ages_and_mortality_count():
    usual, frail = rates("baseline"), rates("baseline", changes={"demography.mortality_scale": 2})
    assert usual.xs(18, level="entry_age")["retirement_age"].tolist() == [63, 58, 55]
    assert (frail["replacement_rate"] > usual["replacement_rate"]).all()
    assert usual.groupby(["sex", "occupation"])["replacement_rate"].is_monotonic_decreasing.all()


def test_the_members_own_mortality_prices_as_a_life_table_does():
    """With one table for all years and no fall in mortality, a cohort's life table is that table."""
    own = rates("baseline", changes={"demography.life_table": "CL3-4"})["replacement_rate"]
    assert list(own) == pytest.approx(list(rates("baseline", life_table="CL3-4")["replacement_rate"]), rel=0.003)


def test_the_annuity_command(cli, tmp_path):
    done = cli("annuity", "--scenario", "baseline", "--set", "annuity.enterprise_rate=0.12", "--out", "out")
    assert "at 63" in done.out
    saved = pd.read_csv(tmp_path / "out" / "entry_ages.csv")
    assert list(saved["replacement_rate"]) == pytest.approx(list(1.5 * rates("baseline")["replacement_rate"]))
    assert (tmp_path / "out" / "replacement_by_entry_age.svg").exists()
    one = cli("annuity", "--scenario", "baseline", "--sex", "male", "--entry-age", 30, "--json")
    assert [row["entry_age"] for row in json.loads(one.out)] == [30]
    for wrong in (["--entry-age", 70], ["--return", 5], ["--retirement-age", 16]):
        assert cli("annuity", "--scenario", "baseline", *wrong).status == 2


@given(st.floats(0.1, 10))
def test_scaling_every_liability_scales_the_risk(factor):
    papers, scaled = zhao2021_model.moments(), {name: factor * size for name, size in SIZES.items()}
    for market in (
        zhao2021_model.moments_table().moments_with_sizes(scaled),
        papers.with_liabilities_of(sum(scaled.values())),
    ):
        assert market.liabilities.volatility == pytest.approx(factor * 0.1276)
        assert market.liabilities.covariances == pytest.approx(factor * papers.liabilities.covariances)


@given(st.lists(st.floats(0, 3), min_size=6, max_size=6))
def test_any_mix_of_liabilities_has_possible_correlations(sizes):
    market = zhao2021_model.moments_table().moments_with_sizes(dict(zip(SIZES, sizes, strict=True)))
    assert np.linalg.eigvalsh(market.joint_covariance())[0] > -1e-12


def test_frontiers_are_against_the_runs_own_groups(cli, tmp_path):
    pytest.importorskip("clarabel")
    runs = ["--scenario", "baseline", "--scenario", "no-2025-reform", "--year", 2030, "--agents", 2000]
    done = cli("alm", *runs, "--limits", "post-2015", "--at-most", "domestic_equity=0.1", "--points", 3, "--out", "out")
    assert "no forecast" in done.out
    frontiers, funding, owed = (
        pd.read_csv(tmp_path / "out" / f"{name}.csv") for name in ("frontiers", "funding", "liabilities")
    )
    for run in funding.itertuples():
        own, groups = (table[table["scenario"] == run.scenario] for table in (frontiers, owed))
        assert own["liability_over_assets"].to_numpy() == pytest.approx(1 / run.funding_ratio)
        solved = own[own["model"] != "given"]
        assert solved[["weight_china_value", "weight_china_growth"]].sum(axis="columns").max() < 0.1 + 1e-5
        # Var(A - L) = Var(A) - 2 Cov(A, L) + Var(L), and hedging effectiveness gives Var(L).
        row, table = solved.iloc[-1], zhao2021_model.moments_table()
        held = np.array([row[f"weight_{asset.name}"] * asset.volatility for asset in table.asset])
        sizes = groups["liability"] / run.reserve
        covariance = sum(
            size * each.volatility * held @ each.correlations for size, each in zip(sizes, table.liability, strict=True)
        )
        net = row["asset_liability_volatility"] ** 2
        assert net == pytest.approx(row["volatility"] ** 2 - 2 * covariance + net / (1 - row["hedging_effectiveness"]))
    assert {f"frontiers_{number}.svg" for number in (1, 2)} <= {path.name for path in (tmp_path / "out").iterdir()}


def test_own_returns_need_a_liability_and_a_run_needs_a_reserve(tmp_path):
    pytest.importorskip("clarabel")
    returns = {"year": [2020, 2021, 2022, 2023], "bonds": [0.03, 0.01, 0.04, 0.02], "pay": [0.06, 0.02, 0.08, 0.04]}
    pd.DataFrame(returns).assign(cash=[0.01, 0.012, 0.013, 0.009]).to_csv(file := tmp_path / "returns.csv", index=False)
    small = {"agents": 2000, "years": [2025], "returns": file}
    with pytest.raises(microsim.InputError, match="--liability NAME=1"):
        microsim.alm(**small)
    row = microsim.alm(**small, liabilities={"pay": 1}).tables["frontiers"].iloc[-1]
    assert row["weight_bonds"] == pytest.approx(1, abs=1e-4)  # and pay moves twice as much
    assert row["asset_liability_volatility"] == pytest.approx(
        (2 * row["liability_over_assets"] - 1) * row["volatility"], rel=1e-3
    )
    with pytest.raises(microsim.InputError, match="no frontier for 2090"):
        microsim.alm(agents=2000, years=[2090], limits="none")
