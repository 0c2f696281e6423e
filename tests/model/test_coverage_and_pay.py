"""Who joins, who buys in, and how much they declare."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.engine.blocks import BLOCK_SHAPE
from microsim.model.membership.coverage import whole_agents_by_block
from microsim.model.membership.future_coverage import coverage_gains
from microsim.schemes.employee.schedules import contribution_wage_ratios
from microsim.support.timeline import FIRST_YEAR

FLAT_PAY = {
    **{"occupation_pay": 1, "gender_pay_gap": 0, "age_curvature": 0, "permanent_deviation": 0, "shock_deviation": 0},
    **{"declared_share": 0.7, "declared_share_trend": 0},
}


def run(changes=None, **options):
    return microsim.run(changes=changes, distribution=False, **options)


@pytest.fixture(scope="module")
def flows():
    results = run(agents=400_000, until=2028, export="persons")
    persons = results.exports["persons"].query("not joined_retired")
    year = persons.entry.str[:4].astype(int)
    late = persons.weight[year - persons.birth.str[:4].astype(int) > 35].groupby(year).sum()
    return results.fund.set_index("year").assign(late_entrants=late)


@pytest.mark.parametrize("name", ["entrants", "late_entrants", "leavers", "bought_in", "awards"])
def test_no_flow_jumps_at_the_hand_over(flows, name):
    assert flows[name].pct_change().loc[2026:2027].abs().max() < 0.25


def test_without_leniency_only_early_members_buy_months_and_nobody_joins_retired():
    results = run({"membership.leniency": 0}, agents=10_000, until=2045, export=["persons", "histories"])
    fund = results.fund.set_index("year").loc[2026:]
    assert not fund[["bought_in_by_leniency", "direct_pensioners"]].any(axis=None)
    years = results.exports["histories"].query("year >= 2026")
    buyers = years.id[years.contributions > 0.2401 * years.monthly_base * years.months_paid]
    assert len(buyers) == round(fund.bought_in.sum() / years.weight.iloc[0]) > 0
    assert results.exports["persons"].set_index("id").entry[buyers].max() < "2011-07"


def test_leniency_decides_when_people_retire_and_not_who_leaves():
    strict, lenient = (run({"membership.leniency": level}, agents=10_000, until=2035).fund for level in (0, 1))
    assert strict.leavers.equals(lenient.leavers)
    assert lenient.retirees.iloc[-1] > strict.retirees.iloc[-1]


@pytest.mark.parametrize(("in_full", "at_floor", "mean_base"), [(0, 0, 0.7), (0.4, 0.6, 0.76), (1, 0.3, 0.88)])
def test_some_declare_in_full_and_the_others_less(in_full, at_floor, mean_base):
    """With 40% in full the others declare half; no more than 70% can be in full at a mean of 0.7."""
    results = run(
        {"careers": FLAT_PAY | {"full_declaring_share": in_full}}, agents=20_000, until=2025, export="histories"
    )
    payers = results.exports["histories"].query("year == 2025 and months_paid > 0")
    share = payers.monthly_base / payers.monthly_wage
    enterprise = share[payers.id % 10 % 4 != 2]
    assert np.isclose(enterprise, 0.6).mean() == pytest.approx(at_floor, abs=0.015)
    assert enterprise.mean() == pytest.approx(mean_base, abs=0.006)
    assert results.fund.share_at_floor.iloc[-1] == pytest.approx(np.isclose(share, 0.6).mean())


def test_the_base_limits_move_to_the_lower_wage_in_a_line():
    ratios = {2018: 1.3, 2019: 1.3, "2019-05": 1.0}
    scenario = microsim.load_scenario(changes={"law.contribution_wage_ratio": ratios, "history.wage_switch_years": 2})
    # 2020 is on average 14 of the 24 months on.
    found = contribution_wage_ratios(scenario)[np.array([2018, 2020, 2022]) - FIRST_YEAR]
    assert found == pytest.approx([1.3, 1 + 0.3 * 10 / 24, 1])


def test_coverage_can_leave_the_base_year_at_its_recent_pace():
    scenario = microsim.load_scenario(changes={"membership.long_run_coverage": 0.9})
    gains = coverage_gains(scenario, 0.5 + 0.01 * np.arange(-20, 1))
    assert gains[2026 - FIRST_YEAR] == pytest.approx(0.01, rel=0.02)
    assert gains[-1] == pytest.approx(0.4, abs=0.01)


def test_from_an_early_base_year_the_merger_brings_in_the_public_sector():
    fund = run({"run.base_year": 2010}, agents=20_000, until=2020).fund.set_index("year")
    assert fund.public_workers[2014] < 20e6
    assert fund.public_workers[2019] == pytest.approx(40e6, rel=0.05)


@given(st.integers(0, 2**32 - 1), st.floats(0.01, 5))
def test_rounding_by_block_is_unbiased_and_never_takes_from_a_block_that_gets_more(seed, most):
    agents = np.random.default_rng(seed).uniform(0, most, BLOCK_SHAPE)
    whole = whole_agents_by_block(agents, seed, 2030)
    assert (abs(whole - agents) < 1).all()
    assert whole.sum() == pytest.approx(agents.sum(), abs=2 * agents.size**0.5)
    assert (whole_agents_by_block(1.1 * agents, seed, 2030) >= whole).all()
