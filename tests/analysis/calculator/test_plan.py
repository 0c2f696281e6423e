import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import microsim
from microsim.analysis.calculator.projection import break_even_age

MAN = {"born": "1978-06", "sex": "male", "occupation": "worker", "as_of": "2026-12"}
# From 2026 nothing grows and nothing earns interest, so the average wage stays at 10,000 a month.
STILL = {
    "economy": {"wage_year": 2025, "wage_yuan": 120_000, "wage_growth": 0, "inflation": 0},
    "law": {"notional_rate": 0, "pension_base_ratio": 1, "indexation": 0},
}


def options(**given):
    return microsim.plan(**MAN | given).summary["options"]


def test_a_still_economy_by_hand():
    found = options(wage=8000, years=18, account=90_000, changes=STILL)
    assert [each["retirement_month"] for each in found] == ["2038-06", "2041-06", "2044-06"]
    totals = [
        10_000 * 0.9 * (18 + months / 12) / 100 + (90_000 + 640 * months) / divisor
        for months, divisor in ((138, 139), (174, 117), (210, 93))
    ]
    assert [each["total"] for each in found] == pytest.approx(totals, abs=0.01)
    assert found[1]["replacement_rate"] == pytest.approx(totals[1] / 8000, abs=1e-5)
    forgone = 36 * (totals[0] + 640)
    assert found[1]["break_even_age"] == pytest.approx(63 + forgone / (totals[1] - totals[0]) / 12, abs=0.15)


@pytest.mark.parametrize(
    ("limits", "rule", "raised"),
    [
        ({}, "", lambda pension, year: 1.02 * pension),
        ({"maximum_pension": 0.5}, "", lambda pension, year: min(1.02 * pension, 5000)),
        ({"minimum_pension": {2040: 0.42}}, "", lambda pension, year: max(1.02 * pension, 4200 if year >= 2040 else 0)),
        ({}, "def rise(person):\n    return person.rise / 2 + 20\n", lambda pension, year: 1.01 * pension + 20),
    ],
    ids=["plain", "maximum", "minimum", "rule"],
)
def test_the_break_even_age_follows_the_simulations_pension_path(tmp_path, limits, rule, raised):
    """`raised` is January's increase by hand. A simulated pensioner and the break-even age must both follow it."""
    rules, members = tmp_path / "rules.py", tmp_path / "members.csv"
    rules.write_text(rule)
    members.write_text(
        "id,sex,birth,occupation,status,contribution_years,monthly_pension\na,female,1974-06,worker,retired,25,2000\n"
    )
    law = STILL["law"] | {"indexation": 0.02, "indexation_flat_share": 0} | limits
    scenario = microsim.load_scenario(changes=STILL | {"law": law}, rules=rules if rule else None)

    def path(pension, first_year):
        by_year = {first_year: pension}
        for year in range(first_year + 1, 2079):
            by_year[year] = raised(by_year[year - 1], year)
        return by_year

    simulated = microsim.run(scenario, {"membership.members_file": members}, agents=100, until=2050, distribution=False)
    pensions = simulated.fund.set_index("year").mean_pension.loc[2026:] / 12
    assert pensions.to_dict() == pytest.approx({year: path(2000, 2025)[year] for year in range(2026, 2051)})

    # He retires in June 2038, or pays 640 a month until June 2041. He turns 100 in June 2078.
    earliest, statutory, _ = options(wage=8000, years=18, account=90_000, scenario=scenario)
    sooner, later = path(earliest["total"], 2038), path(statutory["total"], 2041)
    years = (12 * 2038 + 6 + np.arange(12 * 40)) // 12
    lead = np.cumsum([-640] * 36 + [later[year] for year in years[36:]]) - np.cumsum([sooner[year] for year in years])
    expected = 60 + (np.argmax(lead >= 0) + 1) / 12 if lead[-1] >= 0 else None
    assert (expected is None) == ("maximum_pension" in limits)  # both pensions soon stand at the maximum
    assert statutory["break_even_age"] == (expected and round(expected, 1))


