import csv
import json

import pytest

from microsim.support.timeline import format_month

MAN = ("--sex", "male", "--occupation", "worker")


@pytest.fixture
def pension(cli):
    def call(*arguments):
        done = cli("pension", *arguments, "--json")
        assert done.status == 0, done.err
        return json.loads(done.out)

    return call


@pytest.mark.parametrize(
    ("born", "retires", "paid_from"),
    [
        ("1965-01", "2025-02", "2025-03"),
        ("1965-04", "2025-05", "2025-06"),
        ("1965-05", "2025-07", "2025-08"),
        ("1965-12", "2026-03", "2026-04"),
    ],
)
def test_payment_starts_the_month_after_retirement(pension, cli, born, retires, paid_from):
    answer = pension("--born", born, *MAN)
    assert (answer["retirement_month"], answer["first_payment_month"]) == (retires, paid_from)
    assert paid_from in cli("pension", "--born", born, *MAN).out


def test_an_award_by_hand(pension):
    amounts = ("--base", 8000, "--index", 0.8, "--years", 30, "--account", 137_800, "--transition-years", 5)
    answer = pension("--born", "1965-05", *MAN, *amounts, "--transition-rate", 0.012)
    # 8000 x 0.9 x 30%; 137,800 / 137.8; 8000 x 0.8 x 5 x 1.2%
    assert [answer[part] for part in ("basic", "account", "transitional", "total")] == [2160, 1000, 384, 3544]


def test_the_formula_before_2006(pension):
    answer = pension("--born", "1944-03", *MAN, "--base", 1000, "--index", 2, "--years", 35, "--account", 12_000)
    assert (answer["basic"], answer["account"]) == (200, 100)


def test_no_pension_is_shown_for_a_record_short_of_the_minimum(pension):
    answer = pension("--born", "1969-01", *MAN, "--base", 8000, "--index", 1, "--years", 15)
    assert (answer["eligible"], answer["months_short"], answer["total"]) == (False, 6, 0)


def test_real_awards(pension, shared):
    cases = list(csv.DictReader((shared / "reference" / "award_cases.csv").read_text().splitlines()))
    assert len(cases) > 10
    for case in cases:
        retire, age = 12 * int(case["award_year"]) + 8, int(case["age_months"])
        person = MAN if age >= 720 else ("--sex", "female", "--occupation", "cadre" if age >= 660 else "worker")
        answer = pension(
            *("--born", format_month(retire - age), *person, "--retire", format_month(retire)),
            *("--base", case["pension_base"], "--index", case["average_index"], "--years", case["contribution_years"]),
            *("--account", case["account_balance"], "--transition-years", case["transitional_years"]),
            *("--transition-rate", case["transitional_coefficient"], "--transition-index", case["transitional_index"]),
            *("--transition-formula", "indexed" if case["transitional_formula"] == "indexed_wage" else "mean"),
        )
        assert answer["divisor"] == float(case["divisor"])
        for part in ("basic", "account", "transitional"):
            assert answer[part] == pytest.approx(float(case[part]), abs=0.0201)


def test_a_career_with_a_gap_counts_only_its_paid_years(pension, tmp_path):
    years = [year for year in range(1999, 2024) if not 2005 <= year < 2010]
    rows = "".join(f"{year},12,1000,1000,0\n" for year in years)
    (tmp_path / "career.csv").write_text("year,months,monthly_base,average_wage,interest_rate\n" + rows)
    answer = pension("--born", "1963-12", *MAN, "--career", "career.csv", "--base", 10_000)
    assert (answer["years"], answer["index"], answer["basic"]) == (20, 1, 2000)
    # Six years at 11% and fourteen at 8%; in the gap the six earn the deposit rate.
    gap_growth = 1.0225 * 1.0225 * 1.0252 * 1.0414 * 1.0225
    assert answer["account_balance"] == pytest.approx(6 * 1320 * gap_growth + 14 * 960)


def test_deemed_years_in_a_career_earn_the_transitional_pension(pension, tmp_path):
    rows = [f"{year},0,,12,," for year in range(1987, 1997)] + [f"{year},12,500,0,1000,0" for year in range(1997, 2007)]
    header = "year,months,monthly_base,deemed_months,average_wage,interest_rate\n"
    (tmp_path / "career.csv").write_text(header + "\n".join(rows))
    answer = pension("--born", "1946-12", *MAN, "--career", "career.csv", "--base", 2000)
    assert (answer["index"], answer["basic"], answer["transitional"]) == (0.75, 350, 195)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--born", "1965-13"), "--born: '1965-13' is not a month"),
        (("--born", "1975-01", "--retire", "2030-01"), "before 2035-01, the earliest month"),
        (("--born", "1965-01", "--base", 8000), "--index and --years: needed"),
        (
            ("--born", "1965-01", "--base", 1, "--index", 1, "--years", 20, "--transition-rate", 1.3),
            "did you mean 0.013",
        ),
        (
            ("--born", "1965-01", "--base", 1, "--index", 1, "--years", 20, "--transition-years", 21),
            "more than --years",
        ),
        (("--born", "1965-01", "--base", "nan", "--index", 1, "--years", 20), "--base: nan is not a number"),
        (("--born", "1965-01", "--career", "absent.csv"), "absent.csv: no such file"),
    ],
)
def test_bad_input(cli, arguments, message):
    done = cli("pension", *MAN, *arguments)
    assert done.status == 2
    assert message in done.err
