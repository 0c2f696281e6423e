from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim.analysis.papers import xu2017_model as model
from microsim.analysis.papers.scorecard import printed_figures
from microsim.analysis.papers.xu2017 import REFORMS
from microsim.analysis.papers.xu2017_model import Case

PRINTED = printed_figures("xu2017")


def test_the_optimistic_variant_is_two_geometric_series_and_needs_no_fit():
    found = model.assessment(model.flows(model.unfitted_case("optimistic")))
    wages, pensions = 1.0761 / 1.0368, 1.094 / 1.0368
    assert found.payroll_value == pytest.approx(255.31e6 * 57_361 * (wages**75 - 1) / (wages - 1))
    assert found.ending_target_value == pytest.approx(85.93e6 * 0.37 * 52_388 * pensions**74)
    assert found.expenditure_value == pytest.approx(PRINTED["Optimistic: spending"], rel=0.005)
    assert found.actuarial_balance == pytest.approx(PRINTED["Optimistic: actuarial balance"], abs=0.001)


@pytest.mark.parametrize(
    ("item", "case"),
    [
        ("Normal: actuarial balance", Case()),
        ("Table 3: indexation -1", Case(indexation=0.084)),
        ("Table 3: indexation -2", Case(indexation=0.074)),
        ("Wages and indexation -1 point", Case(wage_growth=0.0661, indexation=0.084)),
        ("Wages and indexation +1 point", Case(wage_growth=0.0861, indexation=0.104)),
    ],
)
def test_balances(item, case):
    assert model.balance(case) == pytest.approx(PRINTED[item], abs=0.005)


def test_table_3_follows_from_its_first_row():
    """Contributions add to the income rate, and every other reform scales the cost rate."""
    income, cost = PRINTED["Normal: income rate"], PRINTED["Normal: cost rate"]
    pairs = [
        item.removeprefix("Table 3: ").split(", ") for item in PRINTED if item.startswith("Table 3") and "," in item
    ]
    assert len(pairs) == 37
    for first, second in pairs:
        one, other = (PRINTED[f"Table 3: {label}"] for label in (first, second))
        if REFORMS[first][0] == "contribution_rate":
            expected = other + one - (income - cost)
        else:
            expected = income - (income - one) * (income - other) / cost
        assert PRINTED[f"Table 3: {first}, {second}"] == pytest.approx(expected, abs=0.002)


@given(st.floats(0, 0.1), st.floats(0, 0.1), st.floats(53, 70))
def test_the_balance_is_the_rise_in_the_rate_that_closes_it(wage_growth, indexation, age):
    case = Case(wage_growth=wage_growth, indexation=indexation, retirement_age=age)
    closed = replace(case, contribution_rate=0.2 - model.balance(case))
    assert model.balance(closed) == pytest.approx(0, abs=1e-9)


def test_the_balancing_age_balances():
    assert model.balance(Case(retirement_age=model.balancing_age(Case()))) == pytest.approx(0, abs=1e-5)


def test_indexing_by_cohort_changes_nothing_if_pensions_follow_wages():
    average = Case(indexation=0.0761, wage=50_000, average_pension=0.31 * 50_000)
    assert model.balance(replace(average, pensions="by cohort")) == pytest.approx(model.balance(average))


@pytest.mark.parametrize(("variant", "un_variant"), [("normal", "medium"), ("pessimistic", "low")])
def test_population_is_near_the_uns_2015_revision(shared, variant, un_variant):
    un = pd.read_csv(shared / "reference" / "wpp2015_china_population.csv").query("variant == @un_variant")
    first_age, ours = un["age"].str.extract(r"(\d+)")[0].astype(int), model.population(variant).sum(axis=1)
    for year, tolerance in ((2030, 0.03), (2050, 0.07), (2085, 0.11)):
        mid_year = ours[year - 1997 : year - 1995].mean(axis=0)
        for low, high in ((15, 55), (55, 111)):
            thousands = un.loc[(un["year"] == year) & first_age.between(low, high - 1), "thousands"].sum()
            assert mid_year[low:high].sum() == pytest.approx(1000 * thousands, rel=tolerance)


def test_the_inferred_ages_give_the_normal_variant_with_no_fitted_level():
    found = model.assessment(model.flows(model.unfitted_case("normal", "inferred ages")))
    assert found.payroll_value == pytest.approx(PRINTED["Normal: contribution bases"], rel=0.02)
    assert -found.unfunded_obligation == pytest.approx(PRINTED["Normal: unfunded obligation"], rel=0.02)
    assert found.actuarial_balance == pytest.approx(PRINTED["Normal: actuarial balance"], abs=0.01)


def test_indexing_by_cohort_starts_from_the_same_spending():
    average, by_cohort = (model.flows(Case(pensions=kind))["expenditure"] for kind in ("average", "by cohort"))
    assert by_cohort[2014] == pytest.approx(average[2014])
    assert (by_cohort.loc[2015:] < average.loc[2015:]).all()


@pytest.mark.parametrize(("variant", "un_variant"), [("normal", "medium"), ("pessimistic", "low")])
@pytest.mark.parametrize("name", ["contributors", "pensioners"])
def test_the_stand_in_follows_the_uns_headcounts(shared, variant, un_variant, name):
    un = pd.read_csv(shared / "reference" / "wpp2015_china_population.csv")
    un = un[un["variant"].isin(["estimate", un_variant])].assign(age=un["age"].str.extract(r"(\d+)")[0].astype(int))
    groups = un.pivot_table("thousands", "year", "age", aggfunc="sum").fillna(0)
    theirs, ours = (model.followed_ages(each, model.YEARS[1:], name) for each in (groups, model.un_population(variant)))
    assert ours / ours[0] == pytest.approx(theirs / theirs[0], rel=0.03)
