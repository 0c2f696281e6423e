import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import microsim
from microsim.measures.distribution import awards
from microsim.measures.distribution.gender_gap import CAUSES, award_gap_measures
from microsim.measures.distribution.moments import AGENTS, BOTTOM, MOMENTS, TOP, add_total
from microsim.measures.distribution.returns import discount_rates, rate_and_duration


def exact_return(flows):
    """`flows` are indexed by age."""
    return brentq(lambda rate: flows.to_numpy() @ (1 + rate) ** (60.0 - flows.index.to_numpy()), -0.5, 1)


def real_flows(results):
    """Return the flows of complete lives with a full record, in real wages of the year in which they turn 60."""
    fund, persons = results.fund.set_index("year"), results.exports["persons"]
    years = results.exports["histories"].merge(
        persons[persons.complete & persons.full_record].drop(columns=["weight", "status"])
    )
    real = (years.pension_paid + years.exit_payment - years.contributions) / years.year.map(fund.price_level)
    return years.assign(flow=real / (years.year - years.age + 60).map(fund.average_wage / fund.price_level))


def test_returns_agree_with_exact_ones_from_the_yearly_flows(exported_run, pick):
    years = real_flows(exported_run).query("birth_decade == '1980s'")  # all have died by 2100
    for split in ("sex", "quintile"):
        found = pick(exported_run.distribution, "internal_rate_of_return", split, "birth_decade")
        for name, own in years.groupby(split):
            exact = exact_return(own.groupby("age").flow.sum())
            assert found[2100, str(name), "1980s"] == pytest.approx(exact, abs=1e-4)
    lives = years.dropna(subset="internal_rate_of_return").query("id < 1e6").groupby("id")
    errors = [abs(exact_return(own.set_index("age").flow) - own.internal_rate_of_return.iloc[0]) for _, own in lives]
    assert len(errors) > 300
    assert max(errors) < 0.005


@given(st.floats(-0.08, 0.2), st.integers(10, 45), st.integers(1, 40), st.floats(0, 0.06))
def test_a_known_return_is_found_or_withheld(rate, years_paying, years_drawing, lowest_rate):
    paying, drawing = np.arange(-years_paying, 0), np.arange(years_drawing)

    def gain(discount):
        return ((1 + discount) ** -drawing).sum() / ((1 + discount) ** -paying).sum()

    ratios = np.array([[gain(discount) / gain(rate) for discount in discount_rates(lowest_rate)]])
    found = rate_and_duration(ratios, lowest_rate)[0][0]
    if lowest_rate - 0.038 < rate < lowest_rate + 0.088:
        assert found == pytest.approx(rate, abs=0.0015)
    elif not lowest_rate - 0.042 < rate < lowest_rate + 0.092:
        assert np.isnan(found)


def test_unrecorded_service_gets_no_return(exported_run, pick):
    table, persons = exported_run.distribution, exported_run.exports["persons"]
    assert list(pick(table, "internal_rate_of_return", "cohort")[2100].index) == ["new"]
    assert pick(table, "internal_rate_of_return", "birth_decade")[2100].index[0] == "1980s"
    assert persons.internal_rate_of_return[(persons.deemed_years > 0) | ~persons.complete].isna().all()
    counted = ("internal_rate_of_return", "lives_joined_retired", "lives_with_unrecorded_service")
    assert sum(pick(table, name, column="agents")[2100] for name in counted) == persons.complete.sum()


def test_no_life_is_cut_off_or_lost(exported_run, pick):
    table, persons = exported_run.distribution, exported_run.exports["persons"]
    assert set(persons.status[persons.complete]) == {"dead", "left"}
    assert persons.birth[persons.complete].max() == "2029-12"
    assert persons.exit.dropna().max() > "2125"
    assert pick(table, "lives_left_out")[2100] == pytest.approx(persons.weight[~persons.complete].sum())
    assert len(persons) == exported_run.run_info["lives"]


def test_lives_run_off_are_as_those_lived_in_the_run(exported_run, pick):
    short = microsim.run(agents=8000, until=2060).distribution
    for measure, tolerance in (("years_in_retirement", 1e-9), ("benefits_over_contributions", 0.005)):
        run_off, lived = (pick(table, measure, "birth_decade") for table in (short, exported_run.distribution))
        assert run_off[2060, "1980s"] == pytest.approx(lived[2100, "1980s"], rel=tolerance)


