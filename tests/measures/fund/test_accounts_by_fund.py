"""Test each fund's income and reserve against the Ministry of Finance's final accounts. Amounts are in 100m yuan."""

import pytest

import microsim


def run(changes=None, **options):
    results = microsim.run(changes=changes, agents=3000, distribution=False, **options)
    return results.fund.set_index("year") / 1e8, results.summary


@pytest.fixture(scope="module")
def baseline():
    return run()


def test_the_base_year_has_the_official_lines(baseline):
    year = baseline[0].loc[2025]
    assert [year.enterprise_subsidy, year.public_subsidy] == pytest.approx([8729.31, 7608.84])
    assert year.interest == pytest.approx(964.57 + 971.94 + 65.13)
    assert year.enterprise_other_income == pytest.approx(60_004.86 - 48_140.50 - 8729.31 - 964.57 - 971.94)
    assert year.public_other_income == pytest.approx(18_971.62 - 10_683.14 - 7608.84 - 65.13)
    # The labour ministry's total is 0.2% above the sum of the two.
    assert [year.enterprise_reserve, year.public_reserve] == pytest.approx([73_870.76, 4654.62], rel=0.003)


def test_each_line_keeps_its_share_of_gdp(baseline):
    fund = baseline[0].loc[2025:]
    for name in ("enterprise_subsidy", "public_subsidy", "other_income"):
        assert (fund[name] / fund.gdp).std() < 1e-12


@pytest.mark.parametrize("name", ["enterprise", "public"])
def test_each_funds_headline_is_that_of_its_own_reserve(baseline, name):
    fund, summary = baseline
    for case, column in ((name, "reserve"), (f"{name}_without_subsidy", "reserve_without_subsidy")):
        assert summary[case]["depletion_year"] == fund.index[fund[f"{name}_{column}"] < 0].min()
    assert summary["enterprise"]["income_value"] + summary["public"]["income_value"] == pytest.approx(
        summary["income_value"]
    )


def test_without_subsidy_keeps_other_income(baseline):
    none = run({"economy.subsidy_scale": 0})
    assert none[1]["actuarial_balance"] == pytest.approx(baseline[1]["without_subsidy"]["actuarial_balance"])
    assert none[0].other_income.equals(baseline[0].other_income)


def test_a_scenario_can_share_the_subsidy_out():
    year = run({"economy.subsidy_gdp_share": 0.02, "economy.public_subsidy_share": 0.25}, until=2026)[0].loc[2026]
    assert [year.enterprise_subsidy, year.public_subsidy] == pytest.approx([0.015 * year.gdp, 0.005 * year.gdp])


def test_arrears_are_settled_in_the_years_of_the_transfer_and_change_no_record():
    (none, _), (half, _), (whole, _) = (
        run({"history.public_arrears_share": share}, until=2025) for share in (0, 0.5, 1)
    )
    for name in ("public_contributions", "public_expenditure"):
        extra = whole[name] - none[name]
        assert set(extra.index[extra > 0]) <= set(range(2015, 2020))
        assert extra.sum() > 0
        assert (half[name] - none[name]).sum() == pytest.approx(extra.sum() / 2, rel=0.01)
    assert whole[["mean_pension", "account_reserve"]].equals(none[["mean_pension", "account_reserve"]])
