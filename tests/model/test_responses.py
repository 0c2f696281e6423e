"""Members who respond: built in, and as behaviours."""

import numpy as np
import pandas as pd
import pytest

import microsim

SMALL = {"agents": 20_000, "until": 2045, "distribution": False}
CHOOSING = {"responses.retirement_share": 1.0, "careers.special_early_share": 0}


def fund_of(changes, **options):
    return microsim.run(changes=changes, **SMALL | options).fund.set_index("year")


def model_in(year, changes=None, **options):
    model = microsim.PensionModel(changes={"run.agents": 3000, "run.until": 2060, **(changes or {})}, **options)
    while model.year < year:
        model.step()
    return model


@pytest.mark.parametrize(("value_of_pay", "end"), [(-1, "earliest"), (1, "latest")])
def test_those_who_hate_work_retire_first_and_those_who_love_it_last(value_of_pay, end):
    model = model_in(2055, CHOOSING | {"responses.value_of_pay": value_of_pay})
    retired = model.workers().select(
        lambda each: each.occupation == "public" and "2040" < each.retirement_month < "2056" and each.paid_months > 300
    )
    assert len(retired) > 10
    assert np.mean([each.retirement_month == getattr(each, f"{end}_retirement_month") for each in retired]) > 0.9


def test_the_impatient_retire_sooner_and_the_past_stays():
    patient, impatient = (fund_of(CHOOSING | {"responses.discount_rate": rate}) for rate in (-0.02, 0.2))
    assert impatient["mean_retirement_age"][2045] < patient["mean_retirement_age"][2045] - 1
    pd.testing.assert_frame_equal(patient.loc[:2025], impatient.loc[:2025])


def test_paying_follows_the_elasticity():
    """The rates double, so an elasticity of 1 halves the chance. Entrants and running spells lag behind it."""
    doubled = {"law.employer_rate": 0.4, "law.flexible_rate": 0.4, "careers.keep_paying_share": 0}
    usual, fewer = (fund_of(doubled | {"responses.paying_elasticity": size}) for size in (0, 1))
    chances = [
        model_in(0, doubled | {"responses.paying_elasticity": size}).resolved.employee.assumed["paying_chance"][:, -1]
        for size in (0, 1)
    ]
    assert chances[1] / chances[0] == pytest.approx([0.5, 0.5, 1, 0.5], rel=0.01)
    assert 0.5 < fewer["enterprise_payroll"][2045] / usual["enterprise_payroll"][2045] < 0.7
    assert fewer["public_payroll"][2045] == usual["public_payroll"][2045]


def test_nobody_pays_less_while_the_cost_stays():
    pd.testing.assert_frame_equal(fund_of({"responses.paying_elasticity": 2}), fund_of({}), rtol=1e-3)


def test_a_lower_floor_draws_in_flexible_workers_and_no_others():
    def joined(elasticity):
        changes = {"occupations.flexible.base_floor": 0.3, "responses.joining_elasticity": {"flexible": elasticity}}
        persons = microsim.run(changes=changes, **SMALL | {"until": 2029}, export=["persons"]).exports["persons"]
        return persons[persons["entry"] >= "2026"].groupby("occupation", observed=True)["weight"].sum()

    change = joined(0.5) / joined(0)
    assert change["flexible"] > 1.2
    assert change[["worker", "public"]].tolist() == pytest.approx([1, 1], abs=0.05)


def test_survival_foretells_how_many_live():
    model = model_in(2025, {"run.agents": 20_000})
    old = model.workers().select(lambda each: each.age >= 70)
    chances = np.array([each.survival_to("2036-01") for each in old])
    while model.year < 2035:
        model.step()
    living = sum(each.status != "dead" for each in old)
    assert living == pytest.approx(chances.sum(), abs=3.5 * np.sqrt(chances @ (1 - chances)))


def test_no_pension_is_foreseen_before_the_law_allows_one():
    young = min(model_in(2025).workers().select(lambda each: each.paying), key=lambda each: each.age)
    assert young.pension_at("2030-01") == 0
    assert 0 < young.pension_at(young.earliest_retirement_month) < young.pension_at(young.latest_retirement_month)
    with pytest.raises(microsim.InputError, match="is past"):
        young.pension_at("2020-01")


class Halved(microsim.Worker):
    steps_retirees = True

    def step(self):
        if self.model.year == 2030 and self.status == "retired":
            self.monthly_pension /= 2


def test_a_behaviour_can_reach_retirees_in_compare():
    comparison = microsim.compare("baseline", "baseline", behaviour=[None, Halved], agents=1000, until=2031)
    pensions = comparison.fund.query("year == 2030 and series == 'pensions_old'").iloc[0]
    assert pensions["value"] == pytest.approx(pensions["reference"] / 2, rel=0.02)
    assert comparison.headlines["changed_keys"].tolist() == ["", "behaviour"]


@pytest.mark.parametrize("workers", [1, 2])
def test_the_central_future_of_a_behaviour_is_its_ordinary_run(workers, monkeypatch):
    monkeypatch.setattr("microsim.analysis.stochastic.experiment._SECONDS_PER_FUTURE", 1000)

    class Local(microsim.Worker):  # as in a notebook, where no other process can import it
        def step(self):
            self.mood = getattr(self, "mood", None) or self.random.random()  # drawn before the futures part
            if self.model.year > 2025 and self.mood < 0.5:
                self.paying = False

    options = {"agents": 1000, "until": 2030, "behaviour": Local}
    central = microsim.stochastic(runs=1, workers=workers, **options).intervals.set_index("measure")["central"]
    assert central["actuarial_balance"] == pytest.approx(microsim.run(**options).summary["actuarial_balance"], rel=1e-9)


def test_futures_with_a_behaviour_are_not_resumed(tmp_path):
    with pytest.raises(microsim.InputError, match="cannot be resumed"):
        microsim.stochastic(runs=1, behaviour=Halved, checkpoint=tmp_path)