def test_retirement_measures_agree_with_the_histories(exported_run, pick):
    table, persons = exported_run.distribution, exported_run.exports["persons"]
    awarded = persons[(persons.birth_decade == "1970s") & persons.retirement.notna() & ~persons.joined_retired]
    years = exported_run.exports["histories"].merge(awarded[["id"]])
    retired = years[years.monthly_pension > 0]
    first, last_pay = retired.groupby("id").first(), years[years.monthly_wage > 0].groupby("id").monthly_wage.last()
    months_paid = (retired.pension_paid / retired.monthly_pension).sum()
    expected = {
        "replacement_rate": first.monthly_pension.sum() / last_pay.sum(),
        "years_in_retirement": months_paid / 12 / len(awarded),
    }
    for measure, value in expected.items():
        assert pick(table, measure, "birth_decade")[2100, "1970s"] == pytest.approx(value, rel=1e-6)
    emptied = retired[retired.status == "retired"].groupby("id").account_balance.min() == 0
    share = pick(table, "share_outliving_account", "birth_decade")[2100, "1970s"]
    assert emptied.sum() / len(awarded) <= share <= emptied.sum() / len(awarded) + 0.03  # some empty it as they die


def test_new_awards_are_the_funds(exported_run, pick):
    ages = pick(exported_run.distribution, "new_award_retirement_age")
    np.testing.assert_allclose(ages, exported_run.fund.set_index("year").mean_retirement_age[ages.index])


def test_those_short_of_the_minimum_are_the_funds_leavers_and_buyers(pick):
    nobody_pays_on = {
        "law.extension_months": 0,
        "law.lump_sum_members_before": "2200-01",
        "careers.paying_chance": {1997: 1},
    }
    results = microsim.run(
        changes=nobody_pays_on | {"demography.total_fertility": 0}, agents=8000, until=2099, export="persons"
    )
    table, persons = results.distribution, results.exports["persons"]
    reached = pick(table, "share_short_of_minimum", column="agents")[2099]
    left, short = (
        pick(table, f"share_{name}")[2099] * reached for name in ("left_without_pension", "short_of_minimum")
    )
    assert left == pytest.approx((persons.complete & (persons.status == "left")).sum())
    bought = results.fund.bought_in.sum() / persons.weight[0]
    assert bought > 100
    assert short - left == pytest.approx(bought)


def test_the_gaps_parts_sum_to_it(exported_run):
    table = exported_run.distribution
    wide = table.pivot(index=list(table.columns[1:8]), columns="measure", values="value")
    for gap in ("gender_gap", "new_award_gender_gap"):
        known = wide.dropna(subset=gap)
        assert len(known) > 100
        np.testing.assert_allclose(sum(known[f"{gap}_from_{cause}"] for cause in CAUSES), known[gap], atol=1e-12)


def one_award(span=480, service=360, accrual=0.001, saving=0.08, divisor=139):
    sums, balance = np.zeros((awards.BALANCE + 1, MOMENTS)), service * saving
    sums[awards.AWARD, [AGENTS, TOP, BOTTOM]] = 1, service * accrual + balance / divisor, 1
    totals = {awards.SPAN: span, awards.SERVICE: service, awards.BALANCE: balance}
    for statistic, value in (totals | {awards.ACCOUNT_AWARD: balance / divisor}).items():
        add_total(sums, statistic, value)
    return sums


@pytest.mark.parametrize(
    ("woman", "expected"),
    [
        ({"span": 360, "service": 270}, {"retirement_age": 0.25}),
        ({"service": 180}, {"years_paid": 0.5}),
        ({"accrual": 0.0008, "saving": 0.064}, {"pay": 0.2}),
        ({"divisor": 195}, {"divisor": (28.8 / 139 - 28.8 / 195) / (0.36 + 28.8 / 139)}),
        ({"span": 240, "service": 90}, {"retirement_age": 0.375, "years_paid": 0.375}),
    ],
)
def test_each_cause_gets_its_own_part(woman, expected):
    measures = award_gap_measures(np.array([[one_award(), one_award(**woman)]]))
    parts = pd.Series({cause: measures[f"gender_gap_from_{cause}"].value[0] for cause in CAUSES})
    assert parts.to_dict() == pytest.approx(dict.fromkeys(CAUSES, 0) | expected)


def test_pay_never_favours_women_in_any_birth_decade():
    """Women earn less, so only an artefact, such as a flat top-up of early awards, could reverse the gap."""
    table = microsim.run(agents=100_000).distribution
    rows = table.query("sex == occupation == cohort == quintile == 'all' and agents > 1000 and year == 2100")
    gaps = rows.pivot_table(index="birth_decade", columns="measure", values="value").dropna(subset="gender_gap")
    assert {"1940s", "1950s", "1960s"} <= set(gaps.index)
    assert gaps.gender_gap.min() > 0
    assert gaps.gender_gap_from_pay.min() > -0.02  # allows for sampling error
