import gc
import weakref
from pathlib import Path

import mesa
import pandas as pd
import pytest

import microsim


def fund_with(behaviour, until=2032):
    return microsim.run(agents=1500, until=until, behaviour=behaviour, distribution=False).fund.set_index("year")


@pytest.fixture
def model():
    model = microsim.PensionModel(microsim.load_scenario(changes={"run.agents": 1500, "run.until": 2035}))
    while model.year < 2025:
        model.step()
    return model


def test_no_objects_are_made_unless_asked_for(model):
    assert isinstance(model, mesa.Model)
    assert not [each for each in gc.get_objects() if issubclass(type(each), microsim.Worker) and each.model is model]
    workers = model.workers()
    assert all(isinstance(worker, mesa.Agent) for worker in workers)
    women = workers.select(lambda worker: worker.sex == "female")
    assert 0 < len(women) < len(workers)
    assert set(workers.groupby("cohort").groups) == {"old", "middle", "new"}


def test_an_object_follows_its_person_and_goes_when_they_do(model):
    oldest = max(model.workers(), key=lambda worker: worker.age)
    young = min(model.workers().select(lambda worker: worker.paying), key=lambda worker: worker.age)
    born, balance = young.birth_month, young.account_balance
    model.run_model()
    assert young.birth_month == born
    assert young.account_balance > balance
    assert young.history()["account_balance"].iloc[-1] == young.account_balance
    assert oldest.status == "dead"
    assert oldest not in model.agents


def test_a_subclass_that_does_nothing_changes_no_figure():
    class Idle(microsim.Worker):
        def step(self):
            self.paying, self.retirement_month, self.monthly_wage = (
                self.paying,
                self.retirement_month,
                self.monthly_wage,
            )

    pd.testing.assert_frame_equal(fund_with(Idle), fund_with(None), check_exact=True)


def test_stopping_payment_stops_the_payroll_entrants_included():
    class Striker(microsim.Worker):
        def step(self):
            if self.model.year >= 2030:
                self.paying = False

    fund, usual = fund_with(Striker), fund_with(None)
    pd.testing.assert_frame_equal(fund.loc[:2029], usual.loc[:2029], check_exact=True)
    assert fund.payroll[2031] < 0.02 * usual.payroll[2031]  # but for those who pay on to qualify


def test_retiring_early_adds_retirees():
    class Eager(microsim.Worker):
        def step(self):
            if self.model.year > 2025 and self.age > 45:
                self.retirement_month = self.earliest_retirement_month

    assert fund_with(Eager).retirees[2032] > fund_with(None).retirees[2032]


def test_a_month_outside_the_law_is_refused(model):
    worker = min(model.workers(), key=lambda worker: worker.age)
    with pytest.raises(microsim.InputError, match="the law allows"):
        worker.retirement_month = "2030-01"


def test_a_model_with_agents_can_be_freed():
    model = microsim.PensionModel(microsim.load_scenario(changes={"run.agents": 100}))
    assert len(model.workers())
    watched = weakref.ref(model)
    del model
    gc.collect()
    assert watched() is None


def test_a_worker_knows_its_record_and_its_dates():
    members = Path(__file__).parents[1] / "samples" / "members.csv"
    model = microsim.PensionModel(microsim.load_scenario(changes={"membership.members_file": members}))
    (man,) = model.workers().select(lambda worker: worker.birth_month == "1968-03")
    assert (man.paid_months, man.deemed_months, man.contribution_index) == (354, 48, pytest.approx(0.82))
    dates = man.earliest_retirement_month, man.statutory_retirement_month, man.latest_retirement_month
    assert dates == ("2028-03", "2029-01", "2032-01")