def test_prices_interest_and_the_cap_by_hand():
    changes = {"economy": STILL["economy"] | {"inflation": 0.02}, "law": STILL["law"] | {"notional_rate": 0.06}}
    found = options(born="1965-01", wage=50_000, years=30, index=1, account=100_000, as_of="2027-08", changes=changes)[
        2
    ]
    assert found["retirement_month"] == "2028-02"
    at_new_year = 100_000 * 1.02 + 2400 * (4 + 0.005 * 10)  # four credits, earning for 4, 3, 2 and 1 months
    assert found["account_balance"] == pytest.approx(at_new_year * 1.01 + 2400 * (2 + 0.005 * 3))
    assert found["index"] == pytest.approx((360 + 6 * 3) / 366)
    assert found["total_today"] == pytest.approx(found["total"] / 1.02**3, abs=0.01)


@pytest.mark.parametrize("scenario", ["baseline", "65-for-all", "care-credits", "life-expectancy-divisors"])
def test_it_is_the_one_award(scenario):
    person = {"born": "1976-02", "sex": "female", "occupation": "cadre", "scenario": scenario, "province": "Sichuan"}
    found = options(**person, wage=9000, years=32, account=150_000)[1]
    record = {name: found[name] for name in ("index", "years", "transition_years")}
    assert found["transition_years"] == pytest.approx(1)  # accounts began in 1996
    assert microsim.pension(**person, **record, account=found["account_balance"]).summary["total"] == found["total"]


@settings(max_examples=10)
@given(st.integers(1967, 2003), st.integers(2000, 40_000), st.floats(0, 1))
def test_later_is_more_and_the_range_holds_the_figure(birth_year, wage, share):
    found = options(born=f"{birth_year}-09", wage=wage, years=share * (2026 - birth_year - 20))
    assert [each["total"] for each in found] == sorted(each["total"] for each in found)
    assert all(each["low_today"] <= each["total_today"] <= each["high_today"] for each in found)


def test_someone_short_is_told_by_how_much_and_what_to_do():
    """He is due to retire in 2031-12, when the minimum is 16 years. By then he has paid for 5 + 5 years."""
    answer = microsim.plan(**MAN | {"born": "1970-07"}, wage=5000, years=5).summary
    assert (answer["options"][1]["retirement_month"], answer["options"][1]["months_short"]) == ("2031-12", 72)
    assert (answer["paying_on"]["retirement_month"], answer["paying_on"]["years"]) == ("2037-12", 16)
    assert "72 months short" in answer["headline"]
    assert all(advice in " ".join(answer["advice"]) for advice in ("2037-12", "buy the rest", "residents' scheme"))


def test_a_statement_gives_what_its_amounts_give(tmp_path):
    path = tmp_path / "statement.csv"
    path.write_text(
        "年度,缴费基数,社平工资,记账利率\n" + "".join(f"{year},8000,10000,0\n" for year in range(2009, 2027)), "gbk"
    )
    by_hand = options(wage=8000, years=18, account=18 * 12 * 640, changes=STILL)
    assert [each["total"] for each in options(career=path, changes=STILL)] == [each["total"] for each in by_hand]


def test_waiting_that_never_pays_off_has_no_age():
    assert break_even_age(np.array([-1.0, 1, 1]), np.array([1.0, 1, 1])) is None


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("wage", -1),
        ("wage", None),
        ("wage", "lots"),
        ("years", 40),
        ("born", "2020-01"),
        ("born", "June"),
        ("account", float("nan")),
        ("transition_years", 19),
    ],
)
def test_bad_input_names_its_option(field, value):
    with pytest.raises(microsim.InputError, match=f"^--{field.replace('_', '-')}: "):
        options(**{"wage": 8000, "years": 18} | {field: value})


def test_the_command_in_chinese(cli):
    given = "plan --born 1978年6月 --sex 男 --occupation 工人 --wage 8000 --years 18 --account 9万"
    given += " --province 辽宁 --as-of 2026-12"
    text, found = cli(*given.split(), "--lang", "zh").out, json.loads(cli(*given.split(), "--json").out)
    assert re.findall("[A-Za-z]+", text) == []
    assert all(part in text for part in (f"{found['options'][1]['total_today']:,.0f}", "2041年6月", "并非官方核定"))
