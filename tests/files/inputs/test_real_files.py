"""Test files in the layouts that people bring. Figures are invented, and expected values come from arithmetic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import microsim
from microsim.files.inputs.life_table import read_life_table
from microsim.files.inputs.life_table_array import life_table_array
from microsim.files.inputs.members import read_members
from microsim.files.inputs.returns import read_returns
from microsim.files.reader.options import ReadOptions
from microsim.model.resolved import resolve
from microsim.scenario.loading import read_options

REAL = Path(__file__).parent / "real"
MAN = {"born": "1966-06", "sex": "male", "occupation": "worker"}


def pension(name, changes=None, **options):
    return microsim.pension(**MAN | {"base": 10_000, "career": REAL / name, "changes": changes} | options)


def members(name, changes=None):
    return read_members(REAL / name, read_options(changes), 2025).frame


@pytest.mark.parametrize("name", ["ref", "yearly_average_wage", "yearly_base", "monthly_rows_dated"])
def test_one_career_in_four_layouts(name):
    found = pension(f"career_{name}.csv").summary
    assert [found[key] for key in ("basic", "account_balance", "total")] == pytest.approx(
        [2000, 145_178.86, 3066.71], abs=0.005
    )


def test_a_yearly_header_keeps_its_unit_when_an_option_names_it():
    assert pension("career_yearly_base.csv", {"read.columns.monthly_base": "年缴费基数"}).summary["total"] == 3066.71


def test_statements_by_month_and_by_period_are_the_yearly_record_without_its_wages_and_rates():
    yearly = pension("career_ref.csv", {"read.skip": "社平工资,记账利率"}).summary
    assert yearly["years"] == 20
    for name in ("career_monthly_rows.csv", "career_periods.csv"):
        found = pension(name).summary
        assert [found[key] for key in ("years", "index", "total")] == pytest.approx(
            [yearly[key] for key in ("years", "index", "total")]
        )


def test_pay_is_capped_and_deemed_years_count():
    assert pension("career_wage_over_cap.csv").summary["total"] == 7200.12
    assert pension("career_deemed_years.csv").summary["years"] == 30


def test_public_service_before_october_2014_is_deemed():
    found = pension("career_public_sector.csv", occupation="public").summary
    assert (found["transitional"], found["account_balance"], found["total"]) == (1917.5, 146 * 800, 5467.36)


def test_a_record_that_stops_early_says_what_paying_on_would_give():
    answer = pension("career_stops_2026.csv", {"law.notional_rate": 0}, born="1980-03")
    assert answer.summary["total"] == 3823.08
    assert any("195 months from 2027-01 count as unpaid" in note and "6,781.41" in note for note in answer.notes)


@pytest.mark.parametrize("name", ["ref", "monthly", "nbs_export", "nbs_provinces", "yearbook"])
def test_wage_tables(name, advised):
    path = REAL / f"wages_{name}.csv"
    answer, taken = advised(lambda changes: pension("career_ref.csv", changes | {"economy.wage_file": path}, base=None))
    assert answer.summary["basic"] == 1632
    assert taken == ["read.location=甲省"] * (name == "nbs_provinces")
    rows = advised(lambda changes: microsim.check(path, changes=changes))[0].tables["rows"]
    assert rows.to_dict("list") == {"year": list(range(2020, 2026)), "wage": list(range(72_000, 96_001, 4800))}


@pytest.mark.parametrize(
    ("names", "advice", "error"),
    [
        ("ref.csv", [], 5e-5),
        ("three_tables.csv", ["read.table=养老类业务表"], 5e-5),
        ("2025_style.csv", ["read.table=养老类业务表"], 5e-5),
        ("two_years.csv", ["read.life_table_year=2020"], 5e-5),
        ("hmd_male.txt hmd_female.txt", [], 0.1),  # these go on past 105
        ("hmd_rates.txt", [], 0.1),
    ],
)
def test_life_tables_of_both_sexes(names, advice, error, advised):
    files = [REAL / f"life_{name}" for name in names.split()]
    answer, taken = advised(
        lambda changes: microsim.annuity(retirement_age=60, fund_return=0.03, life_table=files, changes=changes)
    )
    assert list(answer.tables["annuity"]["annuity_factor"]) == pytest.approx([17.1301, 20.1669], abs=error)
    assert taken == advice


@pytest.mark.parametrize("name", ["hmd_male.txt", "one_sex.csv", "soa_layout.csv"])
def test_one_sex_to_a_file(name):
    plan = {"retirement_age": 60, "fund_return": 0.03, "life_table": REAL / f"life_{name}"}
    with pytest.raises(microsim.InputError, match="--sex male"):
        microsim.annuity(**plan)
    with pytest.raises(microsim.InputError, match="only males"):
        microsim.annuity(**plan, sex="female")
    assert microsim.annuity(**plan, sex="男").summary["male"]["annuity_factor"] == pytest.approx(17.13, abs=0.005)


def test_a_run_takes_a_file_for_each_sex_and_reruns(tmp_path):
    pair = [REAL / f"life_hmd_{sex}.txt" for sex in ("male", "female")]
    small = {"agents": 1000, "until": 2040, "distribution": False}
    results = microsim.run(changes={"demography.life_table": pair, "annuity.life_table": pair}, **small)
    one = microsim.run(changes={"demography.life_table": REAL / "life_ref.csv"}, **small)
    assert results.fund["deaths"].sum() == pytest.approx(one.fund["deaths"].sum(), rel=0.01)
    results.save(tmp_path / "out")
    assert microsim.run(tmp_path / "out", distribution=False).fund.equals(results.fund)


@pytest.mark.parametrize(("name", "q60"), [("who_layout", 0.00844), ("census_deaths", 0.00698)])
def test_stacked_indicators_and_census_deaths(name, q60):
    qx = life_table_array(read_life_table(REAL / f"life_{name}.csv", ReadOptions()).frame)
    assert qx[0, 60] == pytest.approx(q60, abs=5e-6)


@pytest.mark.parametrize("name", ["census", "subtotals", "one_year"])
def test_a_census_starts_a_projection(name):
    own = microsim.load_scenario(changes={"demography.population_file": REAL / f"population_{name}.csv"})
    nation, persons = (resolve(scenario).demography.persons for scenario in (microsim.load_scenario(), own))
    assert persons[2020 - 1996].sum() == pytest.approx(1_489_482_994)
    # A cohort shrinks as the nation's does, and more women bear more children.
    assert persons[2050 - 1996, 0, 30] / 9e6 == pytest.approx(nation[2050 - 1996, 0, 30] / nation[2020 - 1996, 0, 0])
    women = (persons / nation.clip(1))[2045 - 1996, 1, 15:50]
    assert women.min() < persons[2045 - 1996, 0, 0] / nation[2045 - 1996, 0, 0] < women.max()


@pytest.mark.parametrize(
    ("name", "same_as"),
    [
        ("members_suspended.csv", "members_suspended_ref.csv"),
        ("survey_repeated_label.dta", "survey_ref.dta"),
        ("survey_missing_codes.dta", "survey_ref.dta"),
    ],
)
def test_members_in_two_layouts(name, same_as):
    pd.testing.assert_frame_equal(members(name), members(same_as))


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("suspended", {"paying": [False, False], "retired": [False, False]}),
        ("paid_months", {"contribution_years": [38], "deemed_years": [10]}),
        ("survey_year_month", {"birth_month": [1980 * 12 + 2, 1984 * 12 + 10]}),
        ("id_number_only", {"sex": [0, 1], "birth_month": [1980 * 12 + 2, 1984 * 12 + 6]}),
        ("actives_only", {"retired": [False, False], "monthly_wage": [8000, 9000], "deemed_years": [0, 0]}),
        ("retirees_only", {"retired": [True, True], "monthly_pension": [3900, 3100], "account_balance": [0, 0]}),
        ("retirees_blank_index", {"retired": [True, True], "monthly_pension": [3900, 3100]}),
    ],
)
def test_rosters(name, expected):
    assert members(f"members_{name}.csv")[list(expected)].to_dict("list") == expected
    fund = microsim.run(changes={"membership.members_file": REAL / f"members_{name}.csv"}, until=2030).fund
    assert np.isfinite(fund[["contributions", "expenditure"]]).all(axis=None)


def test_a_surveys_yearly_pay_is_asked_about(advised):
    frame, taken = advised(lambda changes: members("members_survey_yearly_pay.csv", changes))
    assert taken == ["read.columns.monthly_wage=job_income", "read.units.monthly_wage=yuan/year"]
    assert list(frame["monthly_wage"]) == [6000]


@pytest.mark.parametrize(
    ("name", "means"),
    [
        *((name, [7.18, 3.86]) for name in ("ref", "unnamed_dates", "prices", "long")),
        ("market_code", [7.18]),
        ("fund_values", [6.07, 3.54]),
        ("late_start", [-5.5, 5.175]),
    ],
)
def test_market_data(name, means, advised):
    loaded, _ = advised(lambda changes: read_returns(REAL / f"returns_{name}.csv", read_options(changes)))
    assert list(100 * loaded.frame.mean() * loaded.periods_per_year) == pytest.approx(means, abs=0.005)


def test_fund_values_are_not_taken_for_percentages_on_one_option():
    with pytest.raises(microsim.InputError, match="market_data=prices"):
        read_returns(REAL / "returns_fund_values.csv", ReadOptions(rate_unit="percent"))


def test_alm_annualises_by_the_dates_and_warns_of_few_rows(cli):
    pytest.importorskip("clarabel")
    assert "7.18%" in cli("alm", "--returns", REAL / "returns_unnamed_dates.csv", "--points", 2).out
    assert "4 periods are too few for 6" in cli("alm", "--returns", REAL / "returns_few_rows.csv", "--points", 2).err


@pytest.mark.parametrize("path", sorted(REAL.iterdir()), ids=lambda path: path.name)
def test_check_tells_each_files_kind(path, advised):
    kind = {"life": "life-table", "survey": "members"}.get(word := path.name.split("_")[0], word)
    assert advised(lambda changes: microsim.check(path, changes=changes))[0].summary["kind"] == kind
