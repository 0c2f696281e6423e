"""Mesa's clock, events and batch runs, and steps that are interrupted."""

import inspect

import mesa
import numpy as np
import pandas as pd
import pytest

import microsim

SMALL = {"run.agents": 1000, "run.until": 2035}
HAS_EVENTS = hasattr(mesa.Model, "schedule_event")
with_events = pytest.mark.skipif(not HAS_EVENTS, reason="events came with Mesa 3.5")
with_batch_rng = pytest.mark.skipif(
    "rng" not in inspect.signature(mesa.batch_run).parameters, reason="this Mesa's batch_run has no rng"
)
WAYS_ON = {
    "step": lambda model: model.step(),
    "run_to": lambda model: model.run_to(2035),
    "run_model": lambda model: model.run_model(),
}
if HAS_EVENTS:
    WAYS_ON |= {"run_for": lambda model: model.run_for(1), "run_until": lambda model: model.run_until(2035)}


def model_in(year, **options):
    model = microsim.PensionModel(changes=SMALL, **options)
    model.run_to(year)
    return model


@pytest.mark.parametrize("way", WAYS_ON)
@pytest.mark.parametrize(("year", "error"), [(2030, KeyboardInterrupt), (2030, ValueError), (2035, KeyboardInterrupt)])
def test_a_model_whose_step_was_interrupted_refuses_to_go_on(monkeypatch, way, year, error):
    def interrupt():
        raise error

    model = model_in(year - 1)
    with monkeypatch.context() as patch, pytest.raises(error):
        patch.setattr(model.employee, "pay", interrupt)
        WAYS_ON[way](model)
    for go_on in (*WAYS_ON.values(), lambda model: model.fork(model.resolved)):
        with pytest.raises(RuntimeError, match=f"interrupted in {year}"):
            go_on(model)
    assert model.year == year


def test_an_error_in_a_behaviour_interrupts_the_step_too():
    class Faulty(microsim.Worker):
        def step(self):
            self.saving = 1 / (self.model.year - 1998)

    model = model_in(1997, behaviour=Faulty)
    with pytest.raises(ZeroDivisionError):
        model.step()
    with pytest.raises(RuntimeError, match="interrupted in 1998"):
        model.step()


@pytest.mark.parametrize(
    "way", ["step", pytest.param("run_for", marks=with_events), pytest.param("run_until", marks=with_events)]
)
def test_going_past_the_end_is_refused_and_is_no_interruption(way):
    model = model_in(2035 if way == "step" else 2030)
    arguments = {"step": (), "run_for": (10,), "run_until": (2040,)}[way]
    with pytest.raises(RuntimeError, match="The run ended in 2035"):
        getattr(model, way)(*arguments)
    model.run_to(2035)
    assert (model.year, model.running) == (2035, False)


def stop_the_young(model):
    for worker in model.workers().select(lambda worker: worker.age < 40 and worker.paying):
        worker.paying = False


@pytest.fixture(scope="module")
def changed_between_steps():
    model = model_in(2030)
    stop_the_young(model)
    model.run_to(2035)
    assert model.totals["contributions"].sum() < model_in(2035).totals["contributions"].sum()
    return model.totals


@with_events
@pytest.mark.parametrize("way", WAYS_ON)
@pytest.mark.parametrize("when", [{"at": 2030}, {"at": 2030 - 1996}, {"after": 10}], ids=str)
def test_an_event_gives_the_figures_of_the_same_change_between_steps(changed_between_steps, way, when):
    model = model_in(2020)
    model.schedule_event(lambda: stop_the_young(model), **when)
    while model.running:
        WAYS_ON[way](model)
    np.testing.assert_equal(model.totals, changed_between_steps)


@with_events
def test_calendar_years_hold_in_a_fork_whose_clock_starts_later(changed_between_steps):
    past = model_in(2025)
    model = past.fork(past.resolved)
    model.schedule_event(lambda: stop_the_young(model), at=2030)
    model.run_until(2032)
    assert (model.year, model.time) == (2032, 7)
    model.run_until(2035)
    np.testing.assert_equal(model.totals, changed_between_steps)


@with_events
def test_an_event_outlives_its_local_function_but_not_its_agent():
    happened = []

    class Planner(microsim.Worker):
        def celebrate(self):
            happened.append("method")

    def schedule(model):
        def local():
            happened.append("function")

        model.schedule_event(local, at=2005)
        model.schedule_event(model.agents[0].celebrate, at=2005)
        model.agents[0].remove()

    model = model_in(2000, behaviour=Planner)
    schedule(model)
    model.run_to(2006)
    assert happened == ["function"]


@with_events
def test_a_recurring_event_takes_calendar_years():
    from mesa.time import Schedule

    model, years = model_in(2000), []
    model.schedule_recurring(lambda: years.append(model.year), Schedule(interval=5, start=2010, end=2027))
    model.run_to(2035)
    assert years == [2010, 2015, 2020, 2025]


@with_events
@pytest.mark.parametrize("year", [1999, 2500])
def test_a_year_that_cannot_come_is_refused_and_the_model_goes_on(year):
    model = model_in(2000)
    with pytest.raises(microsim.InputError, match=f"The year {year} is not between"):
        model.schedule_event(print, at=year)
    with pytest.raises(microsim.InputError, match=f"The year {year} is not between"):
        model.run_until(year)
    model.step()
    assert model.year == 2001


def batch(parameters, **options):
    parameters = {"changes": [SMALL | {"run.until": 2005}], **parameters}
    return pd.DataFrame(mesa.batch_run(microsim.PensionModel, parameters, display_progress=False, **options))


@pytest.mark.parametrize(
    ("parameters", "options"),
    [
        ({"seed": [5, 6, 7]}, {}),
        ({"rng": [5, 6, 7]}, {}),
        pytest.param({}, {"rng": [5, 6, 7]}, marks=with_batch_rng),
    ],
    ids=["seed as a parameter", "rng as a parameter", "rng as an argument"],
)
def test_a_batch_over_seeds_gives_the_run_of_each_seed(parameters, options):
    rows = batch(parameters, **options)
    assert rows["seed"].tolist() == [5, 6, 7]
    assert rows["enterprise_payroll"].nunique() == 3
    for row in rows.itertuples():
        alone = microsim.PensionModel(changes=row.changes, seed=row.seed)
        alone.run_to(row.year)
        assert row.enterprise_payroll == alone.datacollector.model_vars["enterprise_payroll"][-1]


@pytest.mark.filterwarnings("ignore:The `iterations` keyword")
def test_iterations_without_seeds_differ_and_can_be_repeated():
    rows = batch({}, iterations=3)
    assert rows["enterprise_payroll"].nunique() == 3
    pd.testing.assert_frame_equal(batch({}, iterations=3), rows)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"rng": 1, "seed": 2}, "one of the two"), ({"seed": -1}, "neither"), ({"rng": "a"}, "neither")],
)
def test_an_unusable_seed_is_refused(options, message):
    with pytest.raises(microsim.InputError, match=message):
        microsim.PensionModel(changes=SMALL, **options)
