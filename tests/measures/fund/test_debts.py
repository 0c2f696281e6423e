"""Test the implicit debt, the unfunded obligation and the transition cost."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.analysis.papers import zhao2017_model
from microsim.measures.fund.indicators import assess, reserve_path, turning_year

AGENTS = 20_000


@pytest.fixture(scope="module")
def nation():
    return microsim.run(agents=AGENTS)


def test_the_unfunded_obligation_by_hand():
    found = assess(
        np.array([2026, 2027]), np.array([110.0, 121]), np.array([220.0, 363]), np.ones(2), np.full(2, 0.1), 50
    )
    assert found.unfunded_obligation == pytest.approx(100 + 200 - 50)


@given(st.lists(st.tuples(st.floats(0, 1e6), st.floats(0, 1e6), st.floats(-0.05, 0.1)), min_size=1, max_size=75))
def test_a_reserve_of_that_size_would_just_last(years):
    income, spending, returns = np.array(years).T
    owed = assess(np.arange(len(years)), income, spending, np.ones(len(years)), returns, 7.0).unfunded_obligation
    assert reserve_path(7 + owed, income - spending, returns)[-1] == pytest.approx(0, abs=1e-3)


def test_each_debt_has_one_value_wherever_it_is_shown(nation):
    valued = microsim.alm("baseline", years=[2025], agents=AGENTS).tables["funding"].iloc[0]
    unsplit = nation.distribution[(nation.distribution.iloc[:, 2:8] == "all").all(axis="columns")].set_index("measure")
    alone, charts = microsim.run(agents=AGENTS, distribution=False, threads=3).summary, nation.charts()
    for name in ("implicit_debt", "transition_debt"):
        debt = nation.summary[name]
        assert alone[name] == debt
        assert (valued[name], unsplit["value"][name]) == pytest.approx((debt, debt))
        assert nation.summary["enterprise"][name] + nation.summary["public"][name] == pytest.approx(debt)
        assert 1e12 * charts["implicit_debt"].data[name].sum() == pytest.approx(debt)
    last = 1e12 * charts["unfunded_obligation"].data.iloc[-1][["with_subsidy", "without_subsidy"]]
    assert list(last) == pytest.approx([each["unfunded_obligation"] for each in (alone, alone["without_subsidy"])])


def test_shards_give_the_debt_of_the_whole(nation):
    split = microsim.run(agents=AGENTS, shards=2, until=2026, distribution=False).summary
    assert split["implicit_debt"] == pytest.approx(nation.summary["implicit_debt"], rel=0.03)


def test_a_run_that_ends_before_the_base_year_has_no_debt():
    assert microsim.run(agents=1000, until=2010).summary["implicit_debt"] is None


def test_the_transition_debt_is_the_value_of_the_cost_to_come(nation):
    fund = nation.fund[nation.fund["year"] > 2025]
    paid = (fund["transition_cost"] / (1 + fund["fund_return"]).cumprod()).sum()
    assert paid == pytest.approx(nation.summary["transition_debt"], rel=0.05)
    assert (fund["transition_cost_middle"] > fund["transitional_pensions"]).iloc[:50].all()


def test_the_transition_cost_by_hand(tmp_path):
    """A third of the service is deemed, so 600 + 1,500 / 3 of 3,000 a month."""
    (tmp_path / "members.csv").write_text(
        "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,monthly_wage,"
        "monthly_pension,basic_pension,account_pension,transitional_pension\n"
        "A,male,1963-01,worker,retired,37.5,12.5,1,50000,0,3000,1500,900,600\n"
    )
    changes = {
        "membership.members_file": tmp_path / "members.csv",
        "law.indexation": 0,
        "demography.mortality_scale": 0.1,
    }
    year = microsim.run(changes=changes, until=2026).fund.iloc[0]
    assert year["pensions_middle"] == pytest.approx(12 * 3000)
    assert (year["transition_cost"], year["transition_cost_old"]) == pytest.approx((12 * 1100, 0))


def test_under_zhaos_assumptions_the_cost_is_the_papers_middle_debt():
    cost = microsim.run("zhao2017-transition", agents=50_000).fund.set_index("year")["transition_cost"].loc[2010:2045]
    assert list(cost) == pytest.approx(list(zhao2017_model.transition()["middle_debt"][cost.index]), rel=0.01)


@pytest.mark.parametrize(
    ("change", "year"),
    [([0, 2, -1, -2], 2), ([-1, 5, -1, -1], 2), ([2, 0, -1, 0], 2), ([-3, 1, -1, -1], None), ([0, 0, 0, 0], None)],
)
def test_turning_year(change, year):
    assert turning_year(np.arange(4), np.array(change)) == year
