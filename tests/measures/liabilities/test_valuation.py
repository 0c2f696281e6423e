import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim.measures.fund.flows import yearly_flows
from microsim.measures.liabilities.valuation import value_liabilities
from microsim.model.pension_model import PensionModel
from microsim.scenario.loading import load_scenario
from microsim.schemes.employee.columns import is_member

HEADER = (
    "id,sex,birth,occupation,status,contribution_years,deemed_years,average_index,account_balance,monthly_wage,"
    "monthly_pension,retirement,basic_pension,account_pension,transitional_pension"
)
PENSIONERS = [
    "a,male,1963-03,worker,retired,38,10,0.7,110000,0,3600,2023-03,2200,900,500",
    "b,male,1961-08,worker,retired,40,12,2.1,250000,0,8000,2021-08,4500,2500,1000",
    "c,female,1968-11,worker,retired,28,5,0.6,60000,0,2400,2018-11,1700,500,200",
    "d,female,1950-05,public,retired,33,33,1.3,0,0,6000,2005-05,6000,0,0",
]
NO_LONGER_PAYING = [
    "a,male,1968-03,worker,active,30,5,0.8,150000,0,0,,,,",
    "b,male,1980-07,worker,active,22,0,2.0,300000,0,0,,,,",
    "c,female,1979-11,worker,active,24,0,0.6,80000,0,0,,,,",
    "d,female,1975-06,public,active,28,17,1.4,120000,0,0,,,,",
]


def closed_group(folder, records, changes):
    path = folder / "members.csv"
    path.write_text("\n".join([HEADER, *records]))
    return PensionModel(load_scenario(changes={"membership.members_file": path, **changes}), threads=1)


@pytest.fixture
def simple_world(tmp_path):
    """A tenth die each 1 January. The wage is 5,000 yuan a month for ever."""
    table = tmp_path / "table.csv"
    table.write_text("\n".join(["age,qx", *(f"{age},0.1" for age in range(111))]))
    return {
        "demography.life_table": table,
        "demography.mortality_gradient": 0,
        "run.timing": "yearly",
        "economy.wage_year": 2025,
        "economy.wage_yuan": 60_000,
        "economy.wage_growth": 0,
        "economy.fund_return": 0.08,
        "law.pension_base_ratio": 1,
        "law.indexation": 0.02,
        "law.notional_rate": 0,
    }


def for_life(ratio):
    return ratio / (1 - ratio)


def test_a_middle_pensioner_by_hand(tmp_path, simple_world):
    record = "a,male,1963-12,worker,retired,40,10,1,24000,0,4000,2023-12,2400,1000,600"
    model = closed_group(tmp_path, [record], simple_world)
    accrued, transition, account = np.ravel(value_liabilities(model, model.population.rows()))
    assert accrued == pytest.approx(48_000 * for_life(0.9 * 1.02 / 1.08), rel=1e-3)
    assert transition / accrued == pytest.approx((600 + 2400 * 10 / 40) / 4000)
    heirs = 0.1 * 24_000 / 1.08 + 0.09 * 12_000 / 1.08**2
    assert account == pytest.approx(12_000 * for_life(0.9 / 1.08) + heirs, rel=1e-3)


def test_an_old_cohort_pension_is_all_transition_debt(tmp_path, simple_world):
    model = closed_group(tmp_path, PENSIONERS[-1:], simple_world)
    owed = value_liabilities(model, model.population.rows())
    assert owed.transition == owed.accrued > 0
    assert owed.account == 0


