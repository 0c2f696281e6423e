"""Expected values are from the legal texts, published tables and awards, or hand arithmetic."""

import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from microsim import load_scenario
from microsim.analysis.calculator.calculator import Calculator
from microsim.law.employee import benefits
from microsim.law.employee.contributions import account_after_year, contribution_base, months_between
from microsim.law.employee.in_payment import drawdown
from microsim.law.employee.retirement import retirement_ages, statutory_month
from microsim.law.employee.survivors import death_grants
from microsim.support.groups import CADRE, FEMALE, FLEXIBLE, MALE, WORKER
from microsim.support.timeline import format_month, parse_month

LAW = load_scenario()
DIVISORS = np.array(LAW.law.divisors)
GROUPS = {"male60": (MALE, WORKER), "female55": (FEMALE, CADRE), "female50": (FEMALE, WORKER)}
CASES = list(csv.DictReader((Path(__file__).parent / "retirement_cases.csv").read_text().splitlines()))
births = st.integers(parse_month("1950-01"), parse_month("2020-12"))
groups = st.sampled_from(list(GROUPS.values()))


def retirement_dates(*person, **options):
    return Calculator(*person, **options).dates


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['group']}-{case['birth_ym']}")
def test_boundary_cases_of_the_2025_reform(case):
    person = parse_month(case["birth_ym"]), *GROUPS[case["group"]]
    dates = retirement_dates(LAW, *person)
    assert format_month(dates.retirement_month) == case["retirement_ym"]
    assert dates.minimum_months == int(case["min_contribution_months"])
    assert format_month(dates.earliest_month) == (case["earliest_flexible_ym"] or case["retirement_ym"])
    assert format_month(dates.latest_month) == (case["latest_flexible_ym"] or case["retirement_ym"])
    assert retirement_dates(LAW, *person, dates.earliest_month).minimum_months == int(
        case["min_months_at_earliest"] or 180
    )
    assert retirement_dates(LAW, *person, dates.latest_month).minimum_months == dates.minimum_months


@given(births, groups)
def test_the_age_never_falls_and_rises_a_month_at_a_time(birth, group):
    ages = retirement_ages(LAW.law.retirement, *group)
    assert statutory_month(birth + 1, ages) - statutory_month(birth, ages) in (1, 2)


@given(births, groups, st.floats(0, 12), st.integers(50, 70))
@example(birth=23956, group=(1, 0), step=1e-17, age=56)
def test_a_further_rise_moves_nobody_earlier_and_nobody_already_retired(birth, group, step, age):
    further = {"starts": "2030-01", "step_months": step, "final_age": age}
    reformed = load_scenario(changes={"law.retirement.further": further})
    before, after = (statutory_month(birth, retirement_ages(law.law.retirement, *group)) for law in (LAW, reformed))
    assert before <= after <= max(before, birth + 12 * age)
    assert after == before or before >= parse_month("2030-01")


def test_which_women_use_the_cadre_table_is_a_parameter():
    birth, other = parse_month("1960-01"), load_scenario(changes={"law.retirement.cadre_table_occupations": ["cadre"]})
    assert retirement_dates(LAW, birth, FEMALE, FLEXIBLE).retirement_month == parse_month("2015-01")
    assert retirement_dates(other, birth, FEMALE, FLEXIBLE).retirement_month == parse_month("2010-01")


def test_a_special_occupation_as_in_the_tianjin_award():
    assert retirement_dates(LAW, parse_month("1970-07"), MALE, WORKER, special=True).retirement_month == parse_month(
        "2025-09"
    )


def test_the_divisor_table_is_an_annuity_to_75_at_4_percent():
    # Ages 40 to 70.
    assert [round(12 * sum(1.04**-year for year in range(75 - age))) for age in range(40, 71)] == list(DIVISORS)


@pytest.mark.parametrize(
    ("years", "months", "published"),
    [
        *[(60, 1, 138.4), (50, 1, 194.6), (45, 1, 215.7), (50, 3, 193.8), (50, 5, 192.9), (51, 11, 185.4)],
        *[(55, 1, 169.5), (55, 2, 169), (55, 4, 168), (60, 2, 137.8), (60, 3, 137.3), (50, 6, 192.5)],
        *[(35, 0, 233), (72, 5, 56)],
    ],
)
def test_divisors_by_month(years, months, published):
    assert benefits.divisor(DIVISORS, 12 * years + months, True) == published


def test_before_2025_the_completed_year_counts_and_before_2006_there_is_one_divisor():
    assert retirement_dates(LAW, parse_month("1974-01"), FEMALE, WORKER, parse_month("2024-07")).divisor == 195
    assert retirement_dates(LAW, parse_month("1945-01"), MALE, WORKER).divisor == 120


def test_the_index_is_not_raised_to_the_floor():
    assert benefits.basic_pension(12_577, 3_915 / 12_577, 20, 0.01, 0, 1) == pytest.approx(1649.20)


def test_interest_within_the_year():
    assert account_after_year(10_000, 400, 12, 12, 0.03) == pytest.approx(15_178)


@given(st.floats(0, 1e6), st.floats(0, 1e4), st.integers(0, 12), st.integers(0, 12), st.floats(0, 0.1))
def test_the_account_formula_equals_crediting_month_by_month(opening, credit, paid, unpaid, rate):
    months_open = min(12, paid + unpaid)
    by_month = opening * (1 + rate * months_open / 12) + sum(credit * (1 + rate * n / 12) for n in range(1, paid + 1))
    assert account_after_year(opening, credit, paid, months_open, rate) == pytest.approx(by_month)


def test_service_counts_both_ends():
    assert months_between(parse_month("1997-04"), parse_month("1998-06")) == 15


def test_the_base_is_held_between_floor_and_cap():
    assert [contribution_base(pay, 600, 3000) for pay in (100, 1000, 9000)] == [600, 1000, 3000]


def test_the_pool_takes_over_from_an_empty_account():
    assert drawdown(500, 100, 12, 0.0) == (0, 500, 0)
    assert drawdown(10_600, 100, 12, 0.03) == pytest.approx((300, 1200, 9700))


def test_the_public_transition_keeps_the_old_pension_and_shares_the_gain():
    assert benefits.public_transition_pension(5000, 4000, 0.3) == 5000
    assert benefits.public_transition_pension(5000, 6000, 0.3) == 5300


@pytest.mark.parametrize(
    ("service_years", "pension_years", "units"),
    [
        (4, None, 5),
        (5, None, 8),
        (10, None, 11),
        (15, None, 11),
        (20, None, 16),
        (40, None, 26),
        (30, 4, 22),
        (30, 20, 11),
    ],
)
def test_death_grants(service_years, pension_years, units):
    pension_months = -1 if pension_years is None else 12 * pension_years
    assert death_grants(100, 12 * service_years, pension_months, 1e9) == 100 * units


def test_a_short_record_gets_no_more_than_its_own_contributions():
    assert death_grants(100, 24, -1, 320) == 320
