"""Test each shipped reform against hand arithmetic or an identity."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.model.resolved import resolve
from microsim.schemes.employee.columns import AWARDED
from microsim.support.groups import ENTERPRISE_FUND
from microsim.support.timeline import FIRST_YEAR

FIRST_YEARS = {
    "no-2025-reform": 2025,
    "65-for-all": 2040,
    "equal-ages": 2040,
    "employer-rate-20": 2026,
    "price-indexation": 2026,
    "wage-indexation": 2026,
    "life-expectancy-divisors": 2026,
    "lower-notional-rate": 2027,
    "care-credits": 2026,
    "automatic-balancing": 2026,
    "low-fertility": 2026,
    "high-fertility": 2026,
}
COLUMNS = (
    *("birth_month", "retirement_month", "exit_month", "paid_months", "deemed_months", "pension", "account"),
    *("basic_award", "account_award"),
)


def simulate(name, changes=None, agents=3000, until=2100):
    """Return the model at its end, and everyone who was awarded a pension, by id."""
    scenario = microsim.load_scenario(name, {"run.agents": agents, "run.until": until, **(changes or {})})
    model = microsim.PensionModel(scenario)
    while model.running:
        model.step()
    rows, people = model.population.rows(), model.population
    rows = rows[people.columns["award"][rows] == AWARDED]
    awards = pd.DataFrame({key: people.columns[key][rows].astype(float) for key in COLUMNS}, people.ids(rows))
    return model, awards.assign(
        female=awards.index % 10 >= 4,
        year=(awards.retirement_month // 12).astype(int),
        age_months=awards.retirement_month - awards.birth_month,
    )


@cache
def awards_of(name):
    return simulate(name)[1]


@cache
def fund_of(name):
    return microsim.run(name, agents=3000, distribution=False).fund.set_index("year")


def paired(name):
    return awards_of("baseline").align(awards_of(name), join="inner", axis=0)


@pytest.mark.parametrize(("name", "first_year"), FIRST_YEARS.items())
def test_years_before_a_reform_are_identical_and_later_ones_are_not(name, first_year):
    before, after = fund_of("baseline"), fund_of(name)
    pd.testing.assert_frame_equal(after.loc[: first_year - 1], before.loc[: first_year - 1], check_exact=True)
    assert after.reserve[2100] != before.reserve[2100]


@pytest.mark.parametrize(("name", "age"), [("65-for-all", 65), ("equal-ages", 63)])
def test_realised_ages_once_the_rise_is_complete(name, age):
    """With no minimum period, the assumed shares retire 5 years early, 3 years early, on time and 3 years late."""
    awards = simulate(name, {"law.minimum_months": 0, "careers.special_early_share": 0.2}, agents=20_000)[1]
    awards = awards[(awards.birth_month // 12).between(2015, 2029) & np.isin(awards.index % 10 % 4, (0, 1))]
    expected = {age - 5: 0.2, age - 3: 0.8 * 0.3, age: 0.8 * 0.65, age + 3: 0.8 * 0.05}
    for _, one_sex in awards.groupby("female"):
        shares = (one_sex.age_months / 12).value_counts(normalize=True)
        assert shares.to_dict() == pytest.approx(expected, abs=0.035)


@pytest.mark.parametrize("early_share", [0.0, 1.0])
def test_a_further_rise_starts_with_no_gap_and_no_wave(early_share):
    """Whoever was due n months after the start waits 1 + n // 4 months, even if they retire as early as they may."""
    plans = {"flexible_early_share": early_share, "flexible_late_share": 0, "special_early_share": 0}
    changes = {"careers": plans, "law.minimum_months": 0}
    before, after = (simulate(name, changes, 10_000, 2052)[1] for name in ("baseline", "65-for-all"))
    before, after = before.align(after, join="inner", axis=0)
    men = ~before.female & (before.year >= 2037)
    since_start = before.retirement_month[men] - 12 * 2040
    expected = np.clip(1 + since_start // 4, 0, 24)
    assert since_start.between(0, 11).sum() > 30
    assert ((after.retirement_month - before.retirement_month)[men] == expected).all()


def test_four_more_points_are_paid_on_the_payroll_of_employees():
    employees_only = {"membership.flexible_share": {1997: 0}}
    before, after = (
        microsim.run(name, employees_only, agents=1000, until=2040, distribution=False).fund.query("year > 2025")
        for name in ("baseline", "employer-rate-20")
    )
    np.testing.assert_allclose(after.contributions - before.contributions, 0.04 * before.payroll, rtol=1e-9)
    assert after.expenditure.equals(before.expenditure)


@pytest.mark.parametrize(("name", "rise"), [("price-indexation", 0.02), ("wage-indexation", 0.06)])
def test_pensions_follow_prices_or_wages(name, rise):
    changes = {"economy.inflation": 0.02, "economy.wage_growth": 0.06, "law.indexation_flat_share": 0}
    awards = simulate(name, changes, 10_000, 2040)[1].query("year == 2030 and exit_month > 12 * 2041")
    awards = awards[awards.deemed_months == 0]
    assert len(awards) > 10
    np.testing.assert_allclose(awards.pension, (awards.basic_award + awards.account_award) * (1 + rise) ** 10)


@pytest.mark.parametrize(("year", "age"), [(2035, 50), (2035, 60), (2070, 65), (2100, 70)])
def test_divisors_are_a_life_annuity_summed_month_by_month(year, age):
    resolved = resolve(microsim.load_scenario("life-expectancy-divisors"))
    months, prices = np.arange(12 * (110 - age)), []
    for dying in resolved.demography.member_death_probability[year - FIRST_YEAR]:
        # The calendar year of turning an age runs, on average, from half a year before the birthday.
        alive = np.cumprod((1 - dying[age + (months + 6) // 12]) ** (1 / 12))
        prices.append(np.append(1, alive[:-1]) @ 1.04 ** (-months / 12))
    assert resolved.employee.divisors[year - FIRST_YEAR, age - 40] == pytest.approx(np.mean(prices), abs=0.3)
    assert resolved.employee.divisors[2025 - FIRST_YEAR, 60 - 40] == 139


def test_new_divisors_change_only_the_account_pension():
    before, after = paired("life-expectancy-divisors")
    divisors = resolve(microsim.load_scenario("life-expectancy-divisors")).employee.divisors
    at_63 = (before.age_months == 12 * 63) & (before.year >= 2035)
    assert at_63.sum() > 100
    expected = before.account_award[at_63] * 117 / divisors[before.year[at_63] - FIRST_YEAR, 63 - 40]
    np.testing.assert_allclose(after.account_award[at_63], expected)
    assert after.basic_award.equals(before.basic_award)


def test_a_lower_notional_rate_cuts_the_first_years_interest_in_proportion():
    before, after = fund_of("baseline"), fund_of("lower-notional-rate")
    # This is not exact, since the year's awards, and so their drawdown, already differ a little.
    assert after.account_interest[2027] / before.account_interest[2027] == pytest.approx(0.4 / 0.65, rel=1e-3)
    assert after.contributions.equals(before.contributions)


def test_care_credits_add_two_years_a_child_to_the_basic_pension():
    before, after = paired("care-credits")
    unmoved = (before.retirement_month == after.retirement_month) & (before.paid_months == after.paid_months)
    credit = (after.basic_award / before.basic_award - 1) * (before.paid_months + before.deemed_months)
    mothers = before.female & (before.year >= 2026)
    assert set(credit[mothers & unmoved].round(6)) == {24, 48}
    assert credit[mothers & unmoved].mean() == pytest.approx(24 * 1.4, abs=1.5)
    assert after.basic_award[~mothers].equals(before.basic_award[~mothers])


def test_balancing_cuts_rises_and_awards_by_a_tenth_of_the_shortfall():
    model, awards = simulate("automatic-balancing")
    fund, years = fund_of("automatic-balancing"), np.arange(2026, 2101)
    pensions = fund.basic_pensions + fund.account_pensions + fund.transitional_pensions
    cut = 0.1 * (0.8 - (fund.contributions / pensions).shift()[years]).clip(lower=0)
    assert cut.max() > 0.01
    indexation = model.resolved.employee.laws["indexation"][0, years - FIRST_YEAR]
    linked = model.employee.state.rises["linked"][years - FIRST_YEAR, ENTERPRISE_FUND]
    np.testing.assert_allclose(linked / 0.3, np.maximum(indexation - cut, 0), atol=1e-12)
    before = awards_of("baseline").query("year >= 2026")
    np.testing.assert_allclose(awards.basic_award[before.index] / before.basic_award, (1 - cut).cumprod()[before.year])


def test_fertility_moves_the_workers_only_once_the_children_have_grown():
    low, central, high = map(fund_of, ("low-fertility", "baseline", "high-fertility"))
    assert low.workers.loc[:2042].equals(high.workers.loc[:2042])
    assert low.workers[2080] < central.workers[2080] < high.workers[2080]
    # Until those children have children, births are linear in the fertility rate.
    assert high.population[2038] - central.population[2038] == pytest.approx(
        central.population[2038] - low.population[2038], rel=1e-3
    )
