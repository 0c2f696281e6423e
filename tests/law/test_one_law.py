"""The kernel, the calculator, the trace, the exports, a worker's forecast and the valuation agree on every person."""

from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import microsim
from microsim.measures.liabilities.valuation import value_liabilities
from microsim.scenario.loading import shipped_scenarios

RULES = """
def award(person):
    return person.pension + 100 * person.female + person.years + person.age + person.index + person.wage / 100

def rise(person):
    return person.rise + (person.age >= 80) * 10

def contribution(person):
    return person.contribution + 0.01 * person.base
"""
OWN = {
    "limits": {"law.minimum_pension": 0.25, "law.maximum_pension": 0.6},
    "occupations": {"occupations.flexible": {"base_floor": 0.4, "contribution_rate": 0.15, "account_rate": 0.1}},
}
RUN = {"run.agents": 1500, "run.until": 2045}


@pytest.fixture(scope="module", params=[*shipped_scenarios(), *OWN, "rules"])
def scenario(request, tmp_path_factory):
    if request.param == "rules":
        (file := tmp_path_factory.mktemp("rules") / "rules.py").write_text(RULES)
        return microsim.load_scenario(changes=RUN, rules=file)
    if request.param in OWN:
        return microsim.load_scenario(changes=RUN | OWN[request.param])
    return microsim.load_scenario(request.param, RUN | ({"run.until": 2080} if request.param == "yu2014" else {}))


@pytest.fixture(scope="module")
def run(scenario):
    results = microsim.run(scenario, distribution=False, export=["persons", "histories"])
    persons = results.exports["persons"]
    awarded = persons[persons["first_pension"].notna() & (persons["retirement"] < str(scenario.run.until + 1))]

    @cache
    def checked(place):
        check_one_life(scenario, results, awarded.iloc[place])

    return SimpleNamespace(results=results, awarded=awarded, checked=checked)


def check_one_life(scenario, results, person):
    life = microsim.explain(person["id"], scenario)
    facts, record, award = (life.summary[name] for name in ("facts", "record", "award"))
    calculated = microsim.pension(
        born=facts["birth_month"],
        sex=facts["sex"],
        occupation=facts["occupation"],
        retire=facts["retirement_month"],
        special=True,  # allows any month that the run may have drawn
        base=record["pension_base"],
        account=record["account_balance"],
        **{
            name: record[name]
            for name in ("index", "years", "transition_years", "children", "old_formula", "annuity", "wage")
        },
        scenario=scenario,
    ).summary
    parts = ("basic", "account", "transitional")
    assert calculated["eligible"]
    assert [calculated[name] for name in parts] == pytest.approx([award[name] for name in parts], rel=1e-6, abs=0.006)
    total = sum(award[name] for name in parts)
    assert life.tables["award"]["yuan"].iloc[-1] == pytest.approx(total, rel=1e-6)
    assert life.tables["award"]["yuan"].iloc[:-1].sum() == pytest.approx(total, rel=1e-5)
    prices = results.fund.set_index("year")["price_level"][int(facts["retirement_month"][:4])]
    assert person["first_pension"] * prices / 12 == pytest.approx(total, rel=1e-6)
    exported = results.exports["histories"].query("id == @person.id")
    traced = life.tables["years"]
    traced["account_balance"] *= traced["status"] != "dead"  # the trace shows it at death, the export after
    for column in ("contributions", "pension_paid", "account_balance"):
        np.testing.assert_allclose(exported[column], traced[column], rtol=1e-6)


@settings(max_examples=4)
@given(data=st.data())
def test_calculator_trace_and_exports_give_the_kernels_award(run, data):
    run.checked(len(run.awarded) - 1 - data.draw(st.integers(0, len(run.awarded) - 1)))


def test_exported_lives_add_up_to_the_ledgers(run):
    lives, fund = run.results.exports["histories"], run.results.fund.set_index("year")
    sums = (
        lives[["contributions", "pension_paid", "exit_payment"]]
        .mul(lives["weight"], axis=0)
        .groupby(lives["year"])
        .sum()
    )
    np.testing.assert_allclose(sums["contributions"], fund["contributions"], rtol=1e-5)
    np.testing.assert_allclose(sums["pension_paid"] + sums["exit_payment"], fund["expenditure"], rtol=1e-5)


def test_those_about_to_retire_foresee_their_award_and_are_valued_on_it(scenario):
    still = {"law.indexation": {2041: 0.0}, "law.balancing_strength": {2041: 0.0}, "run.agents": 5000}
    model = microsim.PensionModel(scenario, changes=still | {"careers": {"shock_deviation": 0, "spell_end_chance": 0}})
    due = []
    while len(due) < 10:
        model.step()
        if model.year >= (2030 if scenario.name == "zhao2017-transition" else 2040):  # its last retire by then
            due = [each for each in model.workers() if each.retirement_month.startswith(str(model.year + 1))]
            due = [each for each in due if each.status == "active" and each.paid_months >= 240]

    def state():
        value = value_liabilities(model, np.array([each._row for each in due])).accrued
        return value, np.array([each.paid_months + each.deemed_months for each in due])

    foreseen, (before, served) = np.array([each.pension_at(each.retirement_month) for each in due]), state()
    model.step()
    retired, (after, service) = np.array([each.status == "retired" for each in due]), state()
    pensions = np.array([each.monthly_pension for each in due])
    assert retired.sum() >= 8
    np.testing.assert_allclose(pensions[retired], foreseen[retired], rtol=0.003)  # pay moves a little with age
    paid = pensions * [12 - int(each.retirement_month[5:]) for each in due]
    rolled_back = (after + paid) / (1 + model.resolved.economy.fund_return[model.year - 1996])
    # The last months earn between nothing and their share. Up to 2.5% is for the deaths that the valuation expected.
    assert (
        0.975 * (rolled_back * served / service)[retired].sum()
        <= before[retired].sum()
        <= 1.003 * rolled_back[retired].sum()
    )


def test_care_credits_reach_the_calculator():
    woman = {"born": "1976-06", "sex": "female", "occupation": "worker", "base": 8000, "index": 1, "years": 14}
    credit = microsim.load_scenario("care-credits").law.care_credit_months["2026"]
    assert microsim.pension(**woman).summary["total"] == 0
    assert microsim.pension(**woman, children=0, scenario="care-credits").summary["months_short"] == 12
    with_two = microsim.pension(**woman, children=2, scenario="care-credits").summary
    assert with_two["basic"] == pytest.approx(8000 * (14 + 2 * credit / 12) * 0.01)
