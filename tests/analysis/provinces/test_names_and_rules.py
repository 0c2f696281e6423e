import json

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import microsim
from microsim.files.shipped.provinces import PROVINCES, known_province

MAN = {"born": "1965-01", "sex": "male", "occupation": "worker", "retire": "2025-01"}
RECORD = {"base": 8000, "years": 40, "account": 139_000, "transition_years": 10}


@pytest.mark.parametrize(
    ("name", "spellings"),
    {
        "Liaoning": ("辽宁", "辽宁省", " liaoning ", "Liaoning Province"),
        "Shanxi": ("山西省", "SHANXI"),
        "Shaanxi": ("陕西", "shaanxi"),
        "Guangxi": ("广西", "广西壮族自治区"),
        "Inner Mongolia": ("内蒙古自治区", "inner-mongolia", "Nei Mongol"),
        "Beijing": ("北京市",),
    }.items(),
)
def test_names(name, spellings):
    assert {microsim.load_scenario(changes={"province.name": each}).province.name for each in spellings} == {name}


@pytest.mark.parametrize(
    ("typed", "offers"), [("Guandong", ["Guangdong"]), ("Shannxi", ["Shanxi", "Shaanxi"]), ("陜西", ["山西", "陕西"])]
)
def test_an_unknown_name_is_refused_with_the_nearest(cli, typed, offers):
    done = cli("run", "--province", typed)
    assert done.status == 2
    assert all(name in done.err for name in offers)


@given(st.sampled_from(PROVINCES), st.integers(0, 4))
def test_a_dropped_letter_is_no_name_unless_it_spells_one(name, at):
    typed = name[:at] + name[at + 1 :]
    assert known_province(typed) == ("Shanxi" if typed == "Shanxi" else None)


@pytest.mark.parametrize(
    ("province", "index", "basic", "transitional"),
    [
        ("Hebei", 0.8, 8000 * 0.9 * 0.4, 8000 * 0.8 * 10 * 0.013),
        ("Liaoning", 0.8, 2880, 8000 * 0.9 * 10 * 0.014),
        ("Inner Mongolia", 0.8, 2880, 8000 * 1 * 10 * 0.012),
        ("Inner Mongolia", 1.2, 3520, 8000 * 1.2 * 10 * 0.012),
        ("Shanghai", 0.8, 2880, 8000 * 10 * 0.012),
        ("Beijing", 0.8, 2880, 8000 * (4.25 + 5.75 * 0.8) * 0.01),
        ("Guangdong", 0.45, 8000 * (0.75 + 0.45) / 2 * 0.4, 8000 * 0.45 * 10 * 0.012),
    ],
)
def test_local_formulas(province, index, basic, transitional):
    found = microsim.pension(**MAN, **RECORD, index=index, province=province).summary
    assert (found["basic"], found["account"], found["transitional"]) == pytest.approx((basic, 1000, transitional))


def test_a_given_formula_replaces_the_provinces_and_a_reform_moves_its_rate():
    def transitional(**given):
        return microsim.pension(**MAN, **RECORD, index=0.8, province="辽宁", **given).summary["transitional"]

    assert transitional(transition_formula="mean") == pytest.approx(1008)
    assert transitional(transition_formula="indexed") == pytest.approx(896)
    assert transitional(changes={"law.transitional_rate": {2025: 0.0065}}) == pytest.approx(504)


def test_the_command_supplies_the_published_base_and_names_what_it_leaves_out(cli):
    person = [f"--{name}={value}" for name, value in MAN.items()]
    found = json.loads(cli("pension", *person, "--index", 1, "--years", 30, "--province", "浙江省", "--json").out)
    assert (found["base"], found["total"]) == pytest.approx((8433, 8433 * 0.3))
    assert "a flat supplement" in found["notes"][-1]


def test_early_service_in_a_statement_ends_with_the_provinces_own_start_of_accounts(tmp_path):
    path = tmp_path / "career.csv"
    path.write_text("year,monthly_base,average_wage\n" + "".join(f"{year},900,900\n" for year in range(1990, 2010)))
    for province, years, rate in (("Hebei", 6, 0.013), ("Zhejiang", 8, 0.014)):
        found = microsim.pension(**MAN, base=8000, career=path, province=province).summary
        assert found["transitional"] == pytest.approx(8000 * years * rate)


def test_a_simulated_award_is_the_calculators():
    changes = {"province.name": "Liaoning"}
    persons = microsim.run(changes=changes, agents=2000, until=2030, export=["persons"], distribution=False).exports[
        "persons"
    ]
    person = persons[(persons.birth.str[:4] == "1966") & (persons.deemed_years > 9) & (persons.occupation == "worker")]
    person = person[(person.sex == "male") & (person.status == "retired")].iloc[0]
    award = microsim.explain(person.id, changes=changes, agents=2000, until=2030).tables["award"].set_index("part")
    assert f"{person.deemed_years - 1:.3f} years x 0.014" in award.arithmetic["Transitional"]  # accounts from 1996


def test_real_awards(shared):
    """The manual quotes these counts."""
    cases = pd.read_csv(shared / "reference" / "provinces" / "award_cases.csv")

    def found(case, **more):
        month = 12 * case.award_year + 5 - case.age_months
        return microsim.pension(
            born=f"{month // 12}-{month % 12 + 1}",
            retire=f"{case.award_year}-06",
            sex=case.sex,
            occupation="worker",
            special=True,
            changes={"careers.special_early_months": 120},  # any age will do: only the amount is in question
            province=case.region,
            index=case.average_index,
            years=case.contribution_years,
            account=case.account_balance,
            transition_years=case.transitional_years,
            **more,
        ).summary["total"]

    def count(paid, more):
        return sum(abs(found(case, **more(case)) - paid[case.Index]) < 1 for case in cases.itertuples())

    def own_base(case):
        return {"base": case.pension_base}

    formula = cases.total - cases.extras
    counts = (
        count(cases.total, lambda case: {}),
        count(cases.total, own_base),
        count(formula, own_base),
        count(formula, lambda case: own_base(case) | {"transition_index": case.transitional_index}),
    )
    assert (len(cases), *counts) == (102, 11, 42, 58, 70)
