import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from microsim.demography.life_tables import (
    calendar_death_probabilities,
    insurance_life_table,
    life_expectancy,
    national_life_tables,
)
from microsim.support.errors import InputError
from microsim.support.groups import FEMALE, MALE
from microsim.support.vocabulary import MAX_AGE

SHAPE = (2, MAX_AGE + 1)


@pytest.mark.parametrize(
    ("name", "published_at_60"),
    [("CL1-2", [0.009161, 0.004414]), ("CL3-4", [0.006258, 0.003088]), ("CL5-6", [0.00466, 0.002315])],
)
def test_insurance_tables_are_as_published_and_close_at_105(name, published_at_60):
    qx = insurance_life_table(name)
    assert qx[:, 60].tolist() == published_at_60
    assert (qx[:, :105] < 1).all()
    assert (qx[:, 105:] == 1).all()


def test_an_unknown_table_gets_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'CL5-6'"):
        insurance_life_table("CL56")


def test_a_calendar_year_spans_two_exact_ages():
    qx = np.zeros(SHAPE)
    qx[:, 0], qx[:, 60] = 0.02, 0.2
    # Of 100 who turn 60, 10 die by the end of that year and 10 of the other 90 in the next.
    by_age = calendar_death_probabilities(qx)[0, MALE]
    assert by_age[59:63] == pytest.approx([0, 0.1, 10 / 90, 0])
    assert by_age[:3] == pytest.approx([0.017, 0.003 / 0.983, 0])


def test_each_year_keeps_its_own_table():
    qx = np.zeros((105, *SHAPE))
    qx[2030 - 1996, FEMALE, 60] = 0.2
    assert np.argwhere(calendar_death_probabilities(qx)[..., :MAX_AGE]).tolist() == [[34, 1, 60], [34, 1, 61]]


def test_life_expectancy_when_everyone_dies_at_80():
    qx = np.zeros(SHAPE)
    qx[:, 80:] = 1
    table = calendar_death_probabilities(qx)
    assert life_expectancy(table) == pytest.approx(80.5)
    assert life_expectancy(table, age=60) == pytest.approx(20.5)


def test_life_expectancy_under_a_constant_risk():
    table = calendar_death_probabilities(np.full(SHAPE, 0.2))
    assert life_expectancy(table, age=30) == pytest.approx(1 / 0.2 - 0.5, rel=0.02)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(arrays(float, SHAPE, elements=st.floats(0, 1)))
def test_everyone_dies_exactly_once(qx):
    dying = calendar_death_probabilities(qx)[0]
    assert ((dying >= 0) & (dying <= 1)).all()
    alive_before = np.cumprod(np.column_stack([np.ones(2), 1 - dying[:, :-1]]), axis=1)
    assert (alive_before * dying).sum(axis=1) == pytest.approx(1)


def test_national_mortality_rises_with_age_and_is_higher_for_men():
    qx = national_life_tables()
    assert (np.diff(qx[..., 30:]) > 0).all()
    assert (qx[:, MALE, 15:MAX_AGE] > qx[:, FEMALE, 15:MAX_AGE]).all()


@pytest.mark.parametrize(("group", "un_rate"), [(60, 0.01465), (85, 0.17067), (95, 0.50241)])
def test_single_ages_give_back_the_un_death_rates_of_men_in_2020(group, un_rate):
    qx = national_life_tables()[2020 - 1996, MALE, group : group + 5]
    alive = np.cumprod(np.r_[1, 1 - qx])
    assert (1 - alive[-1]) / np.trapezoid(alive) == pytest.approx(un_rate, rel=1e-3)


@pytest.mark.parametrize(
    ("qx", "message"),
    [(np.zeros((2, 100)), "shape"), (np.full(SHAPE, 4.66), "4.66 at age 0"), (np.full(SHAPE, np.nan), "nan at age 0")],
)
def test_a_bad_life_table_is_refused(qx, message):
    with pytest.raises(InputError, match=message):
        calendar_death_probabilities(qx)