def test_an_active_member_by_hand(tmp_path, simple_world):
    record = "a,male,1967-12,worker,active,30,5,1.4,139000,7000,0,2027-12,,,"
    changes = {"law.notional_rate": 0.05, "law.indexation_flat_share": 0, "law.inherited_share": 0}
    model = closed_group(tmp_path, [record], simple_world | changes)
    accrued, transition, account = np.ravel(value_liabilities(model, model.population.rows()))
    basic, transitional, from_account = 5000 * 1.2 * 30 * 0.01, 5000 * 1.4 * 5 * 0.013, 139_000 * 1.05**2 / 139
    reaching = (0.9 / 1.08) ** 2
    price = 12 * reaching * for_life(0.9 * 1.02 / 1.08)
    assert accrued == pytest.approx((basic + transitional + from_account) * price, rel=1e-3)
    assert transition == pytest.approx((basic * 5 / 30 + transitional) * price, rel=1e-3)
    assert account == pytest.approx(from_account * 12 * reaching * for_life(0.9 / 1.08), rel=1e-3)


def valued_and_paid(model):
    """Return the totals owed at the opening, and the present value of each flow that the engine then pays."""
    rows = model.population.rows()
    owed = np.array(value_liabilities(model, rows)) @ model.population.weights(rows)
    while model.running:
        model.step()
    discount = 1.04 ** -np.arange(model.totals["workers"].shape[1])
    return owed, {name: flow @ discount for name, flow in yearly_flows(model.totals).items()}


# With 100,000 lives the standard error of a present value is about 0.13%.
MANY_LIVES = {"run.agents": 100_000, "economy.fund_return": 0.04, "careers.spell_end_chance": 0}


@pytest.mark.parametrize(
    ("records", "rises", "margin"),
    [
        (PENSIONERS, {"indexation_flat_share": 0}, 0.004),
        (NO_LONGER_PAYING, {"indexation_flat_share": 0}, 0.004),
        (PENSIONERS, {"indexation_years_ratio": 0, "indexation_age_ratio": 0}, 0.008),
        (PENSIONERS, {}, 0.014),  # 70% of a rise goes by the mean pension, not 40%
    ],
)
def test_the_accrued_liability_is_what_the_engine_then_pays(tmp_path, records, rises, margin):
    model = closed_group(tmp_path, records, MANY_LIVES | {f"law.{key}": value for key, value in rises.items()})
    (accrued, _, _), paid = valued_and_paid(model)
    assert paid["contributions"] == 0
    # Flat rises follow the survivors' mean pension, whose drift as the group thins out is not foreseen.
    assert accrued == pytest.approx(paid["pensions"], rel=margin)


@pytest.mark.parametrize("timing", ["monthly", "yearly"])
@pytest.mark.parametrize("records", [PENSIONERS, NO_LONGER_PAYING])
def test_the_account_liability_is_what_the_engine_then_pays(tmp_path, records, timing):
    changes = {"law.indexation": 0, "demography.mortality_scale": 3, "run.timing": timing}
    (_, _, account), paid = valued_and_paid(closed_group(tmp_path, records, MANY_LIVES | changes))
    assert paid["inheritances"] > 0.05 * account
    assert account == pytest.approx(paid["account_pensions"] + paid["inheritances"], rel=0.004)


@pytest.fixture(scope="module")
def nation():
    model = PensionModel(load_scenario(changes={"run.agents": 3000}), threads=1)
    while model.year < 2016:
        model.step()
    return model


def test_only_the_living_are_owed_anything(nation):
    rows = nation.population.rows()
    owed, living = value_liabilities(nation, rows), is_member(nation.employee.records.status[rows])
    assert not living.all()
    assert not np.array(owed)[:, ~living].any()
    assert (owed.transition >= 0).all()
    assert (owed.transition <= owed.accrued * (1 + 1e-6)).all()
    assert (owed.account[living & (nation.employee.records.account[rows] > 0)] > 0).all()


@given(st.lists(st.integers(0, 2000)))
def test_values_follow_the_rows_asked_for(nation, places):
    rows = nation.population.rows()
    everyone = np.array(value_liabilities(nation, rows))
    np.testing.assert_array_equal(value_liabilities(nation, rows[places]), everyone[:, places])


def test_rows_outside_the_population_are_refused(nation):
    with pytest.raises(IndexError):
        value_liabilities(nation, np.array([10**9]))
