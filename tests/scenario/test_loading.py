import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from microsim import InputError, load_scenario
from microsim.cli.inputs import parse_assignments
from microsim.scenario.dated import by_year
from microsim.scenario.loading import MAX_EXTENDS_DEPTH, scenario_toml, shipped_scenarios


def in_years(dated, *years):
    return [by_year(dated)[year - 1996] for year in years]


@pytest.fixture
def write(tmp_path):
    def file(text, name="mine.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return file


def test_the_law_by_year():
    law = load_scenario().law
    assert in_years(law.employer_rate, 2018, 2019, 2020) == pytest.approx([0.2, (4 * 0.2 + 8 * 0.16) / 12, 0.16])
    assert in_years(law.account_rate, 2000, 2005, 2006) == [0.11, 0.11, 0.08]
    assert in_years(law.minimum_months, 2029, 2030, 2038, 2039, 2100) == [180, 186, 234, 240, 240]
    assert in_years(law.notional_rate, 2021, 2024, 2025) == [0.0669, 0.0262, 0.015]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("law.employer_rate=0.2", [0.16, 0.2, 0.2, 0.2]),
        ("law.employer_rate.2030=0.2", [0.16, 0.16, 0.2, 0.2]),
        ("law.employer_rate={2030=0.2,2032=0.1}", [0.16, 0.16, 0.2, 0.1]),
        ("law.employer_rate={2028-2032=[0.1,0.3]}", [0.16, 0.16, 0.2, 0.3]),
    ],
)
def test_set(text, expected):
    rate = load_scenario(changes=parse_assignments([text])).law.employer_rate
    assert in_years(rate, 2025, 2026, 2030, 2050) == pytest.approx(expected)


@given(st.integers(1998, 2100), st.floats(-0.1, 0.2))
def test_a_dated_change_replaces_everything_from_its_date_and_nothing_before(year, growth):
    before = by_year(load_scenario().economy.wage_growth)
    after = by_year(load_scenario(changes={"economy.wage_growth": {year: growth}}).economy.wage_growth)
    assert (after[: year - 1996] == before[: year - 1996]).all()
    assert (after[year - 1996 :] == growth).all()


@pytest.mark.parametrize("name", shipped_scenarios())
def test_a_resolved_scenario_loads_back_as_it_was(name, write):
    scenario = load_scenario(name)
    assert load_scenario(write(scenario_toml(scenario))) == scenario


def test_extends_takes_a_list_and_the_later_wins(write):
    write("law.employer_rate = 0.2\nlaw.employee_rate = 0.1", "parent.toml")
    scenario = load_scenario(write('extends = ["no-2025-reform", "parent.toml"]\nlaw.employer_rate = 0.25'))
    assert (scenario.name, scenario.law.retirement.reform.enabled) == ("mine", False)
    assert in_years(scenario.law.employer_rate, 2030) + in_years(scenario.law.employee_rate, 2030) == [0.25, 0.1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    (tmp_path / "方案.toml").write_bytes(
        codecs.encode('name = "延迟退休"\r\n[law]\r\nemployer_rate = 0.2\r\n', encoding)
    )
    assert load_scenario(tmp_path / "方案.toml") == load_scenario(
        changes={"name": "延迟退休", "description": "", "law.employer_rate": 0.2}
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[law]\nemployer_rat = 0.2", "unknown key 'law.employer_rat'. Did you mean 'law.employer_rate'?"),
        ("[law]\nwage_growth = 0.02", "Did you mean 'economy.wage_growth'?"),
        ("[econmy]\nwage_growth = 0.02", "Did you mean 'economy'?"),
        (
            "law.employer_rate = 16",
            "law.employer_rate: 16 is not between 0 and 1. Rates are fractions: did you mean 0.16?",
        ),
        ("law.employer_rate = 16%", "line 1, column 23). Rates are fractions"),
        ('law.employer_rate = "16%"', "Rates are fractions"),
        ("law.employer_rate = nan", "is not a number"),
        ("law.employer_rate = true", "is not a number"),
        ("law.employer_rate = [0.2]", "is not a number"),
        ("law.employer_rate = {1950 = 0.2}", "'1950' is not a year"),
        ("law.employer_rate = {2030-13 = 0.2}", "not a month"),
        ("law.employer_rate = {2030 = 0.2, 2029-2031 = [0.1, 0.2]}", "2030 is given twice"),
        ("law.base_floor = 2\nlaw.base_cap = 1", "base_floor is above base_cap"),
        ("law.indexation = {2030-02 = 0}", "must fall in January"),
        ("", "sets no key"),
        ("law = 3", "law is a table"),
        ("careers.gender_pay_gap = {2030 = 0.1}", "one value for all years"),
        ("run.agents = 10.5", "run.agents"),
        ('run.timing = "weekly"', "run.timing: Input should be 'monthly' or 'yearly', not 'weekly'"),
        ("name = “mine”", "curly character"),
        ('demography.life_table = "absent.csv"', "demography.life_table: no such file"),
        ('extends = "basline"', "Did you mean 'baseline'?"),
        ('extends = "mine.toml"', "a loop"),
        ("format_version = 3\nnew_key = 1", "format_version is 3; this release reads versions 1 and 2"),
        ('format_version = "2"', "format_version is '2'"),
        ('written_by = "me"', "written_by: 'me' is not a release"),
        ('written_by = "0.2"', "written_by: '0.2' is not a release"),
        ('written_by = ""', "written_by: '' is not a release"),
        ("written_by = 0.2", "written_by: 0.2 is not a release"),
    ],
)
def test_a_fault_names_the_file_the_place_and_the_cause(write, text, message):
    with pytest.raises(InputError) as refusal:
        load_scenario(write(text))
    assert "mine.toml" in str(refusal.value)
    assert message in str(refusal.value)


def test_extends_has_a_limit(write):
    for level in range(MAX_EXTENDS_DEPTH + 2):
        last = write(f'extends = "{level - 1}.toml"' if level else "run.seed = 2", f"{level}.toml")
    with pytest.raises(InputError, match="the limit is 16 levels"):
        load_scenario(last)
