"""A life goes on after its membership of a scheme has ended."""

import numpy as np
import pytest

import microsim
from microsim.engine.columns import NEVER
from microsim.schemes.employee.columns import DEAD, LEFT


def test_those_who_leave_live_on_and_die_when_they_would_have_as_members():
    stayed, left = (microsim.PensionModel(changes={"run.agents": 2000}) for _ in range(2))
    left.run_to(2025)
    leavers = list(left.workers().select(lambda worker: worker.status == "active" and worker.birth_month < "1975"))
    ids = [worker.unique_id for worker in leavers]
    for worker in leavers:
        worker.remove()

    def of_leavers(model, column):
        return model.population.values(column, np.array([model.population.row_of(each) for each in ids]))

    left.run_to(2026)
    has_left = of_leavers(left, "status") == LEFT
    assert has_left.sum() > 100
    assert (of_leavers(left, "death_month") == NEVER).mean() > 0.95

    left.run_to(2100)
    stayed.run_to(2100)
    assert of_leavers(left, "death_month").max() < 12 * 2100
    assert of_leavers(left, "death_month").tolist() == of_leavers(stayed, "death_month").tolist()
    assert (of_leavers(left, "status")[has_left] == LEFT).all()


def test_a_leavers_death_is_not_counted_by_the_scheme():
    model = microsim.PensionModel(changes={"run.agents": 2000})
    model.run_to(2100)
    dead, left = (model.employee.rows_with_status(status) for status in (DEAD, LEFT))
    assert (model.population.lives.death_month[left] != NEVER).any()
    assert model.totals["deaths"].sum() == pytest.approx(model.population.weights(dead).sum())
