"""Accounting identities, and the run against the official counts."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import microsim
from microsim.files.shipped.national import official
from microsim.schemes.employee.columns import ACTIVE, AWARDED, RETIRED
from microsim.support.vocabulary import MAX_AGE

REFORMS = st.fixed_dictionaries(
    {
        "run.seed": st.integers(0, 2**32 - 1),
        "law.employer_rate": st.floats(0.05, 0.3),
        "law.minimum_months": st.integers(0, 360),
        "law.retirement.further.final_age": st.integers(55, 68),
        "law.indexation_flat_share": st.floats(0, 1),
        "law.balancing_strength": st.sampled_from([0, 0.1]),
        "law.care_credit_months": st.sampled_from([0, 24]),
        "economy.wage_growth": st.floats(-0.01, 0.08),
        "economy.fund_return": st.floats(0, 0.06),
    }
)


def fund_of(scenario="baseline", changes=None, agents=3000, **options):
    return microsim.run(scenario, changes, agents=agents, distribution=False, **options).fund.set_index("year")


def close(left, right, scale):
    return (abs(left - right).dropna() <= 1e-9 * abs(scale).reindex((left - right).dropna().index)).all()


@pytest.fixture(scope="module")
def fund():
    return fund_of(agents=100_000)


@settings(max_examples=12)
@given(REFORMS)
def test_the_books_balance_under_any_reform(changes):
    f = fund_of(changes=changes, until=2070)
    members, last = f.workers + f.retirees, f.shift()
    assert close(members.diff(), f.entrants + f.direct_pensioners - f.deaths - f.leavers, members)
    future = last.reserve + f.contributions + f.subsidy + f.other_income + f.interest - f.expenditure
    assert close(f.reserve.loc[2026:], future, abs(f.reserve) + f.expenditure)
    assert close(f.reserve, future + f.reconciliation, abs(f.reserve) + f.expenditure)
    accounts = f.account_contributions + f.account_interest - f.account_expenditure - f.account_forfeits
    assert close(f.account_reserve.diff(), accounts, f.account_reserve)
    pensions = f.basic_pensions + f.account_pensions + f.transitional_pensions
    assert close(pensions, f.pensions_old + f.pensions_middle + f.pensions_new, pensions)
    assert close(f.expenditure, pensions + f.death_grants + f.inheritances + f.transfers_out, pensions)
    for name in (
        "workers",
        "retirees",
        "payroll",
        "contributions",
        "expenditure",
        "subsidy",
        "other_income",
        "reserve",
    ):
        assert close(
            f[name],
            f[f"enterprise_{name}"] + f[f"public_{name}"],
            abs(f[name]) + f.expenditure * (name in ("subsidy", "other_income", "reserve")),
        )
    for fund in ("enterprise_", "public_"):
        own = f.filter(like=fund).rename(columns=lambda name, fund=fund: name.removeprefix(fund))
        change = own.contributions + own.subsidy + own.other_income + own.interest - own.expenditure
        assert close(own.reserve.diff().loc[2026:], change, abs(f.reserve) + f.expenditure)
    assert (f.contributors <= f.workers).all()
    assert (f.pool_expenditure > 0).all()


def test_totals_are_sums_over_persons():
    model = microsim.PensionModel(microsim.load_scenario(changes={"run.agents": 3000, "run.until": 2040}))
    model.run_model()
    last = model.datacollector.get_model_vars_dataframe().iloc[-1]
    people = pd.DataFrame(
        [(w.status, w.occupation, w.weight, w.paying, w.account_balance, w.monthly_pension) for w in model.workers()],
        columns=["status", "occupation", "weight", "paying", "account", "pension"],
    )
    for fund, own in people.groupby(np.where(people.occupation == "public", "public", "enterprise")):
        assert last[f"{fund}_workers"] == pytest.approx(own.weight @ (own.status == "active"))
        assert last[f"{fund}_retirees"] == pytest.approx(own.weight @ (own.status == "retired"))
        assert last[f"{fund}_contributors"] == pytest.approx(own.weight @ own.paying)
        assert last[f"{fund}_account_reserve"] == pytest.approx(own.weight @ own.account)
        assert last[f"{fund}_monthly_pensions"] == pytest.approx(own.weight @ own.pension)


def test_cash_flows_are_sums_over_persons_own_running_totals():
    model = microsim.PensionModel(microsim.load_scenario(changes={"run.agents": 3000}))
    model.run_model()
    f, people = fund_of(), model.employee.records
    rows, discount = model.population.rows(), 1.02 ** (2025 - f.index) / f.price_level
    weights = model.population.weights(rows)
    assert weights @ people.lifetime.paid_in_low[rows] == pytest.approx(f.contributions @ discount, rel=1e-6)
    assert weights @ people.lifetime.paid_out_low[rows] == pytest.approx(f.expenditure @ discount, rel=1e-6)

    awarded = rows[people.award[rows] == AWARDED]
    service = people.paid_months[awarded] + people.deemed_months[awarded]
    assert service.min() == 180
    assert service[people.life.birth_month[awarded] >= 12 * 1995].min() == 240  # they reach any age after 2039
    living = model.employee.rows_with_status(ACTIVE, RETIRED)
    assert (2100 - people.life.birth_month[living] // 12).max() < MAX_AGE


@pytest.mark.parametrize("agents", [10_000, 100_000])
def test_heads_are_within_one_percent_of_the_official_counts(agents):
    past = fund_of(agents=agents, until=2025, seed=5)
    assert abs(past.workers / official("insured_workers") - 1).max() < 0.01
    assert abs(past.retirees / official("retirees") - 1).max() < 0.01
    assert abs(past.enterprise_retirees / official("enterprise_retirees") - 1).max() < 0.01


def test_agents_is_the_number_alive_in_the_base_year():
    model = microsim.PensionModel(microsim.load_scenario(changes={"run.agents": 5000, "run.until": 2025}))
    model.run_model()
    assert len(model.workers()) == pytest.approx(5000, abs=5)


@pytest.mark.parametrize(
    "series", ["workers", "contributors", "retirees", "payroll", "contributions", "expenditure", "gdp", "mean_pension"]
)
def test_no_series_jumps_at_the_hand_over(fund, series):
    growth = fund[series].pct_change()
    assert growth[2026] == pytest.approx((growth[2025] + growth[2027]) / 2, abs=0.02)


def test_the_projection_starts_from_the_official_reserve_and_keeps_the_subsidys_share(fund):
    assert fund.reserve[2025] == 78_685e8
    assert (fund.subsidy / fund.gdp).loc[2025:].std() < 1e-12


def test_the_2020_waiver_and_the_2019_cut_show_in_the_rate_paid():
    fund = fund_of(changes={"history.public_arrears_share": 0}, until=2025)
    rate = fund.public_contributions / fund.public_payroll
    assert rate[[2018, 2019, 2020]].tolist() == pytest.approx([0.28, (4 * 0.28 + 8 * 0.24) / 12, 0.24])
    enterprise_rate = fund.enterprise_contributions / fund.enterprise_payroll
    assert enterprise_rate[2020] < 0.75 * enterprise_rate[2021]


def test_mean_pay_stays_at_the_average_wage_as_the_population_ages():
    model = microsim.PensionModel(microsim.load_scenario(changes={"run.agents": 100_000}))
    while model.running:
        model.step()
        if model.year in (2025, 2050, 2075, 2100):
            pay = model.population.lives.relative_pay[model.employee.rows_with_status(ACTIVE)]
            assert pay.mean() == pytest.approx(1, abs=0.04)


def test_tables_are_the_same_on_any_number_of_threads():
    one, two, three = (fund_of(agents=20_000, threads=threads).to_csv() for threads in (1, 2, 3))
    assert one == two == three
    assert fund_of(agents=20_000, seed=2).to_csv() != one


def test_a_shorter_run_is_the_start_of_a_longer_one():
    pd.testing.assert_frame_equal(fund_of(until=2040), fund_of().loc[:2040], check_exact=True)


@settings(max_examples=8)
@given(REFORMS)
def test_a_reform_changes_no_year_before_it_starts(changes):
    seed = changes.pop("run.seed")
    later = {key: value if "retirement" in key else {2035: value} for key, value in changes.items()}
    reformed = fund_of(changes=later | {"law.retirement.further.starts": "2035-01"}, seed=seed, until=2040)
    current = fund_of(seed=seed, until=2040)
    pd.testing.assert_frame_equal(reformed.loc[:2034], current.loc[:2034], check_exact=True)
    assert reformed.contributions[2040] != current.contributions[2040]


def test_alignment_does_not_erase_a_reform_of_the_past(fund):
    old_law = fund_of("no-2025-reform", agents=100_000, until=2030)
    pd.testing.assert_frame_equal(old_law.loc[:2024], fund.loc[:2024], check_exact=True)
    assert old_law.retirees[2025] > fund.retirees[2025]
    assert old_law.entrants.equals(fund.entrants.loc[:2030])
    change = (old_law.contributions - old_law.expenditure - fund.contributions + fund.expenditure)[2025]
    assert old_law.reserve[2025] - fund.reserve[2025] == pytest.approx(change)
    assert old_law.expenditure[2025] > fund.expenditure[2025]


def test_a_fork_goes_on_as_the_run_itself_would():
    from microsim.model.resolved import resolve

    scenario = microsim.load_scenario(changes={"run.agents": 3000, "run.until": 2050})
    model = microsim.PensionModel(scenario)
    while model.year < 2025:
        model.step()
    fork = model.fork(resolve(scenario))
    fork.run_model()
    model.run_model()
    np.testing.assert_equal(fork.totals, model.totals)


def test_the_base_year_can_be_moved():
    earlier = fund_of(changes={"run.base_year": 2019}, until=2030)
    assert earlier.reserve[2019] == official("balance")[2019]
    assert (earlier.reconciliation.loc[2020:] == 0).all()


def test_a_higher_past_return_adds_its_interest_to_the_reserve():
    richer = fund_of(changes={"economy.fund_return": {2025: 0.125}}, until=2025)
    earned = (964.57 + 971.94 + 65.13) * 1e8
    assert richer.reserve[2025] == pytest.approx(official("balance")[2025] + 0.125 * official("balance")[2024] - earned)


def test_assumptions_that_overshoot_the_official_count_are_noted():
    changes = {"careers.special_early_share": 1}
    assert (
        "more retirees"
        in microsim.run(changes=changes, agents=5000, until=2005, distribution=False).summary["notes"][0]
    )


def test_the_ends_of_ranges_mean_what_they_say():
    nobody_pays = {"careers.paying_chance": 0.0, "careers.spell_end_chance": 1, "careers.keep_paying_share": 0}
    idle = fund_of(changes=nobody_pays | {"demography.total_fertility": 0})
    assert idle.enterprise_payroll[2070] < 0.05 * idle.public_payroll[2070]
    assert idle.reserve.notna().all()
