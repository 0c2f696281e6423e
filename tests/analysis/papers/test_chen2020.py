import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim.analysis.papers import chen2020
from microsim.analysis.papers import chen2020_model as model
from microsim.files.shipped.national import official
from microsim.report.validation.paper_charts import paper_chart
from microsim.support.groups import FEMALE, MALE


def test_every_delay_gains_first_and_loses_later():
    result = chen2020.replicate(20_000, 1)
    crossings = [row for row in result.rows if row.item.startswith("First year of lasting loss")]
    assert len(crossings) == 8
    assert all(2022 < row.computed <= 2095 for row in crossings)
    assert np.median([abs(row.agents - row.computed) for row in crossings]) <= 1
    assert [row.item for row in result.rows if row.status == "differs"] == []
    for name, table in result.figures.items():
        assert len(paper_chart(f"chen2020_{name}", table).figure.axes) == 2


def test_the_members_of_2018_are_the_papers():
    men, women = model.members()[2018 - 1996]
    assert men[:60].sum() + women[:55].sum() == pytest.approx(265.026e6)
    assert men[60:].sum() + women[55:].sum() == pytest.approx(99.805e6)


def test_the_corrected_headcount_is_the_official_one_and_the_papers_share():
    assert model.INPUTS["employees_2018"] == official("enterprise_workers")[2018]
    assert model.INPUTS["employees_2018"] / official("insured_workers")[2018] == pytest.approx(0.8804, abs=5e-5)


def test_equation_3_by_hand_for_the_first_new_women():
    """They are 22 in 1998 and 55 in 2031."""
    rate = {year: 0.0327 if year <= 2015 else 0.0783 for year in range(1998, 2032)}
    balance = 0
    for year in range(1998, 2031):
        last_wage = model.entry_wage()[year - 1 - 1996] * 1.01363 ** (year - 1998 - 1)
        balance += 0.08 * last_wage * np.prod([1 + rate[later] for later in range(year + 1, 2032)])
    spending = model.accounts(FEMALE)["new_spending"]
    assert spending[2030] == 0
    assert spending[2031] == pytest.approx(model.members()[2031 - 1996, FEMALE, 55] * 12 * balance / 170)


def test_a_persons_wage_grows_at_the_papers_rate():
    wage = pd.Series(model.entry_wage(), model.YEARS)
    assert wage[2018] == pytest.approx(52_512)
    assert list(1.01363 * (wage / wage.shift())[[2020, 2021, 2030, 2031]]) == pytest.approx(
        [1.077, 1.066, 1.057, 1.048]
    )


@pytest.mark.parametrize(("delay", "months"), [(3, [0, 4, 8, 12]), (6, [0, 12, 24, 36]), (12, [0, 60, 60, 60])])
def test_the_age_goes_on_rising_while_a_cohort_waits(delay, months):
    assert list(model.retirement_age_months(MALE, np.arange(1961, 1965), delay) - 720) == months


@given(st.sampled_from([MALE, FEMALE]), st.integers(1, 12))
def test_ages_rise_from_the_old_age_to_65(sex, delay):
    months = model.retirement_age_months(sex, np.arange(1950, 2100), delay)
    assert (months[0], months[-1]) == (12 * (60, 55)[sex], 12 * 65)
    assert (np.diff(months) >= 0).all()


@pytest.mark.parametrize(
    ("change", "year"), [([0, 2, -1, -2], 2024), ([1, -1, 1, -1], 2025), ([-1, 1, -1, -1], None), ([1, 1, 1, 1], None)]
)
def test_crossing_year(change, year):
    assert model.crossing_year(pd.Series(change, range(2022, 2026))) == pytest.approx(year or np.nan, nan_ok=True)
